using SttLfd.Ros2.Dds;
using SttLfd.Ros2.Messages;

namespace SttLfd.Ros2.Drivers;

/// <summary>
/// Knows the topics that only repeat a robot's states. <c>joint_state_publisher</c> sends the last values that it has heard,
/// under fresh stamps, whether or not its source is alive. Under franka_ros2 it makes /joint_states, at 30 Hz.
/// </summary>
internal static class StateCopies
{
    private const string FrankaStates = "/franka/joint_states";

    /// <summary>The topic on which franka_ros2 has the arm's own states, of which this one is the copy; else null.</summary>
    public static string? FrankaSource(Node node, string topic)
    {
        string source = topic[..topic.LastIndexOf('/')] + FrankaStates;
        return topic.EndsWith("/joint_states", StringComparison.Ordinal)
            && node.Endpoints().Any(end => end.Publishes && end.Topic == source) ? source : null;
    }

    /// <summary>A sentence that says that a topic is a copy; null if it is none.</summary>
    /// <param name="node">Our place in the network.</param>
    /// <param name="topic">The topic of the states.</param>
    /// <param name="option">The option that names it.</param>
    public static string? Describe(Node node, string topic, string option)
    {
        ulong[] publishers = [.. node.Endpoints().Where(end => end.Publishes && end.Topic == topic).Select(end => end.Process)];
        ulong[] copiers = [.. node.Services()
            .Where(service => service.Name.Contains("/joint_state_publisher/", StringComparison.Ordinal))
            .Select(service => service.Process)];
        string[] sources = [];
        if (FrankaSource(node, topic) is { } franka)
        {
            sources = [franka];
        }
        else if (publishers.Length > 0 && publishers.All(copiers.Contains))
        {
            sources = [.. node.Endpoints()
                .Where(end => !end.Publishes && end.Type == RosType.JointState.Name && publishers.Contains(end.Process))
                .Select(end => end.Topic).Distinct().Order()];
        }

        return sources.Length == 0 ? null
            : $"{topic} is a copy by joint_state_publisher, which puts fresh stamps on old values. "
                + $"Take the robot's own states, with {option} {string.Join(" or ", sources)}.";
    }
}
