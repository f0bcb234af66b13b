using SttLfd.Control;
using SttLfd.Formats.Ros;
using SttLfd.Numerics;
using SttLfd.Ros2.Dds;
using SttLfd.Ros2.Messages;
using SttLfd.Tubes;

namespace SttLfd.Ros2.Running;

/// <summary>The force of a topic of WrenchStamped, as the tool exerts it.</summary>
internal sealed class WrenchFeed(string topic, Subscriber subscriber, WrenchConvention convention)
{
    // The sensor's offset is the mean of this many readings.
    private const int Readings = 20;

    private readonly MessageDecoder _decoder = new(RosType.WrenchStamped.Fields);
    private Vec3 _force, _offset;
    private bool _passed;

    /// <summary>Waits for the sensor, and takes its offset while the robot stands. Returns a sentence that reports it.</summary>
    public string Await(double patience, CancellationToken cancellation)
    {
        Vec3 sum = default;
        int count = 0;
        for (double end = RealTime.Now + patience; count < Readings; subscriber.Wait(0.05))
        {
            cancellation.ThrowIfCancellationRequested();
            if (Take() && _force.IsFinite)
            {
                sum += _force;
                count++;
            }
            else if (RealTime.Now >= end)
            {
                throw new InputException(
                    $"No steady stream of finite WrenchStamped came on {topic} in {Text.Brief(patience)} s. "
                    + $"Check {Param.Wrench}.");
            }
        }

        _offset = convention.HasFlag(WrenchConvention.Tared) ? default : 1.0 / Readings * sum;
        return $"The wrench comes on {topic}, with an offset of {Text.Brief(_offset.Length)} N taken out. "
            + "The tool must be touching nothing.";
    }

    /// <summary>Hands a new reading to the controller, which knows when there has been none for too long.</summary>
    public void Pass(Controller controller)
    {
        // The first step may come before the next reading does.
        if (Take() || !_passed)
        {
            _passed = true;
            Vec3 force = (convention.HasFlag(WrenchConvention.Reaction) ? -1 : 1) * (_force - _offset);
            controller.SetWrench(
                [force.X, force.Y, force.Z], convention.HasFlag(WrenchConvention.Tool) ? WrenchFrame.Tool : WrenchFrame.Tube);
        }
    }

    private bool Take()
    {
        bool fresh = false;
        while (subscriber.Take(out Received message))
        {
            MessageValue force = _decoder.Decode(message.Bytes)["wrench"]!["force"]!;
            _force = new Vec3(force["x"]!.Numbers[0], force["y"]!.Numbers[0], force["z"]!.Numbers[0]);
            fresh = true;
        }

        return fresh;
    }
}
