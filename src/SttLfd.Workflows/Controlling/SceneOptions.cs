using System.CommandLine;
using SttLfd.Control;
using SttLfd.Simulation;

namespace SttLfd.Workflows;

/// <summary>The moving obstacles of a simulated run, and how the controller is to avoid them.</summary>
internal sealed class SceneOptions
{
    private readonly Option<string[]> _spheres = ObstacleText.Repeated(
        "--obstacle", "X,R[@V]", "A sphere to avoid: its centre at first, its radius, and its velocity if it moves.");

    private readonly Option<string[]> _boxes = ObstacleText.Repeated(
        "--box", "X:H[@V]", "A box to avoid: its centre at first, half its side along each axis, and its velocity.");

    private readonly OptionGroup<AvoidanceOptions> _avoidance = new OptionGroup<AvoidanceOptions>()
        .Number("--clearance", "D", "The distance to keep from every obstacle. It must cover a base's size. Default: 0.",
            (options, gap) => options with { Clearance = gap })
        .Number("--give-way", "D", "How far the tube may move aside. With 0 the robot only waits.", (options, way) =>
            options with { GiveWay = way })
        .Number("--patience", "S", "How long the robot may wait for obstacles. Default: 120.", (options, time) =>
            options with { Patience = time });

    public void AddTo(Command command)
    {
        command.Add(_spheres);
        command.Add(_boxes);
        _avoidance.AddTo(command);
    }

    public Scenario Apply(Call call, ControllerSpec spec, Scenario scenario)
    {
        MovingObstacle[] obstacles =
            [.. Read(call, spec, _spheres, ObstacleText.Sphere), .. Read(call, spec, _boxes, ObstacleText.Box)];
        call.Refuse(
            obstacles.Length == 0 ? _avoidance.Options : [],
            $"says how to avoid obstacles, but there are none. Add {Param.Obstacle} or {Param.Box}.");
        if (obstacles.Length > 0 && spec.Robot.Chain is not null && Robots.RobotShapes.WhyUnknown(spec.Robot) is { } why)
        {
            call.Terminal.Warn($"Only the tool point is kept clear and judged, and not the links: {why}.");
        }

        if (obstacles.Length > 0 && Robots.RobotShapes.MayHaveHand(spec.Robot))
        {
            call.Terminal.Warn(Robots.RobotShapes.RoomForHand);
        }

        AvoidanceOptions avoidance = _avoidance.Apply(call, new AvoidanceOptions()).Validated();
        return scenario with { Obstacles = [.. obstacles], Avoidance = avoidance };
    }

    private static IEnumerable<MovingObstacle> Read(
        Call call, ControllerSpec spec, Option<string[]> option, Func<string, string, Tubes.Obstacle> parse) =>
        (call.Get(option) ?? []).Select(text =>
        {
            int axes = CollisionPoint.AxesOf(spec.Tube, spec.Robot);
            string[] parts = text.Split('@', 2);
            Tubes.Obstacle shape = parse(parts[0], option.AsParam());
            double[] velocity = parts.Length > 1 ? Common.ParseNumbers(parts[1], option.AsParam()) : new double[axes];
            return shape.Center.Length == axes && velocity.Length == axes
                ? MovingObstacle.Box(shape.Center.AsSpan(), shape.HalfExtents.AsSpan(), velocity, shape.Radius)
                : throw new InputException(
                    $"{option.AsParam()} takes {option.HelpName}, where X and V have {Text.Count(axes, "number")} each" +
                    $"{(spec.Robot.Chain is null ? "" : ", the x, y and z of the arm's base frame")}; '{text}' does not.");
        });
}
