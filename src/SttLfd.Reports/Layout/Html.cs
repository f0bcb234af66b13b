using System.Text;
using SttLfd.Reports.Plots;

namespace SttLfd.Reports;

/// <summary>Turns plain text into HTML.</summary>
internal static class Html
{
    /// <summary>A table with more columns than this is set row by row on a phone, where it would not fit.</summary>
    private const int MostNarrowColumns = 2;

    public static string Element(string tag, string text, string attributes = "") =>
        $"<{tag}{attributes}>{Markup.Escape(text)}</{tag}>";

    /// <param name="header">The columns' names.</param>
    /// <param name="rows">The cells, row by row.</param>
    /// <param name="flagged">Whether the row of an index stands out.</param>
    /// <param name="content">The HTML of a cell, from its row and column.</param>
    public static string Table(
        IReadOnlyList<string> header, IReadOnlyList<IReadOnlyList<string>> rows, Func<int, bool>? flagged,
        Func<int, int, string> content)
    {
        string[] styles = [.. header.Select((_, column) => StyleOf(rows, column))];
        var html = new StringBuilder(
            $"<div class=\"table{(header.Count > MostNarrowColumns ? " wide" : "")}\"><table><thead><tr>");
        html.AppendJoin("", header.Select((name, column) => Element("th", name, styles[column])))
            .Append("</tr></thead><tbody>\n");
        for (int row = 0; row < rows.Count; row++)
        {
            html.Append(flagged?.Invoke(row) == true ? "<tr class=\"flagged\">" : "<tr>");
            for (int column = 0; column < rows[row].Count; column++)
            {
                html.Append("<td").Append(styles.ElementAtOrDefault(column))
                    .Append(Markup.Data("column", header.ElementAtOrDefault(column)))
                    .Append('>').Append(content(row, column)).Append("</td>");
            }

            html.Append("</tr>\n");
        }

        return html.Append("</tbody></table></div>\n").ToString();
    }

    /// <summary>One of the files under Assets.</summary>
    public static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }

    private static string StyleOf(IReadOnlyList<IReadOnlyList<string>> rows, int column)
    {
        static bool IsNumber(string cell) => cell.TrimStart('-', '−', '+', '±') is [>= '0' and <= '9', ..] && cell.Length < 24;
        string[] cells = [.. rows.Select(row => row.ElementAtOrDefault(column) ?? "")];
        if (cells.Any(cell => cell.Length > 40))
        {
            return " class=\"prose\"";
        }

        return column > 0 && cells.Any(IsNumber) ? " class=\"number\"" : "";
    }
}
