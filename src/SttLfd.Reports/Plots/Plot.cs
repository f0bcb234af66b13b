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

    /// <summary>Whether a unit is as long across as up, as on a map.</summary>
    public bool EqualAspect { get; init; }

    /// <summary>Whether it is a picture, with no axes or grid.</summary>
    public bool Bare { get; init; }

    /// <summary>What is shown across; null for all of the data.</summary>
    public (double Low, double High)? XRange { get; init; }

    /// <summary>Makes room for a point without drawing it.</summary>
    public Plot Include(double x, double y)
    {
        _x.Add(x);
        _y.Add(y);
        return this;
    }

    /// <summary>A line; with no pen, in that of the next series.</summary>
    public Plot Line(double[] x, double[] y, string? label = null, Pen? pen = null)
    {
        Pen used = pen ?? Pen.Series(_series++);
        Include(x, y);
        return Add(label, LineKey(used), canvas =>
            canvas.Stroke(canvas.Stretches(x, y).Aggregate(new Outline(), (outline, stretch) => outline.Line(stretch)), used));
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

            canvas.Draw(outline, used with { Width = Math.Min(used.Width, 0.8) }, BandFill);
        });
    }

    /// <summary>The pen's symbol at each point.</summary>
    public Plot Markers(double[] x, double[] y, string? label = null, Pen? pen = null)
    {
        Pen used = pen ?? Pen.Series(_series++);
        Include(x, y);
        return Add(label, (canvas, at) => canvas.Marks([at], used), canvas =>
            canvas.Marks(x.Zip(y, (across, up) => canvas.Place(new PlotPoint(across, up))), used));
    }

    /// <summary>A horizontal line right across; none if the value is not finite.</summary>
    public Plot Limit(double y, string? label = null, Pen? pen = null) => !double.IsFinite(y) ? this
        : Include(double.NaN, y).Rule(label, pen, canvas => [new(canvas.X.From, canvas.Y[y]), new(canvas.X.To, canvas.Y[y])]);

    /// <summary>A vertical line right across; none if the value is not finite.</summary>
    public Plot VerticalLimit(double x, string? label = null, Pen? pen = null) => !double.IsFinite(x) ? this
        : Include(x, double.NaN).Rule(label, pen, canvas => [new(canvas.X[x], canvas.Y.From), new(canvas.X[x], canvas.Y.To)]);

    /// <summary>Shades ranges of x, given in rising order, under a solid bar. However short one is, it shows.</summary>
    public Plot Spans(IReadOnlyList<(double From, double To)> spans, string? label = null, Pen? pen = null)
    {
        Pen used = (pen ?? Pen.Danger) with { Width = 0 };
        void Shade(Canvas canvas, List<(double Left, double Right)> places, double top, double bottom)
        {
            canvas.Draw(places.Aggregate(new Outline(), (all, span) => all.Box(span.Left, top, span.Right, bottom)), used, 0.13);
            canvas.Draw(places.Aggregate(new Outline(), (all, span) => all.Box(span.Left, top, span.Right, top + 4)), used, 1);
        }

        void Key(Canvas canvas, PlotPoint at) => Shade(canvas, [(at.X - 9, at.X + 9)], at.Y - 6, at.Y + 6);
        return spans.Count == 0 ? this : Add(label, Key, canvas =>
        {
            List<(double Left, double Right)> places = [];
            foreach ((double from, double to) in spans)
            {
                double left = canvas.X[from] - 0.75;
                double right = canvas.X[to] + 0.75;
                if (places.Count > 0 && left <= places[^1].Right)
                {
                    places[^1] = (places[^1].Left, right);
                }
                else
                {
                    places.Add((left, right));
                }
            }

            Shade(canvas, places, canvas.Y.To, canvas.Y.From);
        });
    }

    /// <summary>The union of polygons that all wind the same way, evenly shaded and with no edge.</summary>
    public Plot Region(IReadOnlyList<PlotPoint[]> polygons, string? label = null, Pen? pen = null)
    {
        Pen used = (pen ?? Pen.Tube) with { Width = 0 };
        Include(polygons);
        return Add(label, AreaKey(used, BandFill), canvas => canvas.Draw(
            polygons.Aggregate(new Outline(), (outline, polygon) => outline.Polygon([.. polygon.Select(canvas.Place)])),
            used, BandFill));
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

    private Plot Rule(string? label, Pen? pen, Func<Canvas, PlotPoint[]> ends) =>
        Add(label, LineKey(pen ?? Pen.Danger), canvas => canvas.Stroke(new Outline().Line(ends(canvas)), pen ?? Pen.Danger));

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
