using System.Diagnostics.CodeAnalysis;
using System.Text;
using SttLfd.Geometry;
using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>What a robot accepts each cycle.</summary>
public enum CommandKind
{
    /// <summary>Torque, force or acceleration.</summary>
    Effort,

    /// <summary>A velocity, which its own servo follows.</summary>
    Velocity,

    /// <summary>A position, which its own servo follows.</summary>
    Position,
}

/// <summary>What the tube that a robot follows holds.</summary>
public enum TaskKind
{
    /// <summary>The robot's own axes. An arm takes a tube with an orientation for a <see cref="Pose"/> all the same.</summary>
    Joints,

    /// <summary>The x, y and z of an arm's tool, in its base frame.</summary>
    Position,

    /// <summary>The position and then the orientation of an arm's tool.</summary>
    Pose,
}

/// <summary>
/// A robot's limits and timing, and its description if there is one. Start from a factory and change parameters with <c>with</c>.
/// A per-axis parameter takes one value for all axes or one for each; a limit that is not known is infinite.
/// </summary>
public sealed record Robot
{
    /// <summary>
    /// Sensor noise is taken never to pass this many standard deviations, so that it has a bound that proofs can use.
    /// </summary>
    internal const double NoiseBound = 4;

    /// <summary>Tuning holds n × n matrices for n axes.</summary>
    private const int MostAxes = 1000;

    internal Robot(string name, int axes, Chain? chain)
    {
        Name = name;
        Axes = axes;
        Chain = chain;
    }

    /// <summary>What reports call it.</summary>
    public string Name { get; init => field = Require.NotNull(value); }

    /// <summary>The number of joints or directions that it is commanded in.</summary>
    public int Axes { get; }

    /// <summary>The arm's description. It serves tuning, checking and simulation; no controller holds its dynamics.</summary>
    public Chain? Chain { get; internal init; }

    /// <summary>The maximum effort per axis, τ̄, on top of any gravity compensation [N·m, N or m/s²].</summary>
    public ImmutableArray<double> EffortLimit { get; init => field = value.OrEmpty(); } = [double.PositiveInfinity];

    /// <summary>The maximum speed per axis [rad/s or m/s].</summary>
    public ImmutableArray<double> SpeedLimit { get; init => field = value.OrEmpty(); } = [double.PositiveInfinity];

    /// <summary>
    /// The maximum acceleration per axis [rad/s² or m/s²]: of velocity and position commands, or under efforts of the motion that
    /// is followed. Tuning adds a Franka's own.
    /// </summary>
    public ImmutableArray<double> AccelerationLimit { get; init => field = value.OrEmpty(); } = [double.PositiveInfinity];

    /// <summary>The maximum jerk per axis [rad/s³ or m/s³], in the same sense as <see cref="AccelerationLimit"/>.</summary>
    public ImmutableArray<double> JerkLimit { get; init => field = value.OrEmpty(); } = [double.PositiveInfinity];

    /// <summary>How fast effort can change [effort per second].</summary>
    public double EffortRateLimit { get; init; } = double.PositiveInfinity;

    /// <summary>Control cycles in a second [Hz].</summary>
    public double ControlRate { get; init; } = 1000;

    /// <summary>Whole periods from reading a state until its command acts.</summary>
    public int Delay { get; init; } = 1;

    /// <summary>What it accepts each cycle.</summary>
    public CommandKind Command { get; init; }

    /// <summary>The time constant with which its servo follows a velocity or position command [s].</summary>
    public double ServoLag { get; init; } = 0.03;

    /// <summary>The standard deviation of measured velocity [rad/s or m/s].</summary>
    public double VelocityNoise { get; init; }

    /// <summary>The standard deviation of measured position [rad or m].</summary>
    public double PositionNoise { get; init; }

    /// <summary>Whether the arm carries its own weight, though never that of a payload.</summary>
    public bool GravityCompensation { get; init; } = true;

    /// <summary>
    /// The tool point in the tip's frame: x, y, z [m]. Left unset, a tube of the tool takes the link that its recordings name.
    /// </summary>
    public ImmutableArray<double> Tool
    {
        get;
        init
        {
            field = value.OrEmpty();
            IsToolStated = true;
        }
    } = [0, 0, 0];

