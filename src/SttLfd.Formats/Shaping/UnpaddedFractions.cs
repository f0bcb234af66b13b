using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>
/// Repairs stamps that were printed as f"{sec}.{nanosec}". The fraction loses its leading zeros, so 7.03 s reads as 7.3 s.
/// </summary>
internal static class UnpaddedFractions
{
    /// <summary>No fraction without its leading zeros is below a tenth. This leaves room for a double's rounding.</summary>
    private const double Tenth = 0.0999;

    /// <summary>The repaired stamps must be at least this many times more even.</summary>
    private const double Gain = 4;

    /// <summary>The stamps with the zeros put back; null if they do not have this fault.</summary>
    public static Block? Repair(Column column)
    {
        double[] values = column.Values;
        bool falls = false;
        for (int row = 0; row < values.Length; row++)
        {
            double whole = Math.Floor(values[row]);
            if (values[row] < 0 || values[row] - whole is > 0 and < Tenth)
            {
                return null;
            }

            falls |= row > 0 && values[row] < values[row - 1] && whole == Math.Floor(values[row - 1]);
        }

        return falls ? Padded(column) : null;
    }

    private static Block? Padded(Column column)
    {
        Block data = column.Data.Value;
        int[] rows = [.. Enumerable.Range(0, data.Values.Length).Where(row => double.IsFinite(data.Values[row]))];
        double[] seconds = Array.ConvertAll(rows, row => Math.Floor(data.Values[row]));
        double[] read = [.. rows.Select((row, at) =>
            data.Exact is null ? data.Values[row] - seconds[at] : (double)(data.Exact[row] % 1))];
        double step = ColumnIncrements.Step(column);
        double[] repaired = new double[rows.Length];

        // Zeros are lost only early in a second, so each second is walked back from its end, where the stamps are right.
        for (int at = rows.Length - 1; at >= 0; at--)
        {
            double onward = at + 1 < rows.Length ? seconds[at + 1] - seconds[at] : double.NaN;
            if (onward == 0)
            {
                repaired[at] = Nearest(read[at], repaired[at + 1] - step, repaired[at + 1]);
            }
            else if (onward == 1 || seconds[at] == seconds[0])
            {
                repaired[at] = read[at];
            }
            else
            {
                repaired[at] = Nearest(read[at], Expected(seconds, read, at, step), 1);
            }
        }

        double Unevenness(double[] fractions) => Enumerable.Range(1, rows.Length - 1).Select(at =>
            seconds[at] - seconds[at - 1] is (0 or 1) and double whole
                ? Math.Abs(whole + fractions[at] - fractions[at - 1] - step) : 0).Sum();

        // Within one second of a clock that starts near 0, a fall may be the start of another recording.
        if ((seconds[0] == seconds[^1] && seconds[0] < 1000) || Gain * Unevenness(repaired) > Unevenness(read))
        {
            return null;
        }

        var block = new Block([.. data.Values], new decimal[data.Values.Length]);
        for (int at = 0; at < rows.Length; at++)
        {
            block.Values[rows[at]] = seconds[at] + repaired[at];
            block.Exact![rows[at]] = (decimal)seconds[at] + (decimal)repaired[at];
        }

        return block;
    }

    /// <summary>The fraction of a stamp that none follows, counted on from the end of the second before.</summary>
    private static double Expected(double[] seconds, double[] read, int at, double step)
    {
        int before = seconds.AsSpan(0, at).LastIndexOfAnyExcept(seconds[at]);
        bool adjoins = before >= 0 && seconds[before] == seconds[at] - 1 && read[before] + 2 * step > 1;
        return adjoins ? read[before] - 1 + (at - before) * step : (at - before - 0.5) * step;
    }

    /// <summary>A fraction with the zeros that bring it below a bound, and nearest to where it is expected.</summary>
    private static double Nearest(double fraction, double expected, double bound)
    {
        const int MostZeros = 8;
        for (int zeros = 0; zeros < MostZeros; zeros++)
        {
            if (fraction <= bound && Math.Abs(fraction - expected) <= Math.Abs(fraction / 10 - expected))
            {
                break;
            }

            fraction /= 10;
        }

        return fraction;
    }
}
