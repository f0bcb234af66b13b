using SttLfd.Geometry;
using SttLfd.Reports.Plots;
using SttLfd.Reports.Views;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Reports.Sections;

/// <summary>The parts of a page that show how near the whole robot comes to its scene. They follow the 3D view.</summary>
internal static class ClearanceSections
{
    private const string PlotName = "clearance";

    /// <summary>Each obstacle has a line of its own while they are no more than this many, of this many parts in all.</summary>
    private const int MostNamed = 7, MostParts = 64;

    /// <summary>A robot that stands in for the controller's own, and has no scene, is in the controller's.</summary>
    public static Scene? SceneOf(Run run) => run.Robot.Scene ?? run.Spec?.Scene;

    /// <param name="page">The page to add to.</param>
    /// <param name="run">The run that it plots.</param>
    /// <param name="place">The first contact or the least clearance, of this run or of all that a check tried.</param>
    public static Page AddClearance(this Page page, Run run, Clearance? place) => page.AddClearance(
        run.Robot with { Scene = SceneOf(run) }, "in this run", run.Length(), time => run.Position(run.StepAt(time)).ToArray(),
        place, run.Time(run.StepAtTubeTime(place?.Time ?? 0)));

    /// <summary>The same along the centre of a tube of the robot's joints, and of one that it was changed from.</summary>
    public static Page AddClearance(this Page page, Robot robot, Tube joints, Clearance? place, Tube? before = null) =>
        page.AddClearance(
            robot, "on the tube's centre", joints.Duration, time => joints.At(time).Center,
            place, Math.Clamp(place?.Time ?? 0, 0, joints.Duration), before);

    private static Page AddClearance(
        this Page page, Robot robot, string where, double length, Func<double, double[]> pose, Clearance? place, double time,
        Tube? before = null)
    {
        bool hasScene = robot.Scene is { Obstacles.IsEmpty: false } && RobotShapes.WhyUnknown(robot) is null;
        if (place is not null)
        {
            page.MarkPlace(place, new Moment(hasScene ? PlotName : RobotPicture.Name, time));
        }

        if (!hasScene)
        {
            return page;
        }

        double[] times = [.. Plot.FrameTimes(length).Append(time).Distinct().Order()];
        (string Name, double[] Distances)[] lines = Distances(new ArmClearance(robot), Array.ConvertAll(times, at => pose(at)));
        Plot plot = new Plot("Clearance of the moving links", TubeSections.TimeLabel, "distance [mm]") { Name = PlotName }
            .Limit(0, "contact").Cursor(length);
        Array.ForEach(lines, line => plot.Line(times, line.Distances, line.Name));
        double[] nearest = [.. lines.Select(line => times[Array.IndexOf(line.Distances, line.Distances.Min())])];
        string[] old = before is null ? [] : LeastAlong(robot, before);
        page.Section("Clearance")
            .Paragraph($"The distance from the robot's moving links to its scene, {where}, at sampled times. " +
                "Contacts that the scene allows are left out." +
                (place is null ? "" : " The headline figure also counts the times between, and any trials or proof."))
            .Table(
                ["Obstacle", "Least distance", "When", .. old.Take(1).Select(_ => "Before the change")],
                lines.Select((line, row) => (string[])
                [
                    line.Name, Least(line.Distances), PlotUnits.Amount(nearest[row], "s"), .. old.Skip(row).Take(1),
                ]),
                row => lines[row].Distances.Min() <= 0,
                (row, column) => column == 2 ? new Moment(PlotName, nearest[row]) : null)
            .Figures(plot);
        return page;
    }

    private static string Least(double[] distances) => distances.Min() > 0 ? PlotUnits.Amount(distances.Min(), "mm") : "contact";

    private static string[] LeastAlong(Robot robot, Tube joints)
    {
        double[][] poses = Array.ConvertAll(Plot.FrameTimes(joints.Duration), time => joints.At(time).Center);
        return Array.ConvertAll(Distances(new ArmClearance(robot), poses), line => Least(line.Distances));
    }

    private static void MarkPlace(this Page page, Clearance place, Moment moment)
    {
        bool touches = !(place.Distance > 0);
        string label = touches ? "First contact" : "Least clearance";
        string distance = touches ? "contact" : Text.Inv($"{Math.Floor(place.Distance * 1e4) / 10} mm");
        page.Mark(moment with { Label = label, Axis = place.Link, Phrase = place.When })
            .Fact(
                $"{label}: {place.Link} and {place.Other}", $"{distance} {place.When}", moment with { Plot = RobotPicture.Name });
        if (page.View is { } view && place.OnOther.IsFinite && place.OnArm.IsFinite)
        {
            view.Curves.Add(new Curve(label.ToLowerInvariant(), [place.OnArm, place.OnOther], new Pen(Ink.Red, Width: 2.5)));
            view.Pins.Add(new Pin($"{place.Other}: {distance} {place.When}", place.OnOther, Ink.Red));
        }
    }

    /// <summary>For each obstacle that the robot must miss, or for the nearest of many, the distance at each pose [mm].</summary>
    private static (string Name, double[] Distances)[] Distances(ArmClearance arm, double[][] poses)
    {
        int[] moving = [.. Enumerable.Range(0, arm.Shapes.Length).Where(shape => arm.Shapes[shape].Link != LinkShape.Fixed)];
        double ToParts(IEnumerable<int> parts) => parts.SelectMany(_ => moving, (part, shape) => (Part: part, Shape: shape))
            .Aggregate(
                double.PositiveInfinity, (least, pair) => Math.Min(least, arm.ToObstacle(pair.Shape, pair.Part, least).Distance));
        double[] Along(Func<double> distance) => Array.ConvertAll(poses, pose =>
        {
            arm.SetPose(pose);
            return 1000 * distance();
        });
        ILookup<string, int> named = Enumerable.Range(0, arm.Obstacles.Length).ToLookup(part => arm.Obstacles[part].Name);
        IEnumerable<(string Name, double[] Distances)> lines = named.Count <= MostNamed && arm.Obstacles.Length <= MostParts
            ? named.Select(obstacle => (obstacle.Key, Along(() => ToParts(obstacle))))
            : [("the nearest", Along(() => arm.ToScene(movingOnly: true).Distance))];
        return [.. lines.Where(line => line.Distances.Any(double.IsFinite))];
    }
}
