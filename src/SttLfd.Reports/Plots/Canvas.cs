using System.Buffers;
using System.Text;

namespace SttLfd.Reports.Plots;

/// <summary>
/// Writes SVG elements. Colours are attributes, which any editor reads, and classes too, by which a page recolours them.
/// </summary>
internal sealed class Canvas(StringBuilder svg, Scale x, Scale y, Func<MarkData, string>? tag)
{
    public const double FontSize = 13;

    public Scale X => x;

    public Scale Y => y;

    /// <summary>About how wide text is: no font is at hand, so this errs on the wide side.</summary>
    public static double WidthOf(string text) => FontSize * text.Sum(c => c switch
    {
        > '\u2E7F' => 1,
        _ when "iljtfr.,:;'|![]() ".Contains(c) => 0.34,
        _ when "mwMW%@".Contains(c) => 0.9,
        _ => char.IsUpper(c) ? 0.72 : 0.58,
    });

    /// <summary>The text, with its middle left out if it is wider than <paramref name="width"/>.</summary>
    public static string Fitted(string text, double width)
    {
        string fitted = text;
        for (int keep = Math.Min(text.Length / 2, 60); keep > 0 && WidthOf(fitted) > width; keep--)
        {
            fitted = $"{text[..keep]}…{text[^keep..]}";
        }

        return fitted;
    }

    /// <summary>The attributes by which a page's script knows a mark; none in a file.</summary>
    public string Tag(MarkData mark) => tag?.Invoke(mark) ?? "";

    public PlotPoint Place(PlotPoint value) => new(x[value.X], y[value.Y]);

    /// <summary>The unbroken stretches of a line, placed and thinned. NaN is a break.</summary>
    public List<List<PlotPoint>> Stretches(double[] xs, double[] ys)
    {
        List<List<PlotPoint>> stretches = [];
        PlotPoint[] places = ArrayPool<PlotPoint>.Shared.Rent(xs.Length);
        for (int index = 0, count = 0; index <= xs.Length; index++)
        {
            if (index < xs.Length && Place(new PlotPoint(xs[index], ys[index])) is { IsFinite: true } place)
            {
                places[count++] = place;
            }
            else if (count > 0)
            {
                stretches.Add(Thinning.Thin(places.AsSpan(0, count)));
                count = 0;
            }
        }

        ArrayPool<PlotPoint>.Shared.Return(places);
        return stretches;
    }

    public void Raw(string markup) => svg.Append(markup);

    public void Stroke(Outline outline, Pen pen, string more = "") => Draw(outline, pen, 0, more);

    /// <summary>A path with an edge unless the pen has no width, and filled at the given opacity.</summary>
    public void Draw(Outline outline, Pen pen, double fill, string more = "")
    {
        int ink = (int)pen.Ink;
        string colour = Palette.OnPaper(pen.Ink);
        string classes;
        if (fill <= 0)
        {
            classes = Text.Inv($"s{ink}");
        }
        else
        {
            classes = pen.Width <= 0 ? Text.Inv($"f{ink}") : Text.Inv($"s{ink} f{ink}");
        }

        svg.Append("<path class=\"" + classes + "\"");
        if (fill > 0)
        {
            svg.Append(Text.Inv($" fill=\"{colour}\" fill-opacity=\"{fill}\""));
        }

        if (pen.Width > 0)
        {
            svg.Append(Text.Inv($" stroke=\"{colour}\" stroke-width=\"{pen.Width}\""));
            svg.Append(pen.Opacity < 1 ? Text.Inv($" stroke-opacity=\"{pen.Opacity}\"") : "");
            svg.Append(pen.Dash switch
            {
                Dash.Dashed => " stroke-dasharray=\"4 4\"",
                Dash.Dotted => " stroke-dasharray=\".5 3.5\"",
                Dash.DashDot => " stroke-dasharray=\"7 4 .5 4\"",
                Dash.Long => " stroke-dasharray=\"10 5\"",
                _ => "",
            });
        }

        svg.Append(more).Append(" d=\"").Append(outline.ToString()).Append("\"/>");
    }

    public void Marks(IEnumerable<PlotPoint> places, Pen pen, MarkData? data = null)
    {
        var outline = new Outline();
        bool open = pen.Symbol is Symbol.Cross;
        double size = open ? 4.5 : 3.2;
        foreach (PlotPoint place in places)
        {
            outline.Mark(place, pen.Symbol, size);
        }

        string more = data is null ? "" : Tag(data with { Shape = new Outline().Mark(default, pen.Symbol, size).ToString() });
        Stroke(outline, new Pen(Ink.Paper, Width: open ? 4.5 : 2), more);
        Draw(outline, new Pen(pen.Ink, Width: open ? 2 : 0), open ? 0 : 1, more);
    }

    public void Write(string text, double left, double baseline, string anchor = "start", Ink ink = Ink.Text, string more = "") =>
        svg.Append(Text.Inv($"<text class=\"f{(int)ink}\" fill=\"{Palette.OnPaper(ink)}\""))
            .Append(" x=\"").Append(Outline.Number(left)).Append("\" y=\"").Append(Outline.Number(baseline)).Append('"')
            .Append(anchor == "start" ? "" : $" text-anchor=\"{anchor}\"").Append(more).Append('>').Append(Markup.Escape(text))
            .Append("</text>");
}
