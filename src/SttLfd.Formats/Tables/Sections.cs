using SttLfd.Formats.Model;

namespace SttLfd.Formats.Tables;

/// <summary>Tables that follow each other in one file, each under its title and its rate, as Vicon exports them.</summary>
internal sealed class Sections(IEnumerator<Row> rows)
{
    /// <summary>The section that is read by default.</summary>
    public const string Markers = "Trajectories";

    /// <summary>This many lines may stand above the first section.</summary>
    private const int MostTitles = 3;

    /// <summary>The title and the rate of the section that comes next; empty at the end of the file.</summary>
    private Row[] _opening = [];

    /// <summary>Whether a title and a number are the last of a file's first narrow rows.</summary>
    public static bool Begin(IEnumerable<Row> rows)
    {
        Row[] filled = [.. rows.Where(row => row.Width > 0).Take(MostTitles + 3)];
        int wide = Array.FindIndex(filled, row => row.Width > 1 || row.IsComment);
        return wide >= 2 && filled[wide].Width > 2 && Opens(filled[wide - 2], filled[wide - 1])
            && filled.Take(wide - 1).All(row => row.Data == 0);
    }

    /// <summary>The columns of all sections. Where there are several, each is a table of its title's name.</summary>
    public static List<Entry> Read(IEnumerable<Row> rows, Func<IEnumerable<Row>, List<Entry>> read)
    {
        using IEnumerator<Row> rest = rows.Where(row => row.Width > 0).GetEnumerator();
        var sections = new Sections(rest);
        var tables = new List<(string Title, List<Entry> Columns)>();
        sections.Finish();
        while (sections._opening is [Row title, Row rate])
        {
            List<Entry> columns = read(sections.Next());
            sections.Finish();

            // The number is a rate only where there are frames to count by it.
            if (columns is [Entry first, ..] && ColumnNames.IsFrameNumber(first.Name)
                && CellParser.TryNumber(rate.Cells[0].Trim(), out double hertz) && hertz is > 1e-9 and < 1e9)
            {
                columns = columns.ConvertAll(column => column with { Rate = hertz });
            }

            tables.Add((title.Cells[0].Trim().Replace('/', '_'), columns));
            FileLimits.Check(tables.Count, FileLimits.Axes, "sections");
        }

        return tables is [var only] ? only.Columns : [.. tables.SelectMany(table =>
            table.Columns.Select(column => column with { Path = [table.Title, .. column.Path], TableDepth = 1 }))];
    }

    private static bool Opens(Row title, Row rate) =>
        title is { Width: 1, Data: 0, IsComment: false } && rate is { Width: 1, Data: 1, IsComment: false };

    /// <summary>Skips the rows before the next title: those above the first section, or of one without data.</summary>
    private void Finish()
    {
        if (_opening is [])
        {
            _ = Next().Count();
        }
    }

    /// <summary>The rows up to the next title.</summary>
    private IEnumerable<Row> Next()
    {
        _opening = [];
        Row? held = null;
        while (rows.MoveNext())
        {
            if (held is not null && Opens(held, rows.Current))
            {
                _opening = [held, rows.Current];
                yield break;
            }

            if (held is not null)
            {
                yield return held;
            }

            held = rows.Current;
        }

        if (held is not null)
        {
            yield return held;
        }
    }
}
