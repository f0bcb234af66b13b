namespace SttLfd.Ros2.Drivers;

/// <summary>The commands that send an exported trajectory, on ROS 2 Humble and every later release.</summary>
internal static class TrajectoryCommands
{
    private const string Type = "trajectory_msgs/msg/JointTrajectory";

    // Linux takes one argument of up to 128 KiB, and xargs counts the whole command against that.
    private const long LongestArgument = 120_000;

    private static readonly string[] UrJoints =
        ["shoulder_pan_joint", "shoulder_lift_joint", "elbow_joint", "wrist_1_joint", "wrist_2_joint", "wrist_3_joint"];

    /// <summary>The topic of the active controller of a robot with these joints, and a note if that is unusual.</summary>
    /// <param name="joints">The robot's names.</param>
    /// <param name="release">ROS_DISTRO; null or empty if it is not set.</param>
    public static (string Topic, string? Note) TopicFor(IReadOnlyList<string> joints, string? release)
    {
        const string Usual = "/joint_trajectory_controller/joint_trajectory";
        bool isUr = UrJoints.All(name => joints.Any(joint => joint.EndsWith(name, StringComparison.Ordinal)));

        // Releases are named in the order of the alphabet.
        return !isUr || string.CompareOrdinal(release, "lyrical") >= 0 ? (Usual, null)
            : ("/scaled_joint_trajectory_controller/joint_trajectory",
                "A UR's active controller is the scaled one, up to ROS 2 Kilted. From Lyrical on, "
                + $"give {Param.Topic.Is(Usual)}.");
    }

    public static (string[] Command, string? Note) ForBag(string path) =>
        (["ros2", "bag", "play", "--storage", "mcap", "-d", "2", path],
            "On ROS 2 Humble, first install ros-humble-rosbag2-storage-mcap.");

    /// <summary>Humble's <c>ros2 topic pub</c> takes a message only as an argument.</summary>
    public static (string[] Command, string? Note) ForYaml(string path, long bytes, string topic) => bytes <= LongestArgument
        ? (["xargs", "-0", "-a", path, "ros2", "topic", "pub", "--once", topic, Type], null)
        : (["sh", "-c", "exec \"$@\" < \"$0\"", path, "ros2", "topic", "pub", "--once", "--stdin", topic, Type],
            "This is too long for `ros2 topic pub` on ROS 2 Humble. There, export a .mcap file.");
}
