using SttLfd.Control;
using SttLfd.Formats.Ros;
using SttLfd.Ros2.Dds;
using SttLfd.Ros2.Messages;

namespace SttLfd.Ros2.Running;

/// <summary>Hands a run its speed override and its signals to go on, as they come from their topics.</summary>
internal sealed class Pendant(Node node, RunSettings settings)
{
    private const int Depth = 16;

    // Both are reliable, because a pause that is sent once must not be lost.
    private readonly Subscriber _speeds = node.Subscribe(settings.SpeedTopic, RosType.Float64, reliable: true, Depth);
    private readonly Subscriber _signals = node.Subscribe(settings.SignalTopic, RosType.Bool, reliable: true, Depth);
    private readonly MessageDecoder _speed = new(RosType.Float64.Fields), _signal = new(RosType.Bool.Fields);

    /// <summary>Whether the last speed was not from 0 to 1, and so paused the run.</summary>
    public bool IsBadSpeed { get; private set; }

    /// <summary>Passes on what has come since the last call.</summary>
    public void Apply(Controller controller)
    {
        while (_speeds.Take(out Received message))
        {
            // A speed out of range pauses the run: whoever sends 50 for 50 % wants less than full pace, and a topic cannot reply.
            IsBadSpeed = !controller.SetSpeed(_speed.Decode(message.Bytes)["data"]!.Numbers[0]);
            if (IsBadSpeed)
            {
                controller.SetSpeed(0);
            }
        }

        while (_signals.Take(out Received message))
        {
            if (_signal.Decode(message.Bytes)["data"]!.Numbers[0] != 0)
            {
                controller.Signal();
            }
        }
    }
}
