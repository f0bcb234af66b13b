using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>
/// Tells apart publishers whose samples take turns under the same names, as two robots on one topic do. The values then leap to
/// and fro, while each publisher's own samples make a smooth motion.
/// </summary>
internal sealed class InterleavedPublishers
{
    /// <summary>A leap is this fraction of the diagonal of the box around all samples.</summary>
    private const double LeapFraction = 0.05;

    /// <summary>Fewer leaps are left to be bridged as spikes.</summary>
    private const int LeastLeaps = 8;

    /// <summary>A publisher sends again within this many samples.</summary>
    private const int Reach = 32;

    /// <summary>Taken apart, the publishers' paths and steps are this many times shorter than the mixed ones.</summary>
    private const double Gain = 4;

    /// <summary>A publisher at rest stays within this fraction of a leap.</summary>
    private const double RestFraction = 0.05;

    private const int MostResting = 3, Candidates = 8, Parts = 4;

    private readonly double[][] _axes;

    private InterleavedPublishers(double[][] axes) => _axes = axes;

    /// <summary>
    /// Keeps the first or the second of two publishers that both move. The first is the lower on the axis where they differ most
    /// in the first recording that has both.
    /// </summary>
    public static Demonstration[] Choose(IEnumerable<Demonstration> recordings, int publisher, List<string> warnings)
    {
        Demonstration[] all = [.. recordings];
        double[]? usual = null;
        for (int index = 0; index < all.Length; index++)
        {
            Demonstration recording = CommonSpace.InSpaceOf(all[0], all[index]);
            InterleavedPublishers mixed = Of(recording);
            if (mixed.Separate(recording.Samples, ZigzagDetector.SizeIn(recording)) is not { Moving: { } moving } found)
            {
                continue;
            }

            if (found.Meet)
            {
                throw Refusal(recording, found);
            }

            double[] offset = mixed.Offset(moving);
            bool swapped = usual is not null && offset.Zip(usual, (a, b) => a * b).Sum() < 0;
            int[] rows = moving[swapped ? 2 - publisher : publisher - 1];
            if (usual is null)
            {
                usual = offset;
                warnings.Add($"{recording.Name}: of two publishers, kept the one that starts at {Pose(recording, rows[0])}.");
            }

            all[index] = recording.WithRows(rows);
        }

        return usual is not null ? all
            : throw new InputException($"{Param.Publisher}: no recording has two publishers that both move. Leave it out.");
    }

    /// <summary>Leaves out the samples of publishers that stand still. Refuses a recording in which two move.</summary>
    public static Demonstration KeepOne(Demonstration recording, List<string> said)
    {
        double least = LeapFraction / 2 * VectorOps.Summarize(recording.UsualRanges()).High;
        double zigzag = ZigzagDetector.SizeIn(recording);
        bool suspect = double.IsFinite(zigzag);
        for (int axis = 0; axis < recording.Space.Count && !suspect; axis++)
        {
            suspect = DemonstrationColumns.LargestStep(recording.Values(axis)) > least
                && OftenTurnsSharply(recording.Values(axis), least);
        }

        if (!suspect || Of(recording).Separate(recording.Samples, zigzag) is not { } found)
        {
            return recording;
        }

        if (found.Moving is not null)
        {
            throw Refusal(recording, found);
        }

        said.Add($"{recording.Name}: left out {Text.Count(found.Still.Length, "sample")} of "
            + (found.Resting == 1 ? "a second publisher that stands still" : "other publishers that stand still")
            + $", as when two robots share a topic, first at {recording.Place(found.Still[0])}.");
        return recording.WithRows([.. Enumerable.Range(0, recording.Samples).Except(found.Still)]);
    }

    private static InterleavedPublishers Of(Demonstration recording) => new(recording.CopyColumns()[..recording.Space.Count]);