    /// <summary>How the tool is turned in the tip's frame: roll, pitch and yaw about fixed axes, as in URDF [rad].</summary>
    public ImmutableArray<double> ToolRotation
    {
        get;
        init
        {
            field = value.OrEmpty();
            IsToolRotationStated = true;
        }
    } = [0, 0, 0];

    /// <summary>
    /// For a tube of the tool: where the frame of its positions lies in the arm's base frame, as x, y, z [m] and perhaps qx, qy,
    /// qz, qw. Empty for the link that its recordings name, or else the base frame itself.
    /// </summary>
    public ImmutableArray<double> TubeFrame { get; init => field = value.OrEmpty(); } = [];

    /// <summary>What its tube holds.</summary>
    public TaskKind Task { get; init; }

    /// <summary>For a tube of the tool: the joint positions near which to start [rad or m]; empty to let tuning choose.</summary>
    public ImmutableArray<double> Posture { get; init => field = value.OrEmpty(); } = [];

    /// <summary>For a differential drive, how far ahead of the axle the point lies that follows the tube [m]; else 0.</summary>
    public double LookAhead { get; init; }

    /// <summary>What the whole robot must keep clear of; null if its surroundings are not known.</summary>
    public Scene? Scene { get; init; }

    /// <summary>The collision shapes of its description; null for the built-in FR3, and where there are none.</summary>
    internal ArmShapes? Shapes { get; init; }

    /// <summary>The shapes of a tool and a load, in the tip's frame; or those of a mobile base, in its own.</summary>
    internal ImmutableArray<SceneObstacle> Attached { get; init; } = [];

    /// <summary>Whether the built-in FR3 has its hand. If null, its tool point decides, and room is left for one.</summary>
    public bool? Hand { get; init; }

    /// <summary>Without a chain: effort for each unit of acceleration, per axis.</summary>
    internal ImmutableArray<double> Inertia { get; init; } = [];

    /// <summary>Without a chain: what a kilogram of payload adds to <see cref="Inertia"/>.</summary>
    internal double InertiaPerKilogram { get; init; }

    /// <summary>Without a chain: effort lost for each unit of speed.</summary>
    internal double Drag { get; init; }

    /// <summary>Whether it is a mobile base, whose axes are x, y and perhaps heading.</summary>
    internal bool IsBase { get; init; }

    /// <summary>The links that its description names; null for a robot that has none, or was read from a controller.</summary>
    internal ArmLinks? Links { get; init; }

    internal bool IsToolStated { get; private init; }

    internal bool IsToolRotationStated { get; private init; }

    /// <summary>How the speed limits fall toward the ends of the joints' ranges.</summary>
    internal SpeedTapers Tapers => Chain?.Tapers ?? SpeedTapers.None;

    /// <summary>Whether it has an acceleration or a jerk limit, or its description states a <see cref="SpeedTaper"/>.</summary>
    internal bool HasMotionLimits { get; private init; }

    /// <summary>Whether a validated robot takes velocities or positions that must keep to such limits.</summary>
    internal bool ShapesCommands => Command != CommandKind.Effort && HasMotionLimits;

    internal double Period => 1 / ControlRate;

    /// <summary>The mean latency from a change of state to the command that responds: the delay and half a period [s].</summary>
    internal double LoopLag => (Delay + 0.5) * Period;

    /// <summary>The fraction of the way to its command that a servo goes in one period.</summary>
    internal double ServoFraction => 1 - Math.Exp(-Period / ServoLag);

    internal Vec3 ToolOffset => Vec3.From(Tool.AsSpan());

    internal Frame ToolFrame => new(Mat3.FromRollPitchYaw(ToolRotation[0], ToolRotation[1], ToolRotation[2]), ToolOffset);

    /// <summary>
    /// The Franka Research 3 to its flange: 1 kHz, and 8 N·m on top of its own gravity compensation, as in the paper.
    /// </summary>
    public static Robot Fr3() => FromChain(Fr3Chain.Chain) with { EffortLimit = [8], Links = ArmLinks.Fr3 };

