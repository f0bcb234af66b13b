using System.CommandLine;
using SttLfd.Control;
using SttLfd.Formats;
using SttLfd.Geometry;
using SttLfd.Robots;

namespace SttLfd.Workflows;

/// <summary>What a robot must keep clear of, and the shapes that are attached to it.</summary>
internal sealed class ShapeOptions
{
    private const string Hand = "hand", None = "none";

    private readonly Option<string[]> _shapes = new("--shape")
    {
        Description =
            $"The shape of a tool or load, in the tip's frame, or of a mobile base: a file as for {Param.Scene}, or a mesh. " +
            "'hand' is the Franka Hand. May be repeated.",
        HelpName = "F|hand|none",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly Option<string> _scene = Common.Word(
        "--scene", "F", "What the whole robot must keep clear of: JSON, URDF or MJCF, in the arm's base frame.");

    public IEnumerable<Option> Options => [_scene, _shapes];

    /// <summary>
    /// The robot with the scene and the shapes given. Each that is not given stays as <paramref name="stored"/> has it.
    /// </summary>
    public Robot Apply(Call call, Robot robot, Robot? stored)
    {
        robot = stored is null ? robot : robot with { Scene = stored.Scene, Attached = stored.Attached, Hand = stored.Hand };
        if (call.Get(_scene) is { } path)
        {
            Scene given = call.Files.Read(path, stream => SceneFile.Read(stream, path));
            robot = robot with { Scene = given is { Obstacles.IsEmpty: true, Allowed.IsEmpty: true } ? null : given };
        }

        robot = call.Get(_shapes) is [_, ..] shapes ? WithShapes(call, robot, shapes) : robot;
        if (robot.Scene is { } scene)
        {
            RobotShapes.RequireFit(robot, scene);
        }

        return robot;
    }

    /// <summary>These options as they were typed, for the next command.</summary>
    public static string[] Typed(Call call) =>
        ReportOptions.InvocationOf(call, [], null).Given(Param.Scene.Flag, Param.Shape.Flag);

    /// <summary>A controller in the scene, and with the attached shapes, of the robot that stands in for its own.</summary>
    public static ControllerSpec InSceneOf(Robot robot, ControllerSpec spec)
    {
        Robot placed = spec.Robot with { Scene = robot.Scene, Attached = robot.Attached, Hand = robot.Hand };
        return placed == spec.Robot || RobotShapes.WhyUnknown(placed) is not null ? spec : spec.With(robot: placed);
    }

    private static Robot WithShapes(Call call, Robot robot, string[] shapes)
    {
        if (robot is { Chain: null, IsBase: false })
        {
            throw new InputException(
                $"{Param.Shape} is for a mobile base, or an arm with a description. Name it with {Param.Robot}.");
        }

        if (shapes.Contains(Hand) && (shapes.Contains(None) || !RobotShapes.IsBuiltInFr3(robot)))
        {
            throw new InputException(
                $"{Param.Shape} hand goes with {Param.Robot:fr3}, and not with {Param.Shape} none. "
                + "A description has its own hand.");
        }

        var attached = new Scene(shapes.Except([Hand, None]).SelectMany(path => PartsOf(call, path)));
        bool? hand = shapes.Contains(Hand) || shapes.Contains(None) ? shapes.Contains(Hand) : robot.Hand;
        return robot with { Attached = attached.Obstacles, Hand = hand };
    }

    /// <summary>A file's unnamed shapes go by its own name, so that they are not taken for the scene's.</summary>
    private static ImmutableArray<SceneObstacle> PartsOf(Call call, string path)
    {
        Scene parts = call.Files.Read(path, stream => SceneFile.Read(stream, path, Path.GetFileNameWithoutExtension(path)));
        return parts.Allowed.IsEmpty && parts.Obstacles.All(part => part.Shape.Kind != ShapeKind.Plane)
            ? parts.Obstacles
            : throw new InputException($"{path}: planes and allowed contacts belong in the scene, and not in a shape.");
    }
}
