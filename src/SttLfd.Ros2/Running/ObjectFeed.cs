using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Formats.Ros;
using SttLfd.Ros2.Dds;
using SttLfd.Ros2.Messages;
using SttLfd.Tubes;

namespace SttLfd.Ros2.Running;

/// <summary>The newest pose of one object, from a topic of PoseStamped.</summary>
internal sealed class ObjectFeed(string name, string topic, Subscriber subscriber)
{
    private readonly MessageDecoder _decoder = new(RosType.PoseStamped.Fields);
    private readonly double[] _pose = new double[7];
    private string? _frame, _plannedFrame;

    /// <summary>Waits for the pose that the run is to be planned for.</summary>
    public ObjectPose Await(double patience, CancellationToken cancellation)
    {
        for (double end = RealTime.Now + patience; !Take(); subscriber.Wait(0.05))
        {
            cancellation.ThrowIfCancellationRequested();
            if (RealTime.Now >= end)
            {
                throw new InputException(
                    $"No PoseStamped of '{name}' came on {topic} in {Text.Brief(patience)} s. Check that the object is seen.");
            }
        }

        _plannedFrame = _frame;
        return new ObjectPose(name, _pose);
    }

    /// <summary>Why the poses may not be in the tube's frame; null if nothing says so.</summary>
    /// <param name="spec">The controller.</param>
    /// <param name="stateFrame">The frame of a base's own poses, if they name one.</param>
    public string? Objection(ControllerSpec spec, string? stateFrame)
    {
        string? wanted = spec.Tube.Origin.Frames.Parent ?? stateFrame;
        bool inBase = spec.Robot.TubeFrame is [] or [0, 0, 0] or [0, 0, 0, 0, 0, 0, 1];
        bool fits = _frame is null || (wanted is not null
            ? FrameNames.AreAlike(_frame, wanted)
            : spec.Robot.Chain is null || (inBase && FrameNames.BaseKindOf(_frame) == FrameNames.BaseKind.FirstLink));
        return fits ? null
            : $"The poses of '{name}' on {topic} are in '{_frame}', which is not known to be the tube's frame"
                + $"{(wanted is null ? "" : $", '{wanted}'")}. Publish them in that.";
    }

    /// <summary>Hands a new pose to the run. Gives the reason to stop if it cannot be followed; else null.</summary>
    public string? Correct(Controller controller)
    {
        if (!Take())
        {
            return null;
        }

        // A tracker that loses sight of the object, as under the hand, sends a pose that is not valid. The last one stands.
        return _frame != _plannedFrame ? $"the poses of '{name}' changed their frame"
            : controller.CorrectObject(name, _pose) switch
            {
                Correction.TooFar => $"'{name}' moved too far from where the run was planned for it",
                Correction.OutOfReach => $"'{name}' moved out of reach, or too near the scene",
                _ => null,
            };
    }

    private bool Take()
    {
        bool fresh = false;
        while (subscriber.Take(out Received message))
        {
            MessageValue stamped = _decoder.Decode(message.Bytes);
            MessageValue place = stamped["pose"]!["position"]!, turn = stamped["pose"]!["orientation"]!;
            ReadOnlySpan<MessageValue?> parts = [place["x"], place["y"], place["z"], turn["x"], turn["y"], turn["z"], turn["w"]];
            for (int part = 0; part < parts.Length; part++)
            {
                _pose[part] = parts[part]!.Numbers[0];
            }

            _frame = stamped.Frame;
            fresh = true;
        }

        return fresh;
    }
}
