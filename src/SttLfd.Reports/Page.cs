using SttLfd.Reports.Plots;
using SttLfd.Reports.Views;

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
public sealed partial class Page
{
    /// <summary>The page's scripts. Each uses only those before it while it loads.</summary>
    private static readonly string[] Scripts =
        ["data.js", "gestures.js", "marks.js", "commands.js", "plots.js", "solids.js", "view.js", "player.js"];

    private readonly List<Section> _sections = [];
    private readonly List<(string Label, string Value, Moment? Moment)> _facts = [];
    private readonly List<(string Label, string Text, Func<Invocation, string[]>? Command)> _advice = [];
    private readonly List<Moment> _moments = [];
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

    /// <summary>The command that made the page.</summary>
    internal Invocation Invocation { get; set; } = Invocation.Unknown;

    /// <summary>What a new reader must know to read the page.</summary>
    internal string? Introduction { get; set; }

    /// <summary>The 3D view, which is the page's first figure.</summary>
    internal RobotView? View { get; set; }

    /// <summary>Writes the page. It declares itself to be UTF-8.</summary>
    public void Write(TextWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        Dictionary<Plot, string> names = FigureNames();
        Dictionary<string, int> taken = [];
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

            """.ReplaceLineEndings("\n"));
        var page = new PageWriter(writer, names, _moments, Invocation);

        // The player stands at the foot of the screen, but comes first for the Tab key.
        WritePlayer(writer, names.Keys.Select(plot => plot.Duration).Append(View?.Duration ?? 0).Max());
        writer.Write("<main>\n");
        WriteHeader(page, anchors);
        foreach ((Section section, string anchor) in _sections.Zip(anchors))
        {
            writer.Write($"<section id=\"{anchor}\">{Html.Element("h2", section.Title)}\n");
            section.Write(page);
            writer.Write("</section>\n");
        }

        writer.Write($"<footer>STT-LfD {typeof(Page).Assembly.GetName().Version!.ToString(3)}</footer>\n</main>\n");
        page.Data.Write(writer);
        writer.Write($"<script type=\"module\">\n{string.Join('\n', Scripts.Select(Html.Asset))}</script>\n</body>\n</html>\n");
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

    /// <summary>Adds a headline figure under the summary, which may lead to a moment.</summary>
    internal Page Fact(string label, string value, Moment? moment = null)
    {
        _facts.Add((label, value, moment));
        return this;
    }

    /// <summary>Adds warnings under the summary, each once.</summary>
    internal Page Warn(params IEnumerable<string> warnings)
    {
        _warnings.AddRange([.. warnings.Except(_warnings)]);
        return this;
    }

    /// <summary>Adds a labelled paragraph to the summary, such as the next step, and perhaps a command to copy.</summary>
    internal Page Advise(string label, string text, Func<Invocation, string[]>? command = null)
    {
        _advice.Add((label, text, command));
        return this;
    }

    /// <summary>Adds moments, to which the sentences that name them then lead.</summary>
    internal Page Mark(params IEnumerable<Moment> moments)
    {
        _moments.AddRange(moments);
        return this;
    }

    private static void WritePlayer(TextWriter writer, double duration)
    {
        if (duration > 0)
        {
            writer.Write(
                Text.Inv($"<div class=\"player\" data-duration=\"{duration}\" hidden>{Html.Asset("player.html")}</div>\n"));
        }
    }

    private Dictionary<Plot, string> FigureNames()
    {
        Dictionary<string, int> taken = [];
        return _sections.SelectMany(section => section.Plots).Prepend(View?.Picture).OfType<Plot>().Distinct()
            .ToDictionary(plot => plot, plot => Markup.Slug(plot.Name, taken));
    }
}
