using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>Bridges glitches: a few samples of an axis that leap away from the motion, and back to it.</summary>
internal static class Spikes
{
    /// <summary>
    /// A leap is this many times the unevenness of the steps around it, and this many times the sensor's noise.
    /// </summary>
    private const double LeapRatio = 8, NoiseRatio = 12;

    /// <summary>
    /// A leap is this fraction of the axis's range; more at an end of the recording, where no way back confirms it.
    /// </summary>
    private const double LeapFraction = 0.02, EndFraction = 0.1;

    /// <summary>A spike lasts a few samples, or this fraction of the recording. Anything longer may be a motion.</summary>
    private const double LongestFraction = 0.02;

    /// <summary>On an axis that moves in steps, one of up to this fraction of the largest range may be the sensor's.</summary>
    private const double TickFraction = 0.1;

    /// <summary>Below this fraction of the largest range, a leap on a still axis gets no warning.</summary>
    private const double Negligible = 1e-3;

    /// <summary>A hand or a robot can go and come back in this time [s].</summary>
    private const double QuickestStroke = 0.15;

    /// <summary>Another recording has the same stroke within this fraction of its length.</summary>
    private const double PlaceFraction = 0.1;

    private const int Few = 3, LeastSamples = 13, Window = 24, Probes = 101;

    /// <param name="recording">A recording with rising stamps and no missing value.</param>
    /// <param name="all">All the recordings, that one too.</param>
    /// <param name="warnings">Receives where values were bridged.</param>
    public static Demonstration Bridge(Demonstration recording, Demonstration[] all, List<string> warnings)
    {
        if (recording.Samples < LeastSamples)
        {
            return recording;
        }

        double[] ranges = recording.UsualRanges();
        double largest = VectorOps.Summarize(ranges).High;
        var spikes = new List<(int Axis, RowSpan Rows)>();
        double[][]? columns = null;
        for (int axis = 0; axis < ranges.Length; axis++)
        {
            ReadOnlySpan<double> values = recording.Values(axis);
            double step = DemonstrationColumns.LargestStep(values),
                least = Math.Max(LeapFraction * ranges[axis], Negligible * largest);
            if (step > least && step > (least = Math.Max(least, NoiseRatio * NoiseOf(values))))
            {
                double tick = Plateaus.SmallestStep(values);
                least = Math.Max(least, tick <= TickFraction * largest ? 2.5 * tick : 0);
                double[] repaired = values.ToArray();
                foreach (RowSpan rows in Repair(recording.Times.ToArray(), repaired, least, ranges[axis]))
                {
                    if (IsStroke(recording, all, axis, rows, repaired))
                    {
                        values[rows.Start..rows.End].CopyTo(repaired.AsSpan(rows.Start));
                        continue;
                    }

                    (columns ??= recording.CopyColumns())[axis] = repaired;
                    spikes.Add((axis, rows));
                }
            }
        }

        if (columns is null)
        {
            return recording;
        }

        warnings.Add(Describe(recording, columns, spikes));
        return recording.WithSamples(recording.Times.ToArray(), columns);
    }

    /// <summary>
    /// Whether what looks like a spike is part of the task, as a tap in a slow recording is: it lasts long enough for a motion,
    /// and most other recordings have a similar one near the same place.
    /// </summary>
    private static bool IsStroke(Demonstration recording, Demonstration[] all, int axis, RowSpan rows, double[] repaired)
    {
        if (rows.Start == 0 || rows.End == recording.Samples
            || recording.Times[rows.End] - recording.Times[rows.Start - 1] < QuickestStroke)
        {
            return false;
        }

        double height = Enumerable.Range(rows.Start, rows.Length)
            .Select(row => recording.Values(axis)[row] - repaired[row]).MaxBy(Math.Abs);
        double place = (double)rows.Start / recording.Samples;
        int reach = rows.Length + 1;
        bool HasIt(Demonstration other)
        {
            ReadOnlySpan<double> values = other.Values(axis);
            int end = Math.Min(values.Length - reach, (int)((place + PlaceFraction) * values.Length) + reach);
            for (int row = Math.Max(reach, (int)((place - PlaceFraction) * values.Length)); row < end; row++)
            {
                if ((values[row] - (values[row - reach] + values[row + reach]) / 2) / height is > 0.4 and < 2.5)
                {
                    return true;
                }
            }

            return false;
        }

        return 2 * all.Count(other => !ReferenceEquals(other, recording) && HasIt(other)) > all.Length - 1;
    }

