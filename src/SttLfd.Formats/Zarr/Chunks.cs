using System.Runtime.InteropServices;
using SttLfd.Formats.Arrays;
using SttLfd.Formats.Binary;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Zarr;

/// <summary>Decodes the chunks of one array, and joins them into its bytes, last index fastest.</summary>
/// <param name="element">How a value lies in the result.</param>
/// <param name="filling">The bytes of the value that a missing chunk holds.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class Chunks(Element element, byte[] filling, CancellationToken cancellation)
{
    /// <summary>The codec of strings, and our name for the order "F" of Zarr 2.</summary>
    public const string Words = "vlen-utf8", ColumnMajor = "order F";

    private const string Sharding = "sharding_indexed";

    /// <summary>A compressor or a checksum adds less than this to a chunk [bytes].</summary>
    private const int Overhead = 1 << 16;

    private readonly List<string> _words = [""];

    /// <summary>The string that a number in an array of strings stands for.</summary>
    public string? Word(int number) => _words.ElementAtOrDefault(number);

    /// <param name="grid">How the array is cut.</param>
    /// <param name="codecs">How each chunk was encoded.</param>
    /// <param name="read">The chunk at a place, or null. It is asked for each place in turn.</param>
    public byte[] Join(Grid grid, List<Codec> codecs, Func<int[], byte[]?> read)
    {
        FileLimits.CheckDepth(codecs.Count);
        byte[] array = new byte[Size(grid.Shape)];
        for (int at = 0; at < array.Length; at += filling.Length)
        {
            filling.CopyTo(array, at);
        }

        foreach (int[] place in grid.Places())
        {
            cancellation.ThrowIfCancellationRequested();
            if (read(place) is byte[] stored)
            {
                grid.Put(Whole(CollectionsMarshal.AsSpan(codecs), stored, grid.Chunk), place, array, element.Size);
            }
        }

        return array;
    }

    private int Size(int[] shape) =>
        FileLimits.Check((double)FileLimits.Count(shape) * element.Size, FileLimits.Block, "bytes in one array");

    private byte[] Whole(ReadOnlySpan<Codec> codecs, byte[] stored, int[] shape)
    {
        byte[] bytes = Decode(codecs, stored, shape, (int)Math.Min(2L * Size(shape) + Overhead, FileLimits.Block));
        return bytes.Length == Size(shape) ? bytes
            : throw ReadErrors.Corrupt(Text.Inv($"a chunk has {bytes.Length} bytes, where its shape needs {Size(shape)}"));
    }

    /// <summary>Undoes the codecs, the last one first.</summary>
    private byte[] Decode(ReadOnlySpan<Codec> codecs, byte[] stored, int[] shape, int most)
    {
        if (codecs is not [Codec codec, .. var later])
        {
            return stored;
        }

        switch (codec.Name)
        {
            case ColumnMajor or "transpose":
                int[] order = codec.Name == ColumnMajor ? [.. Enumerable.Range(0, shape.Length).Reverse()]
                    : codec.Settings["order"].Lengths;
                return order.Order().SequenceEqual(Enumerable.Range(0, shape.Length))
                    ? Untransposed(Whole(later, stored, Array.ConvertAll(order, dimension => shape[dimension])), shape, order)
                    : throw ReadErrors.Corrupt("the order of an array's dimensions does not name each once");
            case "bytes":
                byte[] bytes = Whole(later, stored, shape);
                return codec.Settings["endian"].Text == "big" && element.Kind != 'S' ? Swapped(bytes) : bytes;
            case Words:
                return Numbered(Decode(later, stored, shape, FileLimits.Record));
            case Sharding:
                return Shard(codec.Settings, Decode(later, stored, shape, FileLimits.Block), shape);
            default:
                return codec.Undo(Decode(later, stored, shape, most), most, cancellation);
        }
    }

    /// <summary>A shard is an array of smaller chunks in one file, with an index of their starts and lengths.</summary>
    private byte[] Shard(ZarrJson settings, byte[] stored, int[] shape)
    {
        var grid = new Grid(shape, settings["chunk_shape"].Lengths);
        if (shape.Zip(grid.Chunk).Any(pair => pair.First % pair.Second != 0))
        {
            throw ReadErrors.Corrupt("the chunks of a shard do not fill it");
        }

        List<Codec> codecs = Codec.List(settings["index_codecs"]);
        int length = 2 * sizeof(long) * grid.Count + sizeof(uint) * codecs.Count(codec => codec.Name == "crc32c");
        byte[] Part(long start, long count)
        {
            var cursor = new ByteCursor(stored);
            cursor.Take(start);
            return cursor.Take(count).ToArray();
        }

        FileLimits.CheckDepth(codecs.Count);
        byte[] packed = Part(settings["index_location"].Text == "start" ? 0 : stored.Length - length, length);
        var places = new Chunks(new Element('i', sizeof(long)), [], cancellation);
        byte[] index = places.Whole(CollectionsMarshal.AsSpan(codecs), packed, [.. grid.Counts, 2]);
        int next = 0;
        return Join(grid, Codec.List(settings["codecs"]), _ =>
            MemoryMarshal.Cast<byte, long>(index.AsSpan()).Slice(2 * next++, 2) is [not -1 and long start, long count]
                ? Part(start, count) : null);
    }

    /// <summary>Puts the dimensions of a chunk back, which were stored in this order.</summary>
    private byte[] Untransposed(byte[] stored, int[] shape, int[] order)
    {
        byte[] plain = new byte[stored.Length];
        int[] steps = [.. shape.Select((_, dimension) => FileLimits.Count(shape.Skip(dimension + 1)))];
        for (int from = 0, size = element.Size; from < stored.Length / size; from++)
        {
            int to = 0;
            for (int at = order.Length - 1, rest = from; at >= 0; rest /= shape[order[at--]])
            {
                to += rest % shape[order[at]] * steps[order[at]];
            }

            stored.AsSpan(from * size, size).CopyTo(plain.AsSpan(to * size));
        }

        return plain;
    }

    private byte[] Swapped(byte[] bytes)
    {
        for (int at = 0, width = element.Kind == 'U' ? sizeof(int) : element.Size; at < bytes.Length; at += width)
        {
            bytes.AsSpan(at, width).Reverse();
        }

        return bytes;
    }

    /// <summary>Lists the strings of a chunk, and gives their numbers.</summary>
    private byte[] Numbered(byte[] stored)
    {
        var cursor = new ByteCursor(stored);
        int first = _words.Count;
        for (uint left = cursor.UInt32(); left > 0; left--)
        {
            _words.Add(cursor.SizedText());
            FileLimits.Check(_words.Count, FileLimits.Entries * 10, "strings");
        }

        return MemoryMarshal.AsBytes(Enumerable.Range(first, _words.Count - first).ToArray().AsSpan()).ToArray();
    }
}
