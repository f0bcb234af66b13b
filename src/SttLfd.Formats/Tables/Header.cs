using SttLfd.Formats.Model;

namespace SttLfd.Formats.Tables;

/// <summary>What stands above a table's data: titles, settings, comments, the names in one row or several, and units.</summary>
/// <param name="Start">The place of the first row of data.</param>
/// <param name="Width">How many cells the rows of data fill.</param>
/// <param name="Row">The last row of names; null if the table has none.</param>
/// <param name="Headings">Each column's whole name.</param>
/// <param name="UnitRow">The row of units, if there is one.</param>
/// <param name="Settings">The other rows above the data.</param>
internal sealed record Header(int Start, int Width, Row? Row, string[] Headings, Row? UnitRow, List<Row> Settings)
{
    /// <summary>Above the names there are no more rows than this that could pass for data, such as a row of ids.</summary>
    private const int MostLookalikes = 2;

    /// <summary>Whether the names come from several rows.</summary>
    public bool IsStacked { get; private init; }

    /// <summary>The header of a table that starts with these rows; null if they hold no data.</summary>
    /// <param name="rows">The first rows that are not empty.</param>
    /// <param name="spaced">Whether spaces separate the cells, so that a title looks like a row of names.</param>
    public static Header? Find(List<Row> rows, bool spaced)
    {
        (int start, int width) = FindData(rows);
        if (start < 0)
        {
            return null;
        }

        (Row? names, Row? units, start) = FindNames(rows, start, width, spaced);
        string[] headings = names is null ? [] : Cleaned(names, rows[start..], width);
        int place = names is null || names.IsComment || spaced ? -1 : rows.IndexOf(names);
        int stacked = 0;
        if (place > 0)
        {
            (headings, stacked) = StackedHeader.Join(headings, rows.Take(place).Reverse());
        }

        List<Row> settings = [.. rows.Take(start).Where((row, at) =>
            row != units && row.Number != names?.Number && (at >= place || at < place - stacked))];
        return new Header(start, width, names, headings, units, settings) { IsStacked = stacked > 0 };
    }

    /// <summary>The first row of data and the table's width; −1 if there is no data.</summary>
    private static (int Start, int Width) FindData(List<Row> rows)
    {
        List<Row> data = rows.FindAll(row => !row.IsComment && row.Data > 0);
        if (data.Count == 0)
        {
            return (-1, 0);
        }

        // Settings above the table, such as "rate,100", are narrower than its rows or have words where they have numbers.
        Row usual = data.GroupBy(row => (row.Count, row.Data)).MaxBy(same => (same.Count(), same.Last().Number))!.Last();
        bool Fits(Row row) => !row.IsComment && row.Data > 0 && row.Count >= usual.Width && 2 * row.Filled > usual.Filled
            && 2 * row.Cells.Where((cell, at) => at < usual.Cells.Length && CellParser.IsData(usual.Cells[at].Trim())
                && !CellParser.IsData(cell.Trim()) && !CellParser.IsMissing(cell.Trim())).Count() < usual.Data;

        // Motion capture puts rows of settings and of ids above its names, and they may be as wide as the data.
        int start = rows.FindIndex(Fits), names = rows.FindIndex(NamesTheTime);
        if (start >= 0 && names > start && rows.Take(names).Count(Fits) <= MostLookalikes
            && rows.FindIndex(names + 1, Fits) is >= 0 and int below)
        {
            start = below;
        }

        IEnumerable<Row> alike = rows.Skip(start).Where(row => row is { IsComment: false, Data: > 0 })
            .Where(row => row.Count == usual.Count);
        return (start, alike.Select(row => row.Width).Append(usual.Width).Max());
    }

    /// <summary>Whether a row starts as a header does, with the name of the time or of the frame and the time.</summary>
    private static bool NamesTheTime(Row row) =>
        !row.IsComment && row.Data < row.Count && row.Cells is [string first, string second, ..]
        && (ColumnNames.ClockRank(first.Trim()) == 1 ? row.Data == 0
            : ColumnNames.IsCounter(first.Trim()) && ColumnNames.ClockRank(second.Trim()) == 1);

