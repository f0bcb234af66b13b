using System.CommandLine;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Formats;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

/// <summary>The robot options: which robot, its parameters, the loads that it must withstand, and how to tune it.</summary>
/// <param name="carried">Whether --payload and --disturbance are the actual loads of a run, and not bounds to tune for.</param>
internal sealed class RobotOptions(bool carried = false)
{
    private readonly Option<string> _robot = Common.Word(
        "--robot", "fr3|omni|diff|F.urdf",
        "The Franka Research 3, a holonomic base, a differential drive, or any serial arm in URDF or MJCF.");

    private readonly Option<string> _tip = Common.Word("--tip", "LINK", "The URDF's link that carries the tool.");
    private readonly Option<IReadOnlyList<double>?> _armature =
        Common.Numbers("--armature", "A", "The rotor inertia that a URDF leaves out [kg·m²].");
    private readonly Option<IReadOnlyList<double>?> _inertia =
        Common.Numbers("--inertia", "M", $"With no {Param.Robot}: a rough inertia per axis.");

    private readonly RobotParameters _figures = new();
    private readonly ShapeOptions _shapes = new();
    private readonly Option<double?> _payload = Common.Number(
        "--payload", "KG", carried
            ? "The load carried. Default: none." : "The largest payload that the controller must withstand.");

    private readonly Option<IReadOnlyList<double>?> _disturbance = Common.Numbers(
        "--disturbance", "D", carried
            ? "The bound of a random external torque or force per axis." : "The largest external torque or force per axis.");

    private readonly TuningOptions _tuning = new();

    public IEnumerable<Option> Loads => [_payload, _disturbance];

    /// <summary>The scene, and the shapes that are attached.</summary>
    public IEnumerable<Option> OfClearance => _shapes.Options;

    /// <summary>The options that only tuning can act on.</summary>
    public IEnumerable<Option> OfTuning => [_figures.Posture, .. _tuning.Options];

    public void AddTo(Command command)
    {
        Array.ForEach<Option>(
            [_robot, _tip, _armature, _inertia, .. _figures.Options, .. _shapes.Options, .. Loads], command.Add);
        _tuning.AddTo(command);
    }

    public bool AsksForHardware(Call call) => _tuning.AsksForHardware(call);

    public bool DisturbanceGiven(Call call) => call.Has(_disturbance);

    /// <summary>Whether the user named a robot.</summary>
    public bool Given(Call call) => call.Has(_robot) || call.Has(_inertia);

    /// <summary>The robot, for a tube that says how many axes a base or a robot without a model has.</summary>
    /// <param name="call">The command line.</param>
    /// <param name="tube">The motion.</param>
    /// <param name="stored">
    /// A controller's robot. It keeps its parameters unless another one is named; null if one must be.
    /// </param>
    /// <param name="warn">Receives a warning for each parameter that another robot replaces.</param>
    public Robot ReadRobot(Call call, Tube tube, Robot? stored = null, Action<string>? warn = null)
    {
        string? name = call.Get(_robot);
        if (name is not null && call.Has(_inertia))
        {
            throw new InputException(
                $"{Param.Inertia} stands for a robot that has no description. Give it or {Param.Robot}, not both.");
        }

        if (name is null or "fr3" or "omni" or "diff" && (call.Has(_tip) || call.Has(_armature)))
        {
            throw new InputException(
                $"{Param.Tip} and {Param.Armature} go with a URDF: {Param.Robot:F.urdf}. For a point beyond the tip, "
                + $"use {Param.Tool}.");
        }

        Robot robot = name switch
        {
            null when call.Get(_inertia) is { } inertia => stored is { Chain: null, IsBase: false }
                ? stored with { Inertia = [.. inertia] }
                : Robot.FromInertia(tube.Axes, inertia, [double.PositiveInfinity]),
            null => stored ?? throw new InputException(
                $"Name the robot: {Param.Robot:fr3}, omni, diff or F.urdf; or, with no model, "
                + $"{Param.Inertia:M} {Param.EffortLimit:E}."),
            "fr3" => Robot.Fr3(),
            "omni" => Robot.Omni(tube.Axes),
            "diff" => Robot.Differential(),
            _ when Path.Exists(name) || Path.HasExtension(name) => WithEfforts(call, Robot.FromChain(ReadChain(call, name))),
            _ => throw new InputException($"There is no built-in robot '{name}'. Choose fr3, omni or diff, or give a URDF file."),
        };
        robot = name is not null || stored is null ? AsRecorded(call, tube, robot, warn) : robot;
        bool same = name is not null && stored is not null && IsSame(robot, stored, call.Has(_armature));
        robot = _figures.Read(call, tube, same ? stored! with { Links = robot.Links, Shapes = robot.Shapes } : robot);

        // A controller's own robot has been bound to its tube.
        bool tuned = stored is not null && (same || name is null);
        robot = tuned || stored is { Task: TaskKind.Joints } ? robot : ToolBinding.Bound(tube, robot, warn);
        if (stored is not null && warn is not null && !same)
        {
            _figures.Differences(call, stored, robot).ToList().ForEach(warn);
        }

        robot = _shapes.Apply(call, robot, stored);
        if (name is not null && robot.Shapes is { Missing.IsEmpty: false })
        {
            call.Terminal.Note($"The arm's clearance cannot be checked: {RobotShapes.WhyUnknown(robot)}.");
        }

        return robot;
    }

