using SttLfd.Formats.Binary;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Bags;

/// <summary>One publisher's messages in one file: a connection in ROS 1, a channel in MCAP.</summary>
/// <param name="name">The topic.</param>
/// <param name="type">The message type.</param>
/// <param name="encoding">"ros1", "cdr", or one that we cannot decode.</param>
/// <param name="definition">The type's definition; empty if the file has none in the form of a .msg file.</param>
internal sealed class Topic(string name, string type, string encoding, string definition)
{
    public string Name { get; } = name;

    public string Type { get; } = type;

    public string Encoding { get; } = encoding;

    public string Definition { get; } = definition;

    public long Count { get; set; }
}

/// <summary>Takes one message, with the time at which it was recorded [ns]. The bytes are good only during the call.</summary>
internal delegate void MessageHandler(Topic topic, long time, ReadOnlySpan<byte> bytes);

/// <summary>A file of timed messages on topics. It is streamed, and never held whole.</summary>
internal abstract class BagFile(ReadContext reading) : IDisposable
{
    private HashSet<Topic> _wanted = [];
    private MessageHandler? _handler;

    public abstract string Format { get; }

    /// <summary>The topics, by the file's own numbers.</summary>
    public Dictionary<long, Topic> Topics { get; } = [];

    /// <summary>When the first message was recorded [ns].</summary>
    public long Start { get; protected set; } = long.MaxValue;

    /// <summary>When the last message was recorded [ns].</summary>
    public long End { get; protected set; } = long.MinValue;

    /// <summary>Whether the file lacks its end, as after a crash.</summary>
    public bool CutShort { get; protected set; }

    protected ReadContext Reading => reading;

    /// <summary>Whether this pass only counts messages.</summary>
    protected bool Counting => _handler is null;

    /// <summary>Hands over the messages of these topics, in the file's order.</summary>
    public void Read(IEnumerable<Topic> topics, MessageHandler handler)
    {
        _wanted = [.. topics];
        _handler = handler;
        Scan();
    }

    public abstract void Dispose();

    /// <summary>Goes through the file, and calls <c>Meet</c> for each message.</summary>
    protected abstract void Scan();

    /// <summary>Finds the topics and counts their messages, for a file without an index.</summary>
    protected void Count()
    {
        Topics.Clear();
        Start = long.MaxValue;
        End = long.MinValue;
        Scan();
    }

    protected void Add(long id, Topic topic)
    {
        Topics.TryAdd(id, topic);
        FileLimits.Check(Topics.Count, FileLimits.Entries, "topics");
    }

    protected bool Wants(long id) => Topics.TryGetValue(id, out Topic? topic) && _wanted.Contains(topic);

    /// <summary>Reads or skips the bytes of a message.</summary>
    protected void Meet(long id, long time, RecordStream records, long length)
    {
        if (Wants(id))
        {
            Meet(id, time, records.Take(length));
        }
        else
        {
            records.Skip(length);
            Meet(id, time, []);
        }
    }

    protected void Meet(long id, long time, ReadOnlySpan<byte> bytes)
    {
        reading.Cancellation.ThrowIfCancellationRequested();
        Topic topic = Topics.GetValueOrDefault(id)
            ?? throw ReadErrors.Corrupt(Text.Inv($"a message belongs to topic number {id}, which is not declared"));
        if (Counting)
        {
            topic.Count++;
            Start = Math.Min(Start, time);
            End = Math.Max(End, time);
        }
        else if (_wanted.Contains(topic))
        {
            _handler!(topic, time, bytes);
        }
    }
}
