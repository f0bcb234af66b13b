using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Reports.Sections;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Reports.Views;

/// <summary>Fills the 3D view of a tube or of a run.</summary>
internal static class RobotViews
{
    /// <summary>The half-side of the cube that stands for an object, as a fraction of the motion's.</summary>
    private const double ObjectSize = 0.04;

    /// <summary>A tube's centre as a motion.</summary>
    /// <param name="tube">The tube.</param>
    /// <param name="robot">Its robot, if known.</param>
    /// <param name="places">Reads its axes.</param>
    /// <param name="joints">The arm's tube in joints; null to show no arm.</param>
    public static RobotView Of(Tube tube, Robot? robot, ToolPlaces places, Tube? joints)
    {
        double[] frames = Plot.FrameTimes(tube.Duration);
        TubeSection[] sections = places.Sections(tube);
        var view = new RobotView(robot?.Name ?? "The tube", places, tube.Duration)
        {
            Tool = Array.ConvertAll(frames, time => places.TubeFrame * places.At(tube.At(time).Center)),
            Tube = Placed(sections, places),
        };
        view.AddRobot(robot, joints is null ? null : Array.ConvertAll(frames, time => joints.At(time).Center));
        view.AddTaught(tube, besideARun: false);
        view.AddCurve("centre", sections.Select(section => section.Center), Pen.Center with { Width = 2 });
        view.AddScene(robot?.Scene);
        return view;
    }

    public static RobotView Of(Run run, ToolPlaces places)
    {
        int[] frames = Array.ConvertAll(Plot.FrameTimes(run.Length()), run.StepAt);
        TubeSection[] sections = places.Sections(run);
        Vec3 ToolAt(int step) => places.At(run.InTube(step));
        var view = new RobotView(run.Robot.Name, places, run.Length())
        {
            Tool = Array.ConvertAll(frames, step => places.TubeFrame * ToolAt(step)),
            Tube = Placed(sections, places),
        };
        view.AddRobot(run.Robot, Array.ConvertAll(frames, step => run.Position(step).ToArray()));
        view.AddTaught(run.Tube, besideARun: true);
        view.AddCurve("centre", sections.Select(section => section.Center), Pen.Center);
        view.AddCurve("run", run.EvenSteps().Select(ToolAt), Pen.Run with { Width = 1.8 });
        if (run.Exit is { } exit)
        {
            view.Pins.Add(new Pin("first exit", places.TubeFrame * ToolAt(run.StepAt(exit.Time)), Ink.Red));
        }

        foreach ((int index, MovingObstacle obstacle) in run.Encounter is null ? [] : run.Scenario.Obstacles.Index())
        {
            Vec3[] corners = Corners(new Frame(places.TubeFrame.Axes, default), obstacle.HalfExtents);
            view.Solids.Add(new Solid("obstacles", corners, obstacle.Radius, Ink.Red)
            {
                Track = Array.ConvertAll(frames, step => places.TubeFrame * run.Encounter!.CenterAt(step, index)),
                Opacity = Solid.OfObstacle,
            });
        }

        view.AddScene(ClearanceSections.SceneOf(run));
        return view;
    }

    /// <summary>Adds a line whose points are in the tube's frame.</summary>
    public static void AddCurve(
        this RobotView view, string label, IEnumerable<Vec3> points, Pen pen, int? demonstration = null) =>
        view.Curves.Add(new Curve(label, [.. points.Select(point => view.Places.TubeFrame * point)], pen, demonstration));

    /// <summary>The corners of a box, each once.</summary>
    public static Vec3[] Corners(Frame frame, Vec3 half)
    {
        static double Side(int corner, int bit) => (corner & bit) == 0 ? -1 : 1;
        return [.. Enumerable.Range(0, 8)
            .Select(corner => frame * new Vec3(Side(corner, 1) * half.X, Side(corner, 2) * half.Y, Side(corner, 4) * half.Z))
            .Distinct()];
    }

    private static TubeSection[] Placed(TubeSection[] sections, ToolPlaces places) =>
        [.. Hulls.Needed(sections).Select(section => section.Placed(places.TubeFrame))];

    /// <summary>The demonstrations and the objects.</summary>
    private static void AddTaught(this RobotView view, Tube tube, bool besideARun)
    {
        ToolPlaces places = view.Places;
        foreach (Recording recording in Recording.Drawn(tube, besideARun))
        {
            view.AddCurve(recording.Label, places.Along(recording.Path, tube.Axes), recording.Pen, recording.Row);
        }

        view.Note(
            places.IsOfJoints ? "The tube is drawn as the places that its joints' bounds allow the tool, to first order." : "");
        double size = ObjectSize * view.Tool.Max(point => point.IsFinite ? (point - view.Tube[0].Center).Length : 0);
        foreach (TubeObject one in tube.Objects?.Objects ?? [])
        {
            Frame pose = places.TubeFrame * new Frame(one.Pose.Orientation.ToMatrix(), one.Pose.Position);
            view.Solids.Add(new Solid("objects", Corners(pose, new Vec3(size, size, size)), 0, Ink.Green));
            view.Pins.Add(new Pin(one.Name, pose.Origin, Ink.Green));
        }

        view.Note(tube.Objects is null ? "" : "A cube marks the pose of each object, and not its size.");
    }
}
