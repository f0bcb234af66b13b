using SttLfd.Control;
using SttLfd.Formats.Ros;
using SttLfd.Ros2.Dds;
using SttLfd.Ros2.Messages;

namespace SttLfd.Ros2.Running;

/// <summary>A gripper's measured width: a Float64, or the sum of two fingers in a JointState [m].</summary>
internal sealed class GripperFeed(string topic, RosType type, Subscriber subscriber)
{
    // Anything wider is an angle, or in millimetres [m].
    private const double Widest = 0.3;

    // Grippers report some ten times a second [s].
    private const double LongestSilence = 1;

    private readonly MessageDecoder _decoder = new(type.Fields);
    private double _width = double.NaN, _arrival;

    /// <summary>Waits for a first width, and gives a sentence on it.</summary>
    public string Await(double patience, CancellationToken cancellation)
    {
        for (double end = RealTime.Now + patience; !Read(); subscriber.Wait(0.05))
        {
            cancellation.ThrowIfCancellationRequested();
            if (RealTime.Now > end)
            {
                throw new InputException(
                    $"No width came on {topic}. It takes a Float64, or a JointState with two joints that are named as fingers.");
            }
        }

        return _width is > -Widest / 100 and < Widest
            ? $"The gripper is {Text.Brief(1e3 * _width)} mm open."
            : throw new InputException($"{topic} gives {Text.Brief(_width)}, which is no width in metres. Publish that.");
    }

    /// <summary>Hands on the newest width. Gives why the run must stop, as a clause; else null.</summary>
    public string? Pass(Controller controller)
    {
        if (Read())
        {
            controller.MeasureGripper(_width);
        }

        if (controller.GraspMissed)
        {
            return "the gripper holds nothing where the tube carries something";
        }

        return RealTime.Now - _arrival > LongestSilence ? $"the gripper's width stopped coming on {topic}" : null;
    }

    private static double Fingers(MessageValue state)
    {
        MessageValue names = state["name"]!;
        ReadOnlySpan<double> positions = state["position"]!.Numbers;
        double width = 0;
        int fingers = 0;
        for (int joint = 0; joint < Math.Min(names.Count, positions.Length); joint++)
        {
            if (names[joint].Text.Contains("finger", StringComparison.OrdinalIgnoreCase))
            {
                width += Math.Abs(positions[joint]);
                fingers++;
            }
        }

        return fingers == 2 ? width : double.NaN;
    }

    private bool Read()
    {
        bool isNew = false;
        while (subscriber.Take(out Received message))
        {
            MessageValue value = _decoder.Decode(message.Bytes);
            double width = type == RosType.Float64 ? value["data"]!.Numbers[0] : Fingers(value);
            if (double.IsFinite(width))
            {
                _width = width;
                _arrival = RealTime.Now;
                isNew = true;
            }
        }

        return isNew;
    }
}
