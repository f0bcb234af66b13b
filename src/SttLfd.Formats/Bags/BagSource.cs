using SttLfd.Formats.Binary;
using SttLfd.Formats.Model;
using SttLfd.Formats.Ros;

namespace SttLfd.Formats.Bags;

/// <summary>A bag of any kind, in one file or several. It decides which topic a signal means, and decodes that alone.</summary>
internal sealed class BagSource : Source
{
    private readonly ReadContext _reading;
    private readonly ILookup<string, Topic> _topics;
    private readonly Dictionary<Topic, MessageDecoder> _decoders = [];

    public BagSource(List<BagFile> files, ReadContext reading)
    {
        Files = files;
        _reading = reading;
        _topics = files.SelectMany(file => file.Topics.Values).ToLookup(topic => topic.Name);
        if (files.Exists(file => file.CutShort))
        {
            reading.Warn(_topics.Any(same => Count(same.Key) > 0)
                ? "the bag is truncated, as when a crash cuts a recording short. The messages before the cut were read."
                : throw ReadErrors.Corrupt("the bag ends before its first whole message"));
        }
    }

    private delegate void Sink(MessageValue message, long recorded);

    public List<BagFile> Files { get; }

    public override string Format => Files[0].Format + (Files.Count > 1 ? Text.Inv($" in {Files.Count} files") : "");

    public override IReadOnlyList<Signal> Signals()
    {
        double seconds = ((double)Files.Max(file => file.End) - Files.Min(file => file.Start)) / 1e9;
        return [.. _topics.OrderBy(same => same.Key, ColumnNames.Natural).Select(same => new Signal(
            same.Key,
            Text.Inv($"{same.First().Type}, {Count(same.Key):0} message{(Count(same.Key) == 1 ? "" : "s")}")
                + (Count(same.Key) > 2 && seconds > 0 ? $", {Text.Brief((Count(same.Key) - 1) / seconds)} Hz" : ""),
            Count(same.Key) > 0 && TypeOf(same.Key) is { } type && HasDecimals(type, [])))];
    }

    public override IEnumerable<Track> Read()
    {
        ImmutableArray<string> names = _reading.Options.Signals.IsEmpty ? [Obvious()] : _reading.Options.Signals;
        names = _reading.Options.LastSignal is { } last ? names.Add(last) : names;
        List<TimedTopic>[] signals = [.. names.Select(Collect)];
        if (signals.Length == 1)
        {
            return signals[0].Select(timed => timed.Track);
        }

        if (signals.Any(each => each.Count != 1))
        {
            throw new InputException($"a topic of whole trajectories cannot be joined with another. Give one {Param.Signal}.");
        }

        // The first topic sets the samples.
        TimedTopic first = signals[0][0];
        first = first.Track.Sparse ? first with { Track = TopicPublishers.Merge(first.Track, null, _reading) } : first;
        List<Column> columns =
            [.. first.Track.Columns, .. signals.Skip(1).SelectMany((each, at) => each[0].At(first, names[at + 1], _reading))];
        return [new Track("", [.. columns.Select((column, at) => at < 2 ? column : column with { Index = at - 2 })])];
    }

    private static MessageType Parse(Topic topic) => topic.Encoding is "ros1" or "cdr"
        ? MessageType.Parse(topic.Type, topic.Definition, topic.Encoding == "ros1")
        : throw new InputException(
        $"the messages of {topic.Name} are encoded as {ReadErrors.Quote(topic.Encoding)}, not as ROS does. Export them as CSV.");

    private static bool HasDecimals(MessageType type, HashSet<string> seen) =>
        seen.Add(type.Name)
            && type.Fields.Any(field => field.Number?.Kind == 'f' || (field.Nested is { } inner && HasDecimals(inner, seen)));

    private double Count(string topic) => _topics[topic].Sum(each => (double)each.Count);

