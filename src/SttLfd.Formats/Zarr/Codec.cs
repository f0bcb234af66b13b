using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using SttLfd.Formats.Binary;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Zarr;

/// <summary>One step in the encoding of a chunk. Those that turn bytes into other bytes are undone here.</summary>
/// <param name="Name">Its name, without the "numcodecs." that Zarr 3 puts before those of Zarr 2.</param>
/// <param name="Settings">Its configuration.</param>
internal sealed record Codec(string Name, ZarrJson Settings)
{
    /// <summary>A list of codecs as Zarr 3 writes it.</summary>
    public static List<Codec> List(ZarrJson codecs) => [.. codecs.Items.Select(codec => new Codec(
        (codec.IsText ? codec : codec["name"]).Text.Replace("numcodecs.", "", StringComparison.Ordinal),
        codec["configuration"]))];

    /// <param name="bytes">What this step made, which may be changed.</param>
    /// <param name="most">The maximum number of bytes that it can have been given.</param>
    /// <param name="cancellation">Stops the work.</param>
    public byte[] Undo(byte[] bytes, int most, CancellationToken cancellation) => Name switch
    {
        "blosc" => Blosc.Unpack(bytes, most, cancellation),
        "zstd" or "gzip" or "zlib" or "bz2" => Compression.Unpack(Name, bytes, most, cancellation),
        "lz4" => Lz4(bytes, most),
        "crc32c" when Settings["location"].Text is "" or "end" => Checked(bytes),
        "shuffle" when Settings["elementsize"].Lengths is [> 0 and int width] => Unshuffled(bytes, width),
        "delta" when !Settings["astype"].Exists || Settings["astype"].Text == Settings["dtype"].Text => Summed(bytes),
        "bitround" => bytes,
        _ => throw Unknown(),
    };

    private static byte[] Lz4(byte[] bytes, int most)
    {
        int size = FileLimits.Check(new ByteCursor(bytes).UInt32(), most, "bytes in a chunk");
        FileLimits.CheckSwell(bytes.Length, size);
        byte[] plain = new byte[size];
        Blosc.Lz4(bytes.AsSpan(sizeof(uint)), plain);
        return plain;
    }

    private static byte[] Checked(byte[] bytes)
    {
        byte[] plain = bytes[..Math.Max(bytes.Length - sizeof(uint), 0)];
        uint sum = ~plain.Aggregate(uint.MaxValue, BitOperations.Crc32C);
        return bytes.Length >= sizeof(uint) && sum == BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(plain.Length)) ? plain
            : throw ReadErrors.Corrupt("the checksum of a chunk does not match");
    }

    private static byte[] Unshuffled(byte[] bytes, int width)
    {
        byte[] plain = [.. bytes];
        Blosc.Unshuffle(bytes, plain, width);
        return plain;
    }

    private static byte[] Summed<T>(byte[] bytes)
        where T : unmanaged, INumber<T>
    {
        Span<T> values = MemoryMarshal.Cast<byte, T>(bytes.AsSpan());
        for (int at = 1; at < values.Length; at++)
        {
            values[at] += values[at - 1];
        }

        return bytes;
    }

    private byte[] Summed(byte[] bytes) => Settings["dtype"].Text switch
    {
        "<f8" => Summed<double>(bytes),
        "<f4" => Summed<float>(bytes),
        "<i8" or "<u8" => Summed<long>(bytes),
        "<i4" or "<u4" => Summed<int>(bytes),
        "<i2" or "<u2" => Summed<short>(bytes),
        _ => throw Unknown(),
    };

    private InputException Unknown() => new(
        $"the array is encoded with {ReadErrors.Quote(Name)}, in a way that cannot be read. Save it with Blosc, zstd or "
        + "gzip alone.");
}
