using SttLfd.Reports.Plots;

namespace SttLfd.Reports;

/// <summary>How a page's summary is marked, by a sign and a colour. Each is worse than the one before.</summary>
internal enum Tone
{
    Neutral,
    Good,
    Caution,
    Bad,
}

/// <summary>A report: one HTML page that needs no other file and no network, and whose figures can be had as SVG.</summary>
public sealed class Page
{
    private readonly List<Section> _sections = [];
    private readonly List<(string Label, string Value)> _facts = [];
    private readonly List<(string Label, double Time)> _moments = [];
    private readonly List<string> _warnings = [];
    private readonly string _title;
    private readonly Tone _tone;

    internal Page(string title, string summary, Tone tone = Tone.Neutral)
    {
        _title = title;
        Summary = summary;
        _tone = tone;
    }

    /// <summary>The sentence with which the page begins.</summary>
    public string Summary { get; }

    /// <summary>Writes the page. It declares itself to be UTF-8.</summary>
    public void Write(TextWriter writer)
    {
        Dictionary<Plot, string> names = FigureNames();
        HashSet<string> taken = [];
        string[] anchors = [.. _sections.Select(section => Markup.Slug(section.Title, taken))];
        writer.Write($"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width,initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
             content="default-src 'none';style-src 'unsafe-inline';script-src 'unsafe-inline';img-src data:">
            <link rel="icon" href="data:,">
            {Html.Element("title", _title)}
            <style>{Palette.Css()}
            {Html.Asset("page.css")}</style>
            </head>
            <body>
            <main>

            """.ReplaceLineEndings("\n"));
        WriteHeader(writer, anchors);
        foreach ((Section section, string anchor) in _sections.Zip(anchors))
        {
            writer.Write($"<section id=\"{anchor}\">{Html.Element("h2", section.Title)}\n");
            section.Write(writer, plot => names[plot]);
            writer.Write("</section>\n");
        }

        writer.Write($"<footer>STT-LfD {typeof(Page).Assembly.GetName().Version!.ToString(3)}</footer>\n</main>\n");
        WritePlayer(writer, names.Keys.Select(plot => plot.Duration).DefaultIfEmpty().Max());
        writer.Write($"<script>\n{Html.Asset("page.js")}</script>\n</body>\n</html>\n");
    }

    /// <summary>Each figure as an SVG document on white, with a file name of its own that is safe in any folder.</summary>
    public IEnumerable<(string FileName, string Svg)> Svgs() =>
        FigureNames().Select(figure => (figure.Value + ".svg", figure.Key.Svg()));

    /// <summary>Adds a section at the end.</summary>
    internal Section Section(string title)
    {
        _sections.Add(new Section(title));
        return _sections[^1];
    }

    /// <summary>Adds a headline figure under the summary.</summary>
    internal Page Fact(string label, string value)
    {
        _facts.Add((label, value));
        return this;
    }

    /// <summary>Adds warnings under the summary, each once.</summary>
    internal Page Warn(params IEnumerable<string> warnings)
    {
        _warnings.AddRange([.. warnings.Except(_warnings)]);
        return this;
    }

    /// <summary>Adds a button that takes the slider to a time [s].</summary>
    internal Page Moment(string label, double time)
    {
        _moments.Add((label, time));
        return this;
    }

    private Dictionary<Plot, string> FigureNames()
    {
        HashSet<string> taken = [];
        return _sections.SelectMany(section => section.Plots).Distinct()
            .ToDictionary(plot => plot, plot => Markup.Slug(plot.Name, taken));
    }

    private void WriteHeader(TextWriter writer, string[] anchors)
    {
        // The signs are drawn, since a bare machine may have no font with them.
        string sign = _tone switch
        {
            Tone.Good => "M7 12.5l3.5 3.5 6.5-7.5",
            Tone.Bad => "M8 8l8 8m0-8l-8 8",
            Tone.Caution => "M12 6.5v7m0 4v.01",
            _ => "M12 17.5v-7m0-4v.01",
        };
        writer.Write($"<header>{Html.Element("h1", _title)}\n<div class=\"verdict {_tone.ToString().ToLowerInvariant()}\">");
        writer.Write(
            $"<svg viewBox=\"0 0 24 24\" aria-hidden=\"true\"><circle cx=\"12\" cy=\"12\" r=\"12\"/><path d=\"{sign}\"/></svg>");
        writer.Write($"{Html.Element("p", Summary)}</div>\n<dl>");
        _facts.ForEach(fact => writer.Write($"<div>{Html.Element("dt", fact.Label)}{Html.Element("dd", fact.Value)}</div>"));
        writer.Write("</dl>\n");
        if (_warnings.Count > 0)
        {
            writer.Write($"<details class=\"warnings\"{(_warnings.Count <= 6 ? " open" : "")}>");
            writer.Write($"{Html.Element("summary", Text.Count(_warnings.Count, "warning"))}{Html.List(_warnings)}</details>\n");
        }

        IEnumerable<string> links =
            _sections.Zip(anchors, (section, anchor) => Html.Element("a", section.Title, $" href=\"#{anchor}\""));
        writer.Write($"<nav>{string.Concat(_sections.Count > 1 ? links : [])}</nav></header>\n");
    }

    private void WritePlayer(TextWriter writer, double duration)
    {
        if (duration > 0)
        {
            writer.Write(Text.Inv($"<div class=\"player\" data-duration=\"{duration}\" hidden>{Html.Asset("player.html")}"));
            _moments.ForEach(
                moment => writer.Write(Html.Element("button", moment.Label, Text.Inv($" data-time=\"{moment.Time}\""))));
            writer.Write("</div>\n");
        }
    }
}
