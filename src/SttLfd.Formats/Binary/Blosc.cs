using K4os.Compression.LZ4;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Binary;

/// <summary>Unpacks Blosc 1: blocks whose bytes or bits may be regrouped, each compressed whole or in parts.</summary>
internal static class Blosc
{
    private const int ByteShuffled = 1, Stored = 2, BitShuffled = 4, Whole = 16;

    /// <summary>A block has a part for each byte of a value, unless its values are wider or fewer than this.</summary>
    private const int MostParts = 16, LeastPart = 128;

    /// <summary>The longest distance of a repeat that BloscLZ writes in its short form.</summary>
    private const int NearReach = 8191;

    public static byte[] Unpack(byte[] packed, int most, CancellationToken cancellation)
    {
        var header = new ByteCursor(packed);
        ReadOnlySpan<byte> start = header.Take(4);
        int version = start[0];
        int flags = start[2];
        int width = start[3];
        uint size = header.UInt32();
        uint blockSize = header.UInt32();
        uint length = header.UInt32();
        if (version > 2)
        {
            throw new InputException("it is compressed with Blosc 2, which cannot be read. Save it with Blosc 1 or zstd.");
        }

        if (size > most || length > packed.Length || width == 0 || blockSize == 0)
        {
            throw ReadErrors.Corrupt("the sizes in a Blosc header do not fit its data");
        }

        if ((flags & Stored) != 0)
        {
            return header.Take(size).ToArray();
        }

        FileLimits.CheckSwell(packed.Length, size);
        byte[] plain = new byte[size], buffer = new byte[Math.Min(size, blockSize)];
        for (long at = 0; at < size; at += blockSize)
        {
            Span<byte> block = buffer.AsSpan(0, (int)Math.Min(blockSize, size - at));
            bool parted = (flags & Whole) == 0 && block.Length == blockSize
                && width <= MostParts && blockSize / width >= LeastPart;
            int count = parted ? width : 1, partSize = block.Length / count;
            var parts = new ByteCursor(packed);
            parts.Take(header.UInt32());
            for (int part = 0; part < count; part++)
            {
                UnpackPart(flags >> 5, parts.Sized(), block.Slice(part * partSize, partSize), cancellation);
            }

            Span<byte> target = plain.AsSpan((int)at, block.Length);
            block.CopyTo(target);
            if ((flags & ByteShuffled) != 0)
            {
                Unshuffle(block, target, width);
            }
            else if ((flags & BitShuffled) != 0 && block.Length / width % 8 == 0)
            {
                UnshuffleBits(block, target, width);
            }
        }

        return plain;
    }

    /// <summary>Undoes the grouping of the first byte of every value, then the second, and so on.</summary>
    public static void Unshuffle(ReadOnlySpan<byte> grouped, Span<byte> plain, int width)
    {
        int count = grouped.Length / width;
        for (int at = 0; at < count * width; at++)
        {
            plain[at] = grouped[at % width * count + at / width];
        }
    }

    /// <summary>Unpacks one block of LZ4, without a frame, which must fill the target.</summary>
    public static void Lz4(ReadOnlySpan<byte> packed, Span<byte> plain)
    {
        if (LZ4Codec.Decode(packed, plain) != plain.Length)
        {
            throw ReadErrors.Corrupt("a block of its lz4 data is not of the size that it states");
        }
    }

    /// <summary>Undoes the grouping of the lowest bit of every value, then the next, and so on.</summary>
    private static void UnshuffleBits(ReadOnlySpan<byte> grouped, Span<byte> plain, int width)
    {
        int count = grouped.Length / width;
        plain[..(count * width)].Clear();
        for (int bit = 0; bit < 8 * width; bit++)
        {
            ReadOnlySpan<byte> plane = grouped.Slice(count / 8 * bit, count / 8);
            for (int value = 0; value < count; value++)
            {
                plain[value * width + bit / 8] |= (byte)((plane[value / 8] >> (value % 8) & 1) << (bit % 8));
            }
        }
    }

    private static void UnpackPart(int codec, ReadOnlySpan<byte> packed, Span<byte> plain, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (packed.Length == plain.Length)
        {
            packed.CopyTo(plain);
        }
        else if (codec == 0)
        {
            BloscLz(packed, plain);
        }
        else if (codec == 1)
        {
            Lz4(packed, plain);
        }
        else
        {
            string name = codec switch { 2 => "snappy", 3 => "zlib", 4 => "zstd", _ => Text.Inv($"Blosc codec {codec}") };
            byte[] bytes = Compression.Unpack(name, packed.ToArray(), plain.Length, cancellation);
            (bytes.Length == plain.Length ? bytes : throw ReadErrors.Corrupt("a Blosc block ends early")).CopyTo(plain);
        }
    }

    private static void BloscLz(ReadOnlySpan<byte> packed, Span<byte> plain)
    {
        int filled = 0;
        for (var codes = new ByteCursor(packed); codes.Left > 0;)
        {
            // The top three bits are 0 for a run of literal bytes, and otherwise the length of a repeat, less two.
            int control = codes.Take(1)[0] & (filled == 0 ? 31 : 255);
            long length = control < 32 ? control + 1 : (control >> 5) + 2;
            for (int more = control >> 5 == 7 ? 255 : 0; more == 255; length += more)
            {
                more = codes.Take(1)[0];
            }

            int back = control < 32 ? 0 : ((control & 31) << 8) + codes.Take(1)[0] + 1;
            back += back > NearReach ? (codes.Take(1)[0] << 8) + codes.Take(1)[0] : 0;
            if (back > filled || length > plain.Length - filled)
            {
                throw ReadErrors.Corrupt("its BloscLZ data refers to bytes outside its block");
            }

            for (; length > 0; length--, filled++)
            {
                plain[filled] = back == 0 ? codes.Take(1)[0] : plain[filled - back];
            }
        }

        if (filled < plain.Length)
        {
            throw ReadErrors.Corrupt("a Blosc block ends early");
        }
    }
}
