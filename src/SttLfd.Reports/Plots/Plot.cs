namespace SttLfd.Reports.Plots;

/// <summary>
/// One figure. Marks are drawn in the order in which they are added, and those with a label join the legend, each label once.
/// Arrays are kept, not copied. Long lines are thinned when drawn; NaN leaves a gap.
/// </summary>
/// <param name="title">Its heading, from which its file name is made too unless <see cref="Name"/> is set.</param>
/// <param name="xLabel">What runs across, with its unit.</param>
/// <param name="yLabel">What runs up, with its unit.</param>
internal sealed partial class Plot(string title, string xLabel = "", string yLabel = "")
{
    /// <summary>The usual height of the data's area at equal aspect.</summary>
    public const double MapHeight = 250;

    private const double BandFill = 0.2;
    private const int MostSpans = 3000;
    private readonly ValueRange _x = new(), _y = new();
    private readonly List<Action<Canvas>> _marks = [];
    private readonly List<(string Label, Action<Canvas, PlotPoint> Draw)> _legend = [];
    private int _series;

    public string Title { get; } = title;

    /// <summary>The stem of its file name.</summary>
    public string Name { get; init; } = title;

    /// <summary>The height of the data's area, where the whole figure is 400 wide; null for one that suits the marks.</summary>
    public double? Height { get; set; }

    public bool LogX { get; init; }

    public bool LogY { get; init; }

    /// <summary>Whether x grows to the left.</summary>
    public bool ReversedX { get; init; }

    /// <summary>Whether a unit is as long across as up, as on a map.</summary>
    public bool EqualAspect { get; init; }

    /// <summary>Whether it is a picture, with no axes or grid.</summary>
    public bool Bare { get; init; }

    /// <summary>What is shown across; null for all of the data.</summary>
    public (double Low, double High)? XRange { get; init; }

    /// <summary>What is shown upwards; null for all of the data.</summary>
    public (double Low, double High)? YRange { get; init; }

    /// <summary>Makes room for a point without drawing it.</summary>
    public Plot Include(double x, double y)
    {
        _x.Add(x);
        _y.Add(y);
        return this;
    }

    /// <summary>A line; with no pen, in that of the next series.</summary>
    public Plot Line(double[] x, double[] y, string? label = null, Pen? pen = null, int? demonstration = null)
    {
        Pen used = pen ?? Pen.Series(_series++);
        Include(x, y);
        return Add(label, LineKey(used), canvas => canvas.Stroke(
            canvas.Stretches(x, y).Aggregate(new Outline(), (outline, stretch) => outline.Line(stretch)), used,
            canvas.Tag(new MarkData("line") { X = x, Y = y, Label = label, Demonstration = demonstration })));
    }

    /// <summary>The area between two lines.</summary>
    public Plot Band(double[] x, double[] low, double[] high, string? label = null, Pen? pen = null)
    {
        Pen used = pen ?? Pen.Tube;
        Include(x, low);
        Include(x, high);
        return Add(label, AreaKey(used, BandFill), canvas =>
        {
            double[] both = [.. x.Select((value, index) => double.IsNaN(low[index] + high[index]) ? double.NaN : value)];
            var outline = new Outline();
            foreach ((List<PlotPoint> below,
                List<PlotPoint> above) in canvas.Stretches(both, low).Zip(canvas.Stretches(both, high)))
            {
                above.Reverse();
                outline.Polygon([.. below, .. above]);
            }

            canvas.Draw(outline, used with { Width = Math.Min(used.Width, 0.8) }, BandFill,
                canvas.Tag(new MarkData("band") { X = x, Y = low, High = high, Label = label }));
        });
    }

    /// <summary>The pen's symbol at each point.</summary>
    public Plot Markers(double[] x, double[] y, string? label = null, Pen? pen = null)
    {
        Pen used = pen ?? Pen.Series(_series++);
        Include(x, y);
        return Add(label, (canvas, at) => canvas.Marks([at], used), canvas => canvas.Marks(
            x.Zip(y, (across, up) => canvas.Place(new PlotPoint(across, up))), used, new MarkData("markers") { X = x, Y = y }));
    }

    /// <summary>A horizontal line right across; none if the value is not finite.</summary>
    public Plot Limit(double y, string? label = null, Pen? pen = null) => !double.IsFinite(y) ? this
        : Include(double.NaN, y).Rule(new MarkData("level") { Numbers = [y], Label = label }, pen,
            canvas => [new(canvas.X.From, canvas.Y[y]), new(canvas.X.To, canvas.Y[y])]);

    /// <summary>A vertical line right across; none if the value is not finite.</summary>
    public Plot VerticalLimit(double x, string? label = null, Pen? pen = null) => !double.IsFinite(x) ? this
        : Include(x, double.NaN).Rule(new MarkData("upright") { Numbers = [x], Label = label }, pen,
            canvas => [new(canvas.X[x], canvas.Y.From), new(canvas.X[x], canvas.Y.To)]);

