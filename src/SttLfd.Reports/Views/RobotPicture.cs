using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Reports.Sections;

namespace SttLfd.Reports.Views;

/// <summary>The 3D view at time 0 as a figure, for a file and for a page whose scripts are off.</summary>
internal static class RobotPicture
{
    public const string Name = "robot";

    private const int RimPoints = 24;

    public static Plot Of(RobotView view)
    {
        (double sin, double cos) = Math.SinCos(view.Azimuth);
        var eye = new Vec3(cos * Math.Cos(view.Elevation), sin * Math.Cos(view.Elevation), Math.Sin(view.Elevation));
        var right = new Vec3(-sin, cos, 0);
        Vec3 up = eye.Cross(right);
        Vec3[] rim = [.. Enumerable.Range(0, RimPoints).Select(point => Math.SinCos(Math.Tau * point / RimPoints))
            .Select(angle => angle.Cos * right + angle.Sin * up)];
        PlotPoint Seen(Vec3 point) => new(point.Dot(right), point.Dot(up));
        PlotPoint[] Outline(IEnumerable<Vec3> points) => TubeMarks.Hull([.. points.Select(Seen)]);
        PlotPoint[] OutlineOf(Solid solid) => Outline(rim.Select(way => solid.Points.MaxBy(way.Dot) + solid.Radius * way));

        Vec3[] grid = [.. Grid(view.Floor)];
        var plot = new Plot(view.Title)
        {
            Name = Name,
            EqualAspect = true,
            Bare = true,
            Height = 284,
            XRange = RangeOf(view.Subject.Select(right.Dot)),
            YRange = RangeOf(view.Subject.Select(up.Dot)),
        };
        void Trace(Vec3[] points, string label, Pen pen) =>
            plot.Line([.. points.Select(right.Dot)], [.. points.Select(up.Dot)], label, pen);
        Trace(grid, $"{PlotUnits.Amount(view.Floor.Cell, view.Places.Unit)} grid", new Pen(Ink.Grey, Width: 0.7, Opacity: 0.45));
        foreach (Solid solid in view.SolidsAt(0).OrderBy(solid => (!solid.IsGlass, solid.Points.Average(eye.Dot))))
        {
            PlotPoint[][] outline = [OutlineOf(solid)];
            plot.Polygons(outline, solid.IsGlass ? solid.Label : null, new Pen(solid.Ink, Width: 0), solid.Opacity)
                .Polygons(outline, null, new Pen(Ink.Grey, Width: 0.6), 0);
        }

        plot.Region(
            [.. view.Tube.Zip(view.Tube.Skip(1), (from, to) => Outline(rim.Select(from.Support).Concat(rim.Select(to.Support))))],
            view.Tube.Length == 0 ? null : RobotView.TubeLabel);
        view.Curves.ForEach(curve => Trace(curve.Points, curve.Label, curve.Pen with { Width = 0.7 * curve.Pen.Width }));
        foreach (Pin pin in view.Pins)
        {
            PlotPoint at = Seen(pin.At);
            plot.Markers([at.X], [at.Y], pin.Text, new Pen(pin.Ink));
        }

        return plot;
    }

    private static (double Low, double High) RangeOf(IEnumerable<double> values)
    {
        var range = new ValueRange();
        range.Add([.. values]);
        return range.Range(log: false, 0.08);
    }

    /// <summary>The grid's lines, with a gap after each.</summary>
    private static IEnumerable<Vec3> Grid(Floor floor)
    {
        Vec3 At(double x, double y) => new(x * floor.Cell, y * floor.Cell, floor.Height);
        static IEnumerable<double> Lines((double First, double Last) ends) =>
            Enumerable.Range(0, (int)(ends.Last - ends.First) + 1).Select(line => ends.First + line);
        Vec3 gap = At(double.NaN, double.NaN);
        return Lines(floor.X).SelectMany(x => new[] { At(x, floor.Y.First), At(x, floor.Y.Last), gap })
            .Concat(Lines(floor.Y).SelectMany(y => new[] { At(floor.X.First, y), At(floor.X.Last, y), gap }));
    }
}
