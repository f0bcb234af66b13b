using System.Globalization;
using SttLfd.Formats.Arrays;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Zarr;

/// <summary>One array of a store: what its description means, in either version, and which files hold its chunks.</summary>
/// <param name="store">The store.</param>
/// <param name="key">The array's folder.</param>
/// <param name="description">Its <c>.zarray</c> or <c>zarr.json</c>.</param>
/// <param name="third">Whether that is of Zarr 3.</param>
/// <param name="reading">Where warnings go.</param>
internal sealed class ZarrArray(ZarrStore store, string key, ZarrJson description, bool third, ReadContext reading)
{
    private readonly int[] _shape = description["shape"].Exists ? description["shape"].Lengths
        : throw ReadErrors.Corrupt($"the array {key} has no shape");

    /// <summary>The type of its values, spelled as NumPy does, such as "&lt;f4".</summary>
    private readonly string _type = third ? NumPyType(description["data_type"]) : description["dtype"].Text;

    private string Name => key.Length > 0 ? key.TrimEnd('/') : "the array";

    private bool IsWords => _type == "|O" && Codecs().Exists(codec => codec.Name == Chunks.Words);

    /// <summary>How a value lies in a decoded chunk. A word of any length is there as its number in a list.</summary>
    private Element Element => IsWords ? new Element('i', sizeof(int)) : Element.Parse(_type);

    public Entry ToEntry(string[] path) => new(path, _shape, Load)
    {
        Content = IsWords ? Content.Text : Element.Content,
        Unit = Element.UnitOf(_type),
        Spare = !Element.IsKnown,
    };

    private static string NumPyType(ZarrJson type)
    {
        ZarrJson details = type["configuration"];
        string name = type.IsText ? type.Text : type["name"].Text, stem = name.TrimEnd("0123456789".ToCharArray());
        return stem switch
        {
            "bool" => "|b1",
            "string" => "|O",
            "float" or "int" or "uint" when int.TryParse(name[stem.Length..], out int bits) => Text.Inv($"<{stem[0]}{bits / 8}"),
            "fixed_length_utf" => Text.Inv($"<U{details["length_bytes"].Number / 4}"),
            "null_terminated_bytes" => Text.Inv($"|S{details["length_bytes"].Number}"),
            "numpy.datetime" or "numpy.timedelta" when details["scale_factor"].Number == 1 =>
                $"<{(stem == "numpy.datetime" ? 'M' : 'm')}8[{details["unit"].Text}]",
            _ => name,
        };
    }

    /// <summary>The steps by which a chunk was encoded, the first one first.</summary>
    private List<Codec> Codecs()
    {
        if (third)
        {
            return Codec.List(description["codecs"]);
        }

        IEnumerable<Codec> steps =
            description["filters"].Items.Concat(description["compressor"].Items).Select(step => new Codec(step["id"].Text, step));
        return description["order"].Text == "F" ? [new Codec(Chunks.ColumnMajor, default), .. steps] : [.. steps];
    }

    private Block Load()
    {
        Element element = Element;
        if (!element.IsKnown)
        {
            throw new InputException(
                $"the values of {Name} are of the type {ReadErrors.Quote(_type)}, which cannot be read. Save them as "
                + "plain numbers.");
        }

        if (description["storage_transformers"].Items.Length > 0
            || (third && description["chunk_grid"]["name"].Text != "regular"))
        {
            throw new InputException($"the chunks of {Name} do not lie in a plain grid. Save it with the default settings.");
        }

        int count = FileLimits.Count(_shape);
        ZarrJson chunk = third ? description["chunk_grid"]["configuration"]["chunk_shape"] : description["chunks"];
        var grid = new Grid(_shape, chunk.Lengths);
        Func<int[], string> keyOf = Keys();
        long[] sizes = [.. grid.Places().Select(place => store.Find(keyOf(place))?.Size).OfType<long>()];
        double chunkBytes =
            FileLimits.Check((double)FileLimits.Count(grid.Chunk) * element.Size, FileLimits.Block, "bytes in one chunk");
        double unpacked = Math.Max((double)count * (element.Size + sizeof(double)), sizes.Length * chunkBytes);
        FileLimits.CheckSwell(sizes.Sum(size => (double)size), unpacked);

        byte[] filling = Filling(element);
        var chunks = new Chunks(element, filling, reading.Cancellation);
        Block block = element.Decode(chunks.Join(grid, Codecs(), place => store.Read(keyOf(place))), count);
        if (IsWords)
        {
            return Block.Of(Array.ConvertAll(block.Values, number => chunks.Word((int)number)));
        }

        // A writer leaves out a chunk that holds only the fill value. A still gripper's may, but a whole motion's hardly does.
        int missing = grid.Count - sizes.Length;
        if (missing > 0 && !double.IsNaN(element.Number(filling)) && _shape is [_, > 1, ..] && grid.Chunk[1] > 1)
        {
            reading.Warn($"{Name} lacks {Text.Count(missing, "chunk")}, read as its fill value. "
                + "If the copy is incomplete, copy it again.");
        }

        return block;
    }

    /// <summary>The key of the chunk at each place: "0.1" in Zarr 2 and "c/0/1" in Zarr 3, unless another is stated.</summary>
    private Func<int[], string> Keys()
    {
        ZarrJson encoding = description["chunk_key_encoding"];
        bool prefixed = third && encoding["name"].Text != "v2";
        string stated = (third ? encoding["configuration"]["separator"] : description["dimension_separator"]).Text;
        string usual = prefixed ? "/" : ".";
        string separator = stated is "." or "/" ? stated : usual;
        return place =>
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            IEnumerable<string> parts = place.Take(_shape.Length).Select(index => index.ToString(CultureInfo.InvariantCulture));
            return key + string.Join(separator, prefixed ? parts.Prepend("c") : parts.DefaultIfEmpty("0"));
        };
    }

    /// <summary>The value that a chunk holds if it is not stored. Any that is not a plain number counts as missing.</summary>
    private byte[] Filling(Element element)
    {
        ZarrJson stated = description["fill_value"];
        double value = IsWords || !stated.Exists ? 0 : stated.Number;
        byte[] bytes = element switch
        {
            { Content: Content.Text } => new byte[element.Size],
            { Kind: 'f', Size: 8 } => BitConverter.GetBytes(value),
            { Kind: 'f', Size: 4 } => BitConverter.GetBytes((float)value),
            { Kind: 'f' } => BitConverter.GetBytes((Half)value),
            _ => BitConverter.GetBytes(double.IsNaN(value) ? long.MinValue : (long)value)[..element.Size],
        };
        return element.BigEndian ? [.. Enumerable.Reverse(bytes)] : bytes;
    }
}
