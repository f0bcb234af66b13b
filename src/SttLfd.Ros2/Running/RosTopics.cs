using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Ros2.Dds;

namespace SttLfd.Ros2.Running;

/// <summary>Where a robot's states and commands travel.</summary>
internal sealed record RosTopics(string State, string Command)
{
    /// <summary>The topics given, or else the usual ones of ros2_control and of mobile bases.</summary>
    public static RosTopics For(ControllerSpec spec, string? state, string? command)
    {
        if (!spec.Robot.IsBase)
        {
            string controller = $"/forward_{Storage.StoredNames.Of(spec.Robot.Command)}_controller/commands";
            return new(RosNames.Topic(state ?? "/joint_states"), RosNames.Topic(command ?? controller));
        }

        return spec.Robot.Command == CommandKind.Velocity
            ? new(RosNames.Topic(state ?? "/odom"), RosNames.Topic(command ?? "/cmd_vel"))
            : throw new InputException(
                "A base takes a Twist, which is a velocity, but this controller commands something else. " +
                $"Tune it with {Param.Command:velocity}.");
    }
}