    private static (Row? Header, Row? Units, int Start) FindNames(List<Row> rows, int start, int width, bool spaced)
    {
        Row? units = null;
        bool IsUnits(Row row) => row.Data == 0 && row.Filled > 0 && 2 * row.Cells.Select(cell => cell.Trim()).Count(cell =>
            StatedUnits.Find(cell) is not null
                || cell is "-" or "N" or "Nm" or "%" or ['[' or '(', ..] or [.., '/', 's'] or [.., '/', 's', _]) >= row.Filled;
        bool IsHeader(Row row) => row.Filled * 2 >= width && (row.Filled > 1 || width == 1 || row.Cells[0].Length == 0)
            && (row.Data == 0 || (ColumnNames.ClockRank(row.Cells[0]) == 1 && row.Width == width && width > 2))
            && (row.IsComment ? row.Width == width
            : !spaced || row.Width == width || row.Cells.Any(cell => ColumnNames.ClockRank(cell) == 1));

        // Rows of numbers between the header and the first full row are data with gaps or faults, not settings.
        int[] above = [.. Enumerable.Range(0, start).Reverse().OrderBy(at => rows[at].IsComment)];
        foreach (int at in above)
        {
            Row row = rows[at];
            if (units is null && IsUnits(row) && rows.Take(at).Any(IsHeader))
            {
                units = row;
            }
            else if (IsHeader(row))
            {
                int first = rows.FindIndex(at + 1, each => !each.IsComment && each.Data > 0);
                return (row, units, Math.Min(first, start));
            }
        }

        if (rows.Count > start + 1 && IsNumbering(rows[start], rows[start + 1]))
        {
            string[] cells = rows[start].Cells;
            string[] names = [.. cells.Select(cell => CellParser.IsData(cell) ? "axis_" + cell : cell)];
            return (cells.All(cell => CellParser.IsData(cell)) ? null : new Row(rows[start].Number, names), null, start + 1);
        }

        while (start > 0 && !rows[start - 1].IsComment && CellParser.IsData(rows[start - 1].Cells[0].Trim()))
        {
            start--;
        }

        return (null, null, start);
    }

    /// <summary>
    /// Whether a row is a header that numbers the columns, as pandas does for a bare array: "0,1,2" or "t,1,2,3".
    /// </summary>
    private static bool IsNumbering(Row row, Row next)
    {
        int[] places =
            [.. Enumerable.Range(0, Math.Min(row.Cells.Length, next.Cells.Length)).Where(at => CellParser.IsData(row.Cells[at]))];
        bool named = row.Cells.Zip(next.Cells)
            .Any(pair => !CellParser.IsData(pair.First) && !CellParser.IsMissing(pair.First) && CellParser.IsData(pair.Second));
        int first = named && places is [int lead, ..] && row.Cells[lead] == "1" ? 1 : 0;
        return places.Length > 1 && places.Index().All(place => row.Cells[place.Item] == Text.Inv($"{first + place.Index}"))
            && (named || places.Skip(places.Length > 2 ? 1 : 0).All(at => next.Cells[at].AsSpan().ContainsAny('.', ',')));
    }

    /// <summary>The headings, with an empty one in front where R's row names have none.</summary>
    private static string[] Cleaned(Row header, List<Row> data, int width)
    {
        string[] names = [.. header.Cells.Select(cell => CsvText.Unmark(cell.Trim()))];
        if (names.Length >= width)
        {
            return names;
        }

        // Spaces separate a date from its time of day, though the header has one name for both.
        string[] first = data[0].Cells;
        bool IsParted(int at) =>
            Dates.Parse($"{first[at]} {first[at + 1]}") is { Period: 0 } && Dates.Parse(first[at + 1]) is not null;
        int date = Enumerable.Range(0, first.Length - 1).FirstOrDefault(IsParted, -1);
        if (names.Length == width - 1 && date >= 0)
        {
            return [.. names[..date], "date", .. names[date..]];
        }

        return names.Length == width - 1 && data.Select((row, at) => row.Cells[0] == Text.Inv($"{at + 1}")).All(same => same)
            ? ["", .. names]
            : throw new InputException(Text.Inv(
                $"the header in line {header.Number} has {names.Length} names, but line {data[0].Number} has {width} cells. ")
                + "Name every column.");
    }
}
