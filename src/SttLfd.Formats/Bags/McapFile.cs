using SttLfd.Formats.Binary;
using SttLfd.Formats.Model;
using static SttLfd.Formats.Bags.Mcap;

namespace SttLfd.Formats.Bags;

/// <summary>MCAP files, with or without chunks and a summary.</summary>
internal sealed class McapFile : ChunkedFile
{
    /// <summary>The bytes of an opcode with a length, and of a message's fields before its data.</summary>
    private const int Prefix = 9, MessageFields = 22;

    private readonly Dictionary<int, (string Type, string Definition)> _schemas = [];
    private bool _looseMessages;

    public McapFile(Stream file, ReadContext reading)
        : base(file, reading)
    {
        long footer = file.Length - Magic.Length - FooterFields - Prefix;
        CutShort = footer < Magic.Length || !At(file.Length - Magic.Length).Take(Magic.Length).SequenceEqual(Magic);
        if (CutShort || !ReadSummary(footer))
        {
            ChunkTopics.Clear();
            Count();
        }
    }

    public override string Format => "MCAP";

    protected override long DataStart => Magic.Length;

    protected override bool ReadRecord(RecordStream records, bool inChunk)
    {
        long place = records.Position;
        var prefix = new ByteCursor(records.Take(Prefix));
        Op kind = (Op)prefix.Take(1)[0];
        long length = prefix.Int64();
        if (kind == 0 || length < (kind == Op.Message ? MessageFields : 0))
        {
            throw new EndOfStreamException();
        }

        switch (kind)
        {
            case Op.Message:
                var fields = new ByteCursor(records.Take(MessageFields));
                int channel = fields.UInt16();
                fields.UInt32();
                _looseMessages |= !inChunk;
                Meet(channel, fields.Int64(), records, length - MessageFields);
                return true;
            case Op.Schema or Op.Channel:
                Declare(kind, new ByteCursor(records.Take(length)));
                return true;
            case Op.Chunk when !inChunk:
                var sizes = new ByteCursor(records.Take(28)[16..]);
                long size = sizes.Int64();
                uint crc = sizes.UInt32();
                string compression = System.Text.Encoding.UTF8.GetString(records.Take(records.UInt32()));
                ReadChunk(place, compression, new ByteCursor(records.Take(8)).Int64(), size, crc);
                records.Skip(length - (records.Position - place - Prefix));
                return true;
            case Op.DataEnd when !inChunk:
                // Chunks have sums of their own, so the whole file is summed only for messages outside them.
                return records.UInt32() is not 0 and uint sum && _looseMessages && !Counting && !Sums(0, place, sum)
                    ? throw ReadErrors.Corrupt("the checksum of its data does not match") : false;
            case Op.Footer when !inChunk:
                return !CutShort && place + Prefix + length + Magic.Length != File.Length
                    ? throw ReadErrors.Corrupt(Text.Inv($"there is a footer at byte {place}, before its end")) : false;
            default:
                records.Skip(length);
                return true;
        }
    }

    private void Declare(Op kind, ByteCursor fields)
    {
        int id = fields.UInt16();
        if (kind == Op.Schema)
        {
            string name = fields.SizedText();
            string encoding = fields.SizedText();
            string text = encoding is "ros1msg" or "ros2msg" or "ros2idl" ? fields.SizedText() : "";
            _schemas.TryAdd(id, (name, encoding == "ros2idl" ? Ros.Idl.ToMessages(text) : text));
        }
        else
        {
            int schema = fields.UInt16();
            if (schema != 0 && !_schemas.ContainsKey(schema))
            {
                throw ReadErrors.Corrupt(Text.Inv($"a channel names schema {schema}, which is not declared"));
            }

            (string type, string definition) = schema == 0 ? ("", "") : _schemas[schema];
            Add(id, new Topic(fields.SizedText(), type, fields.SizedText(), definition));
        }
    }

    /// <summary>Takes the topics and their counts from the summary; false if there is none that is whole and sound.</summary>
    private bool ReadSummary(long footer)
    {
        var fields = new ByteCursor(At(footer + Prefix).Take(FooterFields));
        long start = fields.Int64();
        fields.Int64();
        uint crc = fields.UInt32();
        if (start < DataStart || start > footer || (crc != 0 && !Sums(start, footer + Prefix + 16 - start, crc)))
        {
            return false;
        }

        try
        {
            var found = new List<(Op Kind, byte[] Fields)>();
            for (RecordStream records = At(start); records.Position < footer;)
            {
                var prefix = new ByteCursor(records.Take(Prefix));
                found.Add(((Op)prefix.Take(1)[0], records.Take(prefix.Int64()).ToArray()));
                FileLimits.Check(found.Count, 10 * FileLimits.Entries, "records in its summary");
            }

            bool counted = false;
            foreach ((Op kind, byte[] bytes) in found.OrderBy(record => record.Kind))
            {
                counted |= ReadSummaryRecord(kind, new ByteCursor(bytes));
            }

            return counted;
        }
        catch (Exception error) when (error is EndOfStreamException or InputException)
        {
            _schemas.Clear();
            return false;
        }
    }

    /// <returns>Whether it gave the count of each topic.</returns>
    private bool ReadSummaryRecord(Op kind, ByteCursor fields)
    {
        if (kind is Op.Schema or Op.Channel)
        {
            Declare(kind, fields);
        }
        else if (kind == Op.ChunkIndex)
        {
            fields.Take(16);
            long place = fields.Int64();
            fields.Int64();
            if (Map(fields.Sized()) is { Count: > 0 } channels)
            {
                ChunkTopics[place] = [.. channels.Keys];
            }
        }
        else if (kind == Op.Statistics)
        {
            fields.Take(26);
            Start = fields.Int64();
            End = fields.Int64();
            Dictionary<long, long> counts = Map(fields.Sized());
            foreach ((long id, Topic topic) in Topics)
            {
                topic.Count = counts.GetValueOrDefault(id);
            }

            return counts.Count > 0 && counts.Keys.All(Topics.ContainsKey);
        }

        return false;
    }

    private static Dictionary<long, long> Map(ReadOnlySpan<byte> bytes)
    {
        var map = new Dictionary<long, long>();
        for (var cursor = new ByteCursor(bytes); cursor.Left > 0;)
        {
            map[cursor.UInt16()] = cursor.Int64();
        }

        return map;
    }

    private bool Sums(long start, long length, uint crc)
    {
        try
        {
            File.Position = start;
            using var summed = new Unpacked(File, "MCAP", length, crc, leaveOpen: true);
            summed.CopyTo(Stream.Null);
            return true;
        }
        catch (InputException)
        {
            return false;
        }
    }
}
