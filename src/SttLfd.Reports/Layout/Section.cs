using SttLfd.Reports.Plots;

namespace SttLfd.Reports;

/// <summary>A titled part of a page. Everything given to it is plain text, never markup.</summary>
internal sealed class Section(string title)
{
    private readonly List<Action<PageWriter>> _blocks = [];
    private readonly List<Plot> _plots = [];

    public string Title => title;

    public IReadOnlyList<Plot> Plots => _plots;

    public Section Paragraph(string text) => Add(page => $"<p>{page.Prose(text)}</p>");

    public Section Heading(string text) => Add(_ => Html.Element("h3", text));

    public Section List(IEnumerable<string> items)
    {
        string[] all = [.. items];
        return Add(page => page.List(all));
    }

    /// <summary>A statement that stands out, with the points that follow from it.</summary>
    public Section Card(string text, IEnumerable<string> items)
    {
        string[] all = [.. items];
        return Add(page => $"<div class=\"card\"><p>{page.Prose(text)}</p>{page.List(all)}</div>");
    }

    /// <summary>A table. Columns of numbers are set to the right.</summary>
    /// <param name="header">The columns' names.</param>
    /// <param name="rows">The cells, row by row.</param>
    /// <param name="flagged">Whether the row of an index is bad news, and should stand out.</param>
    /// <param name="link">The moment to which the cell of a row and a column leads, if any.</param>
    public Section Table(
        IReadOnlyList<string> header, IEnumerable<IReadOnlyList<string>> rows, Func<int, bool>? flagged = null,
        Func<int, int, Moment?>? link = null)
    {
        IReadOnlyList<string>[] all = [.. rows];
        return Add(page =>
            Html.Table(header, all, flagged, (row, column) => page.Link(all[row][column], link?.Invoke(row, column))));
    }

    /// <summary>Plots side by side, as many to a row as fit.</summary>
    public Section Figures(params IEnumerable<Plot> plots) => Grid("figures", plots);

    /// <summary>Plots of which each two belong together, and share a row where two fit.</summary>
    public Section Pairs(IEnumerable<Plot> plots) => Grid("figures pairs", plots);

    /// <summary>Content that is folded away under a line of text until it is asked for.</summary>
    public Section Folded(string summary, Action<Section> fill)
    {
        Add(_ => "<details>" + Html.Element("summary", summary));
        fill(this);
        return Add(_ => "</details>");
    }

    /// <summary>Markup, in which the caller has escaped all text.</summary>
    public Section Add(Func<PageWriter, string> html)
    {
        _blocks.Add(page => page.Write(html(page) + "\n"));
        return this;
    }

    public void Write(PageWriter page) => _blocks.ForEach(block => block(page));

    private Section Grid(string style, IEnumerable<Plot> plots)
    {
        Plot[] all = [.. plots.Select(plot => plot.FollowingTime())];
        _plots.AddRange(all);
        Add(_ => $"<div class=\"{style}\">");
        _blocks.Add(page => Array.ForEach(all, plot => page.Figure(plot)));
        return Add(_ => "</div>");
    }
}
