using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Arrays;

/// <summary>How one value of a binary array is stored.</summary>
/// <param name="Kind">NumPy's letter: f, i, u or b for numbers, S or U for text, M or m for dates and durations.</param>
/// <param name="Size">Its bytes.</param>
/// <param name="BigEndian">Whether the high byte comes first.</param>
internal sealed record Element(char Kind, int Size, bool BigEndian = false)
{
    /// <summary>The largest integer below which a double holds them all.</summary>
    private const double WholeLimit = 1L << 53;

    public bool IsKnown => Kind switch
    {
        'f' => Size is 2 or 4 or 8,
        'i' or 'u' or 'b' => Size is 1 or 2 or 4 or 8,
        'M' or 'm' => Size == 8,
        _ => Kind is 'S' or 'U' && Size > 0,
    };

    public Content Content
    {
        get
        {
            if (Kind is 'S' or 'U')
            {
                return Content.Text;
            }

            return Kind == 'b' ? Content.Flags : Content.Numbers;
        }
    }

    /// <summary>The element of a NumPy type, such as "&lt;f4" or "&lt;M8[ns]". It need not be known.</summary>
    public static Element Parse(string type)
    {
        if (type is not [char order, char kind, .. string rest])
        {
            return new Element('V', 0);
        }

        int.TryParse(rest.Split('[')[0], NumberStyles.None, CultureInfo.InvariantCulture, out int size);
        return new Element(kind, FileLimits.Check(size * (kind == 'U' ? 4.0 : 1), FileLimits.Record, "bytes in one value"),
            order == '>');
    }

    /// <summary>The unit of a NumPy type of dates or durations; empty for any other.</summary>
    public static string UnitOf(string type) => type.Split('[', ']') is [[_, ..], string unit, _] ? unit : "";

    /// <summary>Puts values that run first index fastest, as in Fortran and MATLAB, into our order.</summary>
    public static Block FromColumnMajor(Block block, int[] shape)
    {
        int[] steps = [.. shape.Select((_, dimension) => FileLimits.Count(shape.Take(dimension)))];
        return shape.Count(length => length > 1) < 2 ? block : block.Pick(block.Values.Length, index =>
        {
            int place = 0;
            for (int dimension = shape.Length - 1; dimension >= 0; dimension--)
            {
                (index, int at) = Math.DivRem(index, shape[dimension]);
                place += at * steps[dimension];
            }

            return place;
        });
    }

    /// <summary>Decodes values that lie <paramref name="step"/> bytes apart, as a field of records does.</summary>
    /// <param name="bytes">The records, from the first one's field on.</param>
    /// <param name="count">The number of values.</param>
    /// <param name="step">The size of a record; 0 where the values are all there is.</param>
    /// <param name="run">The values of the field in each record.</param>
    public Block Decode(ReadOnlySpan<byte> bytes, int count, int step = 0, int run = 1)
    {
        step = step > 0 ? step : Size * run;
        if (count > 0 && (long)(count / run - 1) * step + (long)run * Size > bytes.Length)
        {
            throw ReadErrors.Corrupt(Text.Inv($"an array of {count} values has only {bytes.Length} bytes"));
        }

        double[] values = new double[count];
        decimal[]? exact = null;
        string?[]? texts = Content == Content.Text ? new string?[count] : null;
        for (int index = 0; index < count; index++)
        {
            ReadOnlySpan<byte> one = bytes.Slice(index / run * step + index % run * Size, Size);
            if (texts is not null)
            {
                texts[index] = (Kind == 'S' ? Encoding.UTF8 : new UTF32Encoding(BigEndian, false)).GetString(one)
                    .Split('\0')[0].Trim();
                values[index] = double.NaN;
                continue;
            }

            values[index] = Number(one);
            if (Kind != 'f' && (exact is not null || Math.Abs(values[index]) >= WholeLimit))
            {
                exact ??= Array.ConvertAll(values, value => Math.Abs(value) < WholeLimit ? (decimal)(long)value : 0);
                exact[index] = Kind == 'u' ? Bits(one) : (long)Bits(one);
            }
        }

        return new Block(values, exact, texts);
    }

    public double Number(ReadOnlySpan<byte> bytes)
    {
        ulong bits = Bits(bytes);
        int unused = 64 - 8 * Size;
        return (Kind, Size) switch
        {
            ('f', 8) => BitConverter.UInt64BitsToDouble(bits),
            ('f', 4) => BitConverter.UInt32BitsToSingle((uint)bits),
            ('f', _) => (double)BitConverter.UInt16BitsToHalf((ushort)bits),
            ('u' or 'b', _) => bits,
            ('M' or 'm', _) when (long)bits == long.MinValue => double.NaN,
            _ => (long)bits << unused >> unused,
        };
    }

    private ulong Bits(ReadOnlySpan<byte> bytes) => (Size, BigEndian) switch
    {
        (8, false) => BinaryPrimitives.ReadUInt64LittleEndian(bytes),
        (8, true) => BinaryPrimitives.ReadUInt64BigEndian(bytes),
        (4, false) => BinaryPrimitives.ReadUInt32LittleEndian(bytes),
        (4, true) => BinaryPrimitives.ReadUInt32BigEndian(bytes),
        (2, false) => BinaryPrimitives.ReadUInt16LittleEndian(bytes),
        (2, true) => BinaryPrimitives.ReadUInt16BigEndian(bytes),
        _ => bytes[0],
    };
}
