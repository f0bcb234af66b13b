using SttLfd.Formats.Model;

namespace SttLfd.Formats.Tables;

/// <summary>Makes columns of the rows of a text file or a sheet.</summary>
internal static class TableBuilder
{
    /// <summary>The alias of a column in a table without a header.</summary>
    public const string NoHeading = "\0";

    /// <summary>The data must start within this many rows.</summary>
    public const int HeadRows = 300;

    /// <param name="rows">The rows, with those of empty cells.</param>
    /// <param name="place">The path of the table in its file.</param>
    /// <param name="rowWord">"line" where a short row is a fault; "row" where it merely ends in empty cells.</param>
    /// <param name="reading">Where warnings go.</param>
    /// <param name="separator">What separates the cells, in a text file.</param>
    public static List<Entry> Read(IEnumerable<Row> rows, string[] place, string rowWord, ReadContext reading,
        char separator = '\0')
    {
        using IEnumerator<Row> rest = Filled(rows).GetEnumerator();
        var head = new List<Row>();
        while (head.Count < HeadRows && rest.MoveNext())
        {
            head.Add(rest.Current);
        }

        if (Header.Find(head, spaced: separator == ' ') is not Header top)
        {
            return [];
        }

        Row? header = top.Row;
        int least = header is null ? top.Width : Array.FindLastIndex(top.Headings, heading => heading.Length > 0) + 1;
        int width = FileLimits.Check(Math.Max(top.Width, least), FileLimits.Axes, "columns");
        ColumnBuilder[] columns = [.. Enumerable.Range(0, width).Select(_ => new ColumnBuilder(rowWord))];
        Row? note = null;
        var blanks = new List<int>();
        foreach (Row row in head.Skip(top.Start).Concat(Remaining(rest)).Where(row => !row.IsComment))
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            if (header is not null && row.HasCellsOf(header))
            {
                reading.Warn("its header comes again further down, and was skipped.");
                continue;
            }

            // Words alone are a footer if no data follows, and a fault if some does.
            if (!CellParser.TryNumber(row[0], out _) && IsNote(row, width))
            {
                note ??= row;
                continue;
            }

            if (note is not null)
            {
                throw new InputException(
                    $"{rowWord} {note.Number} holds {ReadErrors.Quote(string.Join(' ', note.Cells).Trim())} "
                    + "in the midst of the data. Remove it, or start it with #.");
            }

            if (row.Width > width || (row.Count < least && rowWord == "line"))
            {
                throw new InputException(
                    $"{rowWord} {row.Number} is ragged: "
                    + $"it has {Text.Count(row.Width > width ? row.Width : row.Count, "cell")}, "
                    + $"but the table has {Text.Count(width, "column")}. Complete or remove it.");
            }

            FileLimits.Check((columns[0].Rows + 1.0) * width, FileLimits.Values, "cells");
            for (int blank = 0; blank < row.Blanks && columns[0].Rows > 0; blank++)
            {
                blanks.Add(columns[0].Rows);
            }

            for (int at = 0; at < width; at++)
            {
                columns[at].Add(at < row.Count ? row[at] : "", row.Number);
            }
        }

        if (note is not null)
        {
            reading.Warn(
                $"the text from {rowWord} {note.Number} on, {ReadErrors.Quote(string.Join(' ', note.Cells).Trim())}, "
                + "is not data and was left out.");
        }

        bool points = columns.Any(column => column.HasPoints), commas = columns.Any(column => column.HasDecimalCommas);
        if (separator is '\t' or ' ' or '|' && !points && !commas && columns.Any(column => column.HasDoubtfulCommas))
        {
            reading.Warn("its commas could part thousands, but were read as decimal marks. If they do, save it without them.");
        }

        int[] gaps = [.. blanks];
        List<Entry> entries = [.. columns.Select((column, at) =>
        {
            string heading = top.Headings.ElementAtOrDefault(at) ?? "";
            Entry entry = column.Build([.. place, heading], points, commas, commasLikely: separator is not (',' or '\0'));
            string? lowestHeading = top.IsStacked ? header?.Cells.ElementAtOrDefault(at)?.Trim() : null;
            return entry with
            {
                TableDepth = place.Length,
                Index = at,
                Blanks = gaps,
                Alias = header is null ? NoHeading : lowestHeading ?? "",
                Unit = top.UnitRow?.Cells.ElementAtOrDefault(at)?.Trim().Trim('[', ']', '(', ')') ?? "",

                // Motion capture says how well it saw each body and marker.
                Spare = entry.Spare || (header is not null && at == 0 && heading == "")
                    || (top.IsStacked && ColumnNames.IsStatus(heading)),
            };
        })];
        return RosTopicColumns.Tidy(top.Settings.Count > 0 ? Preamble.Apply(top.Settings, entries) : entries);
    }

    private static bool IsNote(Row row, int width) =>
        !CellParser.IsMissing(row[0].Trim()) && (row.Data == 0 ? row.Filled < width || width > 1
        : Text.Words(row.Cells[0]) is ["total" or "totals" or "sum" or "mean" or "average" or "min" or "max", ..]);

    /// <summary>The rows that hold something, each with the count of the empty ones before it.</summary>
    private static IEnumerable<Row> Filled(IEnumerable<Row> rows)
    {
        int blanks = 0;
        foreach (Row row in rows)
        {
            if (row.Width == 0)
            {
                blanks += row.IsComment ? 0 : 1;
                continue;
            }

            yield return blanks == 0 ? row : row with { Blanks = blanks };
            blanks = row.IsComment ? blanks : 0;
        }
    }

    private static IEnumerable<Row> Remaining(IEnumerator<Row> rows)
    {
        while (rows.MoveNext())
        {
            yield return rows.Current;
        }
    }
}
