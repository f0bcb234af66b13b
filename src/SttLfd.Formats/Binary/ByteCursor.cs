using System.Buffers.Binary;
using System.Text;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Binary;

/// <summary>Reads the fields of one record in turn, and refuses to pass its end.</summary>
internal ref struct ByteCursor(ReadOnlySpan<byte> bytes, bool bigEndian = false)
{
    private readonly ReadOnlySpan<byte> _bytes = bytes;

    public int Position { get; private set; }

    public readonly int Left => _bytes.Length - Position;

    public ReadOnlySpan<byte> Take(long count)
    {
        if (count < 0 || count > Left)
        {
            throw ReadErrors.Corrupt(
                Text.Inv($"a field of {count} bytes does not fit in the {Left} that are left of its record"));
        }

        Position += (int)count;
        return _bytes.Slice(Position - (int)count, (int)count);
    }

    public ushort UInt16() => bigEndian ? BinaryPrimitives.ReadUInt16BigEndian(Take(2))
        : BinaryPrimitives.ReadUInt16LittleEndian(Take(2));

    public uint UInt32() => bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(Take(4))
        : BinaryPrimitives.ReadUInt32LittleEndian(Take(4));

    public long Int64() =>
        bigEndian ? BinaryPrimitives.ReadInt64BigEndian(Take(8)) : BinaryPrimitives.ReadInt64LittleEndian(Take(8));

    /// <summary>Bytes that follow their own 32-bit length.</summary>
    public ReadOnlySpan<byte> Sized() => Take(UInt32());

    public string SizedText() => Encoding.UTF8.GetString(Sized());

    /// <summary>Passes the padding up to a multiple of this many bytes, or to the end.</summary>
    public void Align(int size) => Position += Math.Min(-Position & (size - 1), Left);
}
