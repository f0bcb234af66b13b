using System.CommandLine;
using SttLfd.Ros2.Dds;

namespace SttLfd.Workflows;

/// <summary>The options that the commands for ROS 2 share.</summary>
internal sealed class Ros2Options
{
    public Option<int?> Domain { get; } = Common.Count("--domain", "The ROS 2 domain. Default: that of ROS_DOMAIN_ID.");

    public Option<string> State { get; } =
        Common.Word("--state-topic", "TOPIC", "The robot's states. Default: /joint_states, or /odom for a base.");

    public Option<string> Commands { get; } = Common.Word(
        "--command-topic", "TOPIC",
        "The robot's commands. Default: /forward_<kind>_controller/commands, or /cmd_vel for a base.");

    public Option<double?> DiscoveryTime { get; } =
        Common.Number("--discovery-time", "S", "How long to wait for the robot's topics. Default: 10.");

    public static ImmutableArray<string> Names(string? list) => [.. list?.Split(',', StringSplitOptions.TrimEntries) ?? []];

    /// <summary>Also loads the middleware, so that its absence is reported before any long work.</summary>
    public Network ReadNetwork(Call call)
    {
        var network = Network.From(call.Get(Domain), Environment.GetEnvironmentVariable);
        Cyclone.Load();
        return network;
    }
}
