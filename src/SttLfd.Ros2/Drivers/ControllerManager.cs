using SttLfd.Formats.Ros;
using SttLfd.Ros2.Dds;

namespace SttLfd.Ros2.Drivers;

/// <summary>One controller of ros2_control.</summary>
/// <param name="Name">Such as forward_position_controller.</param>
/// <param name="State">"unconfigured", "inactive", "active" or "finalized".</param>
/// <param name="Type">Its plug-in.</param>
/// <param name="Commands">The interfaces that it commands, as JOINT/KIND, in the order of its commands.</param>
internal sealed record ManagedController(string Name, string State, string Type, string[] Commands)
{
    public bool IsActive => State == "active";

    public IEnumerable<string> Joints => Commands.Select(name => name[..Math.Max(name.LastIndexOf('/'), 0)]);

    public IEnumerable<string> Kinds => Commands.Select(name => name[(name.LastIndexOf('/') + 1)..]).Distinct();

    /// <summary>Whether a topic lies under its name.</summary>
    public bool Owns(string topic) => topic.Contains($"/{Name}/", StringComparison.Ordinal);
}

/// <summary>Asks the controller manager of ros2_control what it runs. It changes nothing.</summary>
internal sealed class ControllerManager(Node node, Service service)
{
    private const string Listing = "/list_controllers";

    // A manager answers in milliseconds, once it has found our reader [s].
    private const double Patience = 3;

    private const int DoubleParameter = 3;

    /// <summary>The reply of Jazzy since March 2025 and of later releases, of Jazzy before that, and of Humble.</summary>
    private static readonly MessageType[] Listings =
    [
        ListingWith("bool is_async\nuint16 update_rate", "string[] exported_state_interfaces"),
        ListingWith("", "string[] exported_state_interfaces"),
        ListingWith("", ""),
    ];

    /// <summary>The start of a reply of GetParameters.</summary>
    private static readonly MessageType FirstParameter = MessageType.Parse(
        "rcl_interfaces/Values", "uint32 count\nuint8 type\nbool bool_value\nint64 integer_value\nfloat64 double_value");

    private readonly ServiceClient _client = new(node, service, "controller_manager_msgs/srv/ListControllers", "uint8 empty");

    /// <summary>Its node, such as /controller_manager.</summary>
    public string Name => service.Name[..^Listing.Length];

    /// <summary>
    /// The manager whose controller may be behind a subscriber; null if there is none. Controllers run in their manager's
    /// process. Where that has several managers, as Gazebo's may, the topic's namespace decides.
    /// </summary>
    public static ControllerManager? Behind(Node node, string topic)
    {
        ulong[] processes = [.. node.Endpoints().Where(end => end.Topic == topic && !end.Publishes).Select(end => end.Process)];
        Service[] managers = [.. node.Services().Where(
            one => one.Name.EndsWith(Listing, StringComparison.Ordinal) && processes.Contains(one.Process))];
        Service? found = managers.Length == 1 ? managers[0]
            : managers.Where(one => topic.StartsWith(NamespaceOf(one), StringComparison.Ordinal)).MaxBy(one => one.Name.Length);
        return found is null ? null : new ControllerManager(node, found);
    }

    /// <summary>Its controllers as they are now; null if it does not answer.</summary>
    public ManagedController[]? List(CancellationToken cancellation) =>
        _client.Call(writer => writer.Byte(0), Read, Patience, cancellation);

    /// <summary>A controller's parameter; null if it has none such, or does not answer.</summary>
    public double? Parameter(ManagedController controller, string name, CancellationToken cancellation)
    {
        string wanted = $"{NamespaceOf(service)}{controller.Name}/get_parameters";
        if (node.Services().FirstOrDefault(one => one.Name == wanted) is not { } parameters)
        {
            return null;
        }

        MessageValue? value = new ServiceClient(node, parameters, "rcl_interfaces/srv/GetParameters", "string[] names").Call(
            writer => writer.Sequence([name]), reply => Decoded(new MessageDecoder(FirstParameter), reply), Patience,
            cancellation);
        return value?["type"]!.Numbers[0] == DoubleParameter ? value["double_value"]!.Numbers[0] : null;
    }

    /// <summary>With a slash at each end.</summary>
    private static string NamespaceOf(Service manager) =>
        manager.Name[..(manager.Name.LastIndexOf('/', Math.Max(manager.Name.Length - Listing.Length - 1, 0)) + 1)];

    private static MessageType ListingWith(string afterType, string beforeReferences) => MessageType.Parse(
        "controller_manager_msgs/Listing",
        $"""
        ControllerState[] controller
        MSG: controller_manager_msgs/ControllerState
        string name
        string state
        string type
        {afterType}
        string[] claimed_interfaces
        string[] required_command_interfaces
        string[] required_state_interfaces
        bool is_chainable
        bool is_chained
        {beforeReferences}
        string[] reference_interfaces
        ChainConnection[] chain_connections
        MSG: controller_manager_msgs/ChainConnection
        string name
        string[] reference_interfaces
        """);

    /// <summary>A reply does not say which release wrote it. The right layout ends where the reply does.</summary>
    private static ManagedController[]? Read(byte[] reply)
    {
        const int MostPadding = 3;
        foreach (MessageDecoder decoder in Listings.Select(layout => new MessageDecoder(layout)))
        {
            if (Decoded(decoder, reply)?["controller"] is { } list && decoder.Unread <= MostPadding)
            {
                return [.. Items(list).Select(one => new ManagedController(
                    one["name"]!.Text, one["state"]!.Text, one["type"]!.Text,
                    [.. Items(one["required_command_interfaces"]!).Select(name => name.Text)]))];
            }
        }

        return null;
    }

    private static IEnumerable<MessageValue> Items(MessageValue list) => Enumerable.Range(0, list.Count).Select(at => list[at]);

    private static MessageValue? Decoded(MessageDecoder decoder, byte[] reply)
    {
        try
        {
            return decoder.Decode(reply);
        }
        catch (InputException)
        {
            return null;
        }
    }
}
