using System.CommandLine;
using System.Text.Json.Nodes;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Gazebo;
using SttLfd.Ros2;
using SttLfd.Ros2.Dds;
using SttLfd.Ros2.Drivers;
using SttLfd.Ros2.Running;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

internal sealed class ExportCommand : Workflow
{
    private const double UsualRate = 20, UsualLeadIn = 5;

    private readonly Argument<string> _file =
        new("TUBE|CONTROLLER") { Description = "What to export; a world needs a controller." };
    private readonly Option<string> _output =
        Common.Output("F", "F.yaml or F.mcap for the centre as a JointTrajectory; F.sdf for a Gazebo world.");
    private readonly Option<string> _joints =
        Common.Word("--joints", "A,B", "The robot's names for the joints, as JOINT=AXIS. Default: the axes' names.");
    private readonly Option<double?> _rate =
        Common.Number("--rate", "HZ", "Points per second. Default: 20, or as many as it takes to stay inside the tube.");
    private readonly Option<double?> _leadIn =
        Common.Number("--lead-in-time", "S", "The time that the robot gets to reach the first point. Default: 5.");
    private readonly Option<string> _topic =
        Common.Word("--topic", "TOPIC", "The trajectory controller's topic. Default: that of ros2_control, or a UR's.");
    private readonly Option<double?> _payload =
        Common.Number("--payload", "KG", "For a Gazebo world: the load that the arm carries.");
    private readonly Option<IReadOnlyList<double>?> _start =
        Common.Numbers("--start", "X", "For a Gazebo world: where the arm stands. Default: the tube's start.");

    public ExportCommand()
        : base("export", "Write a tube's centre as a ROS 2 JointTrajectory, or a controller's Gazebo world.",
            "stt export stack.tube.json -o stack.yaml")
    {
        Add(_file);
        Array.ForEach<Option>([_output, _joints, _rate, _leadIn, _topic, _payload, _start], Add);
    }

    public override Result Run(Call call)
    {
        string path = call.Get(_output)!, kind = Path.GetExtension(path).ToLowerInvariant();
        Option[] unused = kind switch
        {
            ".yaml" or ".yml" or ".mcap" => [_payload, _start],
            ".sdf" => [_joints, _rate, _leadIn, _topic],
            _ => throw new InputException(
                $"{path}: the name must end in .yaml or .mcap for a JointTrajectory, or in .sdf for a Gazebo world."),
        };
        call.Refuse(unused, $"does not apply to a {kind} file. Leave it out.");
        (Tube tube, ControllerSpec? spec) = call.Files.ReadTubeOrController(call.Get(_file));
        if (tube.Force is not null || spec is { WatchesForce: true })
        {
            throw new InputException(
                $"A {kind} file cannot keep or limit a force, so the robot would push blindly. To export the motion alone, learn "
                + $"without {Param.Wrench} and tune without {Param.ForceLimit}.");
        }

        if (kind != ".sdf")
        {
            Cycles.RequireWhole(tube, "a trajectory");
            WaitMark.Refuse(tube, "a trajectory");
            ClearanceOutput.RefuseHit(spec, call.Cancellation);
        }

        (string what, string[] next) = kind == ".sdf"
            ? WriteWorld(call, spec, path)
            : WriteTrajectory(call, spec?.JointTube ?? tube, spec, path, kind == ".mcap");
        if (!tube.ChannelNames.IsEmpty)
        {
            call.Terminal.Warn($"{path} leaves out the tube's channels: {string.Join(", ", tube.ChannelNames)}.");
        }

        return new Exported(path, what) { Next = next };
    }

    private (string What, string[] Next) WriteWorld(Call call, ControllerSpec? spec, string path)
    {
        if (spec is null)
        {
            throw new InputException($"{call.Get(_file)} is a tube, but a world needs a controller. Make one with {Verb.Tune}.");
        }

        var scenario = new Scenario { Payload = call.Get(_payload) ?? 0, Start = [.. call.Get(_start) ?? []] };
        string world =
            GazeboWorld.ForController(
                spec.Robot, scenario, call.Get(_file), ClosedLoop.StartOf(spec.JointTube, scenario).Position);
        call.Files.WriteText(path, writer => writer.Write(world));
        return ($"a Gazebo world in which {call.Get(_file)} drives '{spec.Robot.Name}'", ["gz", "sim", "-s", "-r", path]);
    }