    /// <summary>The payload, the disturbance, and any tuning options: those given, or else a controller's.</summary>
    public TuneOptions ReadTuning(Call call, ControllerSpec? stored = null)
    {
        TuneOptions usual = stored is null ? new() : Tuner.WishesOf(stored);
        return _tuning.Apply(call, usual with
        {
            Lenient = false,
            Payload = call.Get(_payload) ?? usual.Payload,
            Disturbance = [.. call.Get(_disturbance) ?? usual.Disturbance],
        });
    }

    /// <summary>An MJCF model often has no actuators, or ones without a range. No verdict on such an arm is certified.</summary>
    private Robot WithEfforts(Call call, Robot robot)
    {
        if (robot.Links is not { IsMjcf: true } || robot.EffortLimit.All(double.IsFinite) || call.Has(_figures.EffortLimit))
        {
            return robot;
        }

        ImmutableArray<double> limits = [.. OwnWeight.Efforts(robot.Chain!).Zip(robot.EffortLimit, (weight, stated) =>
            double.IsFinite(stated) || weight == 0 ? stated : Text.Rounded(weight, Math.Floor))];
        call.Terminal.Warn("The model does not limit every joint's effort, so what the arm's own weight takes at full stretch " +
            $"stands in: {Text.PerAxis(limits, Text.Brief)}. Give the drives' own with {Param.EffortLimit}.");
        return robot with { EffortLimit = limits };
    }

    /// <summary>
    /// A LeRobot arm's data set gives the parameters that its description lacks. Options still come after them.
    /// </summary>
    private static Robot AsRecorded(Call call, Tube tube, Robot robot, Action<string>? warn)
    {
        if (tube.Origin.Recording?.Arm is not { } arm || robot.IsBase || robot.Chain?.Franka is not null)
        {
            return robot;
        }

        robot = RecordedReach.Allowing(robot, tube, warn);
        return RobotParameters.MayTakePositions(call) ? RecordedServo.Timed(robot, arm) : robot;
    }

    private Chain ReadChain(Call call, string path)
    {
        Chain chain =
            call.Files.Read(path, stream => RobotDescription.ReadFrom(stream, path, call.Get(_tip), call.Get(_armature)));
        if (call.Has(_armature) || chain.Franka is not { } franka || chain.HasRotors)
        {
            return chain;
        }

        call.Terminal.Warn($"The description holds no rotor inertia, so the FR3's is taken. {Param.Armature} gives another.");
        return franka.WithRotors();
    }

    /// <summary>
    /// Whether a name stands for the stored robot. A URDF holds no rotor inertia, so that counts only if given.
    /// </summary>
    private static bool IsSame(Robot named, Robot stored, bool withRotors)
    {
        IEnumerable<Joint> Joints(Robot robot) =>
            robot.Chain?.Joints.Select(joint => withRotors ? joint : joint with { Armature = 0 }) ?? [];
        return (named.Name, named.IsBase, named.Chain?.Tip) == (stored.Name, stored.IsBase, stored.Chain?.Tip)
            && Joints(named).SequenceEqual(Joints(stored));
    }
}
