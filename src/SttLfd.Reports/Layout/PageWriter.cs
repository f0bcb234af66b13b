using System.Text.RegularExpressions;
using SttLfd.Reports.Plots;

namespace SttLfd.Reports;

/// <summary>What the parts of a page write with: it knows the figures' anchors, the page's moments and its data.</summary>
internal sealed partial class PageWriter(
    TextWriter writer, IReadOnlyDictionary<Plot, string> names, IEnumerable<Moment> moments, Invocation invocation)
{
    private readonly Dictionary<string, string> _anchors =
        names.DistinctBy(figure => figure.Key.Name).ToDictionary(figure => figure.Key.Name, figure => AnchorOf(figure.Value));

    private readonly ILookup<string, Moment> _moments = moments.ToLookup(moment => moment.Phrase);

    public PageData Data { get; } = new();

    public Invocation Invocation => invocation;

    /// <summary>A command set as code, in a block that gets a button to copy it.</summary>
    public static string Command(IEnumerable<string> words, string attributes = "") =>
        $"<div class=\"command\"{attributes}>{Html.Element("code", ShellText.Line(words))}</div>";

    public void Write(string html) => writer.Write(html);

    /// <summary>A figure, with markup of its own after the SVG.</summary>
    public void Figure(Plot plot, string attributes = "", string more = "") => writer.Write(
        $"<figure id=\"{AnchorOf(names[plot])}\" data-name=\"{names[plot]}\"{attributes}>{plot.Svg(Data)}{more}</figure>\n");

    /// <summary>Text that leads to a moment; plain where the page has no such plot.</summary>
    public string Link(string text, Moment? moment) =>
        moment is not null && double.IsFinite(moment.Time) && _anchors.TryGetValue(moment.Plot, out string? anchor)
            ? Html.Element("a", text, Text.Inv($" href=\"#{anchor}\" data-time=\"{moment.Time}\""))
            : Markup.Escape(text);

    /// <summary>Sentences, with commands and options set as code, and the times of the page's moments as links.</summary>
    public string Prose(string text) => string.Concat(Marked().Split(text).Select((part, index) => part switch
    {
        _ when index % 2 == 0 => Markup.Escape(part),
        ['a', ..] => Link(part, _moments[part].Where(moment => text.Contains(moment.Axis, StringComparison.Ordinal))
            .MaxBy(moment => moment.Axis.Length)),
        _ => Html.Element("code", part.Trim('`')),
    }));

    public string List(IEnumerable<string> items) => $"<ul>{string.Concat(items.Select(item => $"<li>{Prose(item)}</li>"))}</ul>";

    // A section's anchor has no underscore, so the two cannot meet.
    private static string AnchorOf(string name) => "figure_" + name;

    [GeneratedRegex(@"(`(?:stt |--)[^`]+`|(?<![\w'-])--[a-z]+(?:-[a-z]+)*(?: (?:-?\d(?:[\d.,e-]*\d)?|all|hand|none|F)\b)?"
        + @"|\bat \d[\d.e-]* s\b)")]
    private static partial Regex Marked();
}
