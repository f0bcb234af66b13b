using System.Text;
using SttLfd.Reports.Plots;

namespace SttLfd.Reports;

/// <summary>Turns plain text into HTML.</summary>
internal static class Html
{
    public static string Element(string tag, string text, string attributes = "") =>
        $"<{tag}{attributes}>{Markup.Escape(text)}</{tag}>";

    public static string List(IEnumerable<string> items) =>
        $"<ul>{string.Concat(items.Select(item => Element("li", item)))}</ul>";

    public static string Table(IReadOnlyList<string> header, IReadOnlyList<IReadOnlyList<string>> rows, Func<int, bool>? flagged)
    {
        static bool IsNumber(string cell) => cell.TrimStart('-', '−', '+', '±') is [>= '0' and <= '9', ..] && cell.Length < 24;
        string[] styles = [.. header.Select((_, column) =>
        {
            string[] cells = [.. rows.Select(row => row.ElementAtOrDefault(column) ?? "")];
            if (cells.Any(cell => cell.Length > 40))
            {
                return " class=\"prose\"";
            }

            return column > 0 && cells.Any(IsNumber) ? " class=\"number\"" : "";
        })];
        string Row(string tag, IReadOnlyList<string> cells, bool flag = false) => (flag ? "<tr class=\"flagged\">" : "<tr>") +
            string.Concat(cells.Select((cell, column) => Element(tag, cell, styles.ElementAtOrDefault(column) ?? "")))
            + "</tr>\n";
        var html = new StringBuilder($"<div class=\"table\" tabindex=\"0\"><table><thead>{Row("th", header)}</thead><tbody>");
        return html.AppendJoin("", rows.Select((row, index) => Row("td", row, flagged?.Invoke(index) == true)))
            .Append("</tbody></table></div>").ToString();
    }

    /// <summary>One of the files under Assets.</summary>
    public static string Asset(string name)
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
