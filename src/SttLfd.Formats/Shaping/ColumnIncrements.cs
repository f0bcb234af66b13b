using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>How a column's values advance, which tells a clock or a counter from a motion.</summary>
internal static class ColumnIncrements
{
    /// <summary>The steps of a column are judged from this many of its first values.</summary>
    private const int Enough = 10_000;

    public static bool Rises(Column column) => Steps(column) is [_, ..] steps && Percentile(steps, 5) > 0;

    /// <summary>Whether a column rises evenly.</summary>
    public static bool Ticks(Column column) => column.Content == Content.Numbers && Steps(column) is [_, ..] steps
        && Falls(steps) <= steps.Length * 5 / 100 && Percentile(steps, 90) < 2 * Percentile(steps, 10);

    /// <summary>The usual distance between values that differ; 0 if none do.</summary>
    public static double Step(Column column) => Steps(column) is [_, ..] steps ? Math.Abs(Percentile(steps, 50)) : 0;

    /// <summary>The fraction of the rows whose value is greater than the one before.</summary>
    public static double Fresh(Column column)
    {
        double[] values = column.Values;
        int rises = 0;
        for (int row = 1; row < values.Length; row++)
        {
            rises += values[row] > values[row - 1] ? 1 : 0;
        }

        return rises / Math.Max(values.Length - 1.0, 1);
    }

    public static double First(Column column) => column.Values.FirstOrDefault(double.IsFinite, double.NaN);

    public static double Span(Column column) =>
        column.Values.Where(double.IsFinite).Max() - column.Values.Where(double.IsFinite).Min();

    /// <summary>The power of 1000 that is nearest to a ratio, as that of two units of time is.</summary>
    public static double Thousands(double ratio) => Math.Pow(1000, Math.Round(Math.Log10(ratio) / 3));

    /// <summary>
    /// The slope of the rising line that values follow against the time, up to where the time first starts again; else NaN.
    /// </summary>
    /// <param name="values">The values.</param>
    /// <param name="times">Their stamps; null to count rows.</param>
    /// <param name="tolerance">How far they may stray from the line, as a fraction of its rise.</param>
    public static double Slope(double[] values, double[]? times, double tolerance)
    {
        double Time(int row) => times?[row] ?? row;
        int first = 0, last = 0;
        while (first < values.Length - 1 && double.IsNaN(values[first] + Time(first)))
        {
            last = ++first;
        }

        // A count of rows never starts again, so only the last value that is there need be found.
        int end = Math.Min(values.Length, Enough), from = first + 1;
        if (times is null && end > from)
        {
            from = Math.Max(from, Array.FindLastIndex(values, end - 1, value => !double.IsNaN(value)));
        }

        for (int row = from; row < end; row++)
        {
            if (Time(row) - Time(first) < (Time(last) - Time(first)) / 2)
            {
                break;
            }

            last = double.IsNaN(values[row] + Time(row)) ? last : row;
        }

        double rise = last > first ? values[last] - values[first] : 0;
        double slope = rise > 0 ? rise / (Time(last) - Time(first)) : double.NaN;
        for (int row = first; row < last && slope > 0; row++)
        {
            if (Math.Abs(values[row] - values[first] - slope * (Time(row) - Time(first))) > tolerance * rise)
            {
                return double.NaN;
            }
        }

        return slope;
    }

    private static double[] Steps(Column column)
    {
        Block data = column.Data.Value;
        double[] steps = new double[Math.Clamp(data.Values.Length - 1, 0, Enough)];
        int count = 0;
        for (int row = 0, last = -1; row < data.Values.Length && count < Enough; row++)
        {
            if (double.IsFinite(data.Values[row]))
            {
                if (last >= 0 && data.Difference(row, last) is not 0 and double step)
                {
                    steps[count++] = step;
                }

                last = row;
            }
        }

        return count == steps.Length ? steps : steps[..count];
    }

    private static int Falls(double[] steps)
    {
        int falls = 0;
        foreach (double step in steps)
        {
            falls += step < 0 ? 1 : 0;
        }

        return falls;
    }

    private static double Percentile(double[] steps,
        int percent) => Numerics.UniformSeries.Ranked(steps, steps.Length * percent / 100);
}
