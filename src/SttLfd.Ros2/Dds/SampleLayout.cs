using System.Runtime.CompilerServices;
using SttLfd.Formats.Ros;
using SttLfd.Ros2.Messages;

namespace SttLfd.Ros2.Dds;

/// <summary>
/// A message type as Cyclone needs it: a C structure, and the program of operations by which Cyclone checks, reads and writes
/// one.
/// Cyclone 0.10 takes no ready CDR through its stable interface, so a message of ours is first laid out as that structure.
/// </summary>
internal sealed unsafe class SampleLayout
{
    // An operation is ADR | kind << 16 | the elements' kind << 8, then the field's offset, then whatever its kind needs.
    private const uint Address = 1 << 24, Return = 0, StringKind = 5, SequenceKind = 7, ArrayKind = 8, StructureKind = 10;
    private const int Slot = 8, CdrHeader = 4;
    private readonly List<(MessageField Field, int Offset, SampleLayout? Elements)> _fields = [];

    public SampleLayout(RosType type)
        : this(type.Fields)
    {
    }

    private SampleLayout(MessageType type)
    {
        List<uint> operations = [];
        foreach (MessageField field in Flattened(type))
        {
            SampleLayout? elements = field.Nested is null ? null : new SampleLayout(field.Nested);
            uint kind;
            if (elements is not null)
            {
                kind = StructureKind;
            }
            else
            {
                kind = field.Number is { } number ? 1 + uint.Log2((uint)number.Size) : StringKind;
            }

            uint offset = (uint)Size;
            _fields.Add((field, Size, elements));
            operations.AddRange(field.Length switch
            {
                MessageField.Single => [Address | kind << 16, offset],
                MessageField.Sequence when elements is null => [Address | SequenceKind << 16 | kind << 8, offset],
                MessageField.Sequence =>
                    [Address | SequenceKind << 16 | kind << 8, offset, (uint)elements.Size,
                        (uint)(4 + elements.Operations.Length) << 16 | 4, .. elements.Operations],
                _ => (uint[])[Address | ArrayKind << 16 | kind << 8, offset, (uint)field.Length],
            });
            Size += field.Length == MessageField.Sequence ? sizeof(Sequence) : Slot * Math.Max(1, field.Length);
        }

        Operations = [.. operations, Return];
    }

    /// <summary>The structure's bytes.</summary>
    public int Size { get; }

    public uint[] Operations { get; }

    /// <summary>
    /// Enough bytes for the structure and its sequences. No field grows more than an empty sequence does, from 4 bytes to 24.
    /// </summary>
    public int RoomFor(int messageLength) => Size + 8 * messageLength;

    /// <summary>
    /// Lays out a message that we wrote. Strings and sequences of numbers stay in the message, and are pointed to.
    /// </summary>
    public void Fill(byte* sample, byte* message)
    {
        var cursor = new Cursor { Body = message + CdrHeader, Free = sample + Size };
        Fill(sample, ref cursor);
    }

    private static IEnumerable<MessageField> Flattened(MessageType type) =>
        type.Fields.SelectMany(field =>
            field is { Nested: { } nested, Length: MessageField.Single } ? Flattened(nested) : [field]);

    private void Fill(byte* sample, ref Cursor cursor)
    {
        foreach ((MessageField field, int offset, SampleLayout? elements) in _fields)
        {
            byte* place = sample + offset;
            int size = field.Number?.Size ?? 0;
            int count = field.Length == MessageField.Sequence ? cursor.Length() : Math.Max(1, field.Length);
            if (field.Length == MessageField.Sequence)
            {
                byte* items = size > 0 ? cursor.Take(size, count) : cursor.Reserve(count * (elements?.Size ?? Slot));
                *(Sequence*)place = new Sequence { Capacity = count, Count = count, Items = items, Owned = 0 };
                place = items;
            }
            else if (size > 0)
            {
                Unsafe.CopyBlockUnaligned(place, cursor.Take(size, count), (uint)(size * count));
            }

            for (int item = 0; item < count && size == 0; item++)
            {
                if (elements is null)
                {
                    ((byte**)place)[item] = cursor.Take(1, cursor.Length());
                }
                else
                {
                    elements.Fill(place + item * elements.Size, ref cursor);
                }
            }
        }
    }

    /// <summary>dds_sequence_t.</summary>
    private struct Sequence
    {
        public int Capacity, Count;
        public byte* Items;
        public byte Owned;
    }

    private struct Cursor
    {
        public byte* Body, Free;
        private int _at;

        public byte* Take(int size, int count)
        {
            _at += count == 0 ? 0 : -_at & (size - 1);
            _at += size * count;
            return Body + _at - size * count;
        }

        public int Length() => *(int*)Take(4, 1);

        public byte* Reserve(int bytes)
        {
            Free += bytes;
            return Free - bytes;
        }
    }
}
