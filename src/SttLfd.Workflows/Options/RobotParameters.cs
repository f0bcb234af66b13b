using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using SttLfd.Feasibility;
using SttLfd.Formats.Model;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Storage;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

/// <summary>The options that change a robot's limits, timing and tool.</summary>
internal sealed class RobotParameters
{
    // These are carried over, or are too long to show.
    private static readonly string[] OfShapes = ["hand", "attached", "scene", "shapes"];

    private readonly OptionGroup<Robot> _ofAny = new OptionGroup<Robot>()
        .Choice<CommandKind>("--command", "What the robot accepts. Default: effort.", (robot, kind) =>
            robot with { Command = kind })
        .Numbers("--effort-limit", "E", "The torque or force limit, on top of gravity compensation [N·m or N].", (robot, limit) =>
            robot with { EffortLimit = limit })
        .Numbers("--speed-limit", "V", "The speed limit [rad/s or m/s].", (robot, limit) => robot with { SpeedLimit = limit })
        .Numbers("--acceleration-limit", "A", "The limit on commanded acceleration. A Franka's own limit holds too.",
            (robot, limit) => robot with { AccelerationLimit = limit })
        .Numbers("--jerk-limit", "J", "The limit on commanded jerk.", (robot, limit) => robot with { JerkLimit = limit })
        .Number("--effort-rate-limit", "R", "The limit on the rate of change of effort [N·m/s or N/s].", (robot, limit) =>
            robot with { EffortRateLimit = limit })
        .Number("--control-rate", "HZ", "The control rate.", (robot, rate) => robot with { ControlRate = rate })
        .Count("--delay", "Control periods from a measurement until its command acts. Default: 1.", (robot, delay) =>
            robot with { Delay = delay })
        .Number("--look-ahead", "M", "How far ahead of a differential drive's axle the steered point is.", (robot, ahead) =>
            robot with { LookAhead = ahead })
        .Number("--velocity-noise", "SD", "The standard deviation of the noise in measured velocity.", (robot, noise) =>
            robot with { VelocityNoise = noise })
        .Number("--position-noise", "SD", "The standard deviation of the noise in measured position.", (robot, noise) =>
            robot with { PositionNoise = noise })
        .Choice<TaskKind>(
            "--task", "What the tube holds. Default: an arm's joints, unless the axes are x, y, z or have an orientation.",
            (robot, task) => robot with { Task = task });

    private readonly OptionGroup<Robot> _ofServo = new OptionGroup<Robot>()
        .Number("--servo-lag", "S", "The time constant of a velocity or position servo.", (robot, lag) =>
            robot with { ServoLag = lag });

    private readonly OptionGroup<Robot> _ofChain = new OptionGroup<Robot>()
        .Numbers("--tool", "X,Y,Z", "The tool point beyond the tip.", (robot, tool) => robot with { Tool = tool })
        .Numbers("--tool-rpy", "R,P,Y", "How the tool is turned from the tip, as in URDF [rad].", (robot, angles) =>
            robot with { ToolRotation = angles })
        .Flag("--no-gravity-compensation", "The arm's own controller does not compensate gravity.", robot =>
            robot with { GravityCompensation = false });

    private readonly Option<string> _frame = Common.Word(
        "--frame", "LINK|POSE", "The frame of a tool's tube: a fixed link, or x,y,z[,qx,qy,qz,qw] in the arm's base frame.");

    public Option<IReadOnlyList<double>?> Posture { get; } =
        Common.Numbers("--posture", "Q", "For a tube of the tool: the joint positions near which to start.");

    public Option EffortLimit => _ofAny.Options.First(option => option.Name == "--effort-limit");

    public IEnumerable<Option> Options => [.. _ofAny.Options, .. _ofServo.Options, .. _ofChain.Options, _frame, Posture];

    /// <summary>Whether no other kind of command than positions was asked for.</summary>
    public static bool MayTakePositions(Call call) =>
        call.Parsed.GetResult("--command")?.Tokens is not [var kind]
        || kind.Value.Equals(StoredNames.Of(CommandKind.Position), StringComparison.OrdinalIgnoreCase);

    /// <summary>The robot with the given parameters. One that does not apply to this robot is refused.</summary>
    public Robot Read(Call call, Tube tube, Robot robot)
    {
        call.Refuse(
            call.Has(_frame) && !ToolTuner.Applies(tube, Apply(call, robot)) ? [_frame] : [],
            "goes with an arm, and a tube of its tool's position or pose.");
        robot = call.Get(_frame) is { } frame ? robot with { TubeFrame = PoseOf(frame, robot) } : robot;
        robot = Apply(call, robot).Validated();
        call.Refuse(
            robot.Command == CommandKind.Effort ? _ofServo.Options : [],
            $"is for a robot that takes velocities or positions. Say which with {Param.Command}, or leave it out.");
        call.Refuse(
            robot.Chain is null ? _ofChain.Options : [],
            $"is for an arm with a description. Give one with {Param.Robot:fr3} or {Param.Robot:F.urdf}, or leave it out.");
        call.Refuse(
            call.Has(Posture) && !ToolTuner.Applies(tube, robot) ? [Posture] : [],
            "goes with a tube of the tool's position or pose. A tube of the joints says where they start.");
        return robot;
    }

    /// <summary>A sentence for each stored parameter that another robot replaces, and that the user did not set.</summary>
    public IEnumerable<string> Differences(Call call, Robot stored, Robot other)
    {
        // The stored layout lists every parameter, so none is missed.
        JsonObject Figures(Robot robot) =>
            JsonSerializer.SerializeToNode(StoredRobot.From(Apply(call, robot)), StoredJson.Default.StoredRobot)!.AsObject();
        static string Shown(JsonNode? figure) => figure?.ToJsonString() ?? "none";
        static bool HasRotors(Robot arm) => arm.Chain is { HasRotors: true };
        JsonObject before = Figures(stored);
        JsonObject after = Figures(other);
        return before.Concat(after).Select(figure => figure.Key).Distinct().Except(["name", "inertia", .. OfShapes])
            .Where(key => !JsonNode.DeepEquals(before[key], after[key]))
            .Select(key => $"'{other.Name}' replaces the controller's own robot: " + key switch
            {
                "chain" when HasRotors(stored) && !HasRotors(other) =>
                    $"its description differs, and lacks the rotor inertia ({Param.Armature}).",
                "chain" => "its description differs.",
                _ => $"{key} is {Shown(after[key])}, and not {Shown(before[key])}.",
            });
    }

    private static ImmutableArray<double> PoseOf(string frame, Robot robot)
    {
        if (frame.Contains(',', StringComparison.Ordinal))
        {
            return [.. Common.ParseNumbers(frame, Param.Frame)];
        }

        if (robot.Links is not { } links)
        {
            throw new InputException(
                $"A controller does not hold the names of its robot's links. Name the robot with {Param.Robot}, or give "
                + $"{Param.Frame} a pose.");
        }

        if (links.Fixed.TryGetValue(frame, out Frame place))
        {
            return place.AsPose();
        }

        throw new InputException($"{Param.Frame} takes x,y,z[,qx,qy,qz,qw], or a link of '{robot.Name}' that does not move: " +
            $"{ReadErrors.List(links.Fixed.Keys)}.");
    }

    private Robot Apply(Call call, Robot robot) => _ofChain.Apply(call, _ofServo.Apply(call, _ofAny.Apply(call, robot))) with
    {
        Posture = [.. call.Get(Posture) ?? robot.Posture],
    };
}