    /// <summary>A holonomic base of 2 kg: 50 Hz, 0.1 m/s and 0.1 m/s² per axis. Its effort is commanded acceleration.</summary>
    /// <param name="axes">2 for x and y, or 3 with the heading.</param>
    public static Robot Omni(int axes = 2) => axes is not (2 or 3)
        ? throw new InputException("A base has 2 axes (x, y) or 3 (x, y, heading), " +
            $"but the tube has {Text.Count(axes, "axis", "axes")}. Keep those with {Param.Columns}.")
        : new("omni", axes, null)
        {
            EffortLimit = [0.1],
            SpeedLimit = [0.1],
            ControlRate = 50,
            ServoLag = 0.1,
            VelocityNoise = 2e-4,
            Inertia = [1],
            InertiaPerKilogram = 0.5,
            Drag = 0.05,
            IsBase = true,
        };

    /// <summary>
    /// A differential drive with the parameters of <see cref="Omni"/>. It takes velocities, and is steered by a point 0.1 m
    /// ahead.
    /// </summary>
    public static Robot Differential() => Omni() with { Name = "diff", Command = CommandKind.Velocity, LookAhead = 0.1 };

    /// <summary>Any serial arm, at 1 kHz, with the limits of its description. A Franka keeps its own as well.</summary>
    public static Robot FromChain(Chain chain)
    {
        ArgumentNullException.ThrowIfNull(chain);
        return new(chain.Name, chain.Count, chain)
        {
            EffortLimit = [.. chain.Joints.Select(joint => joint.EffortLimit)],
            SpeedLimit = [.. chain.Joints.Select((joint, axis) =>
                Math.Min(joint.SpeedLimit, chain.Franka?.SpeedLimit(axis) ?? double.PositiveInfinity))],
            AccelerationLimit = [.. chain.Joints.Select(joint => joint.AccelerationLimit)],
            JerkLimit = [.. chain.Joints.Select(joint => joint.JerkLimit)],
            EffortRateLimit = chain.Franka is null ? double.PositiveInfinity : FrankaLimits.EffortRate,
            VelocityNoise = 0.002,
            Links = chain.Links,
            Shapes = chain.Shapes,
        };
    }

    /// <summary>
    /// A robot with no model, at 1 kHz. It is simulated as independent masses, to each of which a payload adds.
    /// </summary>
    /// <param name="axes">The number of axes.</param>
    /// <param name="inertia">A rough inertia per axis [kg·m² or kg]; a third to three times the truth will do.</param>
    /// <param name="effortLimit">The maximum effort per axis [N·m or N].</param>
    public static Robot FromInertia(int axes, IReadOnlyList<double> inertia, IReadOnlyList<double> effortLimit)
    {
        inertia = Require.List(inertia);
        effortLimit = Require.List(effortLimit);
        return new("robot", axes, null) { Inertia = [.. inertia], EffortLimit = [.. effortLimit], InertiaPerKilogram = 1 };
    }

    /// <summary>A validated robot's speed limit for an axis at a position, in the direction of a velocity.</summary>
    internal double SpeedLimitAt(int axis, double position, double velocity) =>
        Math.Min(SpeedLimit[axis], Tapers.Speed(axis, position, velocity));

    /// <summary>
    /// This robot validated, with the acceleration and jerk limits that a Franka sets for velocity and position commands.
    /// A controller keeps those that it was tuned with, and is judged by these.
    /// </summary>
    internal Robot WithOwnLimits()
    {
        Robot robot = Validated();
        return Command == CommandKind.Effort || Chain?.Franka is not { } franka ? robot : (robot with
        {
            AccelerationLimit =
                [.. robot.AccelerationLimit.Select((limit, axis) => Math.Min(limit, franka.AccelerationLimit(axis)))],
            JerkLimit = [.. robot.JerkLimit.Select((limit, axis) => Math.Min(limit, franka.JerkLimit(axis)))],
        }).Validated();
    }

    /// <summary>The command under which an axis goes on as it is; under efforts, none.</summary>
    internal double Coasting(double position, double velocity) =>
        Command switch { CommandKind.Velocity => velocity, CommandKind.Position => position + ServoLag * velocity, _ => 0 };

