using SttLfd.Formats.Model;

namespace SttLfd.Formats.Tables;

/// <summary>
/// Joins a header of several rows, as motion capture and merged cells give: "Wrist" above "X", "Y" and "Z" makes "Wrist.X".
/// </summary>
internal static class StackedHeader
{
    private const int MostRows = 8;

    /// <param name="bottom">The names in the header's last row.</param>
    /// <param name="above">The rows above that, the nearest first.</param>
    /// <returns>The whole names, and how many of those rows belong to the header.</returns>
    public static (string[] Names, int Rows) Join(string[] bottom, IEnumerable<Row> above)
    {
        // The frame and the time come first. Above them stands nothing, or what each row is.
        int lead = bottom.TakeWhile(IsLead).Count();
        string[] names = [.. bottom];
        bool repeats = Repeats(names) > 0;
        var levels = new List<(string[] Cells, bool Optional)>();
        int count = 0;
        foreach (Row row in above.Take(MostRows).TakeWhile(row => !row.IsComment && row.Width <= bottom.Length))
        {
            string[] cells = [.. bottom.Select((_, at) => row.Cells.ElementAtOrDefault(at)?.Trim() ?? "")];
            string label = string.Concat(cells[..lead]).ToLowerInvariant();
            bool leads = cells[..lead].Any(cell => ColumnNames.ClockRank(cell) == 1) && cells[..lead].All(IsLead)
                && (row.Data == 0 || lead > 1);
            bool aligned = lead > 0 && lead < cells.Length && (cells[lead] != "" || label == "parent")
                && (leads || ((repeats || lead > 1) && label is "" or "type" or "name" or "id" or "parent"));
            if (!aligned && !(row.Data == 0 && Repeats(Under(cells, names, lead)) < Repeats(names)))
            {
                break;
            }

            count++;
            bool optional = !leads && (label is "type" or "id" or "parent" || cells[lead..].All(IsKindOrNumber));
            levels.Add((cells, optional));
            if (leads)
            {
                Array.Copy(cells, names, lead);
                break;
            }
        }

        string[] Stack(int kept) => levels.Where((level, at) => !level.Optional || at >= levels.Count - kept)
            .Where(level => !level.Cells[lead..].All(cell => cell == "Position"))
            .Aggregate(names, (lower, level) => Under(level.Cells, lower, lead));

        // Types and ids are part of the names only as far as they are needed to tell columns apart.
        return (count == 0 ? bottom : Enumerable.Range(0, levels.Count + 1).Select(Stack).MinBy(Repeats)!, count);
    }

    private static bool IsLead(string name) => ColumnNames.IsCounter(name) || ColumnNames.ClockRank(name) == 1;

    private static bool IsKindOrNumber(string cell) =>
        cell is "" or "Marker" or "Bone" or "Bone Marker" or "Rigid Body" or "Rigid Body Marker"
        || (cell.All(c => char.IsAsciiHexDigit(c) || c == ':') && (char.IsAsciiDigit(cell[0]) || cell.Length >= 16));

    private static int Repeats(string[] names) =>
        names.Where(name => name != "" && !ColumnNames.IsClock(name)).CountBy(name => name).Sum(same => same.Value - 1);

    /// <summary>Puts a row's names before those below them. A name holds until the next, as in a merged cell.</summary>
    private static string[] Under(string[] upper, string[] lower, int lead)
    {
        string[] names = [.. lower];
        string group = "";
        for (int at = lead; at < names.Length; at++)
        {
            group = upper[at] != "" ? upper[at] : group;

            // A TRC file numbers its markers again in "X1", "Y1" and "Z1".
            bool numbered = lower[at] is ['X' or 'Y' or 'Z', _, ..] && lower[at][1..].All(char.IsAsciiDigit);
            string own = numbered ? lower[at][..1] : lower[at];
            if (own == "")
            {
                names[at] = upper[at];
            }
            else
            {
                names[at] = group == "" || ColumnNames.ClockRank(own) == 1 ? lower[at] : $"{group}.{own}";
            }
        }

        return names;
    }
}
