using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Tests.Learning;

/// <summary>Generated demonstrations of a known path: each has its own duration, pace, offset and noise.</summary>
internal sealed record Shown(Func<double, double[]> Path)
{
    public static Shown Wave { get; } = new(s => [s, 0.5 * Math.Sin(3 * Math.PI * s)]);

    public int Count { get; init; } = 6;

    public int Seed { get; init; } = 1;

    public Func<int, int> Samples { get; init; } = _ => 400;

    public double Offset { get; init; } = 0.01;

    public double Noise { get; init; } = 0.0005;

    public double Pace { get; init; } = 0.1;

    public bool Eased { get; init; } = true;

    /// <summary>For each demonstration, the fraction of its motion at which it stands still, and for how long [s].</summary>
    public Func<int, (double At, double Seconds)[]> Pauses { get; init; } = _ => [];

    public string[] Names { get; init; } = ["a", "b", "c", "d", "e", "f", "g", "h"];

    public Demonstration[] Make() => [.. Enumerable.Range(0, Count).Select(Make)];

    public Demonstration Make(int index)
    {
        var random = new SeededRandom(Seed, index);
        double moving = random.Uniform(8, 12), warp = random.Uniform(-Pace, Pace);
        double[] offsets = [.. Path(0).Select(_ => Offset * random.Normal())];
        double[] times = UniformSeries.Even(0, moving + Pauses(index).Sum(pause => pause.Seconds), Samples(index));
        return new Demonstration($"demo_{index}", Space.Named(Names.Take(offsets.Length)), times, [.. times.Select(time =>
        {
            double s = Pauses(index)
                .Aggregate(time, (left, pause) => left - Math.Clamp(left - pause.At * moving, 0, pause.Seconds)) / moving;
            s += warp * Math.Sin(Math.PI * s);
            return Path(Eased ? MadeTubes.Ease(s) : s).Select((value, axis) => value + offsets[axis] + Noise * random.Normal())
                .ToArray();
        })]);
    }

    /// <summary>
    /// Asserts that a tube's centre runs along the path from end to end and in order, and that the tube is narrow:
    /// the discrete Fréchet distance between the two, by the textbook recurrence.
    /// </summary>
    public void AssertLearned(Tube tube, double within = 0.03, double halfWidth = 0.06, int points = 600)
    {
        TubePoint[] learned = [.. UniformSeries.Even(0, tube.Duration, 2 * points).Select(tube.At)];
        double[] row = [0, .. learned.Select(_ => double.PositiveInfinity)];
        foreach (double[] truth in UniformSeries.Even(0, 1, points).Select(Path))
        {
            double corner = row[0];
            row[0] = double.PositiveInfinity;
            for (int at = 1; at < row.Length; at++)
            {
                double distance = 0;
                for (int axis = 0; axis < truth.Length; axis++)
                {
                    distance = Math.Max(distance, Math.Abs(truth[axis] - learned[at - 1].Center[axis]));
                }

                (corner, row[at]) = (row[at], Math.Max(distance, Math.Min(corner, Math.Min(row[at], row[at - 1]))));
            }
        }

        Assert.InRange(row[^1], 0, within);
        Assert.InRange(learned.Average(point => point.HalfWidth.Max()), 0, halfWidth);
    }
}

internal static class Edits
{
    /// <summary>A copy whose stamps and columns have been changed in place.</summary>
    public static Demonstration Edited(this Demonstration demonstration, Action<double[], double[][]> edit)
    {
        double[] times = demonstration.Times.ToArray();
        double[][] columns = demonstration.CopyColumns();
        edit(times, columns);
        return demonstration.WithSamples(times, columns);
    }

    /// <summary>A copy with each value replaced, given its axis and itself.</summary>
    public static Demonstration Mapped(this Demonstration demonstration, Func<int, double, double> map) =>
        demonstration.WithSamples(
        demonstration.Times.ToArray(),
            [.. demonstration.CopyColumns().Select((values, axis) => values.Select(value => map(axis, value)).ToArray())]);

    public static Demonstration Without(this Demonstration demonstration, int from, int to) => demonstration.WithSamples(
        [.. demonstration.Times[..from], .. demonstration.Times[to..]],
        [.. demonstration.CopyColumns().Select(values => values[..from].Concat(values[to..]).ToArray())]);

    public static Demonstration WithAngle(this Demonstration demonstration, int angle) => demonstration.WithColumns(
        new Space(demonstration.Space.Axes.Select((axis, index) => index == angle ? axis with { Kind = AxisKind.Angle } : axis)),
        demonstration.CopyColumns());

    /// <summary>Asserts that two tubes agree, once each axis of the second is divided by its scale.</summary>
    public static void AssertSame(this Tube expected, Tube actual, double tolerance, Func<int, double>? scale = null)
    {
        Assert.Equal(expected.Duration, actual.Duration, tolerance * expected.Duration);
        foreach (double phase in UniformSeries.Even(0, 1, 97))
        {
            TubePoint a = expected.At(phase * expected.Duration);
            TubePoint b = actual.At(phase * actual.Duration);
            for (int axis = 0; axis < expected.Axes; axis++)
            {
                Assert.Equal(a.Center[axis], b.Center[axis] / (scale?.Invoke(axis) ?? 1), tolerance);
                Assert.Equal(a.HalfWidth[axis], b.HalfWidth[axis] / Math.Abs(scale?.Invoke(axis) ?? 1), tolerance);
            }
        }
    }

    /// <summary>Writes demonstrations as CSV files, and gives their folder.</summary>
    public static string Save(this Scratch scratch, string folder, params IEnumerable<Demonstration> demonstrations)
    {
        foreach (Demonstration demonstration in demonstrations)
        {
            using var text = new StringWriter();
            SttLfd.Formats.CsvText.Write(text, demonstration, default);
            scratch.Write($"{folder}/{demonstration.Name}.csv", text.ToString());
        }

        return scratch[folder];
    }
}
