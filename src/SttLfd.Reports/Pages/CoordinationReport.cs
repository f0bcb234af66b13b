using SttLfd.Adaptation;
using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Reports.Sections;
using SttLfd.Reports.Views;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Reports.Pages;

/// <summary>The report of several tubes, or arms, on a common clock.</summary>
internal static class CoordinationReport
{
    /// <summary>More names than this would crowd a legend.</summary>
    private const int MostNamed = 8;

    /// <param name="before">The tubes as they were.</param>
    /// <param name="result">The schedule.</param>
    /// <param name="options">Their names, and for arms the robot and its bases.</param>
    /// <param name="clearance">The distance that was asked for.</param>
    /// <param name="sentence">What came of it.</param>
    public static Page Of(
        IReadOnlyList<Tube> before, Coordination result, CoordinateOptions options, double clearance, string sentence)
    {
        ImmutableArray<Tube> tubes = result.Tubes;
        ImmutableArray<string> names = options.Names;
        string[] labels = [.. names.Select(name => names.Length <= MostNamed ? name : "tubes")];
        bool arms = !options.Bases.IsEmpty;
        double duration = tubes.Max(tube => tube.Duration);
        string unit = arms ? "m" : PlotUnits.OfAxis(tubes[0], result.Axes[0][0]);
        var clocks = new Plot("Clocks", "time [s]", "progress [of the path]") { Name = "clocks" };
        foreach ((int index, Tube tube) in tubes.Index())
        {
            clocks.Progress(tube, labels[index], Pen.Series(index));
        }

        TubeCells[] cells = result.Cells;
        double[] times = UniformSeries.Even(0, duration, 600);
        double[] nearest = Array.ConvertAll(times, time =>
            cells.SelectMany((own, index) => cells.Skip(index + 1).Select(other => own.GapAt(time, other, time))).Min());
        string title = $"The nearest two {(arms ? "arms" : "tubes")}";
        Plot gaps = new Plot(title, "time [s]", PlotUnits.Label("distance", unit)) { Name = "distance" }
            .Line(times, nearest, "distance", Pen.Run).Limit(clearance, "clearance").Include(0, 0);
        var closest = new Moment(gaps.Name, times[Array.IndexOf(nearest, nearest.Min())]) { Label = "Closest moment" };

        Page page = new Page("Coordinated tubes", sentence, result.Warnings.IsEmpty ? Tone.Good : Tone.Caution)
            .Warn(result.Warnings).Introduce(tubes[0], arms ? options.Robot : null).Mark(closest)
            .Fact("Duration", PlotUnits.Amount(duration, "s"))
            .Fact("Taking turns", PlotUnits.Amount(before.Sum(tube => tube.Duration), "s"))
            .Fact("Clearance asked for", PlotUnits.Distance(clearance, unit))
            .Fact($"{title}, at sampled times", $"{PlotUnits.Distance(nearest.Min(), unit)} {closest.Phrase}", closest)
            .Advise(
                "Next", "Tune and check a controller for each tube, and start them all at the same instant. For the first:",
                typed => typed.NextOr("stt", "tune", names[0], Param.Robot.Flag, "ROBOT", "-o", typed.Controller));
        Plot paths = arms ? AddArms(page, result, options, labels, duration) : Paths(result, labels, clearance, duration);
        page.Section("Schedule")
            .Paragraph("All clocks start together. " + (arms
                ? "The distance is that between the arms' links, with each joint off its plan by the error that it is allowed."
                : "Each moving disc is as wide as the clearance."))
            .Figures(paths, clocks.Cursor(duration), gaps.Cursor(duration))
            .Table(["Tube", "Sets off [s]", "Ends [s]", "Alone [s]"], tubes.Select((tube, index) =>
                (string[])[names[index], Text.Brief(PhaseMapBuilder.SettingOff(tube.Timing)), Text.Brief(tube.Duration),
                    Text.Brief(before[index].Duration)]));
        return page;
    }

    /// <summary>Tubes that share a frame, in the first two axes in which they are kept apart.</summary>
    private static Plot Paths(Coordination result, string[] labels, double clearance, double duration)
    {
        Tube first = result.Tubes[0];
        string Label(int place) =>
            PlotUnits.Label(first.Space[result.Axes[0][place]].Name, PlotUnits.OfAxis(first, result.Axes[0][place]));
        bool flat = result.Axes[0].Length > 1;
        var paths = new Plot("Paths", flat ? Label(0) : "time [s]", Label(flat ? 1 : 0)) { Name = "paths", EqualAspect = flat };
        foreach ((int index, Tube tube) in result.Tubes.Index())
        {
            int[] axes = result.Axes[index];
            Pen pen = Pen.Series(index);
            PlotPoint At(double time) =>
                tube.At(time).Center is var center ? new PlotPoint(center[axes[0]], center[axes[1]]) : default;
            _ = flat
                ? paths.Footprint(tube, axes[0], axes[1], labels[index], pen).MovingMarker(duration, At, null, pen, clearance / 2)
                : paths.TubeBand(tube, axes[0], labels[index], pen);
        }

        return paths;
    }

    /// <summary>Adds the 3D view of arms on their bases, and gives their tools' paths from above.</summary>
    private static Plot AddArms(Page page, Coordination result, CoordinateOptions options, string[] labels, double duration)
    {
        // Whatever a tube holds, its cells have the plan of its joints.
        Tube[] plans = Array.ConvertAll(result.Cells, cells => cells.Tube);
        Robot robot = options.Robot!.Validated() with { Task = TaskKind.Joints };
        ToolPlaces places = ToolPlaces.Of(plans[0], robot)!;
        Frame[] bases = [.. options.Bases.Select(TubeFrames.FrameOf)];
        double[] frames = Plot.FrameTimes(duration);
        Vec3 ToolAt(int arm, double time) => bases[arm] * places.At(plans[arm].At(time).Center);
        page.View = new RobotView(robot.Name, places, duration)
        {
            Bases = bases,
            Tool = Array.ConvertAll(frames, time => ToolAt(0, time)),
            Tube = [],
        };
        page.View.AddRobot(robot, Array.ConvertAll(frames, time => plans.SelectMany(plan => plan.At(time).Center).ToArray()));
        var above = new FlatView(
            new Plot("Tool paths from above", "x [m]", "y [m]") { Name = "paths", EqualAspect = true }, places, 0, 1);
        foreach (int arm in Enumerable.Range(0, plans.Length))
        {
            Vec3[] path = Array.ConvertAll(frames, time => ToolAt(arm, time));
            page.View.AddCurve(labels[arm], path, Pen.Series(arm));
            above.Line(path, labels[arm], Pen.Series(arm)).Plot
                .MovingMarker(duration, time => above.Seen(ToolAt(arm, time)), null, Pen.Series(arm));
        }

        return above.Plot;
    }
}