    /// <summary>Shades ranges of x, given in rising order, under a solid bar. However short one is, it shows.</summary>
    public Plot Spans(IReadOnlyList<(double From, double To)> spans, string? label = null, Pen? pen = null)
    {
        Pen used = (pen ?? Pen.Danger) with { Width = 0 };
        void Shade(Canvas canvas, List<(double Left, double Right)> places, double top, double bottom, MarkData? data = null)
        {
            Outline Boxes(double down) =>
                places.Aggregate(new Outline(), (all, span) => all.Box(span.Left, top, span.Right, down));
            canvas.Draw(Boxes(bottom), used, 0.13, data is null ? "" : canvas.Tag(data with { Label = label }));
            canvas.Draw(Boxes(top + 4), used, 1, data is null ? "" : canvas.Tag(data with { Numbers = [4] }));
        }

        if (spans.Count == 0)
        {
            return this;
        }

        List<(double From, double To)> kept =
            Merged(spans, spans.Count > MostSpans ? (spans[^1].To - spans[0].From) / MostSpans : 0);
        var edges = new MarkData("spans") { X = [.. kept.SelectMany(span => new[] { span.From, span.To })] };
        return Add(label, (canvas, at) => Shade(canvas, [(at.X - 9, at.X + 9)], at.Y - 6, at.Y + 6), canvas => Shade(
            canvas, Merged(kept.Select(span => (canvas.X[span.From] - 0.75, canvas.X[span.To] + 0.75)), 0),
            canvas.Y.To, canvas.Y.From, edges));
    }

    /// <summary>The union of polygons that all wind the same way, evenly shaded and with no edge.</summary>
    public Plot Region(IReadOnlyList<PlotPoint[]> polygons, string? label = null, Pen? pen = null) =>
        Polygons(polygons, label, (pen ?? Pen.Tube) with { Width = 0 }, BandFill);

    /// <summary>Polygons with the pen's edge, filled at an opacity.</summary>
    public Plot Polygons(IReadOnlyList<PlotPoint[]> polygons, string? label, Pen pen, double fill)
    {
        Include(polygons);
        return Backdrop(polygons, label, pen, fill);
    }

    /// <summary>The same, but no room is made for them: only what lies among the other marks shows.</summary>
    public Plot Backdrop(IReadOnlyList<PlotPoint[]> polygons, string? label, Pen pen, double fill)
    {
        var gap = new PlotPoint(double.NaN, double.NaN);
        return Add(label, AreaKey(pen, fill), canvas => canvas.Draw(
            polygons.Aggregate(new Outline(), (outline, polygon) => outline.Polygon([.. polygon.Select(canvas.Place)])),
            pen, fill, canvas.Tag(MarkData.Of("area", polygons.SelectMany(polygon => polygon.Append(gap))))));
    }

    /// <summary>A few words beside a point.</summary>
    public Plot Note(double x, double y, string text, Ink ink = Ink.Text) => Include(x, y).Add(null, null, canvas =>
    {
        if (canvas.Place(new PlotPoint(x, y)) is { IsFinite: true } at)
        {
            bool fits = at.X + 7 + Canvas.WidthOf(text) < canvas.X.To;
            canvas.Write(
                text, at.X + (fits ? 7 : -7), Math.Max(at.Y - 5, canvas.Y.To + Canvas.FontSize), fits ? "start" : "end", ink);
        }
    });

    private static Action<Canvas, PlotPoint> LineKey(Pen pen) => (canvas, at) =>
        canvas.Stroke(new Outline().Line(at with { X = at.X - 11 }, at with { X = at.X + 11 }), pen);

    private static Action<Canvas, PlotPoint> AreaKey(Pen pen, double fill) => (canvas, at) =>
        canvas.Draw(new Outline().Box(at.X - 9, at.Y - 5, at.X + 9, at.Y + 5), pen, fill);

    /// <summary>Joins the spans that lie no more than a gap apart.</summary>
    private static List<(double From, double To)> Merged(IEnumerable<(double From, double To)> spans, double gap)
    {
        List<(double From, double To)> merged = [];
        foreach ((double from, double to) in spans)
        {
            if (merged.Count > 0 && from <= merged[^1].To + gap)
            {
                merged[^1] = (merged[^1].From, to);
            }
            else
            {
                merged.Add((from, to));
            }
        }

        return merged;
    }

    private Plot Rule(MarkData data, Pen? pen, Func<Canvas, PlotPoint[]> ends) => Add(
        data.Label, LineKey(pen ?? Pen.Danger),
        canvas => canvas.Stroke(new Outline().Line(ends(canvas)), pen ?? Pen.Danger, canvas.Tag(data)));

    private void Include(double[] x, double[] y)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(y.Length, x.Length);
        _x.Add(x);
        _y.Add(y);
    }

    private void Include(IEnumerable<PlotPoint[]> shapes)
    {
        foreach (PlotPoint point in shapes.SelectMany(shape => shape))
        {
            Include(point.X, point.Y);
        }
    }

    private Plot Add(string? label, Action<Canvas, PlotPoint>? key, Action<Canvas> draw)
    {
        if (label is not null && key is not null && !_legend.Exists(entry => entry.Label == label))
        {
            _legend.Add((label, key));
        }

        _marks.Add(draw);
        return this;
    }
}
