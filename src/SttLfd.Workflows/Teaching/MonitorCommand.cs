using System.CommandLine;
using System.Text.Json.Nodes;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

internal sealed class MonitorCommand : Workflow
{
    /// <summary>Aligning more runs than this may last a second, and shows its progress.</summary>
    private const int ManyRuns = 30;

    private readonly Argument<string> _tube = new("TUBE") { Description = "A tube, or a controller, which holds one." };
    private readonly InputOptions _input = new();
    private readonly Option<bool> _align =
        Common.Flag("--align",
            "Allow another pace, by aligning the run in time. The run must still pass through the whole tube, in order.");
    private readonly QuaternionOption _quaternion = new();

    public MonitorCommand()
        : base("monitor", "Say whether recorded runs stayed in a tube and matched its channels, and if not, where and when.",
            "stt monitor pour.tube.json run.csv --align")
    {
        Arguments.Add(_tube);
        _input.AddTo(this);
        Array.ForEach<Option>([_align, _quaternion], Options.Add);
    }

    public override Result Run(Call call)
    {
        Tube tube = call.Files.ReadTubeOrController(call.Get(_tube)).Tube;
        Cycles.RequireWhole(tube, "monitor");
        bool align = call.Get(_align);
        QuaternionOrder quaternion = _quaternion.Read(call);
        var warnings = new List<string>();
        _input.Claimed = [.. tube.Force?.Columns ?? []];
        IReadOnlyList<Demonstration> runs = _input.Read(call, warnings);
        var reports = new MonitorReport[runs.Count];
        IProgress<double>? progress = align && runs.Count > ManyRuns ? call.Terminal.Progress("monitoring") : null;
        int done = 0;
        new ParallelLoop(0, call.Cancellation).For(runs.Count, index =>
        {
            reports[index] = MonitorReport.Of(tube, runs[index], align, quaternion, call.Cancellation);
            progress?.Report(Interlocked.Increment(ref done) / (double)runs.Count);
        });

        warnings.AddRange(reports.SelectMany(report => report.Warnings));
        call.Terminal.Warn(warnings);
        bool inside = reports.All(report => report.Inside);
        string[] order = call.Get(_quaternion) is string typed ? [_quaternion.Name, typed] : [];
        return new Monitored(tube, reports, align)
        {
            Exit = inside ? Exit.Good : Exit.No,
            Demonstrations = runs,
            Next = inside || align ? []
                : ["stt", "monitor", call.Get(_tube), .. _input.Paths(call), .. _input.Typed(call), .. order, _align.Name],
        };
    }

    private static IEnumerable<string> Lines(Tube tube, Demonstration run, MonitorReport report, bool align)
    {
        yield return $"{run.Name}: " + report switch
        {
            { Inside: true } => $"inside, at most {Text.Brief(report.MaxError)} half-widths from the centre.",
            { MaxError: <= 1 } => "kept to the tube's path, but a channel or a force did not do what was taught.",
            { SkippedFrom: double skipped } => $"left out a part of the tube, from the tube's {Text.Brief(skipped)} s.",
            _ => $"left the tube, for {Text.Brief(100 * (1 - report.ShareInside))} % of its samples.",
        };
        bool twoClocks = align || report.SkippedFrom is not null;
        foreach (Excursion left in report.Excursions)
        {
            string amount = $"{Text.Brief(left.Excess)} {tube.Space[tube.Space.IndexOf(left.Axis)].Unit}".TrimEnd();
            yield return $"  {left.Axis}: outside first at {Text.Brief(left.FirstTime)} s "
                + $"and last at {Text.Brief(left.LastTime)} s; "
                + $"worst at {Text.Brief(left.WorstTime)} s{(twoClocks ? $" (the tube's {Text.Brief(left.TubeTime)} s)" : "")}, "
                + $"by {amount} ({Text.Brief(left.Error)} half-widths from the centre)";
        }

        foreach (Excursion wrong in report.ChannelFaults)
        {
            yield return $"  {wrong.Axis}: wrong first at {Text.Brief(wrong.FirstTime)} s and last at "
                + $"{Text.Brief(wrong.LastTime)} s; worst at {Text.Brief(wrong.WorstTime)} s, "
                + $"where {Text.Brief(Taught(tube, wrong))} was taught";
        }

        foreach (string channel in report.UnjudgedChannels)
        {
            yield return $"  {channel}: not judged, since the run has no such column";
        }
    }

    private static double Taught(Tube tube, Excursion wrong)
    {
        if (tube.Force is { } force && force.Columns.IndexOf(wrong.Axis) is >= 0 and int part)
        {
            return force.Center[force.PointAt(tube.Timing.At(wrong.TubeTime).Phase) * force.Components + part];
        }

        double[] taught = new double[tube.ChannelNames.Length];
        tube.EvaluateChannels(wrong.TubeTime, taught);
        return taught[tube.ChannelNames.IndexOf(wrong.Axis)];
    }

    private static JsonObject ToJson(Demonstration run, MonitorReport report) => new()
    {
        ["name"] = run.Name,
        ["inside"] = report.Inside,
        ["max_tube_error"] = Json.Number(report.MaxError),
        ["share_inside"] = report.ShareInside,
        ["skipped_from"] = report.SkippedFrom,
        ["excursions"] = ToJson(report.Excursions),
        ["channel_faults"] = ToJson(report.ChannelFaults),
        ["unjudged_channels"] = Json.Array(report.UnjudgedChannels),
    };

    private static JsonArray ToJson(IEnumerable<Excursion> excursions) => new([.. excursions.Select(left => new JsonObject
    {
        ["axis"] = left.Axis,
        ["first_time"] = left.FirstTime,
        ["last_time"] = left.LastTime,
        ["worst_time"] = left.WorstTime,
        ["tube_time"] = left.TubeTime,
        ["tube_error"] = Json.Number(left.Error),
        ["excess"] = left.Excess,
    })]);

    private sealed class Monitored(Tube tube, MonitorReport[] reports, bool align) : Result
    {
        public override JsonObject ToJson() => new()
        {
            ["inside"] = Succeeded,
            ["aligned"] = align,
            ["runs"] = new JsonArray([.. Demonstrations.Zip(reports, MonitorCommand.ToJson)]),
            ["warnings"] = Json.Array(Warnings),
        };

        internal override void Print(Terminal terminal)
        {
            terminal.Lines(Demonstrations.Zip(reports).SelectMany(each => Lines(tube, each.First, each.Second, align)));
            if (reports.Length > 1)
            {
                terminal.Line(Text.Inv($"{reports.Count(report => report.Inside)} of {reports.Length} runs stayed inside."));
            }
        }
    }
}