    private static InputException Refusal(Demonstration recording, Found found)
    {
        int[][] moving = found.Moving!;
        return new InputException(
            $"{recording.Name}: the samples take turns between two motions, as when two robots publish the same names on one "
            + "topic. " + (found.Meet
                ? "They meet on the way, so they cannot be told apart. Give each robot its own topic, and record again."
                : $"Add {Param.Publisher:1} for the one that starts at {Pose(recording, moving[0][0])}, "
                    + $"or {Param.Publisher:2} for the one at {Pose(recording, moving[1][0])}."));
    }

    private static string Pose(Demonstration recording, int row) =>
        $"({string.Join(", ", Of(recording)._axes.Select(values => Text.Brief(values[row])))})";

    /// <summary>A quick look: whether large steps often follow large steps the other way, within a few samples.</summary>
    private static bool OftenTurnsSharply(ReadOnlySpan<double> values, double least)
    {
        double last = double.NaN, lastLeap = 0;
        int turns = 0, lastRow = 0;
        for (int row = 0; row < values.Length && turns < LeastLeaps; row++)
        {
            double step = values[row] - last;
            last = double.IsFinite(values[row]) ? values[row] : last;
            if (Math.Abs(step) > least)
            {
                turns += step * lastLeap < 0 && row - lastRow <= Reach ? 1 : 0;
                lastLeap = step;
                lastRow = row;
            }
        }

        return turns == LeastLeaps;
    }

    private Found? Separate(int samples, double zigzag)
    {
        int[] all = [.. Enumerable.Range(0, samples).Where(row => _axes.All(values => double.IsFinite(values[row])))];
        if (all.Length <= 2 * LeastLeaps)
        {
            return null;
        }

        double diagonal = Math.Sqrt(_axes.Sum(values => Math.Pow(all.Max(row => values[row]) - all.Min(row => values[row]), 2)));
        double least = Math.Min(LeapFraction * diagonal, zigzag / 2);
        int[] rows = all;
        List<int> leaps = Leaps(rows, least);
        if (leaps.Count < LeastLeaps)
        {
            return null;
        }

        double leap = UniformSeries.Median([.. leaps.Select(at => Distance(all[at], all[at - 1]))]);
        int resting = 0;
        while (resting < MostResting && leaps.Count >= LeastLeaps && WithoutResting(rows, leaps, leap) is { } others)
        {
            rows = others;
            leaps = Leaps(rows, least);
            resting++;
        }

        return (leaps.Count >= LeastLeaps ? TwoMoving(rows, leaps, leap) : null)
            ?? (resting > 0 && AreSmooth([rows], all, leap) ? new Found([.. all.Except(rows)], resting, null, false) : null);
    }

    /// <summary>The places among some rows at which the values leap back to near where they were shortly before.</summary>
    private List<int> Leaps(int[] rows, double least)
    {
        var leaps = new List<int>();
        for (int at = 2; at < rows.Length; at++)
        {
            double step = Distance(rows[at], rows[at - 1]);
            for (int back = at - 2; step > least && back >= Math.Max(0, at - Reach); back--)
            {
                if (Gain * Distance(rows[at], rows[back]) < step)
                {
                    leaps.Add(at);
                    break;
                }
            }
        }

        return leaps;
    }

    /// <summary>The rows less those at a pose that the leaps begin or end at throughout; null if there is no such pose.</summary>
    private int[]? WithoutResting(int[] rows, List<int> leaps, double leap)
    {
        double Nearness(int pose, int at) => Math.Min(Distance(pose, rows[at]), Distance(pose, rows[at - 1]));
        double Presence(int pose) => leaps.Chunk((leaps.Count + Parts - 1) / Parts)
            .Min(part => part.Average(at => Nearness(pose, at) <= RestFraction * leap ? 1.0 : 0));
        int pose = Enumerable.Range(0, Candidates)
            .Select(index => leaps[(2 * index + 1) * leaps.Count / (2 * Candidates)])
            .SelectMany(at => new[] { rows[at], rows[at - 1] }).MaxBy(Presence);
        if (Presence(pose) < 0.4)
        {
            return null;
        }

        // The radius just covers the publisher's noise, so that the moving robot loses little where it comes near.
        int[] own = [.. leaps.Select(at => Distance(pose, rows[at]) < Distance(pose, rows[at - 1]) ? rows[at] : rows[at - 1])
            .Where(row => Distance(pose, row) <= RestFraction * leap)];
        double[] center = Array.ConvertAll(_axes, values => UniformSeries.Median(Array.ConvertAll(own, row => values[row])));
        double Off(int row) => Math.Sqrt(_axes.Select((values, axis) => Math.Pow(values[row] - center[axis], 2)).Sum());
        double radius = Math.Min(1.3 * own.Max(Off), 6 * UniformSeries.Median(Array.ConvertAll(own, Off)));
        int[] others = Array.FindAll(rows, row => Off(row) > radius);
        return others.Length > LeastLeaps ? others : null;
    }