    /// <summary>Bridges the spikes of one axis in place, and gives them.</summary>
    private static List<RowSpan> Repair(double[] times, double[] values, double least, double range)
    {
        int changes = 0;
        for (int sample = 1; sample < values.Length; sample++)
        {
            changes += values[sample] != values[sample - 1] ? 1 : 0;
        }

        // Where readings are held, the step to a fresh one at an end is no leap, and an outlier lasts as long as any other.
        bool held = changes >= LeastSamples && 2 * changes < values.Length;
        List<RowSpan> spikes = Find(values, least, range);
        spikes.RemoveAll(rows => held && (rows.Start == 0 || rows.End == values.Length));
        spikes.ForEach(rows => Gaps.Fill(times, values, rows.Start, rows.End));
        return held ? [.. spikes, .. RepairReadings(times, values, least, range)] : spikes;
    }

    /// <summary>Bridges spikes among the fresh readings alone, each of which stays held as long as it was.</summary>
    private static List<RowSpan> RepairReadings(double[] times, double[] values, double least, double range)
    {
        int[] starts = [.. Enumerable.Range(0, values.Length).Where(at => at == 0 || values[at] != values[at - 1])];
        int[] ends = [.. starts[1..], values.Length];
        double[] readings = Array.ConvertAll(starts, start => values[start]);
        double[] stamps = Array.ConvertAll(starts, start => times[start]);
        double hold = UniformSeries.Median([.. ends.Zip(starts, (end, start) => end - start)]);
        var spikes = new List<RowSpan>();
        foreach ((int first, int end) in readings.Length < LeastSamples ? [] : Find(readings, least, range))
        {
            var rows = new RowSpan(starts[first], ends[end - 1]);
            if (rows.Length <= Few * hold)
            {
                Gaps.Fill(stamps, readings, first, end);
                for (int reading = first; reading < end; reading++)
                {
                    values.AsSpan(starts[reading]..ends[reading]).Fill(readings[reading]);
                }

                spikes.Add(rows);
            }
        }

        return spikes;
    }

    private static List<RowSpan> Find(ReadOnlySpan<double> values, double least, double range)
    {
        var spikes = new List<RowSpan>();
        int longest = Math.Max(Gaps.AlwaysShort, (int)(LongestFraction * values.Length));
        for (int start = 1, free = 0; start < values.Length; start++)
        {
            double leap = values[start] - values[start - 1];
            if (Math.Abs(leap) <= least)
            {
                continue;
            }

            (double slope, double unevenness) = StepsAround(values, start);
            if (Math.Abs(leap - slope) <= Math.Max(least, LeapRatio * unevenness))
            {
                continue;
            }

            // An axis that is otherwise constant is a switch, which may well be on for a moment.
            int end = WayBack(values, start, unevenness > 0 ? longest : Few, slope, range);
            bool large = Math.Abs(leap - slope) > EndFraction * range;
            RowSpan? spike = null;
            if (end > 0)
            {
                spike = new RowSpan(start, end);
            }
            else if (large && start <= Few && free == 0)
            {
                spike = new RowSpan(0, start);
            }
            else if (large && start >= values.Length - Few)
            {
                spike = new RowSpan(start, values.Length);
            }

            if (spike is { } rows && (end > 0 || !IsSwitch(values, rows)))
            {
                spikes.Add(rows);
                start = free = rows.End;
            }
        }

        return spikes;
    }

