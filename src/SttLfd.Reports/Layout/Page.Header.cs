using SttLfd.Reports.Plots;

namespace SttLfd.Reports;

// The top of a page: the summary with its advice, the 3D view beside the headline figures, the warnings and the contents.
public sealed partial class Page
{
    private const int MostOpenWarnings = 6;

    private const string Hint =
        "Tap a plot to go to that moment. To zoom, drag across it, pinch, or hold Ctrl and scroll; then drag to pan. "
        + "Keys: + and − zoom, ← and → move the time, with Shift they pan, and 0 shows all.";

    // The signs are drawn, since a bare machine may have no font with them.
    private string Sign => _tone switch
    {
        Tone.Good => "M7 12.5l3.5 3.5 6.5-7.5",
        Tone.Bad => "M8 8l8 8m0-8l-8 8",
        Tone.Caution => "M12 6.5v7m0 4v.01",
        _ => "M12 17.5v-7m0-4v.01",
    };

    private void WriteHeader(PageWriter page, string[] anchors)
    {
        page.Write($"<header>{Html.Element("h1", _title)}\n");
        WriteVerdict(page);
        page.Write(Introduction is null ? "" : $"<p class=\"note\">{page.Prose(Introduction)}</p>\n");
        page.Write($"<div class=\"overview{(View is null ? "" : " with-view")}\">");
        View?.Write(page);
        page.Write("<dl>");
        foreach ((string label, string value, Moment? moment) in _facts)
        {
            page.Write($"<div>{Html.Element("dt", label)}<dd>{page.Link(value, moment)}</dd></div>");
        }

        page.Write("</dl></div>\n");
        page.Write(View is { Caption: [_, ..] caption } ? $"<p class=\"note\">{page.Prose(caption)}</p>\n" : "");
        if (_warnings.Count > 0)
        {
            page.Write($"<details class=\"warnings\"{(_warnings.Count <= MostOpenWarnings ? " open" : "")}>");
            page.Write($"{Html.Element("summary", Text.Count(_warnings.Count, "warning"))}{page.List(_warnings)}</details>\n");
        }

        IEnumerable<string> links =
            _sections.Zip(anchors, (section, anchor) => Html.Element("a", section.Title, $" href=\"#{anchor}\""));
        page.Write($"<nav>{string.Concat(_sections.Count > 1 ? links : [])}</nav>\n");
        page.Write($"<p class=\"note needs-script\" hidden>{Markup.Escape(Hint)}</p></header>\n");
    }

    private void WriteVerdict(PageWriter page)
    {
        page.Write($"<div class=\"verdict {_tone.ToString().ToLowerInvariant()}\">");
        page.Write(
            $"<svg viewBox=\"0 0 24 24\" aria-hidden=\"true\"><circle cx=\"12\" cy=\"12\" r=\"12\"/><path d=\"{Sign}\"/></svg>");

        // Only the first sentence is set large.
        int end = Summary.IndexOf(". ", StringComparison.Ordinal) + 1;
        string rest = end == 0 ? "" : $"<span>{page.Prose(Summary[end..])}</span>";
        page.Write($"<p class=\"summary\">{page.Prose(end == 0 ? Summary : Summary[..end])}{rest}</p>\n");
        foreach ((string label, string text, Func<Invocation, string[]>? command) in _advice)
        {
            page.Write($"<p>{Html.Element("strong", label + ":")} {page.Prose(text)}</p>");
            page.Write(command is null ? "\n" : PageWriter.Command(command(Invocation)) + "\n");
        }

        string[] links =
            [.. _moments.Where(moment => moment.Label is not null).Select(moment => page.Link(moment.Label!, moment))];
        page.Write(links.Length == 0 ? "" : $"<p><strong>Go to:</strong> {string.Join(" · ", links)}</p>");
        page.Write("</div>\n");
    }
}
