using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>Finds a table with a row for each joint or marker in turn, whose values would pass for one wild axis.</summary>
internal static class LongTables
{
    public static void Refuse(Track track, Column? time, Column[] ids, List<Column> axes)
    {
        // Numbers are looked at only where they are likely to be labels, so that a plain table pays nothing for this.
        double[] stamps = time?.Values ?? [];
        bool repeats = stamps.Length > 2 && (stamps[0] == stamps[1] || stamps[1] == stamps[2]);
        foreach (Column column in track.Columns)
        {
            if (!ReferenceEquals(column, time) && Array.IndexOf(ids, column) < 0
                && (repeats || column.Content == Content.Text || column.Name is "joint" or "axis"
                    || column.Name.EndsWith("id", StringComparison.OrdinalIgnoreCase))
                && Ids.HoldsLabels(column))
            {
                Refuse(column, axes);
            }
        }
    }

    private static void Refuse(Column label, List<Column> axes)
    {
        string[] labels = [.. Ids.Labels(label)], kinds = [.. labels.Distinct()];
        int turn = kinds.Length;
        if (turn < 2 || 2 * turn > labels.Length)
        {
            return;
        }

        IEnumerable<int> rows = Enumerable.Range(turn, labels.Length - turn);
        double Travel(double[] values, int lag) =>
            rows.Select(row => Math.Abs(values[row] - values[row - lag])).Where(double.IsFinite).Sum();
        if (rows.Count(row => labels[row] == labels[row - turn] && labels[row] != labels[row - 1]) > 0.7 * rows.Count()
            && axes.Exists(axis => !ReferenceEquals(axis, label) && Travel(axis.Values, 1) > Travel(axis.Values, turn)))
        {
            throw new InputException(
                $"its rows take turns among {ReadErrors.List(kinds)} (column '{label.Name}'), but a row must "
                + "hold all axes at one moment. Give each its own columns, as pandas' pivot does; "
                + $"or, if each is a demonstration, name that column with {Param.Id}.");
        }
    }
}
