using System.IO.Compression;
using ICSharpCode.SharpZipLib.BZip2;
using K4os.Compression.LZ4.Streams;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Binary;

/// <summary>The decompressors.</summary>
internal static class Compression
{
    /// <summary>The name of the packing that these bytes start with, or null.</summary>
    public static string? Of(ReadOnlySpan<byte> head) => head switch
    {
        [0x1F, 0x8B, 8, ..] => "gzip",
        [0x28, 0xB5, 0x2F, 0xFD, ..] => "zstd",
        [0x04, 0x22, 0x4D, 0x18, ..] => "lz4",
        [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..] => "bz2",
        _ => null,
    };

    public static Stream Open(string name, Stream packed) => ReadErrors.Guard(name, () => name switch
    {
        "" or "none" => packed,
        "gzip" => new GZipStream(packed, CompressionMode.Decompress),
        "zlib" => new ZLibStream(packed, CompressionMode.Decompress),
        "zstd" => Zstd(packed),
        "lz4" => Lz4(packed),
        "bz2" => Bz2(packed),
        _ => throw new InputException(
            $"it is compressed with {ReadErrors.Quote(name)}, which is not known. Save it with zstd, lz4, bz2 or none."),
    });

    /// <summary>A member of a zip archive, within the limits and with its checksum verified.</summary>
    public static Stream Open(ZipArchiveEntry member, string format)
    {
        FileLimits.CheckSwell(member.CompressedLength, member.Length);
        return new Unpacked(ReadErrors.Guard(format, member.Open), format, member.Length, member.Crc32);
    }

    public static byte[] Unpack(string name, byte[] bytes, int most, CancellationToken cancellation)
    {
        using MemoryStream packed = new(bytes), unpacked = new();
        Copy(name, packed, unpacked, most, cancellation);
        return unpacked.ToArray();
    }

    /// <summary>Unpacks all of a stream into another, within the limits, and returns the size.</summary>
    public static long Copy(string name, Stream packed, Stream target, long most, CancellationToken cancellation)
    {
        long size = packed.Length, written = 0;
        using var source = new Unpacked(Open(name, packed), name, long.MaxValue);
        byte[] buffer = new byte[1 << 14];
        for (int read; (read = source.Read(buffer, 0, buffer.Length)) > 0;)
        {
            cancellation.ThrowIfCancellationRequested();
            FileLimits.CheckSwell(size, written += read);
            FileLimits.Check(written, most, "bytes or more when unpacked");
            target.Write(buffer, 0, read);
        }

        return written;
    }

    private static Unpacked Zstd(Stream packed) =>
        new(new ZstdSharp.DecompressionStream(packed, leaveOpen: false), "zstd", long.MaxValue);

    private static Unpacked Lz4(Stream packed) => new(LZ4Stream.Decode(packed, interactive: true), "lz4", long.MaxValue);

    private static Unpacked Bz2(Stream packed) => new(new BZip2InputStream(new BufferedStream(packed)), "bz2", long.MaxValue);
}
