using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Robots;

namespace SttLfd.Reports.Sections;

/// <summary>An arm as a stick figure over a floor, in a parallel projection with z up.</summary>
internal static class ArmPicture
{
    private const double Elevation = 0.5, Turn = 1.05;

    /// <param name="robot">A robot with a chain.</param>
    /// <param name="duration">The motion's length [s].</param>
    /// <param name="pose">The joints' positions at a time.</param>
    public static Plot Of(Robot robot, double duration, Func<double, double[]> pose)
    {
        var kinematics = new ChainKinematics(robot.Chain!);
        Vec3[] Skeleton(double time)
        {
            kinematics.SetPose(pose(time));
            IEnumerable<Vec3> joints = Enumerable.Range(0, kinematics.Count).Select(link => kinematics.JointFrames[link].Origin);
            return [default, .. joints, kinematics.Tip.Origin, kinematics.Tip * robot.ToolOffset];
        }

        Vec3[] path =
            [.. UniformSeries.Even(0, duration, TubeMarks.Samples).Select(time => Skeleton(time)[^1]).Where(
                point => point.IsFinite)
                .DefaultIfEmpty()];

        // The eye stands to one side of where the arm mostly reaches, so that it is never seen end on.
        (double sin, double cos) = Math.SinCos(Math.Atan2(path.Sum(point => point.Y), path.Sum(point => point.X)) - Turn);
        PlotPoint Seen(Vec3 point) => new(
            point.Y * cos - point.X * sin, point.Z * Math.Cos(Elevation) - (point.X * cos + point.Y * sin) * Math.Sin(Elevation));
        PlotPoint Shadow(Vec3 point) => Seen(point with { Z = 0 });
        var plot = new Plot(robot.Name) { Name = "robot", EqualAspect = true, Bare = true, Height = 284 };
        void Trace(IEnumerable<PlotPoint> points, string? label, Pen pen) =>
            plot.Line([.. points.Select(point => point.X)], [.. points.Select(point => point.Y)], label, pen);

        double reach = Math.Max(1e-3, path.Max(point => point.Length)), cell = Math.Pow(10, Math.Round(Math.Log10(reach / 7)));
        int Cell(double value, int outwards) => (int)Math.Round(value / cell) + outwards;
        int back = Cell(Math.Min(0, path.Min(point => point.X)), -1);
        int front = Cell(Math.Max(0, path.Max(point => point.X)), 1);
        int right = Cell(Math.Min(0, path.Min(point => point.Y)), -1);
        int left = Cell(Math.Max(0, path.Max(point => point.Y)), 1);
        PlotPoint Floor(double x, double y) => Seen(new Vec3(x * cell, y * cell, 0));
        var gap = new PlotPoint(double.NaN, double.NaN);
        Trace(
            [
                .. Enumerable.Range(back, front - back + 1).SelectMany(x => new[] { Floor(x, right), Floor(x, left), gap }),
                .. Enumerable.Range(right, left - right + 1).SelectMany(y => new[] { Floor(back, y), Floor(front, y), gap }),
            ],
            $"{Text.Brief(cell)} m grid", new Pen(Ink.Grey, Width: 0.7, Opacity: 0.45));
        Trace([Floor(front, 0), Floor(0, 0), Floor(0, left)], null, Pen.Faint);
        plot.Note(Floor(front, 0).X, Floor(front, 0).Y, "x", Ink.Grey).Note(Floor(0, left).X, Floor(0, left).Y, "y", Ink.Grey);
        Trace(path.Select(Shadow), null, new Pen(Ink.Blue, Width: 1.2, Opacity: 0.3));
        plot.MovingLine(duration, time => [.. Skeleton(time).Select(Shadow)], new Pen(Ink.Grey, Width: 7, Opacity: 0.18));
        Trace(path.Select(Seen), "tool path", new Pen(Ink.Blue, Width: 1.8));
        return plot
            .MovingLine(duration, time => [.. Skeleton(time).Select(Seen)], new Pen(Ink.Grey, Width: 9), jointRadius: 2.5)
            .MovingLine(duration, time => [.. Skeleton(time).Select(Seen)], new Pen(Ink.Rule, Width: 5.5), jointRadius: 2.5)
            .MovingMarker(duration, time => Seen(Skeleton(time)[^1]), "tool");
    }
}
