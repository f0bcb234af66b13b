using System.Text.RegularExpressions;

namespace SttLfd.Ros2.Dds;

/// <summary>ROS 2's names for topics and types, and what they are called on DDS.</summary>
internal static partial class RosNames
{
    /// <summary>A topic's name as the user gave it, checked and made absolute.</summary>
    public static string Topic(string name) => name.Length <= 247 && ValidTopic().IsMatch(name)
        ? "/" + name.TrimStart('/')
        : throw new InputException(
            $"'{name}' is not a ROS 2 topic's name. Write it as /robot/joint_states: letters, digits and _ between slashes.");

    public static string ToDdsTopic(string topic) => "rt" + topic;

    /// <summary>Null for what is not a ROS 2 topic, such as a service.</summary>
    public static string? FromDdsTopic(string topic) => topic.StartsWith("rt/", StringComparison.Ordinal) ? topic[2..] : null;

    public static string ToDdsRequests(string service) => $"rq{service}Request";

    public static string ToDdsReplies(string service) => $"rr{service}Reply";

    /// <summary>The service whose requests travel on a DDS topic; null for any other topic.</summary>
    public static string? FromDdsRequests(string topic) =>
        topic.StartsWith("rq/", StringComparison.Ordinal) && topic.EndsWith("Request", StringComparison.Ordinal)
            ? topic[2..^"Request".Length]
            : null;

    /// <summary><c>std_msgs/msg/Header</c> is <c>std_msgs::msg::dds_::Header_</c>.</summary>
    public static string ToDdsType(string type) =>
        type.Insert(type.LastIndexOf('/'), "/dds_").Replace("/", "::", StringComparison.Ordinal) + "_";

    public static string FromDdsType(string type) => type.Contains("::dds_::", StringComparison.Ordinal) && type.EndsWith('_')
        ? type[..^1].Replace("::dds_", "", StringComparison.Ordinal).Replace("::", "/", StringComparison.Ordinal)
        : type;

    [GeneratedRegex(@"\A/?[A-Za-z_][A-Za-z0-9_]*(/[A-Za-z_][A-Za-z0-9_]*)*\z")]
    private static partial Regex ValidTopic();
}
