using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>Bridges short runs of missing values with straight lines, and refuses long ones.</summary>
internal static class Gaps
{
    /// <summary>This many samples in a row are bridged, however long they last.</summary>
    public const int AlwaysShort = 5;

    private const int PlacesNamed = 5;
    private const double Largest = 1e100;

    /// <summary>Whether too much of a motion is unknown: 5 % of its duration, or 2 % if that is over a second.</summary>
    public static bool IsLong(double gap, double duration) => gap > 0.05 * duration || (gap > 1 && gap > 0.02 * duration);

    /// <param name="recording">A recording with rising stamps.</param>
    /// <param name="warnings">Receives where values were bridged.</param>
    public static Demonstration Bridge(Demonstration recording, List<string> warnings)
    {
        for (int column = 0; column < recording.ColumnCount(); column++)
        {
            ReadOnlySpan<double> values = recording.Column(column);
            if (!(VectorOps.Steps(values).MeanSquare < Largest && Math.Abs(values[0]) < Largest))
            {
                return Bridged(recording, warnings);
            }
        }

        return recording;
    }

    /// <summary>Leaves out the rows without any value that pad a recording at either end.</summary>
    public static Demonstration Trim(Demonstration recording, List<string> said)
    {
        bool IsEmpty(int row)
        {
            int column = 0;
            while (column < recording.ColumnCount() && double.IsNaN(recording.Column(column)[row]))
            {
                column++;
            }

            return column == recording.ColumnCount();
        }

        int head = 0, tail = 0;
        while (head < recording.Samples && IsEmpty(head))
        {
            head++;
        }

        while (head + tail < recording.Samples && IsEmpty(recording.Samples - 1 - tail))
        {
            tail++;
        }

        if (Math.Max(head, tail) <= AlwaysShort || recording.Samples - head - tail < 2)
        {
            return recording;
        }

        said.Add($"{recording.Name}: left out {Text.Count(head + tail, "sample")} of padding (NaN or empty) at its ends.");
        return recording.WithRows([.. Enumerable.Range(head, recording.Samples - head - tail)]);
    }

    /// <summary>
    /// Puts samples on a line in the place of those that were left out, where that left short holes. The noise is measured
    /// sample by sample, and the step across a hole would count as some.
    /// </summary>
    public static Demonstration Refill(Demonstration recording) =>
        recording.Numbers is { } numbers && numbers.Rows.Max() - numbers.Rows.Min() >= recording.Samples
            ? Refilled(recording, numbers.Rows)
            : recording;

    private static Demonstration Refilled(Demonstration recording, int[] numbers)
    {
        ReadOnlySpan<double> times = recording.Times;
        double step = Stamps.UsualStep(times);
        List<double> places = [0];
        for (int sample = 1; sample < times.Length; sample++)
        {
            double steps = Math.Round((times[sample] - times[sample - 1]) / step);
            int count = steps <= Stamps.HoleSteps ? Math.Max(1, Math.Min((int)steps, numbers[sample] - numbers[sample - 1])) : 1;
            places.AddRange(UniformSeries.Even(sample - 1, sample, count + 1)[1..]);
        }

        double[] all = [.. places];
        Demonstration longer = recording.WithRows(Array.ConvertAll(all, place => (int)place));
        double[][] columns = longer.CopyColumns();
        for (int axis = 0; axis < recording.Space.Count; axis++)
        {
            columns[axis] = UniformSeries.At(recording.Values(axis), all);
        }

        return longer.WithSamples(UniformSeries.At(times, all), columns);
    }

    private static Demonstration Bridged(Demonstration recording, List<string> warnings)
    {
        double[] times = recording.Times.ToArray();
        double[][] columns = recording.CopyColumns();
        var gaps = new List<(int Start, int End, string Column)>();
        for (int column = 0; column < columns.Length; column++)
        {
            double[] values = columns[column];
            string name = $"'{recording.ColumnName(column)}'";
            if (Array.FindIndex(values, value => double.IsFinite(value) && Math.Abs(value) >= Largest) is >= 0 and int huge)
            {
                throw new InputException(
                    $"{recording.Name}: {name} is {Text.Brief(values[huge])} at {recording.Place(huge)}, "
                    + "which is no measurement. Remove it.");
            }

            for (int end = 0, start; (start = Array.FindIndex(values, end, value => !double.IsFinite(value))) >= 0;)
            {
                end = Array.FindIndex(values, start, double.IsFinite) is >= 0 and int next ? next : values.Length;
                double gap = times[Math.Min(end, times.Length - 1)] - times[Math.Max(start - 1, 0)];
                if (end - start == values.Length || (end - start > AlwaysShort && IsLong(gap, times[^1] - times[0])))
                {
                    throw new InputException(
                        $"{recording.Name}: {name} has a gap of {Text.Brief(gap)} s, from {recording.Place(start)} to "
                        + $"{recording.Place(end - 1)}, which is too long to bridge. "
                        + (column < recording.Space.Count && 2 * values.Count(double.IsNaN) > values.Length
                            ? "If it is sent less often than the others, as a gripper is, declare it with "
                                + $"{Param.Channels.Is(recording.ColumnName(column))}. Otherwise leave it out ({Param.Columns})."
                            : $"Leave out the recording, or the axis ({Param.Columns})."));
                }

                Fill(times, values, start, end);
                gaps.Add((start, end, name));
            }
        }

        if (gaps.Count > 0)
        {
            warnings.Add(Describe(recording, gaps));
        }

        return recording.WithSamples(times, columns);
    }

    /// <summary>Puts some samples on a line. A gap at an end of the recording holds the nearest value.</summary>
    public static void Fill(double[] times, double[] values, int start, int end)
    {
        int before = start > 0 ? start - 1 : end, after = end < values.Length ? end : start - 1;
        double span = times[after] - times[before];
        for (int sample = start; sample < end; sample++)
        {
            values[sample] =
                values[before] + (span > 0 ? (values[after] - values[before]) * (times[sample] - times[before]) / span : 0);
        }
    }

    private static string Describe(Demonstration recording, List<(int Start, int End, string Column)> gaps)
    {
        string[] places =
            [.. gaps.GroupBy(gap => (gap.Start, gap.End), gap => gap.Column).OrderBy(group => group.Key).Select(group =>
            $"{string.Join(", ", group)} at {recording.Place(group.Key.Start)}"
            + (group.Key.End - group.Key.Start > 1 ? $" to {recording.Place(group.Key.End - 1)}" : ""))];
        return $"{recording.Name}: bridged {Text.Count(gaps.Sum(gap => gap.End - gap.Start), "missing value")} (NaN or empty): "
            + string.Join("; ", places.Take(PlacesNamed))
            + (places.Length > PlacesNamed ? $"; and in {Text.Count(places.Length - PlacesNamed, "more place")}." : ".");
    }
}
