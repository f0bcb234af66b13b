using SttLfd.Control;
using SttLfd.Ros2.Dds;
using SttLfd.Ros2.Running;
using SttLfd.Storage;

namespace SttLfd.Ros2.Drivers;

/// <summary>
/// Checks the controller of ros2_control that our commands would go to. It subscribes as soon as it is configured, so a
/// subscriber does not show that anything would move; and a command has no names, so nothing else shows which joints would.
/// </summary>
/// <param name="node">Our place in the network.</param>
/// <param name="topic">That of the commands.</param>
/// <param name="spec">Our controller.</param>
/// <param name="order">The joints that the user named; null for a base.</param>
internal sealed class CommandReceiver(Node node, string topic, ControllerSpec spec, JointOrder? order)
{
    private ControllerManager? _manager;

    /// <summary>Whether a manager is there but has not answered, so that nothing could be checked.</summary>
    public string? Warning { get; private set; }

    /// <summary>Why the robot would not follow, with the fix; null if nothing says so.</summary>
    /// <exception cref="InputException">The commands would go to other joints, or be taken for another kind.</exception>
    public string? Objection(CancellationToken cancellation)
    {
        _manager ??= ControllerManager.Behind(node, topic);
        if (_manager?.List(cancellation) is not { } all)
        {
            Warning = _manager is null ? null
                : $"{_manager.Name} did not answer, so it is not known whether the controller behind {topic} is active.";
            return null;
        }

        if (Array.Find(all, one => one.Owns(topic)) is not { } own)
        {
            return ToRemapped(all, cancellation);
        }

        RequireSameJoints(own);
        return own.IsActive ? Stutter(own, cancellation)
            : $"The controller '{own.Name}' is {own.State}, so it would ignore every command. Activate it: {Switch(own, all)}";
    }

    private static bool IsMotion(string kind) => kind is "effort" or "velocity" or "position";

    /// <summary>
    /// A topic that was remapped, as /cmd_vel often is, does not name its controller. One that may be behind it must be active.
    /// </summary>
    private string? ToRemapped(ManagedController[] all, CancellationToken cancellation)
    {
        ManagedController[] movers = Array.FindAll(all, MayBeRemapped);
        ManagedController[] active = Array.FindAll(movers, one => one.IsActive);
        if (active is [var only])
        {
            RequireSameJoints(only);
        }

        if (active.Length > 0 || movers.Length == 0)
        {
            return active.Select(one => Stutter(one, cancellation)).FirstOrDefault(why => why is not null);
        }

        return $"No controller of {_manager!.Name} that could be behind {topic} is active. Activate it: "
            + string.Join("; or ", movers.Select(one => Switch(one, all)));
    }

    /// <summary>
    /// Whether a controller moves our joints, and does not listen under its own name. A UR always has active ones that do not:
    /// those of its outputs, and that of trajectories.
    /// </summary>
    private bool MayBeRemapped(ManagedController one)
    {
        Endpoint[] subscribers = [.. node.Endpoints().Where(end => !end.Publishes)];
        string[] types = [.. subscribers.Where(end => end.Topic == topic).Select(end => end.Type)];
        return one.Kinds.Any(IsMotion) && !one.Type.Contains("Trajectory", StringComparison.Ordinal)
            && (order is null || JointsOf(one).Intersect(order.Names).Any())
            && !subscribers.Any(end => types.Contains(end.Type) && one.Owns(end.Topic));
    }

    /// <summary>By our names where it has ours: a chained controller commands CONTROLLER/JOINT/KIND.</summary>
    private string[] JointsOf(ManagedController one) => [.. one.Joints.Select(
        joint => order!.Names.FirstOrDefault(name => joint.EndsWith("/" + name, StringComparison.Ordinal)) ?? joint)];

    /// <summary>The command that activates a controller in the place of those that hold its joints, on every release.</summary>
    private string Switch(ManagedController own, ManagedController[] all)
    {
        string[] rivals = [.. all.Where(one => one.IsActive && one.Joints.Intersect(own.Joints).Any()).Select(one => one.Name)];
        string[] manager = _manager!.Name == "/controller_manager" ? [] : ["-c", _manager.Name];
        string[] off = rivals.Length > 0 ? ["--deactivate", .. rivals] : [];
        return string.Join(' ', (string[])["ros2", "control", "switch_controllers", .. manager, .. off, "--activate", own.Name]);
    }

    /// <summary>The mecanum controller drops a command after one of its own cycles, unless it has a time-out.</summary>
    private string? Stutter(ManagedController own, CancellationToken cancellation) =>
        own.Type.EndsWith("/MecanumDriveController", StringComparison.Ordinal)
        && _manager!.Parameter(own, "reference_timeout", cancellation) == 0
            ? $"The controller '{own.Name}' has a reference_timeout of 0, so it would stop the base between our commands. "
                + $"Set that to {Text.Brief(Math.Max(0.1, 5 * spec.Robot.Period))} in its configuration, and start it again."
            : null;

    /// <summary>Other plug-ins than the forward ones may turn our commands into any others.</summary>
    private void RequireSameJoints(ManagedController own)
    {
        bool forwards = own.Type.EndsWith("/ForwardCommandController", StringComparison.Ordinal)
            || own.Type.Contains("/JointGroup", StringComparison.Ordinal);
        if (order is null || !forwards || own.Commands.Length == 0)
        {
            return;
        }

        string kind = StoredNames.Of(spec.Robot.Command);
        if (own.Kinds.ToArray() is [var taken] && IsMotion(taken) && taken != kind)
        {
            throw new InputException(
                $"The controller '{own.Name}' takes each command as a joint's {taken}, but ours is its {kind}. "
                + $"Name another with {Param.CommandTopic}, or tune with {Param.Command.Is(taken)}.");
        }

        string[] joints = JointsOf(own);
        if (!joints.SequenceEqual(order.Names))
        {
            bool areSame = joints.Order().SequenceEqual(order.Names.Order());
            throw new InputException(
                $"The controller '{own.Name}' drives {string.Join(", ", joints)}, " + (areSame
                    ? $"in that order. Give {Param.Joints.Is(string.Join(',', joints.Select(Stated)))}"
                    : $"but this run is for {string.Join(", ", order.Names)}. Name their controller with {Param.CommandTopic}."));
        }
    }

    private string Stated(string joint)
    {
        string axis = JointOrder.UsualNames(spec)[order!.Axes[order.Names.IndexOf(joint)]];
        return joint.EndsWith(axis, StringComparison.Ordinal) ? joint : $"{joint}={axis}";
    }
}
