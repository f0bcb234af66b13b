using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;
using SttLfd.Formats.Binary;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Arrays;

/// <summary>NumPy's NPY files, versions 1 to 3, and NPZ archives of them. Pickled objects are never loaded.</summary>
internal static class NpyFile
{
    /// <summary>A file of this name gives the episode boundaries of the NPY files beside it.</summary>
    public const string EpisodeEnds = "episode_ends.npy";

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static Source Open(string path, ReadContext reading)
    {
        string ends = Path.Combine(Path.GetDirectoryName(path) ?? "", EpisodeEnds);
        List<Entry> entries = Entries(() => Disk.Open(path), []) ?? throw Pickled("it");
        if (ends != path && File.Exists(ends))
        {
            entries.AddRange(Entries(() => Disk.Open(ends), [Path.GetFileNameWithoutExtension(ends)]) ?? throw Pickled(ends));
        }

        return new Catalog("NPY", entries, reading);
    }

    public static Source OpenArchive(ZipArchive archive, ReadContext reading)
    {
        var entries = new List<Entry>();
        var pickled = new List<string>();
        foreach (ZipArchiveEntry member in archive.Entries.Where(member =>
            member.FullName.EndsWith(".npy", StringComparison.Ordinal)))
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            string name = member.FullName[..^".npy".Length];
            List<Entry>? found = Entries(() => Compression.Open(member, "NPZ"), Paths.Split(name));
            entries.AddRange(found ?? []);
            pickled.AddRange(found is null ? [name] : []);
        }

        if (pickled.Find(name =>
            reading.Options.Signals.Any(signal => Paths.Split(signal) is [string first, ..] && Paths.Matches(first, name))
            || SignalCandidate.Among(entries).Count == 0) is string needed)
        {
            throw Pickled($"'{needed}'");
        }

        if (pickled.Count > 0 && reading.Options.Signals.IsEmpty)
        {
            reading.Warn($"pickled Python objects are never loaded, so these were left out: {ReadErrors.List(pickled)}.");
        }

        return new Catalog("NPZ", entries, reading);
    }

    public static InputException Pickled(string what) => new(
        $"{what} holds pickled Python objects, which are never loaded because they can run code. "
        + "Save plain arrays: np.savez(file, demo_0=a, demo_1=b).");

    /// <summary>The array, or the fields of its records; null if it is pickled.</summary>
    private static List<Entry>? Entries(Func<Stream> open, string[] path)
    {
        using Stream stream = open();
        byte[] start = stream.Take(8, "the NPY header");
        if (!start.AsSpan().StartsWith(Magic) || start[6] is < 1 or > 3)
        {
            throw ReadErrors.Corrupt("an array does not start as NPY versions 1 to 3 do");
        }

        byte[] size = [.. stream.Take(start[6] == 1 ? 2 : 4, "the NPY header"), 0, 0];
        int length =
            FileLimits.Check(BinaryPrimitives.ReadUInt32LittleEndian(size), FileLimits.LineLength, "bytes of NPY header");
        var header = new NpyHeader((start[6] == 3 ? Encoding.UTF8 : Encoding.Latin1)
            .GetString(stream.Take(length, "the NPY header")));
        List<object> pairs = header.Next() as List<object> ?? throw header.Fault();
        object Value(string key) => pairs.IndexOf(key) is >= 0 and int at && at + 1 < pairs.Count ? pairs[at + 1]
            : throw header.Fault();

        int[] shape = Shape(Value("shape"), header);
        var fields = new List<Field>();
        int record = AddFields(fields, Value("descr"), [], [], 0, header);
        if (fields.Exists(field => field.Element.Kind == 'O'))
        {
            return null;
        }

        bool fortran = Value("fortran_order") is true;
        var bytes = new Lazy<byte[]>(() =>
        {
            int count = FileLimits.Check((double)FileLimits.Count(shape) * record, FileLimits.Block, "bytes in one array");
            using Stream again = open();
            again.Take(size.Length + 6 + length, "the NPY header");
            return again.Take(count, "the array");
        });
        return [.. fields.Where(field => field.Element.Kind != 'V')
            .Select((field, index) => new Entry([.. path, .. field.Path], [.. shape, .. field.Shape], () =>
        {
            if (!field.Element.IsKnown || (fortran && shape.Length > 1 && field.Shape.Length > 0))
            {
                throw new InputException(
                    $"its values are of the NumPy type '{field.Type}', which cannot be read. Save them with .astype(float).");
            }

            int count = FileLimits.Count([.. shape, .. field.Shape]);
            Block block = count == 0 ? new Block([])
                : field.Element.Decode(bytes.Value.AsSpan(field.Offset), count, record, FileLimits.Count(field.Shape));
            return fortran ? Element.FromColumnMajor(block, shape) : block;
        })
        {
            Content = field.Element.Content,
            Unit = Element.UnitOf(field.Type),
            TableDepth = field.Path.Length > 0 && shape.Length == 1 ? path.Length : -1,
            Index = index,
        })];
    }

    /// <summary>Adds the fields of a type, and returns the offset after them.</summary>
    private static int AddFields(List<Field> fields, object type, string[] path, int[] shape, int offset, NpyHeader header)
    {
        if (type is string { Length: >= 2 } code)
        {
            Element element = Element.Parse(code);
            fields.Add(new Field(path, shape, element, offset, code));
            return FileLimits.Check(offset + (double)FileLimits.Count(shape) * element.Size, FileLimits.Block,
                "bytes in one record");
        }

        foreach (object item in type as List<object> is { } items && shape.Length == 0 ? items : throw header.Fault())
        {
            offset = item is List<object> { Count: 2 or 3 } field
                && (field[0] as string ?? (field[0] as List<object>)?.LastOrDefault()) is string name
                ? AddFields(fields, field[1], [.. path, name], field.Count == 3 ? Shape(field[2], header) : [], offset, header)
                : throw header.Fault();
        }

        return offset;
    }

    private static int[] Shape(object value, NpyHeader header) => value is List<object> { Count: <= FileLimits.Nesting } lengths
        ? [.. lengths.Select(length =>
        FileLimits.Check(length as long? ?? throw header.Fault(), FileLimits.Values, "values along one dimension"))]
        : throw header.Fault();

    private sealed record Field(string[] Path, int[] Shape, Element Element, int Offset, string Type);
}
