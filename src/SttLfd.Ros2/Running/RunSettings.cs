namespace SttLfd.Ros2.Running;

/// <summary>How to drive a robot over ROS 2. Times are in seconds.</summary>
internal sealed record RunSettings
{
    /// <summary>Null for /joint_states, or /odom for a base.</summary>
    public string? StateTopic { get; init; }

    /// <summary>Null for the forward controller's usual topic, or /cmd_vel for a base.</summary>
    public string? CommandTopic { get; init; }

    /// <summary>A topic of WrenchStamped, for a controller that keeps or limits a force.</summary>
    public string? WrenchTopic { get; init; }

    /// <summary>How that wrench is measured; null for as it was when the force was taught.</summary>
    public Tubes.WrenchConvention? WrenchIs { get; init; }

    /// <summary>A topic with the gripper's measured width, for a run that stops when a grasp is missed.</summary>
    public string? GripperTopic { get; init; }

    /// <summary>Whether the user has said that the robot adds the efforts for its own weight.</summary>
    public bool GravityCompensated { get; init; }

    public string StatusTopic { get; init; } = "/stt/status";

    public string ChannelTopic { get; init; } = "/stt/channels";

    public string SpeedTopic { get; init; } = "/stt/speed";

    public string SignalTopic { get; init; } = "/stt/signal";

    /// <summary>An arm's joints, in the order in which its controller takes commands.</summary>
    public ImmutableArray<string> Joints { get; init; } = [];

    /// <summary>The objects whose poses come on topics. The others stay where the tube has them.</summary>
    public ImmutableArray<(string Name, string Topic)> Objects { get; init; } = [];

    /// <summary>Whether a base's motion starts from wherever it stands.</summary>
    public bool Relative { get; init; }

    /// <summary>When the tube begins, after the lead-in [ns since 1970]; null for at once.</summary>
    public long? StartAt { get; init; }

    /// <summary>
    /// How long states may be missing before the run ends; null for ten periods. The stop command goes out sooner.
    /// </summary>
    public double? Timeout { get; init; }

    /// <summary>How long to wait for the robot's topics.</summary>
    public double DiscoveryTime { get; init; } = 10;

    /// <summary>The distance from the centre at which the robot is stopped [half-widths].</summary>
    public double StopBeyond { get; init; } = 3;

    /// <summary>How long the last pose is held.</summary>
    public double Hold { get; init; } = 0.5;

    /// <summary>Listen, check and plan, but publish nothing.</summary>
    public bool DryRun { get; init; }

    /// <summary>Run in spite of objections.</summary>
    public bool Force { get; init; }
}
