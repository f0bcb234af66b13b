using System.CommandLine;
using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Geometry;
using SttLfd.Reports;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

internal sealed class JoinCommand : Workflow
{
    private readonly Argument<string[]> _tubes = new("TUBE")
    {
        Description = "Two or more tubes or controllers, in the order in which they run.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly CarriedRobot _robot = new();
    private readonly ChangeOutput _output = new();

    public JoinCommand()
        : base("join", "Join skills into one run, with a smooth way between them that goes round a scene.",
            "stt join pick.tube.json place.tube.json -o job.tube.json")
    {
        Add(_tubes);
        _output.AddTo(this);
        _robot.AddTo(this);
    }

    public override Result Run(Call call)
    {
        (Tube Tube, ControllerSpec? Spec)[] read = [.. call.Get(_tubes).Select(call.Files.ReadTubeOrController)];
        Tube[] tubes = [.. read.Select(file => file.Tube)];
        ControllerSpec? strictest = read.Select(file => file.Spec).MinBy(spec => spec?.ForceLimit);
        ControllerSpec[] inScene =
            [.. read.Select(file => file.Spec).OfType<ControllerSpec>().Where(spec => spec.Scene is not null)];
        ControllerSpec? heaviest = inScene.MaxBy(spec => spec.Payload);
        Robot? robot = _robot.ReadIfAny(call, tubes[0], heaviest);
        if (inScene.Length > 1 && robot!.Scene == heaviest!.Scene)
        {
            robot = robot with { Scene = Scene.Union([.. inScene.Select(spec => spec.Scene!)]) };
        }

        Robot[] stored = [.. read.Select(file => file.Spec?.Robot).OfType<Robot>()];
        robot = robot is null ? null : CarryingAll(robot, stored);
        TubeChange change = robot is null ? Joiner.Join(tubes)
            : Joiner.JoinInScene(tubes, robot, _robot.ReadTuning(call, heaviest), call.Cancellation);
        return _output.Finish(
            call, _robot, tubes[0], strictest, change, "",
            (joined, _) => TubeReport.Of(joined, change.Warnings, "Joined tube", change.Tried));
    }

    /// <summary>A shape counts for the whole run, so the robot carries what it does in any skill.</summary>
    private static Robot CarryingAll(Robot robot, Robot[] stored) => robot with
    {
        Attached = [.. stored.Prepend(robot).SelectMany(each => each.Attached).Distinct(SceneObstacle.Alike)],
        Hand = RobotShapes.IsBuiltInFr3(robot) && stored.Any(RobotShapes.HasFrankaHand) ? true : robot.Hand,
    };
}
