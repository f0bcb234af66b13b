using System.Diagnostics.CodeAnalysis;
using System.Text;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>A tuned controller as it is stored: the tube, the gains, the robot, and what tuning assumed. Immutable.</summary>
public sealed record ControllerSpec
{
    internal ControllerSpec(
        Tube tube, Robot robot, Gains gains, double payload = 0, IReadOnlyList<double>? disturbance = null,
        Tube? jointPath = null)
    {
        Robot = ToolSpace.Matched(tube, robot).Validated();
        Tube = FollowsTool ? tube : tube.AsTunedFor(Robot);
        JointTube = FollowsTool ? jointPath ?? JointPlan.For(tube, Robot, gains.Law) : Tube;
        Cycles.RequireClosed(JointTube, Tube.Origin.Cycle);
        Gains = gains.Validated(Robot.Axes);
        AccelerationLimits.Require(Gains, Robot, JointTube);
        Payload = Require.NotNegative(payload, $"The payload ({Param.Payload})");
        Disturbance =
            Require.PerAxis(disturbance ?? [0], Robot.Axes, $"The disturbance ({Param.Disturbance})", Require.NotNegative);
        for (int axis = 0; axis < Robot.Axes; axis++)
        {
            if (Gains.Effort[axis] > Robot.EffortLimit[axis])
            {
                throw new InputException(
                    $"The effort gain of '{JointTube.Space[axis].Name}', {Text.Exact(Gains.Effort[axis])}, is above the " +
                    $"robot's limit of {Text.Exact(Robot.EffortLimit[axis])}. Lower {Param.WallEffort}, " +
                    $"or raise {Param.EffortLimit}.");
            }
        }
    }

    /// <summary>The tube, with its axes in the order of the robot's joints, or those of its tool.</summary>
    public Tube Tube { get; }

    /// <summary>
    /// For a tube of the tool, the path planned for the joints, on the same clock; else <see cref="Tube"/> itself.
    /// </summary>
    public Tube JointTube { get; }

    /// <summary>The robot that it was tuned for.</summary>
    public Robot Robot { get; }

    /// <inheritdoc cref="Robot.Scene"/>
    internal Geometry.Scene? Scene => Robot.Scene;

    /// <summary>The law and its gains, with one value for each axis.</summary>
    public Gains Gains { get; }

    /// <summary>The maximum load that it must withstand [kg].</summary>
    public double Payload { get; }

    /// <summary>The maximum outside effort that it must withstand, per axis.</summary>
    public ImmutableArray<double> Disturbance { get; }

    /// <summary>The start and the bounds that its verdict is about. Change them with <c>with</c> to check it on others.</summary>
    public Terms Terms { get; init => field = Require.NotNull(value).Validated(JointTube.Space, Tube, Robot, Payload); } = new();

    /// <summary>Whether the gains are soft enough for a real arm, with flexible joints, and not only for a rigid one.</summary>
    public bool Hardware { get; internal init; }

    /// <summary>How the gains were chosen; null if that is not known.</summary>
    internal GainChoice? Choice { get; init; }

    /// <summary>Whether the tube's clock waits while the robot is held back.</summary>
    public bool WaitWhenHeld { get; init; }

    /// <summary>The run stops when the force at the tool is this much more than was taught [N]; infinite for no limit.</summary>
    public double ForceLimit { get; init => field = Require.Limit(value, $"The force limit ({Param.ForceLimit})"); } =
        double.PositiveInfinity;

    /// <summary>
    /// Whether it takes no step without <see cref="Controller.SetWrench"/>. For a force limit alone, a torque-driven arm with a
    /// description can go by its own effort.
    /// </summary>
    public bool NeedsWrench =>
        Tube.Force is not null || (WatchesForce && Robot is not { Command: CommandKind.Effort, Chain: not null });

    /// <summary>Whether it keeps or limits a force.</summary>
    internal bool WatchesForce => Tube.Force is not null || double.IsFinite(ForceLimit);

    /// <summary>The same motion and gains with another taught force, or none, and another limit.</summary>
    internal ControllerSpec WithForce(ForceTube? force, double limit) =>
        Rebuilt(Tube.WithOrigin(Tube.Origin with { Force = force }), Robot, JointTube) with { ForceLimit = limit };

    /// <summary>
    /// Whether the tube holds the tool's position or pose. Gains, states and commands go by the joints all the same.
    /// </summary>
    internal bool FollowsTool => Robot.Task != TaskKind.Joints;

    /// <summary>The controller that follows <see cref="JointTube"/> itself.</summary>
    internal ControllerSpec InJoints => FollowsTool ? Rebuilt(JointTube, Robot with { Task = TaskKind.Joints }, null) : this;

    /// <summary>
    /// The reverse of <see cref="InJoints"/>: this controller, for the tool tube along which its own tube was planned.
    /// </summary>
    internal ControllerSpec Following(Tube tool, TaskKind task) => Rebuilt(tool, Robot with { Task = task }, Tube);

    /// <summary>The same controller with some parts changed, and nothing retuned.</summary>
    internal ControllerSpec With(
        Tube? tube = null, Robot? robot = null, Gains? gains = null, double? payload = null,
        IReadOnlyList<double>? disturbance = null)
    {
        tube = tube ?? Tube;
        robot = robot ?? Robot;
        bool samePath = tube == Tube && robot.Chain == Robot.Chain && robot.Validated().ToolFrame == Robot.ToolFrame
            && robot.TubeFrame.SequenceEqual(Robot.TubeFrame);
        return Rebuilt(tube, robot, samePath ? JointTube : null, gains, payload, disturbance);
    }

    private ControllerSpec Rebuilt(
        Tube tube, Robot robot, Tube? jointPath, Gains? gains = null, double? payload = null,
        IReadOnlyList<double>? disturbance = null) =>
        new(tube, robot, gains ?? Gains, payload ?? Payload, disturbance ?? Disturbance, jointPath)
        {
            Terms = Terms.Retimed(Tube, tube),
            ForceLimit = ForceLimit,
            Hardware = Hardware,
            Choice = Choice,
            WaitWhenHeld = WaitWhenHeld,
        };

    [SuppressMessage("Style", "IDE0051", Justification = Records.CalledByToString)]
    private bool PrintMembers(StringBuilder builder) => Records.PrintMembers(this, builder);
}
