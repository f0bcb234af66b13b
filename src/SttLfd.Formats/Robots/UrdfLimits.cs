using System.Xml.Linq;
using SttLfd.Formats.Tables;
using SttLfd.Robots;
using static SttLfd.Formats.Robots.UrdfXml;

namespace SttLfd.Formats.Robots;

/// <summary>
/// A joint's limits, each the tightest that the file states: in its limit, in its safety_controller, or for one of its command
/// interfaces under ros2_control. Exporters write 0 for a limit that nobody filled in.
/// </summary>
internal sealed class UrdfLimits(XElement robot)
{
    private readonly ILookup<string?, XElement> _interfaces = Children(robot, "ros2_control")
        .SelectMany(system => Children(system, "joint")).Where(IsEnforced)
        .SelectMany(joint => Children(joint, "command_interface")).Where(IsEnforced)
        .ToLookup(command => Name(command.Parent!));

    /// <summary>The joint with the limits of its element.</summary>
    public Joint Apply(Joint joint, XElement element, bool continuous)
    {
        XElement? limit = Child(element, "limit"), safety = Child(element, "safety_controller");
        (double Low, double High)[] ranges =
        [
            continuous ? default : (Number(limit, "lower", 0, finite: false), Number(limit, "upper", 0, finite: false)),
            (Number(safety, "soft_lower_limit", double.NegativeInfinity, finite: false),
                Number(safety, "soft_upper_limit", double.PositiveInfinity, finite: false)),
            .. Commanded(joint.Name, "position"),
        ];
        ranges = Array.FindAll(ranges, range => range != (0, 0));
        return joint with
        {
            Lower = ranges.Select(range => range.Low).Append(double.NegativeInfinity).Max(),
            Upper = ranges.Select(range => range.High).Append(double.PositiveInfinity).Min(),
            SpeedLimit = Most(joint.Name, limit, "velocity"),
            Taper = Child(element, "position_based_velocity_limits") is not { } taper ? null : new SpeedTaper(
                Number(limit, "lower", 0), Number(limit, "upper", 0),
                Number(taper, "deceleration_limit", 0), Number(taper, "velocity_offset", 0)),
            AccelerationLimit = Math.Min(Most(joint.Name, limit, "acceleration"), Most(joint.Name, limit, "deceleration")),
            JerkLimit = Most(joint.Name, limit, "jerk"),
            EffortLimit = Most(joint.Name, limit, "effort"),
        };
    }

    private static string? Name(XElement element) => ((string?)element.Attribute("name"))?.Trim();

    private static bool IsEnforced(XElement element) =>
        !string.Equals((string?)Child(element, "limits")?.Attribute("enable"), "false", StringComparison.OrdinalIgnoreCase);

    /// <summary>ros2_control skips a value that is no number.</summary>
    private static double Parameter(XElement command, string name, double otherwise) =>
        Children(command, "param").LastOrDefault(parameter => Name(parameter) == name) is { } found
            && CellParser.TryNumber(found.Value.Trim(), out double value) && !double.IsNaN(value) ? value : otherwise;

    /// <summary>The bound on the size of a quantity, which holds in both directions.</summary>
    private double Most(string joint, XElement? limit, string quantity) => Commanded(joint, quantity)
        .SelectMany(range => (double[])[Math.Abs(range.Low), Math.Abs(range.High)])
        .Append(Number(limit, quantity, 0, finite: false))
        .Where(bound => bound > 0).Append(double.PositiveInfinity).Min();

    private IEnumerable<(double Low, double High)> Commanded(string joint, string quantity) => _interfaces[joint]
        .Where(command => Name(command) == quantity)
        .Select(command =>
            (Parameter(command, "min", double.NegativeInfinity), Parameter(command, "max", double.PositiveInfinity)));
}
