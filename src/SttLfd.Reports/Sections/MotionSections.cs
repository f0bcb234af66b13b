using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Reports.Views;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Reports.Sections;

/// <summary>The parts of a page that show the robot moving along its path: the 3D view, and flat views with axes.</summary>
internal static class MotionSections
{
    /// <summary>The run: the robot, the tool's path and the error over time.</summary>
    public static Page AddMotion(this Page page, Run run)
    {
        double length = run.Length();
        List<Plot> plots = [RunSections.Overview(run)];
        if (ToolPlaces.Of(run.Tube, run.Robot) is not { } places)
        {
            page.Section("Motion").Figures([.. plots, .. RunSections.DemandAndClock(run)]);
            return page;
        }

        Vec3 ToolAt(int step) => places.At(run.InTube(step));
        if (HasTool(run.Robot))
        {
            RunTrace distance = ToolError(run, places);
            string title = run.Robot.IsBase ? "Distance from the centre" : "Tool error";
            plots.Insert(0, new Plot(title, TubeSections.TimeLabel, "distance [mm]") { Name = "tool-error" }
                .Include(0, 0).Shaded(run).Line(distance.Times, distance.Values, "run", Pen.Run)
                .Limit(1000 * run.RmsToolError, "RMS", Pen.Center).Worst(distance).Cursor(length));
            page.Fact(
                $"{title}, simulated",
                $"{PlotUnits.Distance(run.MaxToolError, "m")} at most, {PlotUnits.Distance(run.RmsToolError, "m")} RMS",
                new Moment("tool-error", distance.Peak.Time));
        }

        plots.AddRange(RunSections.DemandAndClock(run));
        TubeSection[] sections = places.Sections(run);
        Vec3[] path = [.. run.EvenSteps().Select(ToolAt)];
        Vec3[] exits = run.Exit is { } exit ? [ToolAt(run.StepAt(exit.Time))] : [];
        foreach (FlatView flat in FlatView.Of(places))
        {
            flat.Scene(ClearanceSections.SceneOf(run));
            flat.Taught(run.Tube, sections, besideARun: true).Line(path, "run", Pen.Run).Markers(exits, "first exit", Pen.Danger);
            ObstacleSections.Draw(flat, run, places);
            plots.Add(flat.Plot.MovingMarker(length, time => flat.Seen(ToolAt(run.StepAt(time)))));
        }

        plots.AddRange(Room(page, places, sections, length, run.LeadInLength()));
        page.View = RobotViews.Of(run, places);
        page.Section("Motion").Figures(Levelled(plots));
        return page;
    }

    /// <summary>The tube's centre as a motion; nothing where its axes are not a place and no robot makes one of them.</summary>
    /// <param name="page">The page to add to.</param>
    /// <param name="tube">The tube.</param>
    /// <param name="robot">Its robot, if known.</param>
    /// <param name="joints">For a tube of an arm's tool, the joints that follow it, if known.</param>
    public static Page AddMotion(this Page page, Tube tube, Robot? robot = null, Tube? joints = null)
    {
        if (ToolPlaces.Of(tube, robot) is not { } places)
        {
            return page;
        }

        TubeSection[] sections = places.Sections(tube);
        List<Plot> plots = [.. FlatView.Of(places).Select(flat => flat.Scene(robot?.Scene)
            .Taught(tube, sections, besideARun: false).Plot
            .MovingMarker(tube.Duration, time => flat.Seen(places.At(tube.At(time).Center))))];
        plots.AddRange(Room(page, places, sections, tube.Duration));
        page.View = RobotViews.Of(tube, robot, places, places.IsOfJoints || robot is { IsBase: true } ? tube : joints);
        page.Section("Motion").Figures(Levelled(plots));
        return page;
    }

    /// <summary>The tool's distance from where the centre puts it [mm].</summary>
    public static RunTrace ToolError(Run run, ToolPlaces places) =>
        new(run, step => 1000 * (places.At(run.InTube(step)) - places.At(run.Center(step))).Length);

    /// <summary>Whether the robot has a point in space whose error is a length.</summary>
    public static bool HasTool(Robot robot) => robot.Chain is not null || robot.IsBase;

    /// <summary>Plots that stand among maps are as tall as those.</summary>
    private static List<Plot> Levelled(List<Plot> plots)
    {
        plots.Skip(plots.FindIndex(plot => plot.EqualAspect) / 3 * 3).ToList().ForEach(plot => plot.Height ??= Plot.MapHeight);
        return plots;
    }

    /// <summary>How far the tube lets the tool stray, as a headline and a plot; nothing where that is no length.</summary>
    private static IEnumerable<Plot> Room(Page page, ToolPlaces places, TubeSection[] sections, double length, double leadIn = 0)
    {
        if (places.Unit != "m")
        {
            return [];
        }

        double[] times = UniformSeries.Even(0, length, sections.Length);
        double[][] widths =
            [.. places.Names.Select((_, axis) => Array.ConvertAll(sections, section => 1000 * section.Reach[axis]))];
        string title = places.IsOfArm ? "Tube's half-width at the tool" : "Tube's half-width";
        Plot plot = new Plot(title, TubeSections.TimeLabel, "half-width [mm]") { Name = "room" }.Include(0, 0).Cursor(length)
            .LeadIn(leadIn);
        foreach ((string name, double[] width) in places.Names.Zip(widths))
        {
            plot.Line(times, width, name);
        }

        // A lead-in has widths of its own, which were not taught.
        int[] taught = [.. Enumerable.Range(0, times.Length).Where(index => times[index] >= leadIn || index == times.Length - 1)];
        double Least(int index) => widths.Min(width => width[index]);
        double most = taught.Max(index => widths.Max(width => width[index]));
        page.Fact(
            $"{title}, in {string.Join(", ", places.Names[..^1])} or {places.Names[^1]}",
            $"{PlotUnits.Amount(taught.Min(Least))} to {PlotUnits.Amount(most, "mm")}",
            new Moment(plot.Name, times[taught.MinBy(Least)]));
        return [plot];
    }
}