    /// <summary>
    /// The noise, from the lower quartile of the sizes of some second differences, which is 0.78 standard deviations.
    /// </summary>
    private static double NoiseOf(ReadOnlySpan<double> values)
    {
        Span<double> bends = stackalloc double[Math.Min(Probes, values.Length - 2)];
        for (int probe = 0; probe < bends.Length; probe++)
        {
            int at = DemonstrationColumns.Probe(probe, bends.Length, values.Length - 2);
            bends[probe] = Math.Abs(values[at] - 2 * values[at + 1] + values[at + 2]);
        }

        return UniformSeries.Ranked(bends, bends.Length / 4) / 0.78;
    }

    /// <summary>The median of the steps around one, and how far the more uneven of them are from it.</summary>
    private static (double Slope, double Unevenness) StepsAround(ReadOnlySpan<double> values, int sample)
    {
        Span<double> steps = stackalloc double[Math.Min(Window, values.Length - 1)];
        int first = Math.Clamp(sample - steps.Length / 2, 1, values.Length - steps.Length);
        for (int at = 0; at < steps.Length; at++)
        {
            steps[at] = values[first + at] - values[first + at - 1];
        }

        bool held = 4 * steps.Count(0.0) > steps.Length;
        double slope = UniformSeries.Median(steps);
        foreach (ref double step in steps)
        {
            step = Math.Abs(step - slope);
        }

        // The upper quartile. Unless held readings pull the median to zero, it is taken from that, as for normal errors,
        // so that other spikes nearby do not count.
        return (slope, held ? UniformSeries.Ranked(steps, 3 * steps.Length / 4 - 1) : 1.7 * UniformSeries.Median(steps));
    }

    /// <summary>The sample at which the values leap back to where the motion has got to; 0 if they do not.</summary>
    private static int WayBack(ReadOnlySpan<double> values, int start, int longest, double slope, double range)
    {
        double before = values[start - 1], leap = Math.Abs(values[start] - before - slope);
        for (int end = start + 1; end <= start + longest && end < values.Length; end++)
        {
            double after = values[end], back = Math.Abs(values[end - 1] - after + slope);
            if (back > leap / 2 && Math.Abs(after - before - slope * (end - start + 1)) < Math.Min(leap, back) / 3)
            {
                // A reading that only came early or late lies between its neighbours.
                double beyond =
                    Math.Abs(values[start] - Math.Clamp(values[start], Math.Min(before, after), Math.Max(before, after)));

                // A quick stroke has more than one large step on each side.
                double lead = start > 1 ? Math.Abs(before - values[start - 2] - slope) : 0;
                double trail = end + 1 < values.Length ? Math.Abs(values[end + 1] - after - slope) : 0;
                bool sheer = Math.Max(Math.Max(lead, trail), VectorOps.Summarize(values[start..end]).Range) < leap / 4;
                return beyond > leap / 2 && (sheer || leap > 2 * range) ? end : 0;
            }
        }

        return 0;
    }

    /// <summary>Whether the values at an end of the recording are ones that the axis also has for a while elsewhere.</summary>
    private static bool IsSwitch(ReadOnlySpan<double> values, RowSpan rows) => values.Count(values[rows.Start]) > 2 * Few;

    private static string Describe(Demonstration recording, double[][] columns, List<(int Axis, RowSpan Rows)> spikes)
    {
        (int axis, RowSpan first) = spikes.MinBy(spike => spike.Rows.Start);
        int count = spikes.DistinctBy(spike => spike.Rows.Start).Count();
        return $"{recording.Name}: bridged {Text.Count(count, "spike")}. {(count > 1 ? "In the first, " : "")}"
            + $"'{recording.Space[axis].Name}' is {Text.Brief(recording.Values(axis)[first.Start])} at {first.In(recording)}, "
            + $"where the motion is at {Text.Brief(columns[axis][first.Start])}.";
    }
}
