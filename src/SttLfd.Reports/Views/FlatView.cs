using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Reports.Sections;
using SttLfd.Tubes;

namespace SttLfd.Reports.Views;

/// <summary>A plot of the path in two of its coordinates, in the tube's frame.</summary>
internal sealed record FlatView(Plot Plot, ToolPlaces Places, int Across, int Up)
{
    private const int OutlinePoints = 16;

    /// <summary>From above and from the side. Above an arm x points up the page, as ahead does for the robot.</summary>
    public static IEnumerable<FlatView> Of(ToolPlaces places)
    {
        string[] names = places.Names;
        string Label(int axis) => PlotUnits.Label(names[axis], places.Units[axis]);
        for (int other = 1; other < names.Length; other++)
        {
            bool turned = places.IsOfArm && other == 1;
            int across = turned ? other : 0;
            int up = turned ? 0 : other;
            string side = turned ? "above" : "the side";
            string title = places.IsOfArm ? $"Tool path from {side}" : $"Path in {names[0]} and {names[other]}";
            var plot = new Plot(title, Label(across), Label(up))
            {
                Name = $"path-{names[0]}-{names[other]}",
                EqualAspect = true,
                ReversedX = turned,
            };
            yield return new FlatView(plot, places, across, up);
        }
    }

    public PlotPoint Seen(Vec3 point) => new(point[Across], point[Up]);

    public FlatView Line(Vec3[] points, string? label, Pen pen, int? demonstration = null)
    {
        Plot.Line([.. points.Select(at => at[Across])], [.. points.Select(at => at[Up])], label, pen, demonstration);
        return this;
    }

    /// <summary>Nothing, not even a legend, for no points.</summary>
    public FlatView Markers(Vec3[] points, string label, Pen pen)
    {
        if (points.Length > 0)
        {
            Plot.Markers([.. points.Select(at => at[Across])], [.. points.Select(at => at[Up])], label, pen);
        }

        return this;
    }

    /// <summary>The area that a tube sweeps, with its centre.</summary>
    public FlatView Tube(TubeSection[] sections, string label = "tube", Pen? pen = null)
    {
        Vec3[] ways = Ways();
        PlotPoint[][] outlines =
            [.. Hulls.Needed(sections).Select(section => ways.Select(section.Support).Select(Seen).ToArray())];
        Plot.Region([.. outlines.Zip(outlines.Skip(1), (from, to) => TubeMarks.Hull([.. from, .. to]))], label, pen);
        return Line([.. sections.Select(section => section.Center)], pen is null ? "centre" : null, pen ?? Pen.Center);
    }

    /// <summary>The outlines of a scene's obstacles, but for its planes, which would cover all.</summary>
    public FlatView Scene(Scene? scene)
    {
        Vec3[] ways = Ways();
        Frame toTube = Places.TubeFrame.Inverse();
        PlotPoint[][] outlines = [.. (scene?.Obstacles ?? []).Select(obstacle => obstacle.Shape)
            .Where(shape => shape.Kind != ShapeKind.Plane).SelectMany(shape => shape.Pieces.IsEmpty ? [shape] : shape.Pieces)
            .Select(shape => shape.Placed(toTube)).Select(shape => TubeMarks.Hull([.. ways.Select(shape.Support).Select(Seen)]))];
        if (outlines.Length > 0)
        {
            Plot.Backdrop(outlines, "scene", new Pen(Ink.Orange, Width: 0.8), 0.2);
        }

        return this;
    }

    /// <summary>The demonstrations and their tube. Beside a run they are fainter.</summary>
    public FlatView Taught(Tube tube, TubeSection[] sections, bool besideARun)
    {
        foreach (Recording one in Recording.Drawn(tube, besideARun))
        {
            Pen pen = besideARun ? one.Pen with { Opacity = one.Pen.Opacity / 2 } : one.Pen;
            Line(Places.Along(one.Path, tube.Axes), one.Label, pen, one.Row);
        }

        return Tube(sections);
    }

    /// <summary>Directions all round the plane of the view.</summary>
    private Vec3[] Ways()
    {
        Vec3[] axes = [Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ];
        return [.. Enumerable.Range(0, OutlinePoints)
            .Select(point => Math.SinCos(Math.Tau * (point + 0.5) / OutlinePoints))
            .Select(angle => angle.Cos * axes[Across] + angle.Sin * axes[Up])];
    }
}
