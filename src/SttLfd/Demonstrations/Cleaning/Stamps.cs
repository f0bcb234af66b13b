using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>Repairs a recording's stamps so that they rise, and says what it did.</summary>
internal static class Stamps
{
    /// <summary>A hole in the stamps is this many usual steps long.</summary>
    public const double HoleSteps = 20;

    /// <summary>
    /// A stamp may run back by this many usual steps, or by <see cref="SlightFraction"/> of the duration, and be put in order.
    /// </summary>
    private const double SlightSteps = 10, SlightFraction = 0.02;

    public static Demonstration Repair(Demonstration recording, List<string> warnings)
    {
        if (recording.Samples < 2)
        {
            throw TooFew(recording);
        }

        (double shortest, _, double meanSquare) = VectorOps.Steps(recording.Times);
        return shortest > 0 && double.IsFinite(meanSquare) ? recording : Repaired(recording, warnings);
    }

    public static InputException TooFew(Demonstration recording) =>
        new($"{recording.Name} has {Text.Count(recording.Samples, "sample")}, but a motion needs two or more.");

    /// <summary>
    /// Puts each sample that has no stamp on the line through the nearest stamps, for a caller that may leave out no sample.
    /// </summary>
    public static Demonstration Completed(Demonstration recording, List<string> warnings)
    {
        double[] times = recording.Times.ToArray();
        int[] known = [.. Enumerable.Range(0, times.Length).Where(sample => double.IsFinite(times[sample]))];
        if (known.Length < 2 || known.Length == times.Length)
        {
            return recording;
        }

        warnings.Add(
            $"{recording.Name}: guessed the time of {Text.Count(times.Length - known.Length, "sample")} without a stamp, "
            + Text.Inv($"first sample {Array.FindIndex(times, time => !double.IsFinite(time))}."));
        for (int sample = 0, at = 0; sample < times.Length; sample++)
        {
            at += at < known.Length - 2 && known[at + 1] < sample ? 1 : 0;
            int before = known[at];
            int after = known[at + 1];
            if (!double.IsFinite(times[sample]))
            {
                times[sample] = times[before] + (times[after] - times[before]) * (sample - before) / (after - before);
            }
        }

        return recording.WithSamples(times, recording.CopyColumns());
    }

    /// <summary>The median step between stamps that differ; 0 if none do.</summary>
    public static double UsualStep(ReadOnlySpan<double> times)
    {
        var steps = new List<double>();
        for (int sample = 1; sample < times.Length; sample++)
        {
            if (times[sample] > times[sample - 1])
            {
                steps.Add(times[sample] - times[sample - 1]);
            }
        }

        return steps.Count > 0 ? UniformSeries.Median(steps.ToArray()) : 0;
    }

    private static Demonstration Repaired(Demonstration recording, List<string> warnings)
    {
        double[] times = recording.Times.ToArray();
        int[] missing = [.. Enumerable.Range(0, times.Length).Where(sample => !double.IsFinite(times[sample]))];
        int[] kept = [.. Enumerable.Range(0, times.Length).Except(missing)], order = [.. kept.OrderBy(sample => times[sample])];
        double[] sorted = [.. order.Select(sample => times[sample])];
        double step = UsualStep(sorted);
        if (!(step > 0 && sorted[^1] - sorted[0] < 1e100))
        {
            throw new InputException(
                $"{recording.Name}: its stamps do not advance. Name the time with {Param.Time}, or give {Param.Rate}.");
        }

        if (missing.Length > 0)
        {
            warnings.Add($"{recording.Name}: left out {Text.Count(missing.Length, "sample")} without a stamp, "
                + Text.Inv($"first sample {recording.Number(missing[0])}."));
        }

        CheckOrder(recording, times, kept, Math.Max(SlightSteps * step, SlightFraction * (sorted[^1] - sorted[0])), warnings);
        if (SpreadRepeats(sorted, step) is ( > 0 and int repeats, int first))
        {
            warnings.Add($"{recording.Name}: spread out {Text.Count(repeats, "repeated stamp")}, "
                + Text.Inv($"the first at sample {recording.Number(order[first])}."));
        }

        Demonstration ordered = recording.WithRows(order);
        return ordered.WithSamples(sorted, ordered.CopyColumns());
    }

    private static void CheckOrder(Demonstration recording, double[] times, int[] kept, double slight, List<string> warnings)
    {
        double latest = double.NegativeInfinity;
        var late = new List<int>();
        foreach (int sample in kept)
        {
            if (latest - times[sample] > slight)
            {
                throw new InputException(
                    $"{recording.Name}: the time runs back by {Text.Brief(latest - times[sample])} s "
                    + Text.Inv($"at sample {recording.Number(sample)}. ")
                    + "If these are several recordings, split them; if the clock was reset, correct the stamps.");
            }

            if (times[sample] < latest)
            {
                late.Add(sample);
            }

            latest = Math.Max(latest, times[sample]);
        }

        if (late.Count > 0)
        {
            warnings.Add($"{recording.Name}: sorted {Text.Count(late.Count, "stamp")} out of order, "
                + Text.Inv($"the first at sample {recording.Number(late[0])}."));
        }
    }

    /// <summary>Samples that share a stamp were taken one after another on a coarse clock, so they share its step.</summary>
    private static (int Count, int First) SpreadRepeats(double[] times, double step)
    {
        int[] starts = [.. Enumerable.Range(0, times.Length).Where(at => at == 0 || times[at] > times[at - 1]), times.Length];
        int ticks = starts.Length - 1, count = 0, first = 0;
        int SizeOf(int tick) => starts[tick + 1] - starts[tick];
        for (int tick = 0; tick < ticks; tick++)
        {
            int start = starts[tick];
            int end = starts[tick + 1];
            double room = end < times.Length ? Math.Min(step, times[end] - times[start]) : step;

            // The recording began within the clock's first tick and ended within its last, so those are not full.
            int full = Math.Max(SizeOf(tick), SizeOf(ticks > 2 ? Math.Clamp(tick, 1, ticks - 2) : tick));
            double from = times[start] + (tick == 0 && SizeOf(tick) > 1 ? room * (full - SizeOf(tick)) / full : 0);
            for (int sample = start; sample < end; sample++)
            {
                times[sample] = from + room * (sample - start) / full;
            }

            first = count == 0 ? start + 1 : first;
            count += SizeOf(tick) - 1;
        }

        return (count, first);
    }
}
