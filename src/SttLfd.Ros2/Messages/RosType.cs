using System.Security.Cryptography;
using System.Text;
using SttLfd.Formats.Ros;

namespace SttLfd.Ros2.Messages;

/// <summary>One of the ROS 2 message types that we support.</summary>
internal sealed class RosType
{
    private const string Diagnostics = """
        std_msgs/Header header
        DiagnosticStatus[] status
        MSG: diagnostic_msgs/DiagnosticStatus
        byte level
        string name
        string message
        string hardware_id
        KeyValue[] values
        MSG: diagnostic_msgs/KeyValue
        string key
        string value
        """;

    internal RosType(string name, string definition = "")
    {
        Name = name;
        Fields = MessageType.Parse(name, definition);
        Hash = HashOf(Fields);
    }

    public static RosType JointState { get; } = new("sensor_msgs/msg/JointState");

    public static RosType Odometry { get; } = new("nav_msgs/msg/Odometry");

    public static RosType PoseStamped { get; } = new("geometry_msgs/msg/PoseStamped");

    public static RosType WrenchStamped { get; } = new("geometry_msgs/msg/WrenchStamped");

    public static RosType Twist { get; } = new("geometry_msgs/msg/Twist");

    public static RosType TwistStamped { get; } = new("geometry_msgs/msg/TwistStamped");

    public static RosType Bool { get; } = new("std_msgs/msg/Bool");

    public static RosType Float64 { get; } = new("std_msgs/msg/Float64");

    public static RosType Float64MultiArray { get; } = new("std_msgs/msg/Float64MultiArray");

    public static RosType JointTrajectory { get; } = new("trajectory_msgs/msg/JointTrajectory");

    public static RosType DiagnosticArray { get; } = new("diagnostic_msgs/msg/DiagnosticArray", Diagnostics);

    public string Name { get; }

    public MessageType Fields { get; }

    /// <summary>
    /// What nodes from Iron on announce with a topic, and bags store: the SHA-256 of the type's description in JSON.
    /// </summary>
    public string Hash { get; }

    private static string HashOf(MessageType type)
    {
        static IEnumerable<MessageType> Used(MessageType type) =>
            type.Fields.Select(field => field.Nested).OfType<MessageType>().SelectMany(nested => Used(nested).Append(nested));
        IEnumerable<string> used = Used(type).DistinctBy(FullName).OrderBy(FullName, StringComparer.Ordinal).Select(Describe);
        string json =
            $$"""{"type_description": {{Describe(type)}}, "referenced_type_descriptions": [{{string.Join(", ", used)}}]}""";
        return "RIHS01_" + Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(json)));
    }

    private static string FullName(MessageType type) => type.Name.Replace("/", "/msg/", StringComparison.Ordinal);

    private static string Describe(MessageType type) =>
        $$"""{"type_name": "{{FullName(type)}}", "fields": [{{string.Join(", ", type.Fields.Select(Describe))}}]}""";

    /// <summary>
    /// The ids are those of type_description_interfaces/msg/FieldType, for the kinds of field that our types have.
    /// </summary>
    private static string Describe(MessageField field)
    {
        int id = (field.Number?.Kind, field.Number?.Size) switch
        {
            (null, _) => field.Nested is null ? 17 : 1,
            ('i', 4) => 6,
            ('u', 4) => 7,
            ('f', 8) => 11,
            ('b', 1) => 15,
            ('u', 1) => 16,
            _ => throw new NotSupportedException($"The field {field.Name} is of a kind that no type of ours has."),
        };
        id += field.Length switch { MessageField.Single => 0, MessageField.Sequence => 144, _ => 48 };
        string nested = field.Nested is null ? "" : FullName(field.Nested);
        string size = Text.Inv($"\"type_id\": {id}, \"capacity\": {Math.Max(0, field.Length)}, \"string_capacity\": 0");
        return $$$"""{"name": "{{{field.Name}}}", "type": {{{{size}}}, "nested_type_name": "{{{nested}}}"}}""";
    }
}
