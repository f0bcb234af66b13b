using System.CommandLine;
using SttLfd.Formats;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

internal sealed class SampleCommand : Workflow
{
    private const int UsualPoints = 501, RowsBetweenLooks = 256;

    private readonly Argument<string> _tube = new("TUBE") { Description = "A tube, or a controller, which holds one." };
    private readonly Option<double?> _rate = Common.Number("--rate", "HZ", "Rows per second, from time 0 up to the duration.");
    private readonly Option<int?> _points =
        Common.Count("--points", "The number of rows, from time 0 to the duration. Default: 501.");

    public SampleCommand()
        : base("sample", "Print a tube as CSV: its centre, half-width and σ on each axis.",
            "stt sample pour.tube.json --rate 100 > pour.csv")
    {
        Arguments.Add(_tube);
        Options.Add(_rate);
        Options.Add(_points);
    }

    public override Result Run(Call call)
    {
        Tube tube = call.Files.ReadTubeOrController(call.Get(_tube)).Tube;
        (int rows, Func<int, double> timeOf) = Times(call, tube.Duration);
        return new Sampled(tube, rows, timeOf, call.Cancellation);
    }

    private static IEnumerable<string> Headings(Tube tube) =>
    [
        "t",
        .. tube.Space.Names.SelectMany(name => new[] { name + ".center", name + ".half_width", name + ".sigma" }),
        .. tube.ChannelNames.Select(name => name + ".value"),
        .. tube.MeanRotation is null ? [] : "xyzw".Select(part => $"orientation.{part}"),
    ];

    private (int Rows, Func<int, double> TimeOf) Times(Call call, double duration)
    {
        if (call.Get(_rate) is double rate)
        {
            double steps = Math.Floor(duration * Require.Positive(rate, Param.Rate) * (1 + 1e-12));
            if (call.Has(_points))
            {
                throw new InputException($"{Param.Rate} and {Param.Points} both set the rows. Give one of them.");
            }

            if (steps < Counts.Rows)
            {
                return ((int)steps + 1, row => row / rate);
            }

            throw new InputException($"{Param.Rate.Is(Text.Brief(rate))} would print {Text.Brief(steps)} rows, " +
                Text.Inv($"and the limit is {Counts.Rows:N0}. Give a lower rate."));
        }

        int points = call.Get(_points) ?? UsualPoints;
        return points >= 2
            ? (points, row => duration * (row / (points - 1.0)))
            : throw new InputException(Text.Inv($"{Param.Points} must be 2 or more, not {points}."));
    }

    /// <summary>Its rows are made as they are printed, so that a long table takes no memory.</summary>
    private sealed class Sampled(Tube tube, int rows, Func<int, double> timeOf, CancellationToken cancellation) : Result
    {
        internal override void Print(Terminal terminal)
        {
            terminal.Out.Write(CsvText.Header(Headings(tube)) + "\n");
            double[] center = new double[tube.Axes], halfWidth = new double[tube.Axes],
                channels = new double[tube.ChannelNames.Length];
            var cells = new List<double>();
            for (int row = 0; row < rows && (row % RowsBetweenLooks > 0 || !terminal.OutputIsClosed()); row++)
            {
                cancellation.ThrowIfCancellationRequested();
                double time = timeOf(row);
                tube.Evaluate(time, center, halfWidth);
                tube.EvaluateChannels(time, channels);
                cells.Clear();
                cells.Add(time);
                for (int axis = 0; axis < tube.Axes; axis++)
                {
                    cells.AddRange(center[axis], halfWidth[axis], halfWidth[axis] / tube.Lambda[axis]);
                }

                cells.AddRange(channels);
                if (tube.MeanRotation is not null)
                {
                    (double w, double x, double y, double z) = tube.ToQuaternion(center[^3], center[^2], center[^1]);
                    cells.AddRange(x, y, z, w);
                }

                terminal.Out.Write(string.Join(',', cells.Select(Text.Exact)) + "\n");
            }

            terminal.Out.Flush();
        }
    }
}
