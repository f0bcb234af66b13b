using SttLfd.Formats.Bags;
using SttLfd.Ros2.Dds;
using SttLfd.Ros2.Messages;

namespace SttLfd.Ros2.Recording;

/// <summary>What ended a demonstration.</summary>
internal enum TakeEnd
{
    Request,
    Duration,
    Silence,
    Size,
}

/// <summary>Collects a robot's states, one demonstration at a time. It publishes nothing.</summary>
internal sealed class Recorder
{
    // Room for some seconds of states at 1 kHz, while the last demonstration is written.
    private const int Depth = 10_000;

    // A recording that was forgotten ends before the memory does.
    private const long MostBytes = 1L << 30;

    private readonly Subscriber[] _subscribers;

    /// <param name="node">Our place in the network.</param>
    /// <param name="topics">Absolute names; none for the only topic that could be recorded.</param>
    /// <param name="patience">How long to wait for a topic [s].</param>
    /// <param name="cancellation">Ends the wait with an exception.</param>
    public Recorder(Node node, IReadOnlyList<string> topics, double patience, CancellationToken cancellation)
    {
        if (topics.Count == 0)
        {
            topics = [.. node.Await(end => end.Publishes && TypeOf(end) is not null, patience, cancellation)
                .Select(end => end.Topic)
                .Distinct().Order()];
            topics = [.. topics.Select(topic => Drivers.StateCopies.FrankaSource(node, topic) ?? topic).Distinct()];
            if (topics.Count != 1)
            {
                throw new InputException(topics.Count == 0
                    ? $"No JointState, Odometry or PoseStamped is published. {node.Describe(publishers: true)}"
                    : $"Several topics could be recorded: {string.Join(", ", topics)}. Choose one or more with {Param.Topic}.");
            }
        }

        List<Subscriber> subscribers = [];
        foreach (string topic in topics.Distinct())
        {
            Endpoint[] sources = node.Await(end => end.Publishes && end.Topic == topic, patience, cancellation);
            RosType type =
                sources.Select(TypeOf).OfType<RosType>().FirstOrDefault() ?? throw new InputException(sources.Length == 0
                    ? $"Nothing publishes {topic}. {node.Describe(publishers: true)}"
                    : $"{topic} carries {sources[0].Type}, but only JointState, Odometry and PoseStamped are recorded. " +
                        "Use `ros2 bag record` for it.");

            // Reliable loses nothing, but would not hear a best-effort publisher.
            subscribers.Add(node.Subscribe(topic, type, sources.All(source => source.Reliable), Depth));
            Channels.Add(new McapChannel(topic, type.Name, type.Hash));
        }

        _subscribers = [.. subscribers];
    }

    public List<McapChannel> Channels { get; } = [];

    /// <summary>Drops messages until it is told to begin.</summary>
    public void SkipUntil(Func<bool> begins)
    {
        do
        {
            Collect(null);
        }
        while (!begins());
    }

    /// <summary>Collects from the next message on. It ends when told, after a duration, or after a silence [s].</summary>
    public (List<McapMessage> Messages, TakeEnd End) Take(Func<bool> ends, double duration, double silence)
    {
        List<McapMessage> messages = [];
        double first = double.PositiveInfinity, last = first;
        long bytes = 0;
        TakeEnd? end = null;
        while (end is null)
        {
            // The time is read first, so that a stall of our own does not look like the robot's silence.
            double now = RealTime.Now;
            bool told = ends();
            if (Collect(messages) is > 0 and long more)
            {
                first = Math.Min(first, now);
                last = RealTime.Now;
                bytes = bytes + more;
            }

            if (told)
            {
                end = TakeEnd.Request;
            }
            else if (now - first >= duration)
            {
                end = TakeEnd.Duration;
            }
            else if (now - last >= silence)
            {
                end = TakeEnd.Silence;
            }
            else
            {
                end = bytes > MostBytes ? TakeEnd.Size : null;
            }
        }

        return (messages, end.Value);
    }

    private static RosType? TypeOf(Endpoint end) =>
        Array.Find([RosType.JointState, RosType.Odometry, RosType.PoseStamped], type => type.Name == end.Type);

    private long Collect(List<McapMessage>? messages)
    {
        long bytes = 0;
        _subscribers[0].Wait(_subscribers.Length == 1 ? 0.02 : 0.001);
        for (int channel = 0; channel < _subscribers.Length; channel++)
        {
            while (_subscribers[channel].Take(out Received message))
            {
                messages?.Add(new McapMessage(channel, RealTime.Stamp, message.Sent, message.Bytes.ToArray()));
                bytes += message.Bytes.Length;
            }
        }

        return bytes;
    }
}
