using SttLfd.Formats.Ros;
using SttLfd.Ros2.Dds;
using SttLfd.Ros2.Messages;
using SttLfd.Tubes;

namespace SttLfd.Ros2.Running;

/// <summary>All that a run publishes. A dry run never makes one.</summary>
internal sealed class RunPublishers(Node node, string commandTopic, RunSettings settings, IRobotMessages wire, Tube tube)
{
    private readonly CdrWriter _writer = new();
    private readonly Publisher _commands = node.Publish(commandTopic, wire.CommandType);
    private readonly Publisher _status = node.Publish(settings.StatusTopic, RosType.DiagnosticArray, depth: 10);
    private readonly Publisher? _channels =
        tube.ChannelNames.IsEmpty ? null : node.Publish(settings.ChannelTopic, RosType.Float64MultiArray);
    private readonly double[] _values = new double[tube.ChannelNames.Length];

    public bool IsHeard => _commands.Subscribers > 0;

    /// <summary>Whether every subscriber acknowledges commands. On Fast DDS, those of ros2_control do not.</summary>
    public bool IsReliable => node.Endpoints().All(end => end.Topic != commandTopic || end.Publishes || end.Reliable);

    /// <summary>Composes a command and drops it, so that the first real one does not wait for the compiler.</summary>
    public void WarmUp(ReadOnlySpan<double> command) => wire.Write(_writer, 0, command);

    public void Command(long stamp, ReadOnlySpan<double> command)
    {
        wire.Write(_writer, stamp, command);
        _commands.Send(_writer.Bytes);
    }

    public void Channels(double tubeTime)
    {
        if (_channels is not null)
        {
            tube.EvaluateChannels(tubeTime, _values);
            MessageWriter.Numbers(_writer, _values);
            _channels.Send(_writer.Bytes);
        }
    }

    public void Status(long stamp, DiagnosticLevel level, string state, params ReadOnlySpan<(string Key, double Value)> figures)
    {
        MessageWriter.Diagnostic(_writer, stamp, level, "stt", state, commandTopic, figures);
        _status.Send(_writer.Bytes);
    }

    /// <summary>Whether the last command is known to have left for a subscriber, and to have reached each reliable one.</summary>
    public bool Flush()
    {
        bool arrived = IsHeard && _commands.Flush();
        _status.Flush();
        return arrived;
    }
}
