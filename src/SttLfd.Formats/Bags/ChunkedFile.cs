using SttLfd.Formats.Binary;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Bags;

/// <summary>What ROS 1 bags and MCAP files share: records, some of them in compressed chunks, and an index at the end.</summary>
internal abstract class ChunkedFile(Stream file, ReadContext reading) : BagFile(reading)
{
    private readonly RecordStream _outer = new(), _inner = new();
    private long _unpacked;

    protected Stream File => file;

    /// <summary>The topics in each chunk, by the chunk's place in the file, as far as the index tells.</summary>
    protected Dictionary<long, long[]> ChunkTopics { get; } = [];

    /// <summary>The place of the first record.</summary>
    protected abstract long DataStart { get; }

    public override void Dispose() => file.Dispose();

    /// <summary>Reads one record; false if it ends the data.</summary>
    protected abstract bool ReadRecord(RecordStream records, bool inChunk);

    protected RecordStream At(long position) => _outer.Over(file, position);

    protected override void Scan()
    {
        RecordStream records = At(DataStart);
        long start = DataStart;
        _unpacked = 0;
        try
        {
            for (int count = 0; !records.AtEnd && ReadRecord(records, inChunk: false); start = records.Position, count++)
            {
                if (count % 64 == 0)
                {
                    Reading.Report((double)start / file.Length);
                }
            }
        }
        catch (EndOfStreamException error)
        {
            if (!CutShort)
            {
                throw ReadErrors.Corrupt(Text.Inv($"the record at byte {start} is empty or runs past the end"), error);
            }
        }
    }

    /// <summary>
    /// Reads the chunk whose packed bytes come next, unless the index says that it holds nothing that is wanted.
    /// </summary>
    /// <param name="place">Where its record starts.</param>
    /// <param name="compression">How it is packed.</param>
    /// <param name="packed">Its size in the file.</param>
    /// <param name="size">Its size when unpacked.</param>
    /// <param name="crc">The checksum of the unpacked bytes, or 0.</param>
    protected void ReadChunk(long place, string compression, long packed, long size, uint crc)
    {
        long start = _outer.Position, left = file.Length - start;
        bool cut = packed > left;
        if (packed < 0 || (cut && !CutShort))
        {
            throw new EndOfStreamException();
        }

        if (Counting || !ChunkTopics.TryGetValue(place, out long[]? topics) || Array.Exists(topics, Wants))
        {
            FileLimits.Check(size, FileLimits.Chunk, "bytes in one chunk");
            file.Position = start;
            using Stream source =
                OpenChunk(compression, new Unpacked(file, "a chunk", Math.Min(packed, left), leaveOpen: true), cut);
            RecordStream records = _inner.Over(new Unpacked(source, "chunk", size, crc) { Cut = cut });
            try
            {
                while (!records.AtEnd)
                {
                    FileLimits.CheckSwell(file.Length, _unpacked + records.Position);
                    ReadRecord(records, inChunk: true);
                }
            }
            catch (EndOfStreamException error) when (!cut)
            {
                throw ReadErrors.Corrupt(
                    Text.Inv($"a record in the chunk at byte {place} is empty or runs past the chunk's end"), error);
            }

            // A decompressor checks its own sum only when it is asked for more than it has.
            _unpacked += records.Position;
            if (!cut && (records.Position != size || source.ReadByte() >= 0))
            {
                throw ReadErrors.Corrupt(Text.Inv($"the chunk at byte {place} does not hold the {size} bytes that it states"));
            }
        }

        At(start).Skip(packed);
    }

    private static Stream OpenChunk(string compression, Stream packed, bool cut)
    {
        try
        {
            return Compression.Open(compression, packed);
        }
        catch (InputException) when (cut)
        {
            return Stream.Null;
        }
    }
}