    /// <summary>The two smooth motions that the rows fall into, each row going to the one that it is nearer; or null.</summary>
    private Found? TwoMoving(int[] rows, List<int> leaps, double leap)
    {
        int start = leaps[0];
        List<int>[] motions = [[rows[start - 1]], [rows[start]]];
        var gaps = new List<double>();
        void Extend(IEnumerable<int> further)
        {
            foreach (int row in further)
            {
                motions[Distance(row, motions[0][^1]) <= Distance(row, motions[1][^1]) ? 0 : 1].Add(row);
                gaps.Add(Distance(motions[0][^1], motions[1][^1]));
            }
        }

        Extend(Enumerable.Reverse(rows[..(start - 1)]));
        Array.ForEach(motions, motion => motion.Reverse());
        gaps.Reverse();
        Extend(rows[(start + 1)..]);

        // One axis that leaps now and then is a switch, or has spikes.
        int leaping = _axes.Count(values => leaps.Average(at => Math.Abs(values[rows[at]] - values[rows[at - 1]])) > leap / 5);
        int[][] moving = [[.. motions[0]], [.. motions[1]]];
        if ((leaping <= 1 && 2 * leaps.Count <= rows.Length) || !AreSmooth(moving, rows, leap))
        {
            return null;
        }

        // Where they come within a few steps of each other and part again, either may go on as the other.
        double near = Math.Max(leap / 10, 2 * UniformSeries.Median([.. moving.SelectMany(Steps)]));
        int first = gaps.FindIndex(gap => gap > 2 * near), last = gaps.FindLastIndex(gap => gap > 2 * near);
        bool meet = first < 0 || gaps[first..last].Exists(gap => gap < near);
        return new Found([], 0, Offset(moving).MaxBy(Math.Abs) > 0 ? moving : [moving[1], moving[0]], meet);
    }

    /// <summary>How far the second motion lies from the first on each axis, on average.</summary>
    private double[] Offset(int[][] moving) =>
        Array.ConvertAll(_axes, values => moving[1].Average(row => values[row]) - moving[0].Average(row => values[row]));

    /// <summary>Noise, a quick stroke or a sensor's steps also go to and fro, but are no smoother when taken apart.</summary>
    private bool AreSmooth(int[][] motions, int[] mixed, double leap)
    {
        double[] steps = [.. motions.SelectMany(Steps).Where(step => step > 0)];
        return steps.Length > 0 && Gain * steps.Sum() < Steps(mixed).Sum() && Gain * UniformSeries.Median(steps) < leap;
    }

    private IEnumerable<double> Steps(int[] rows) => rows.Zip(rows.Skip(1), Distance);

    private double Distance(int a, int b)
    {
        double sum = 0;
        foreach (double[] values in _axes)
        {
            sum += (values[a] - values[b]) * (values[a] - values[b]);
        }

        return Math.Sqrt(sum);
    }

    /// <param name="Still">The rows of the publishers that stand still, if only one moves.</param>
    /// <param name="Resting">How many those are.</param>
    /// <param name="Moving">The rows of each of two that move, or null.</param>
    /// <param name="Meet">Whether those two meet on the way.</param>
    private sealed record Found(int[] Still, int Resting, int[][]? Moving, bool Meet);
}
