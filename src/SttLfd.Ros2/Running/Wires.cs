using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Formats.Ros;
using SttLfd.Ros2.Messages;

namespace SttLfd.Ros2.Running;

/// <summary>Translates between a robot's messages and a controller's axes.</summary>
internal interface IRobotMessages
{
    RosType StateType { get; }

    RosType CommandType { get; }

    /// <summary>False if a state is about something else, such as a gripper that shares the arm's topic.</summary>
    bool Concerns(MessageValue state);

    /// <summary>Reads a state that concerns us, with NaN for velocities that it lacks.</summary>
    void Read(MessageValue state, Span<double> position, Span<double> velocity);

    /// <summary>Writes a command that answers the last state read.</summary>
    void Write(CdrWriter writer, long stamp, ReadOnlySpan<double> command);
}

/// <summary>JointState in, by name; Float64MultiArray out, in the stated order.</summary>
internal sealed class ArmMessages(JointOrder order) : IRobotMessages
{
    private readonly double[] _ordered = new double[order.Axes.Length];

    public RosType StateType => RosType.JointState;

    public RosType CommandType => RosType.Float64MultiArray;

    public bool Concerns(MessageValue state)
    {
        MessageValue names = state["name"]!;
        foreach (string joint in order.Names)
        {
            if (IndexOf(names, joint) < 0)
            {
                return false;
            }
        }

        return state["position"]!.Count == names.Count;
    }

    public void Read(MessageValue state, Span<double> position, Span<double> velocity)
    {
        MessageValue names = state["name"]!;
        ReadOnlySpan<double> positions = state["position"]!.Numbers, velocities = state["velocity"]!.Numbers;
        for (int place = 0; place < _ordered.Length; place++)
        {
            int axis = order.Axes[place], index = IndexOf(names, order.Names[place]);
            position[axis] = positions[index];
            velocity[axis] = velocities.Length == names.Count ? velocities[index] : double.NaN;
        }
    }

    public void Write(CdrWriter writer, long stamp, ReadOnlySpan<double> command)
    {
        for (int place = 0; place < _ordered.Length; place++)
        {
            _ordered[place] = command[order.Axes[place]];
        }

        MessageWriter.Numbers(writer, _ordered);
    }

    private static int IndexOf(MessageValue names, string joint)
    {
        int index = names.Count - 1;
        while (index >= 0 && names[index].Text != joint)
        {
            index--;
        }

        return index;
    }
}

/// <summary>Odometry or PoseStamped in; Twist or TwistStamped out, in the base's own frame.</summary>
internal sealed class BaseMessages(ControllerSpec spec, RosType stateType, RosType commandType) : IRobotMessages
{
    private readonly BaseSteering _steering = new(spec.Robot);
    private string _frame = "base_link";

    // Its heading runs on past ±π, from the turn that is nearest the tube's start.
    private PlanarPose _pose = new(0, 0, spec.Tube.Axes == 3 ? spec.Tube.At(0).Center[2] : 0);

    public RosType StateType => stateType;

    public RosType CommandType => commandType;

    /// <summary>The frame that the last pose was given in; null if it named none.</summary>
    public string? PoseFrame { get; private set; }

    /// <summary>Makes the last pose the tube's start.</summary>
    public void Anchor() => _steering.Anchor(spec.Tube, _pose);

    public bool Concerns(MessageValue state) => true;

    public void Read(MessageValue state, Span<double> position, Span<double> velocity)
    {
        _frame = state["child_frame_id"]?.Text ?? _frame;
        PoseFrame = state.Frame;
        PlanarPose pose = Planar.Pose(state["pose"]!["pose"] ?? state["pose"]!);
        pose = pose with { Heading = Angles.Nearest(pose.Heading, _pose.Heading) };
        _steering.ToState(pose, Planar.Twist(state), position, velocity);
        if (double.IsFinite(pose.X + pose.Y + pose.Heading))
        {
            _pose = pose;
        }
        else
        {
            position.Fill(double.NaN);
        }
    }

    public void Write(CdrWriter writer, long stamp, ReadOnlySpan<double> command) =>
        MessageWriter.Twist(writer, commandType, stamp, _frame, _steering.ToTwist(_pose, command));
}
