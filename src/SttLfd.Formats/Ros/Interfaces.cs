using SttLfd.Formats.Model;

namespace SttLfd.Formats.Ros;

/// <summary>
/// Takes one interface of each joint from ros2_control's <c>/dynamic_joint_states</c>, where neither has a fixed place.
/// </summary>
/// <param name="asked">The interface, with or without wildcards; empty for the position.</param>
internal sealed class Interfaces(string asked)
{
    private readonly string _wanted = asked.Length > 0 ? asked : "position";
    private readonly HashSet<string> _others = [];
    private bool _found;

    public static bool Holds(MessageType type) => (type.Field("joint_names") ?? type.Field("interface_groups")) is not null
        && type.Field("interface_values")?.Nested?.Field("interface_names") is not null;

    public void Set(TopicSamples series, MessageValue message)
    {
        MessageValue? joints = message["joint_names"] ?? message["interface_groups"], states = message["interface_values"];
        if (joints is not { IsList: true, Field.Number: null } || states is not { IsList: true } || joints.Count != states.Count)
        {
            throw ReadErrors.Corrupt("it has more names than lists of values, or fewer");
        }

        for (int joint = 0; joint < joints.Count; joint++)
        {
            if (states[joint]["interface_names"] is not { IsList: true, Field.Number: null } names
                || states[joint]["values"] is not { } values || names.Count != values.Numbers.Length)
            {
                throw ReadErrors.Corrupt($"'{joints[joint].Text}' has more interfaces than values, or fewer");
            }

            for (int at = 0; at < names.Count; at++)
            {
                Set(series, joints[joint].Text, names[at].Text, values.Numbers[at]);
            }
        }
    }

    /// <summary>Refuses messages that had interfaces, but never the one that is wanted.</summary>
    public void Check(string topic)
    {
        if (!_found && _others.Count > 0)
        {
            throw new InputException($"no joint on {topic} has the interface '{_wanted}'. Choose with {Param.Signal}: "
                + $"{ReadErrors.List(_others.Order(ColumnNames.Natural).Select(name => $"{topic}/{name}"))}.");
        }
    }

    private void Set(TopicSamples series, string joint, string name, double value)
    {
        if (!Paths.Matches(_wanted, name))
        {
            _others.Add(name);
            FileLimits.Check(_others.Count, FileLimits.Axes, "interfaces");
            return;
        }

        // As in a JointState, a joint's own quantities go by its name alone.
        bool plain = name == _wanted && name is "position" or "velocity" or "acceleration" or "effort";
        series.Set(plain ? joint : $"{joint}.{name}", value, plain ? Column.Si : "");
        _found = true;
    }
}