    private MessageType? TypeOf(string topic)
    {
        try
        {
            return Parse(_topics[topic].First());
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>
    /// The only topic of joints or poses; failing any, the only TF topic that moves, or the only one of numbers.
    /// </summary>
    private string Obvious()
    {
        IReadOnlyList<Signal> signals = Signals();
        List<Signal> usable = [.. signals.Where(signal => signal.Usable)];
        List<Signal> motions = usable.FindAll(signal => MessageCollector.IsMotion(TypeOf(signal.Path)!));

        // ros2_control publishes its joints twice.
        List<Signal> plain = motions.FindAll(signal => !Interfaces.Holds(TypeOf(signal.Path)!));
        motions = plain.Exists(signal => TypeOf(signal.Path)!.Name == "sensor_msgs/JointState") ? plain : motions;
        motions = motions.Count > 0 ? motions
            : usable.FindAll(signal =>
            Transforms.Holds(TypeOf(signal.Path)!) && !signal.Path.EndsWith("_static", StringComparison.Ordinal));
        return (motions.Count > 0 ? motions : usable) is [Signal only] ? only.Path : throw Choose(null, signals);
    }

    private List<TimedTopic> Collect(string signal)
    {
        string plain = signal.Trim('/');
        string name = _topics.Contains(signal) ? signal
            : _topics.Select(same => same.Key)
            .Where(topic => (plain + "/").StartsWith(topic.Trim('/') + "/", StringComparison.Ordinal))
                .MaxBy(topic => topic.Length) ?? throw Choose(signal, Signals());
        string rest = plain[name.Trim('/').Length..].Trim('/');
        if (Count(name) == 0)
        {
            throw new InputException($"the topic {name} has no messages. Record it again, or choose with {Param.Signal} from: "
                + $"{ReadErrors.List(Signals().Where(each => each.Usable).Select(each => each.Path))}.");
        }

        if (Transforms.Holds(Parse(_topics[name].First())))
        {
            var transforms = new Transforms(name, rest, _reading);
            Decode(transforms.Composes ? [name, name + "_static"] : [name], transforms.Add);
            return [transforms.Finish()];
        }

        var collector = new MessageCollector(name, rest, _reading);
        Decode([name], collector.Add);
        List<TimedTopic> found = [.. collector.Finish().Select(TimedTopic.Of)];
        return found.Count > 0 && found.TrueForAll(timed => timed.Track.Columns.Count > 2) ? found
            : throw new InputException(
            $"the messages of {signal} ({_topics[name].First().Type}) hold no numbers there. Choose another {Param.Signal}.");
    }

    private void Decode(string[] names, Sink sink)
    {
        long count = 0;
        void Handle(Topic topic, long time, ReadOnlySpan<byte> bytes)
        {
            try
            {
                if (!_decoders.TryGetValue(topic, out MessageDecoder? decoder))
                {
                    _decoders[topic] = decoder = new MessageDecoder(Parse(topic), topic.Encoding == "ros1");
                }

                sink(decoder.Decode(topic.Encoding == "cdr" && Compression.Of(bytes) is string packing ? Unpack(packing, bytes)
                    : bytes), time);
                count++;
            }
            catch (InputException error)
            {
                throw new InputException(Text.Inv($"message {count} of {topic.Name}: {error.Message}"), error);
            }
        }

        Files.ForEach(file => file.Read(names.SelectMany(name => _topics[name]), Handle));
        if (count != names.Sum(Count) && !Files.Exists(file => file.CutShort))
        {
            _reading.Warn(Text.Inv($"its index counts {names.Sum(Count):0} messages on {names[0]}, but {count} were found. ")
                + "The file may be damaged.");
        }
    }

    /// <summary>rosbag2 can compress each message by itself.</summary>
    private byte[] Unpack(string packing, ReadOnlySpan<byte> bytes) =>
        Compression.Unpack(packing, bytes.ToArray(), FileLimits.Record, _reading.Cancellation);
}