    /// <summary>A trajectory that stays inside the tube as it will be run, and within a known robot's limits.</summary>
    private JointTrajectory Safe(Call call, Tube tube, ImmutableArray<string> joints, ControllerSpec? spec)
    {
        (JointTrajectory Points, TrajectoryCheck Check) At(double rate)
        {
            var points = new JointTrajectory(tube, joints, rate, call.Get(_leadIn) ?? UsualLeadIn);
            return (points, new TrajectoryCheck(points, tube, spec?.Robot, call.Cancellation));
        }

        double asked = call.Get(_rate) ?? UsualRate, rate = asked;
        (JointTrajectory trajectory, TrajectoryCheck check) = At(rate);
        (double error, int axis, double time) = check.Stray;
        while (!check.StaysInside)
        {
            (trajectory, check) = At(rate = Math.Ceiling(2 * rate));
        }

        string stray = $"At a rate of {Text.Exact(asked)} Hz, '{tube.Space[axis].Name}' would stray by {Text.Brief(error)} " +
            $"half-widths between the points at {Text.Brief(time)} s, where {Text.Exact(TrajectoryCheck.Share)} is allowed.";
        string retime = Terminal.CommandLine(["stt", "retime", call.Get(_file), "-o", "slower.tube.json"]);
        string? fault = null;
        if (check.OutOfRange is { } far)
        {
            fault = $"The robot cannot run this: {far}. Move the path with {Verb.Adapt}.";
        }
        else if (rate > asked && call.Has(_rate))
        {
            fault = $"{stray} Give {Param.Rate.Is(Text.Exact(rate))}.";
        }
        else if (check.TooFast is { } fast)
        {
            fault = $"The robot cannot run this: {fast}. Slow it with `{retime}`, and tune again.";
        }

        if (fault is null && rate > asked)
        {
            call.Terminal.Note($"{stray} The rate is {Text.Exact(rate)} Hz instead.");
        }

        return fault is null ? trajectory : throw new InputException(fault);
    }

    private (string What, string[] Next) WriteTrajectory(Call call, Tube tube, ControllerSpec? spec, string path, bool bag)
    {
        if (spec is { Robot.IsBase: true })
        {
            throw new InputException(
                $"{call.Get(_file)} is for a base, which takes no JointTrajectory. Drive it with {Verb.Run}.");
        }

        // A description or --joints says that the axes are joints, as a gantry's x, y and z are.
        if (spec?.Robot.Chain is null && !call.Has(_joints) && tube.Space.Axes.Any(axis => axis.LastWord() is "x" or "y" or "z"))
        {
            throw new InputException(
                $"The axes {string.Join(", ", tube.Space.Names)} look like a place, but a JointTrajectory needs joints. " +
                $"Tune the tube for an arm, with {Param.Task}, and export the controller. " +
                $"If they are joints, name them with {Param.Joints}.");
        }

        ImmutableArray<string> axes = [.. tube.Space.Names], joints = spec is null ? axes : JointOrder.UsualNames(spec);
        if (call.Has(_joints))
        {
            joints = JointOrder.Match(Ros2Options.Names(call.Get(_joints)), joints, axes).InAxesOrder;
        }

        JointTrajectory trajectory = Safe(call, tube, joints, spec);
        (string topic, string? whose) = call.Get(_topic) is { } told ? (RosNames.Topic(told), null)
            : TrajectoryCommands.TopicFor(joints, Environment.GetEnvironmentVariable("ROS_DISTRO"));
        using var yaml = new StringWriter();
        if (bag)
        {
            call.Files.Write(path, stream => trajectory.WriteMcap(stream, topic));
        }
        else
        {
            trajectory.WriteYaml(yaml);
            call.Files.WriteText(path, writer => writer.Write(yaml.GetStringBuilder()));
        }

        (string[] next, string? onHumble) = bag ? TrajectoryCommands.ForBag(path)
            : TrajectoryCommands.ForYaml(path, yaml.GetStringBuilder().Length, topic);
        Array.ForEach([.. new[] { whose, onHumble }.OfType<string>()], call.Terminal.Note);
        return ($"a JointTrajectory of {Text.Count(trajectory.Points, "point")} for {string.Join(", ", joints)}", next);
    }

    private sealed class Exported(string path, string what) : Result
    {
        public override JsonObject ToJson() => new()
        {
            ["file"] = path,
            ["holds"] = what,
            ["warnings"] = Json.Array(Warnings),
        };

        internal override void Print(Terminal terminal) => terminal.Line($"{path}: {what}.");
    }
}