    /// <summary>This robot with every parameter checked, and one value for each axis in every per-axis parameter.</summary>
    internal Robot Validated()
    {
        Require.Positive(Axes, "The number of axes");
        Require.Positive(ControlRate, $"The control rate ({Param.ControlRate})");
        Require.NotNegative(Delay, $"The delay ({Param.Delay})");
        Require.Positive(ServoLag, $"The servo lag ({Param.ServoLag})");
        Require.NotNegative(VelocityNoise, $"The velocity noise ({Param.VelocityNoise})");
        Require.NotNegative(PositionNoise, $"The position noise ({Param.PositionNoise})");
        Require.NotNegative(LookAhead, $"The look-ahead distance ({Param.LookAhead})");
        Require.NotNegative(InertiaPerKilogram, "The inertia that a kilogram adds");
        Require.NotNegative(Drag, "The drag");
        Require.Limit(EffortRateLimit, $"The effort rate limit ({Param.EffortRateLimit})");
        string? fault = null;
        if (EffortLimit.Any(double.IsPositiveInfinity))
        {
            fault = $"The robot '{Name}' has no effort limit on {AxesWithoutEffortLimit()}. Give one with {Param.EffortLimit}.";
        }
        else if (Tool.Length != 3 || !Tool.All(double.IsFinite))
        {
            fault = $"The tool point ({Param.Tool}) takes three numbers: x, y, z.";
        }
        else if (ToolRotation.Length != 3 || !ToolRotation.All(angle => Math.Abs(angle) <= Math.Tau))
        {
            fault = $"The tool's rotation ({Param.ToolRpy}) takes three angles in radians: roll, pitch, yaw.";
        }
        else if (!TubeFrames.IsPose(TubeFrame))
        {
            fault = $"The tube's frame ({Param.Frame}) takes x,y,z, or x,y,z,qx,qy,qz,qw with a quaternion of unit length.";
        }
        else if (!Enum.IsDefined(Task))
        {
            fault = "The task is not one of joints, position and pose.";
        }
        else if (Task != TaskKind.Joints && Chain is null)
        {
            fault = $"Only an arm with a description has a tool to follow a tube ({Param.Task}). Give it with {Param.Robot}.";
        }
        else if (!Posture.IsEmpty && (Posture.Length != Axes || !Posture.All(value => Math.Abs(value) < 1e6)))
        {
            fault = $"The posture ({Param.Posture}) takes one number for each of the {Text.Count(Axes, "joint")}.";
        }
        else if (Axes > MostAxes)
        {
            fault = Text.Inv($"The robot has {Axes:N0} axes, and the limit is {MostAxes:N0}. Keep fewer with {Param.Columns}.");
        }
        else if (Delay > 10_000)
        {
            fault = $"The delay ({Param.Delay}) is in control periods, and must be at most 10,000.";
        }
        else if (ControlRate > 1e6)
        {
            fault = $"The control rate ({Param.ControlRate}) is in Hz, and must be at most a million.";
        }
        else if (!Enum.IsDefined(Command))
        {
            fault = "The kind of command is not one of effort, velocity and position.";
        }
        else if (LookAhead > 0 && (!IsBase || Axes != 2 || Command != CommandKind.Velocity))
        {
            fault = "A look-ahead point steers a base that takes velocities, along a tube of two axes (x, y).";
        }

        ImmutableArray<double> acceleration =
            Require.PerAxis(AccelerationLimit, Axes, $"The acceleration limit ({Param.AccelerationLimit})", Require.Limit);
        ImmutableArray<double> jerk = Require.PerAxis(JerkLimit, Axes, $"The jerk limit ({Param.JerkLimit})", Require.Limit);
        return fault is not null ? throw new InputException(fault) : this with
        {
            AccelerationLimit = acceleration,
            JerkLimit = jerk,
            HasMotionLimits =
                acceleration.Concat(jerk).Any(double.IsFinite) || Chain?.Joints.Any(joint => joint.Taper is not null) == true,
            EffortLimit = Require.PerAxis(EffortLimit, Axes, $"The effort limit ({Param.EffortLimit})", Require.Positive),
            SpeedLimit = Require.PerAxis(SpeedLimit, Axes, $"The speed limit ({Param.SpeedLimit})", Require.Limit),
            Inertia = Chain is null ? Require.PerAxis(Inertia, Axes, $"The inertia ({Param.Inertia})", Require.Positive) : [],
        };
    }

    private string AxesWithoutEffortLimit() => Chain is null ? "some axis" : string.Join(", ", Chain.JointNames
        .Where((_, axis) => double.IsPositiveInfinity(EffortLimit[Math.Min(axis, EffortLimit.Length - 1)]))
        .Select(name => $"'{name}'"));

    [SuppressMessage("Style", "IDE0051", Justification = Records.CalledByToString)]
    private bool PrintMembers(StringBuilder builder) => Records.PrintMembers(this, builder);
}
