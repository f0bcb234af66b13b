using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Reports.Sections;

/// <summary>The part of a page that shows the robot moving along its path.</summary>
internal static class MotionSections
{
    private const string Hint = "Press play, drag the slider, or tap any plot against time.";

    /// <summary>The run: the robot, the tool's path and the error over time.</summary>
    /// <param name="page">The page to add to.</param>
    /// <param name="run">The run to play.</param>
    /// <param name="scene">
    /// Adds to each view of the path, such as obstacles; it is given the two coordinates that the view shows.
    /// </param>
    public static Page AddMotion(this Page page, Run run, Action<Plot, int, int>? scene = null)
    {
        Robot robot = run.Robot;
        double length = run.Length();
        (Vec3 Tool, Vec3 Wanted)[] path = [.. run.ToolPath()];
        Mechanics? arm = ArmOf(run.Tube, robot);
        Vec3[][] demonstrations = arm is null ? [] : DemonstratedPaths(run.Tube, arm);
        List<Plot> plots = robot.Chain is null
            ? [] : [ArmPicture.Of(robot, length, time => run.Position(run.StepAt(time)).ToArray())];
        foreach ((Plot view, int x, int y) in Views(run.Tube, robot))
        {
            if (arm is null)
            {
                int[] steps = [.. UniformSeries.Even(0, length, 400).Select(run.StepAt)];
                double[] Center(int axis) => [.. steps.Select(step => run.Center(step)[axis])];
                double[] HalfWidth(int axis) => [.. steps.Select(step => run.HalfWidth(step)[axis])];
                view.SweptBoxes(Center(x), Center(y), HalfWidth(x), HalfWidth(y), "tube");
            }
            else
            {
                Trace(view, x, y, demonstrations, TubeSections.Kind(run.Tube), Pen.Faint with { Opacity = 0.35 });
            }

            view.Line(run.Series(step => path[step].Wanted[x]), run.Series(step => path[step].Wanted[y]), "centre", Pen.Center)
                .Line(run.Series(step => path[step].Tool[x]), run.Series(step => path[step].Tool[y]), "run", Pen.Run);
            if (run.Exit is { } exit)
            {
                view.Markers(
                    [path[run.StepAt(exit.Time)].Tool[x]], [path[run.StepAt(exit.Time)].Tool[y]], "first exit", Pen.Danger);
            }

            scene?.Invoke(view, x, y);
            plots.Add(
                view.MovingMarker(length, time => new PlotPoint(path[run.StepAt(time)].Tool[x], path[run.StepAt(time)].Tool[y])));
        }

        plots.Add(RunSections.Overview(run));
        if (HasTool(robot))
        {
            string title = robot.IsBase ? "Distance from the centre" : "Tool error";
            double[] distance = run.Series(step => 1000 * (path[step].Tool - path[step].Wanted).Length);
            plots.Add(new Plot(title, TubeSections.TimeLabel, "distance [mm]") { Name = "tool-error" }
                .Include(0, 0).Line(run.Series(run.Time), distance, "run", Pen.Run)
                .Limit(1000 * run.RmsToolError, "RMS", Pen.Center).Cursor(length));
        }

        plots.AddRange(new[] { RunSections.Demand(run), RunSections.Clock(run) }.OfType<Plot>());

        // Plots that share the first row with a map are as tall as it.
        foreach (Plot plot in plots.Take(plots[0].EqualAspect ? 3 : 0))
        {
            plot.Height ??= Plot.MapHeight;
        }

        page.Section("Motion").Paragraph(Hint).Figures(plots);
        return page;
    }

    /// <summary>The tube's centre as a motion; nothing where its axes are not a place and no robot makes one of them.</summary>
    public static Page AddMotion(this Page page, Tube tube, Robot? robot = null)
    {
        Mechanics? arm = ArmOf(tube, robot);
        Vec3 CenterAt(double time) => Place(tube.At(time).Center, arm);
        List<Plot> plots = arm is null ? [] : [ArmPicture.Of(robot!, tube.Duration, time => tube.At(time).Center)];
        Vec3[][] demonstrations = DemonstratedPaths(tube, arm);
        Vec3[] center = [.. UniformSeries.Even(0, tube.Duration, TubeMarks.Samples).Select(CenterAt)];
        foreach ((Plot view, int x, int y) in Views(tube, robot))
        {
            Trace(view, x, y, demonstrations, TubeSections.Kind(tube), Pen.Faint);
            if (arm is null)
            {
                view.Footprint(tube, x, y);
            }
            else
            {
                Trace(view, x, y, [center], "centre", Pen.Center with { Width = 2 });
            }

            plots.Add(view.MovingMarker(tube.Duration, time => new PlotPoint(CenterAt(time)[x], CenterAt(time)[y])));
        }

        if (plots.Count > 0)
        {
            page.Section("Motion").Paragraph($"The tube's centre. {Hint}").Figures(plots);
        }

        return page;
    }

    /// <summary>Whether the robot has a point in space whose error is a length.</summary>
    public static bool HasTool(Robot robot) => robot.Chain is not null || robot.IsBase;

    /// <summary>What turns the tube's axes into a tool point; null where they are a place already, or there is no arm.</summary>
    private static Mechanics? ArmOf(Tube tube, Robot? robot) =>
        robot?.Chain is not null && PlotUnits.IsInJoints(tube, robot) ? new(robot) : null;

    private static Vec3 Place(ReadOnlySpan<double> position, Mechanics? arm) => arm?.ToolAt(position) ?? Vec3.From(position);

    private static Vec3[][] DemonstratedPaths(Tube tube, Mechanics? arm) => [.. TubeSections.Shown(tube).Select(sketch =>
        sketch.Aligned.Select(value => (double)value).Chunk(tube.Axes).Select(row => Place(row, arm)).ToArray())];

    private static void Trace(Plot view, int x, int y, Vec3[][] paths, string label, Pen pen) =>
        Array.ForEach(paths, path => view.Line([.. path.Select(at => at[x])], [.. path.Select(at => at[y])], label, pen));

    /// <summary>Empty views of the path, each with the two coordinates that it shows.</summary>
    private static IEnumerable<(Plot View, int X, int Y)> Views(Tube tube, Robot? robot)
    {
        bool arm = robot?.Chain is not null;
        int directions = 0;
        if (arm || tube.MeanRotation is not null)
        {
            directions = 3;
        }
        else if (robot is { IsBase: true })
        {
            directions = 2;
        }
        else if (tube.Axes <= 3)
        {
            directions = tube.Axes;
        }

        string Name(int axis) => arm ? "xyz"[axis..(axis + 1)] : tube.Space[axis].Name;
        string Label(int axis) => PlotUnits.Label(Name(axis), arm ? "m" : PlotUnits.OfAxis(tube, axis, robot));
        for (int up = 1; up < directions; up++)
        {
            string title = "Tool path from the side";
            if (!arm)
            {
                title = $"Path in {Name(0)} and {Name(up)}";
            }
            else if (up == 1)
            {
                title = "Tool path from above";
            }

            var view = new Plot(title, Label(0), Label(up)) { Name = $"path-{Name(0)}-{Name(up)}", EqualAspect = true };
            yield return (view, 0, up);
        }
    }
}
