using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Reports.Views;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Reports.Sections;

/// <summary>The parts of a page that show a run among moving obstacles.</summary>
internal static class ObstacleSections
{
    /// <summary>Draws into a view of the path each obstacle as it moves, and where it was when it came nearest.</summary>
    public static void Draw(FlatView flat, Run run, ToolPlaces places)
    {
        if (run.Encounter is not { } encounter)
        {
            return;
        }

        (Plot view, _, int x, int y) = flat;
        Vec3[] taught = [.. places.Sections(run.Tube).Select(section => section.Center)];
        flat.Line(taught, "as taught", new Pen(Ink.Green, Dash.Dashed, 1.2));
        foreach ((int index, MovingObstacle obstacle) in run.Scenario.Obstacles.Index())
        {
            MovingObstacle At(int step) => obstacle with { Center = encounter.CenterAt(step, index) };
            double Distance(int step) => At(step).Distance(places.At(run.InTube(step)), encounter.Axes);
            int nearest = Enumerable.Range(0, run.Steps).MinBy(Distance);

            // An obstacle is shown only while it is near, so that one from afar does not shrink the path to a dot.
            double about = Math.Max(Distance(nearest), 0) + taught.Max(at => (at - taught[0]).Length) / 2;
            int[] seen = [.. run.EvenSteps().Append(nearest).Order().Where(step => !(Distance(step) > about))];
            int Shown(double time) => Math.Clamp(run.StepAt(time), seen[0], seen[^1]);
            PlotPoint[] Outline(int step) => TubeMarks.RoundedBox(
                At(step).Center[x], At(step).Center[y], obstacle.HalfExtents[x], obstacle.HalfExtents[y], obstacle.Radius, 24);
            Vec3[] track = [.. UniformSeries.Even(0, run.Length(), 200).Select(time => At(Shown(time)).Center)];
            view.Line([.. track.Select(at => at[x])], [.. track.Select(at => at[y])], "obstacle's way",
                Pen.Danger with { Opacity = 0.5 })
                .Region([Outline(nearest)], "obstacle at its nearest", Pen.Danger with { Dash = Dash.Solid, Opacity = 0.5 })
                .MovingLine(run.Length(), time => Outline(Shown(time)) is var ring && run.StepAt(time) == Shown(time)
                    ? [.. ring, ring[0]]
                    : [.. Enumerable.Repeat(new PlotPoint(At(Shown(time)).Center[x], At(Shown(time)).Center[y]),
                        ring.Length + 1)],
                    new Pen(Ink.Red, Width: 2));
        }
    }

    /// <summary>The distance to the nearest obstacle over time, with what the controller did about it.</summary>
    public static Page AddObstacles(this Page page, Run run)
    {
        if (run.Encounter is not { } encounter)
        {
            return page;
        }

        List<(double From, double To)> While(Yielding what) => run.Stretches(step => encounter.Yieldings[step].HasFlag(what));
        string Total(Yielding what) => PlotUnits.Amount(While(what).Sum(stretch => stretch.To - stretch.From), "s");
        double least = encounter.Distances.Min();
        var nearest =
            new Moment("obstacles", run.Time(Math.Max(encounter.Distances.IndexOf(least), 0))) { Label = "Nearest obstacle" };
        var distance = new RunTrace(run, step => 1000 * encounter.Distances[step]);
        page.Fact("Nearest obstacle", PlotUnits.Distance(least, "m"), nearest).Mark(nearest)
            .Mark(new[] { run.BlockedAt, run.Collision?.Time }.OfType<double>().Select(time => new Moment(nearest.Plot, time)))
            .Section("Obstacles")
            .Paragraph(
                $"The clock waited for {Total(Yielding.Waiting)} and the tube gave way for {Total(Yielding.GivingWay)}. "
                + $"Distances are from {Judged(run.Robot)}.")
            .Figures(new Plot("Distance to the nearest obstacle", TubeSections.TimeLabel, "distance [mm]") { Name = "obstacles" }
                .Spans(While(Yielding.GivingWay), "giving way", new Pen(Ink.Green))
                .Spans(While(Yielding.Waiting), "waiting", new Pen(Ink.Grey))
                .Spans(run.Stretches(step => run.Status(step) == StepStatus.Blocked), "blocked")
                .Include(0, 0).Line(distance.Times, distance.Values, "run", Pen.Run)
                .Limit(1000 * encounter.Clearance, "clearance").Cursor(run.Length()));
        return page;
    }

    /// <summary>What went wrong among the obstacles; null if nothing did.</summary>
    public static string? Mishap(Run run)
    {
        string? blocked = run.BlockedAt is { } time ? $"found no way past an obstacle and stopped at {Text.Brief(time)} s" : null;
        return run.Collision is not { } collision ? blocked
            : (blocked is null ? "" : blocked + ", and ") +
                Text.Inv($"collided with obstacle {collision.Obstacle + 1} at {Text.Brief(collision.Time)} s");
    }

    private static string Judged(Robot robot) => robot switch
    {
        { Chain: null } => "the robot's true position, as a point",
        _ when RobotShapes.WhyUnknown(robot) is { } why => $"the tool point alone, and the arm's links are not judged: {why}",
        _ => "the nearest of the arm's moving links and its tool point",
    };
}
