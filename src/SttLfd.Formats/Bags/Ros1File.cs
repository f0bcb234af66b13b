using System.Text;
using SttLfd.Formats.Binary;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Bags;

/// <summary>ROS 1 bags, format 2.0.</summary>
internal sealed class Ros1File : ChunkedFile
{
    private const byte Message = 2, IndexData = 4, Chunk = 5, ChunkInfo = 6, Connection = 7;
    private readonly long _indexStart;

    /// <summary>Where the index says that chunks start, in order, and then where it starts itself.</summary>
    private readonly long[] _listed = [];

    public Ros1File(Stream file, ReadContext reading)
        : base(file, reading)
    {
        long expected;
        try
        {
            RecordStream records = At(0);
            if (!records.Take(Version.Length).SequenceEqual(Version))
            {
                throw new InputException("it is a ROS bag of a format before 2.0. Update it with rosbag fix.");
            }

            ReadOnlySpan<byte> header = records.Take(records.UInt32());
            if (Find(header, "encryptor"u8, needed: false).Left > 0)
            {
                throw new InputException("the bag is encrypted. Decrypt it with rosbag decrypt.");
            }

            _indexStart = Find(header, "index_pos"u8).Int64();
            expected = (long)Find(header, "conn_count"u8).UInt32() + Find(header, "chunk_count"u8).UInt32();
            records.Skip(records.UInt32());
            DataStart = records.Position;
        }
        catch (EndOfStreamException error)
        {
            throw ReadErrors.Corrupt("it ends within the bag's header", error);
        }

        if (_indexStart < DataStart || _indexStart > file.Length || !ReadIndex(expected))
        {
            CutShort = true;
            ChunkTopics.Clear();
            Count();
            return;
        }

        _listed = [.. ChunkTopics.Keys.Append(_indexStart).Order()];
    }

    public override string Format => "ROS 1 bag";

    protected override long DataStart { get; }

    private static ReadOnlySpan<byte> Version => "#ROSBAG V2.0\n"u8;

    public static bool Recognises(ReadOnlySpan<byte> head) => head.StartsWith("#ROSBAG V"u8) || head.StartsWith("#ROSRECORD V"u8);

    protected override bool ReadRecord(RecordStream records, bool inChunk)
    {
        long place = records.Position;
        if (!inChunk && place == _indexStart)
        {
            return false;
        }

        if (!inChunk && !CutShort && NextListed(place) is long next && next > place && PassedOver(records, next))
        {
            return true;
        }

        ReadOnlySpan<byte> header =
            records.Take(records.UInt32() is > 0 and uint length ? length : throw new EndOfStreamException());
        switch (Find(header, "op"u8).Take(1)[0])
        {
            case Message:
                Meet(Find(header, "conn"u8).UInt32(), Time(header, "time"u8), records, records.UInt32());
                break;
            case Connection:
                ReadConnection(header, records);
                break;
            case Chunk when !inChunk:
                string compression = Word(header, "compression"u8);
                uint size = Find(header, "size"u8).UInt32();
                uint packed = records.UInt32();

                // A recorder fills in a chunk's sizes when it closes it, so after a crash they are still 0.
                bool open = CutShort && packed == 0;
                ReadChunk(place, compression, open ? long.MaxValue : packed, open ? FileLimits.Chunk : size, 0);
                break;
            default:
                records.Skip(records.UInt32());
                break;
        }

        return true;
    }

    /// <summary>The value of a field in a list of "name=value" fields.</summary>
    private static ByteCursor Find(ReadOnlySpan<byte> fields, ReadOnlySpan<byte> name, bool needed = true)
    {
        for (var cursor = new ByteCursor(fields); cursor.Left > 0;)
        {
            ReadOnlySpan<byte> field = cursor.Sized();
            if (field.Length > name.Length && field[name.Length] == '=' && field.StartsWith(name))
            {
                return new ByteCursor(field[(name.Length + 1)..]);
            }
        }

        return needed ? throw ReadErrors.Corrupt($"a record lacks its field '{Encoding.ASCII.GetString(name)}'") : default;
    }

    private static string Word(ReadOnlySpan<byte> fields, ReadOnlySpan<byte> name, bool needed = true)
    {
        ByteCursor value = Find(fields, name, needed);
        return Encoding.UTF8.GetString(value.Take(value.Left));
    }

    private static long Time(ReadOnlySpan<byte> fields, ReadOnlySpan<byte> name)
    {
        ByteCursor value = Find(fields, name);
        return value.UInt32() * 1_000_000_000L + value.UInt32();
    }

    /// <summary>Reads up to a record's data, and gives its kind and size; 0 if no record ends by this place.</summary>
    private static (byte Kind, long Size) Peek(RecordStream records, long end)
    {
        const int Length = sizeof(uint), LongestHeader = 1 << 12;
        long header = end - records.Position >= 2 * Length ? records.UInt32() : 0;
        if (header is 0 or > LongestHeader || records.Position + header + Length > end)
        {
            return default;
        }

        try
        {
            byte kind = Find(records.Take(header), "op"u8).Take(1)[0];
            long size = records.UInt32();
            return size <= end - records.Position ? (kind, size) : default;
        }
        catch (InputException)
        {
            return default;
        }
    }

    private long? NextListed(long place) =>
        Array.BinarySearch(_listed, place) is int found && (found >= 0 ? found : ~found) is int at && at < _listed.Length
            ? _listed[at] : null;

    /// <summary>
    /// Passes a chunk's own index, or the unused bytes that some writers leave before the next listed place; false at any other
    /// record. A message that is lost there is noticed, because the index counts the messages.
    /// </summary>
    private bool PassedOver(RecordStream records, long next)
    {
        long place = records.Position;
        (byte kind, long size) = Peek(records, next);
        if (kind == IndexData)
        {
            records.Skip(size);
            return true;
        }

        At(kind == 0 ? next : place);
        return kind == 0;
    }

    private void ReadConnection(ReadOnlySpan<byte> header, RecordStream records)
    {
        uint id = Find(header, "conn"u8).UInt32();
        string topic = Word(header, "topic"u8);
        ReadOnlySpan<byte> fields = records.Take(records.UInt32());
        Add(id, new Topic(topic, Word(fields, "type"u8), "ros1", Word(fields, "message_definition"u8, needed: false)));
    }

    /// <summary>Reads the connections and the list of chunks; false if the file ends before they do.</summary>
    private bool ReadIndex(long expected)
    {
        try
        {
            RecordStream records = At(_indexStart);
            for (long count = 0; count < expected; count++)
            {
                ReadOnlySpan<byte> header = records.Take(records.UInt32());
                byte kind = Find(header, "op"u8).Take(1)[0];
                if (kind == Connection)
                {
                    ReadConnection(header, records);
                    continue;
                }

                long place = kind == ChunkInfo ? Find(header, "chunk_pos"u8).Int64()
                    : throw ReadErrors.Corrupt("its index holds a record that does not belong there");
                Start = Math.Min(Start, Time(header, "start_time"u8));
                End = Math.Max(End, Time(header, "end_time"u8));
                var topics = new List<long>();
                for (var counts = new ByteCursor(records.Take(records.UInt32())); counts.Left > 0;)
                {
                    topics.Add(counts.UInt32());
                    (Topics.GetValueOrDefault(topics[^1])
                        ?? throw ReadErrors.Corrupt("its index names an unknown connection")).Count += counts.UInt32();
                }

                ChunkTopics[place] = [.. topics];
            }

            return true;
        }
        catch (EndOfStreamException)
        {
            return false;
        }
    }
}
