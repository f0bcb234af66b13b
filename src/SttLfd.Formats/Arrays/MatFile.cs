using System.Text;
using SttLfd.Formats.Binary;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Arrays;

/// <summary>
/// MATLAB's Level 5 files, which <c>save</c> writes up to <c>-v7</c>: arrays, cells and structs, compressed or not.
/// </summary>
internal sealed class MatFile(bool bigEndian, ReadContext reading)
{
    private const int HeaderLength = 128, Matrix = 14, Compressed = 15, Complex = 0x800, Logical = 0x200;
    private const int Cell = 1, Struct = 2, Letters = 4, FirstNumeric = 6, LastNumeric = 15;
    private readonly List<Entry> _entries = [];
    private bool _objects;
    private int _visited;

    public static bool Recognises(ReadOnlySpan<byte> head) => head.StartsWith("MATLAB 5.0 MAT"u8)
        || head.StartsWith("MATLAB 7.3 MAT"u8)
        || (head.Length >= HeaderLength
            && head[124..HeaderLength] is [0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I']);

    public static Source Open(Stream file, ReadContext reading)
    {
        bool bigEndian = file.Take(HeaderLength, "the MAT header")[^2] == 'M';
        var mat = new MatFile(bigEndian, reading);
        for (long unpacked = 0; file.Position < file.Length;)
        {
            reading.Report((double)file.Position / file.Length);
            var tag = new ByteCursor(file.Take(8, "a variable's tag"), bigEndian);
            uint type = tag.UInt32();
            uint size = tag.UInt32();
            ReadOnlyMemory<byte> bytes = file.Take(size <= file.Length - file.Position
                ? FileLimits.Check(size, FileLimits.Block, "bytes in one variable")
                : throw ReadErrors.Corrupt(Text.Inv($"a variable of {size} bytes runs past the end of the file")), "a variable");
            if (type == Compressed)
            {
                using var source =
                    new Unpacked(Compression.Open("zlib", new MemoryStream(bytes.ToArray())), "zlib", long.MaxValue);
                tag = new ByteCursor(source.Take(8, "a variable's tag"), bigEndian);
                type = tag.UInt32();
                size = tag.UInt32();
                FileLimits.CheckSwell(file.Length, unpacked += size);
                bytes = source.Take(FileLimits.Check(size, FileLimits.Block, "bytes in one variable"), "a variable");

                // The checksum is verified on reaching the end.
                source.ReadByte();
            }

            mat.Add(type == Matrix ? bytes : throw ReadErrors.Corrupt(Text.Inv($"a variable has the unknown type {type}")), null);
        }

        const string Objects =
            "MATLAB objects, such as tables and timeseries, cannot be read. "
            + "Save plain arrays or structs (table2struct), or use writetable.";
        if (mat._objects)
        {
            reading.Warn(SignalCandidate.Among(mat._entries).Count > 0 ? Objects : throw new InputException(Objects));
        }

        return Catalog("MAT 5", mat._entries, reading);
    }

    public static Catalog Catalog(string format, List<Entry> entries, ReadContext reading) =>
        new(format, StructLogs.Fold(entries), reading) { IsMatlab = true };

    /// <summary>Makes one list of the last entries, if they are a cell of strings such as joint names.</summary>
    public static void GatherWords(List<Entry> entries, int first, string[] path, int count)
    {
        List<Entry> cells = entries[first..];
        if (cells.Count == count && count > 1
            && cells.TrueForAll(cell => cell is { Content: Content.Text, Shape: [1] } && cell.Path.Length == path.Length + 1))
        {
            Block Load() => Block.Of([.. cells.Select(cell => cell.Load().Texts![0])]);
            entries.RemoveRange(first, count);
            entries.Add(Tables.TextArrays.Dated(new Entry(path, [count], Load) { Content = Content.Text }));
        }
    }

    /// <summary>The element that starts some bytes, which then move past it.</summary>
    private (int Type, ReadOnlyMemory<byte> Data) Next(ref ReadOnlyMemory<byte> bytes)
    {
        var cursor = new ByteCursor(bytes.Span, bigEndian);
        uint first = cursor.UInt32();

        // A small element has its size in the upper half of its type, and its data in the rest of the tag.
        long size = first >> 16 != 0 ? first >> 16 : cursor.UInt32();
        ReadOnlyMemory<byte> data = bytes.Slice(cursor.Position, cursor.Take(size).Length);
        cursor.Align(8);
        bytes = bytes[cursor.Position..];
        return ((int)(first & 0xFFFF), data);
    }

    private (Element Element, ReadOnlyMemory<byte> Data) Numbers(ref ReadOnlyMemory<byte> bytes)
    {
        (int type, ReadOnlyMemory<byte> data) = Next(ref bytes);
        (char kind, int size) = type switch
        {
            1 => ('i', 1),
            2 or 16 => ('u', 1),
            3 => ('i', 2),
            4 or 17 => ('u', 2),
            5 => ('i', 4),
            6 or 18 => ('u', 4),
            7 => ('f', 4),
            9 => ('f', 8),
            12 => ('i', 8),
            13 => ('u', 8),
            _ => throw ReadErrors.Corrupt(Text.Inv($"an array's values have the unknown type {type}")),
        };
        return (new Element(kind, size, bigEndian), data);
    }

    private double[] Few(ref ReadOnlyMemory<byte> bytes)
    {
        (Element element, ReadOnlyMemory<byte> data) = Numbers(ref bytes);
        return element.Decode(data.Span, FileLimits.Check(data.Length / element.Size, FileLimits.Nesting, "dimensions"))
            .Values is [_,
            ..] values ? values
            : throw ReadErrors.Corrupt("an array has no flags or no dimensions");
    }

    /// <param name="bytes">The contents of a matrix element.</param>
    /// <param name="path">Its path; null for a variable, which has its own name.</param>
    private void Add(ReadOnlyMemory<byte> bytes, string[]? path)
    {
        reading.Cancellation.ThrowIfCancellationRequested();
        FileLimits.CheckDepth(path?.Length ?? 0);
        FileLimits.Check(++_visited, 10 * FileLimits.Entries, "arrays");
        if (bytes.IsEmpty)
        {
            return;
        }

        int flags = (int)Few(ref bytes)[0], kind = flags & 0xFF;
        if (kind is not (Cell or Struct or Letters or (>= FirstNumeric and <= LastNumeric)))
        {
            _objects |= kind != 5;
            return;
        }

        int[] shape = [.. Few(ref bytes).Select(length => FileLimits.Check(length, int.MaxValue, "values along one dimension"))];
        string name = Encoding.UTF8.GetString(Next(ref bytes).Data.Span);
        if (path is null && name.Length == 0)
        {
            // The nameless variable is MATLAB's own store for its objects.
            return;
        }

        path ??= [name];
        if (kind == Cell)
        {
            AddCells(bytes, path, FileLimits.Count(shape));
        }
        else if (kind == Struct)
        {
            AddStructs(bytes, path, FileLimits.Count(shape));
        }
        else if (!shape.Contains(0))
        {
            (Element element, ReadOnlyMemory<byte> data) = Numbers(ref bytes);
            Block Load()
            {
                if ((flags & Complex) != 0)
                {
                    throw new InputException($"{string.Join('/', path)} holds complex numbers. Save their real part.");
                }

                if (data.Length != (long)FileLimits.Count(shape) * element.Size)
                {
                    throw ReadErrors.Corrupt($"the size of {string.Join('/', path)} does not match its shape");
                }

                return Element.FromColumnMajor(element.Decode(data.Span, FileLimits.Count(shape)), shape);
            }
            Block Words() => Block.Of([.. element.Decode(data.Span, data.Length / element.Size).Values.Index()
                .GroupBy(letter => letter.Index % shape[0], letter => (char)letter.Item)
                .Select(row => (element.Size == 1 ? Encoding.UTF8.GetString([.. row.Select(letter => (byte)letter)])
                : new string([.. row])).Trim())]);
            _entries.Add(kind == Letters
                ? new Entry(path, [Math.Min(shape[0], data.Length / element.Size)], Words) { Content = Content.Text }
                : new Entry(path, shape, Load) { Content = (flags & Logical) != 0 ? Content.Flags : Content.Numbers });
        }
    }

    private void AddCells(ReadOnlyMemory<byte> bytes, string[] path, int count)
    {
        int first = _entries.Count;
        for (int index = 0; index < count; index++)
        {
            Add(Next(ref bytes).Data, [.. path, Text.Inv($"{index}")]);
        }

        GatherWords(_entries, first, path, count);
    }

    private void AddStructs(ReadOnlyMemory<byte> bytes, string[] path, int count)
    {
        int length = (int)Few(ref bytes)[0];
        string[] fields = length <= 0 ? []
            : [.. Next(ref bytes).Data.ToArray().Chunk(length).Select(name => Encoding.UTF8.GetString(name).Split('\0')[0])];
        for (int index = 0; index < count && fields.Length > 0; index++)
        {
            foreach (string field in fields)
            {
                Add(Next(ref bytes).Data, count == 1 ? [.. path, field] : [.. path, Text.Inv($"{index}"), field]);
            }
        }
    }
}
