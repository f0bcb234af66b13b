using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>
/// Finds where a clean recording is not a continuous motion: a leap in a value, or a hole in time that it moved through.
/// </summary>
internal static class Jumps
{
    /// <summary>A leap is this fraction of the axis's range, and this many times the steps around it.</summary>
    private const double LeapFraction = 0.3, LeapRatio = 6;

    /// <summary>One warning for an axis that leaps in any of the recordings; null if it never does.</summary>
    /// <param name="recordings">The recordings.</param>
    /// <param name="axis">The axis.</param>
    /// <param name="statistics">Their noise and ranges.</param>
    /// <param name="tick">The step of the axis's sensor, which is no leap; 0 if it is not known.</param>
    public static string? InValues(Demonstration[] recordings, int axis, ColumnStatistics statistics, double tick)
    {
        (Demonstration Recording, int Sample)? first = null;
        double least =
            Math.Max(
                Math.Min(LeapFraction * statistics.Ranges[axis], Math.Max(5, statistics.Ranges[axis] / 10)),
                    12 * statistics.Noise[axis]);
        least = Math.Max(least, 2.5 * tick);
        int count = 0;
        foreach (Demonstration recording in recordings)
        {
            (double low, double high, _) = VectorOps.Steps(recording.Values(axis));
            if (statistics.Moves[axis] && Math.Max(-low, high) > least && FirstLeap(recording, axis, least) is > 0 and int sample)
            {
                first ??= (recording, sample);
                count++;
            }
        }

        return first is var (where, at) ? Describe(where, axis, at, count - 1) : null;
    }

    /// <summary>Refuses a long hole in the stamps across which the motion went on, and warns of a shorter one.</summary>
    public static void InTime(Demonstration recording, ColumnStatistics statistics, List<string> warnings)
    {
        ReadOnlySpan<double> times = recording.Times;
        double duration = times[^1] - times[0];
        (double shortest, double longest, _) = VectorOps.Steps(times);
        double hole = longest > 0.01 * duration && longest > Stamps.HoleSteps * shortest
            ? Stamps.HoleSteps * Stamps.UsualStep(times)
            : longest;
        string? warning = null;
        for (int sample = 1; sample < times.Length && longest > hole; sample++)
        {
            double gap = times[sample] - times[sample - 1], moved = 0;
            for (int axis = 0; axis < statistics.Moves.Length && gap > hole; axis++)
            {
                double step =
                    Math.Abs(recording.Values(axis)[sample] - recording.Values(axis)[sample - 1]) - 6 * statistics.Noise[axis];
                moved = statistics.Moves[axis] ? Math.Max(moved, step / statistics.Ranges[axis]) : moved;
            }

            if (moved > 0.03)
            {
                string what = $"{recording.Name}: there is a gap of {Text.Brief(gap)} s in the stamps after "
                    + $"{recording.Place(sample - 1)}, and the motion went on meanwhile.";
                warning ??= what + " It was bridged with a straight line.";
                if (moved > 0.1 && gap > 0.1 * duration)
                {
                    throw new InputException(what + " That is too long to bridge. Leave out the recording, or record it again.");
                }
            }
        }

        if (warning is not null)
        {
            warnings.Add(warning);
        }
    }

    private static int FirstLeap(Demonstration recording, int axis, double least)
    {
        ReadOnlySpan<double> values = recording.Values(axis), times = recording.Times;
        Span<double> around = stackalloc double[Math.Min(9, values.Length - 1)];
        for (int sample = 1; sample < values.Length; sample++)
        {
            double step = Math.Abs(values[sample] - values[sample - 1]);
            if (step > least)
            {
                // The third fastest of nine steps: a spike has two large ones, and a held sample has none.
                int start = Math.Clamp(sample - 4, 1, values.Length - around.Length);
                for (int at = start; at < start + around.Length; at++)
                {
                    around[at - start] = Math.Abs(values[at] - values[at - 1]) / (times[at] - times[at - 1]);
                }

                double usual = UniformSeries.Ranked(around, Math.Max(0, around.Length - 3));
                bool isolated = step / (times[sample] - times[sample - 1]) > LeapRatio * usual;
                if (isolated && values.Length > 9)
                {
                    return sample;
                }
            }
        }

        return 0;
    }

    private static string Describe(Demonstration recording, int axis, int sample, int others)
    {
        double before = recording.Values(axis)[sample - 1];
        double after = recording.Values(axis)[sample];
        string name = recording.Space[axis].Name;
        return $"{recording.Name}: '{name}' jumps from {Text.Brief(before)} to {Text.Brief(after)} at {recording.Place(sample)}"
            + (others > 0 ? $", and jumps in {Text.Count(others, "other recording")} too. " : ". ")
            + (Math.Abs(after - before) is > 1.5 * Math.PI and <= Math.Tau
                ? $"If it is an angle that wraps at ±π, declare it with {Param.Angles.Is(name)}."
                : "No robot can follow that. If it is a switch, such as a gripper's, "
                    + $"declare it with {Param.Channels.Is(name)}.");
    }
}
