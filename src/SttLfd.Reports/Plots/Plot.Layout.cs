using System.Text;

namespace SttLfd.Reports.Plots;

// From the top: the title, the legend, the data's area with its ticks, and the label of x.
internal sealed partial class Plot
{
    private const double Width = 400, Edge = 6, Right = Width - 14, LineHeight = 18, KeyWidth = 27;

    /// <summary>The figure as an SVG document.</summary>
    /// <param name="data">For a figure in a page, where its arrays go. It then has a cursor, and can be zoomed.</param>
    public string Svg(PageData? data = null)
    {
        List<PlotPoint> keys = LegendPlaces();
        double top = (keys.Count > 0 ? keys[^1].Y : 14) + 17;
        (Scale x, Scale y) = Scales(top);
        double footer = xLabel.Length > 0 ? 40 : 24;
        double height = y.From + (Bare ? Edge : footer);
        var svg = new StringBuilder();
        bool live = data is not null && !Bare && !LogX && !LogY && Rows.Count == 0;
        var canvas = new Canvas(svg, x, y, live ? mark => mark.Attributes(data!, _cursor is not null) : null);
        canvas.Raw(Text.Inv(
            $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{Width}\" height=\"{height}\" "));
        canvas.Raw(Text.Inv($"viewBox=\"0 0 {Width} {height}\" "));
        canvas.Raw(live ? Describe(x, y) : "");
        canvas.Raw(Text.Inv($"role=\"img\" aria-label=\"{Markup.Escape(Title)}\" font-family=\"Helvetica,Arial,sans-serif\" "));
        canvas.Raw(
            Text.Inv($"font-size=\"{Canvas.FontSize}\" fill=\"none\" stroke-linejoin=\"round\" stroke-linecap=\"round\">"));
        canvas.Draw(new Outline().Box(0, 0, Width, height), new Pen(Ink.Paper, Width: 0), 1);

        // The page's button for saving sits at the end of this line.
        canvas.Write(Canvas.Fitted(Title, 0.9 * (Width - 56)), Edge, 18, more: " font-weight=\"bold\"");
        foreach (((string label, Action<Canvas, PlotPoint> key), PlotPoint at) in _legend.Zip(keys))
        {
            key(canvas, at with { X = at.X + 11 });
            canvas.Write(LegendText(label), at.X + KeyWidth, at.Y + 4, more: " font-size=\"12\"");
        }

        if (!Bare)
        {
            DrawAxes(canvas, live);
        }

        // A nested viewport clips without an id, which would have to be unique in the page.
        double left = x.From - 1;
        double above = top - 1;
        double across = Right - x.From + 2;
        double down = y.From - top + 2;
        canvas.Raw(Text.Inv(
            $"<svg x=\"{left}\" y=\"{above}\" width=\"{across}\" height=\"{down}\" viewBox=\"{left} {above} {across} {down}\">"));
        foreach (Action<Canvas> draw in live && _cursor is not null ? [.. _marks, _cursor] : _marks)
        {
            draw(canvas);
        }

        return svg.Append("</svg></svg>").ToString();
    }

    private static string LegendText(string label) => Canvas.Fitted(label, Right - Edge - KeyWidth);

    private static string RowText(string row) => Canvas.Fitted(row, 150);

    /// <summary>The scales and their labels, as attributes for the script.</summary>
    private string Describe(Scale x, Scale y)
    {
        static string Ends(Scale scale) =>
            string.Join(' ', new[] { scale.Low, scale.High, scale[scale.Low], scale[scale.High] }.Select(Text.Exact));
        return (Markup.Data("across", Ends(x)) + Markup.Data("up", Ends(y))
            + Markup.Data("x-label", xLabel) + Markup.Data("y-label", yLabel)).TrimStart() + " ";
    }

    private List<PlotPoint> LegendPlaces()
    {
        List<PlotPoint> places = [];
        var next = new PlotPoint(Edge, 36);
        foreach ((string label, _) in _legend)
        {
            double width = KeyWidth + Canvas.WidthOf(LegendText(label)) * 12 / Canvas.FontSize;
            places.Add(next.X + width > Width && next.X > Edge ? new PlotPoint(Edge, next.Y + LineHeight) : next);
            next = places[^1] with { X = places[^1].X + width + 8 };
        }

        return places;
    }

    private (Scale X, Scale Y) Scales(double top)
    {
        (double left, double right) = XRange ?? _x.Range(LogX, _cursor is not null ? 0 : 0.05);
        if (Rows.Count > 0)
        {
            // The last stretch of the width is kept for the values beside the bars.
            double names = Math.Ceiling(Rows.Max(row => Canvas.WidthOf(RowText(row)))) + Edge + 8;
            return (new Scale(left, right, names, Right - 34, LogX), new Scale(Rows.Count, 0, top + RowsHeight, top));
        }

        (double low, double high) = YRange ?? _y.Range(LogY, 0.06);
        var x = new Scale(left, right, Bare ? Edge : 62, Right, LogX) { Reversed = ReversedX };
        var y = new Scale(low, high, top + (Height ?? (EqualAspect ? MapHeight : 130)), top, LogY);
        Scale Widened(Scale scale) => EqualAspect ? scale.WithGain(Math.Min(x.Gain, y.Gain)) : scale;
        if (!Bare)
        {
            double labels = Widened(y).Ticks(TickSpacing).Select(tick => Canvas.WidthOf(tick.Label)).DefaultIfEmpty().Max();
            x = x with { From = Math.Max(x.From, Math.Ceiling(labels) + 26) };
        }

        return (Widened(x), Widened(y));
    }

    private double TickSpacing => EqualAspect ? 44 : 23;

    private void DrawAxes(Canvas canvas, bool live)
    {
        Scale x = canvas.X;
        Scale y = canvas.Y;
        var grid = new Outline();
        const string Small = " font-size=\"12\"";
        string tick = Small + (live ? Markup.Data("tick", "") : "");
        double widest = x.Ticks(44).Select(each => Canvas.WidthOf(each.Label)).DefaultIfEmpty().Max();
        foreach ((double value, string label) in x.Ticks(Math.Max(44, widest + 8)))
        {
            grid.Line(new(x[value], y.From), new(x[value], y.To));
            canvas.Write(label, Math.Min(x[value], Width - Canvas.WidthOf(label) / 2), y.From + 16, "middle", Ink.Grey, tick);
        }

        foreach ((double value, string label) in Rows.Count > 0 ? [] : y.Ticks(TickSpacing))
        {
            grid.Line(new(x.From, y[value]), new(x.To, y[value]));
            canvas.Write(label, x.From - 6, y[value] + 4, "end", Ink.Grey, tick);
        }

        for (int row = 0; row < Rows.Count; row++)
        {
            canvas.Write(RowText(Rows[row]), x.From - 6, y[row + 0.5] + 4, "end");
        }

        canvas.Stroke(grid, new Pen(Ink.Rule, Width: 0.8), live ? Markup.Data("grid", "") : "");
        canvas.Stroke(
            new Outline().Line(new(x.From, y.To), new(x.From, y.From), new(x.To, y.From)), new Pen(Ink.Grey, Width: 0.8));
        canvas.Write(Canvas.Fitted(xLabel, Width - x.From), (x.From + Right) / 2, y.From + 33, "middle", Ink.Grey, Small);
        const string Turned = Small + " transform=\"rotate(-90)\"";
        canvas.Write(Canvas.Fitted(yLabel, y.From - y.To + 40), -(y.From + y.To) / 2, 15, "middle", Ink.Grey, Turned);
    }
}
