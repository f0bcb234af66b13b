using System.Globalization;
using System.Text;

namespace SttLfd.Reports.Plots;

/// <summary>
/// The data of an SVG path, in canvas units. Steps are relative and in whole tenths, so they are short and do not drift.
/// </summary>
internal sealed class Outline
{
    private readonly StringBuilder _data = new();

    public static string Number(double value) => (Math.Round(value, 1) + 0.0).ToString(CultureInfo.InvariantCulture);

    public Outline Line(params IReadOnlyList<PlotPoint> points)
    {
        long x = 0, y = 0;
        for (int index = 0; index < points.Count; index++)
        {
            long nextX = (long)Math.Round(10 * points[index].X), nextY = (long)Math.Round(10 * points[index].Y);
            Tenths(index switch { 0 => 'M', 1 => 'l', _ => ' ' }, nextX - x);
            Tenths(' ', nextY - y);
            x = nextX;
            y = nextY;
        }

        return this;
    }

    public Outline Polygon(params IReadOnlyList<PlotPoint> points)
    {
        if (points.Count > 0 && points.All(point => point.IsFinite))
        {
            Line(points)._data.Append('z');
        }

        return this;
    }

    public Outline Box(double left, double top, double right, double bottom) =>
        Polygon(new(left, top), new(right, top), new(right, bottom), new(left, bottom));

    public Outline Ellipse(PlotPoint center, double width, double height)
    {
        if (center.IsFinite && double.IsFinite(width + height))
        {
            // Two half arcs make an ellipse only if their chord is exactly twice the radius that is written.
            width = Math.Round(width, 1);
            string arc = $"a{Number(width)} {Number(height)} 0 1 0 ";
            Line(center with { X = center.X - width })._data.Append(
                arc + Number(2 * width) + " 0" + arc + Number(-2 * width) + " 0z");
        }

        return this;
    }

    public Outline Mark(PlotPoint at, Symbol symbol, double size = 3.5)
    {
        double x = at.X;
        double y = at.Y;
        double r = size;
        return !at.IsFinite ? this : symbol switch
        {
            Symbol.Square => Box(x - 0.9 * r, y - 0.9 * r, x + 0.9 * r, y + 0.9 * r),
            Symbol.Triangle => Polygon(new(x, y - 1.2 * r), new(x + 1.15 * r, y + 0.9 * r), new(x - 1.15 * r, y + 0.9 * r)),
            Symbol.Diamond => Polygon(new(x, y - 1.3 * r), new(x + 1.3 * r, y), new(x, y + 1.3 * r), new(x - 1.3 * r, y)),
            Symbol.Cross => Line(new(x - r, y - r), new(x + r, y + r)).Line(new(x - r, y + r), new(x + r, y - r)),
            _ => Ellipse(at, r, r),
        };
    }

    public override string ToString() => _data.ToString();

    private void Tenths(char before, long tenths)
    {
        if (before != ' ' || tenths >= 0)
        {
            _data.Append(before);
        }

        (long whole, long tenth) = Math.DivRem(Math.Abs(tenths), 10);
        _data.Append(tenths < 0 ? "-" : "");
        if (whole > 0 || tenth == 0)
        {
            _data.Append(whole);
        }

        if (tenth > 0)
        {
            _data.Append('.').Append(tenth);
        }
    }
}
