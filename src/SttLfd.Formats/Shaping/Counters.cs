using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>Tells a counter or a second clock from a motion by its values, whatever it is called.</summary>
internal static class Counters
{
    /// <summary>Fewer samples than this may rise evenly by chance.</summary>
    private const int FewestSamples = 10;

    /// <summary>A second clock strays from the first by at most this fraction of the recording.</summary>
    private const double Tolerance = 0.01;

    /// <summary>Whether a column's unit or name says that it is a position, however evenly it moves.</summary>
    public static bool IsPosition(Column column) => column.Measure is not null || ColumnNames.IsJointLike(column.Name)
        || ColumnNames.IsCartesian(column.Name) || ColumnNames.IsQuaternion(column.Name) || ColumnNames.IsGripper(column.Name)
        || Text.Words(column.Name).Any(word => word is "pos" or "position" or "positions" or "pose" or "x" or "y" or "z");

    /// <summary>Whether a column goes up by 1 from row to row, but for a few where it starts again or skips.</summary>
    public static bool CountsRows(Column column) => RisesBy(column.Values, step => step == 1);

    /// <summary>The axes that only count the samples or keep the time. Beside a motion "a2", an "a1" is never one.</summary>
    public static List<Column> Among(List<Column> axes, TimeColumn clock)
    {
        static string Stem(Column column) => column.Name.TrimEnd("0123456789".ToCharArray());
        List<Column> counters = axes.FindAll(column => IsNoMotion(column, clock));
        if (counters.Count == 0 || counters.Count == axes.Count)
        {
            return [];
        }

        HashSet<string> motions = [.. axes.Except(counters).Select(Stem)];
        return counters.FindAll(column => column.Unnamed || !motions.Contains(Stem(column)));
    }

    private static bool IsNoMotion(Column column, TimeColumn clock)
    {
        double[] values = column.Values;
        if (values.Length < FewestSamples || column.Content != Content.Numbers)
        {
            return false;
        }

        double slope = ColumnIncrements.Slope(values, clock.Column?.Values, Tolerance) * clock.PerSecond;
        bool keepsTime = slope > 0.5 && Math.Abs(slope / ColumnIncrements.Thousands(slope) - 1) < Tolerance;
        bool rising = RisesBy(values, step => step > 0);
        bool suspect = column.Unnamed ? CountsRows(column) || (keepsTime && clock.Column is not null)
            : keepsTime || RisesBy(values, step => step == -1) || KeepsWholeSeconds(values, clock)
                || (rising && ColumnIncrements.Step(column) is var usual && RisesBy(values, step => step == usual))
                || ((rising || slope > 0) && ColumnNames.HintsAtCounter(column.Name));
        return suspect && !IsPosition(column);
    }

    /// <summary>Whether values never fall within a demonstration, or rise so steadily that a fall is a counter's wrap.</summary>
    public static bool NeverFalls(double[] values, Column? time, Column[] ids)
    {
        int rises = 0;
        int falls = 0;
        foreach ((_, int[]? part) in ids.Length > 0 ? Ids.Split(ids) : [("", null)])
        {
            for (int at = 1; at < (part?.Length ?? values.Length); at++)
            {
                (int before, int row) = part is null ? (at - 1, at) : (part[at - 1], part[at]);
                rises += values[row] > values[before] ? 1 : 0;
                falls += values[row] < values[before] && !(time?.Values[row] < time?.Values[before]) ? 1 : 0;
            }
        }

        return falls == 0 || rises >= 0.85 * (values.Length - 1);
    }

    /// <summary>Whether values are the time, cut to whole seconds, from an origin too large for a position.</summary>
    private static bool KeepsWholeSeconds(double[] values, TimeColumn clock)
    {
        const double FarOrigin = 100;
        if (!(values[0] > FarOrigin && values[^1] > values[0]) || !Array.TrueForAll(values, double.IsInteger))
        {
            return false;
        }

        double[] lags = [.. values.Zip(clock.Times(null, values.Length), (value, time) => value - time)];
        return lags.Max() - lags.Min() < 1 + Tolerance;
    }

    /// <summary>Whether all values are whole numbers, and nine steps in ten are of a kind.</summary>
    private static bool RisesBy(double[] values, Func<double, bool> fits)
    {
        int misses = 0;
        for (int row = 1; row < values.Length; row++)
        {
            misses += fits(values[row] - values[row - 1]) ? 0 : 1;
            if (10 * misses > values.Length || (double.IsFinite(values[row]) && !double.IsInteger(values[row])))
            {
                return false;
            }
        }

        return values.Length >= FewestSamples;
    }
}
