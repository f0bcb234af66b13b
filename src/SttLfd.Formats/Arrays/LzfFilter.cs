using PureHDF.Filters;
using SttLfd.Formats.Binary;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Arrays;

/// <summary>Unpacks h5py's <c>compression="lzf"</c>, which the HDF5 library lacks.</summary>
internal sealed class LzfFilter : IH5Filter
{
    private static readonly Lazy<bool> Registered = new(() =>
    {
        H5Filter.Register(new LzfFilter());
        return true;
    });

    public ushort FilterId => 32000;

    public string Name => "lzf";

    public static void Register() => _ = Registered.Value;

    public uint[] GetParameters(uint[] chunkDimensions, uint typeSize, Dictionary<string, object>? options) => [];

    public Memory<byte> Filter(FilterInfo info)
    {
        if (!info.Flags.HasFlag(H5FilterFlags.Decompress))
        {
            throw new NotSupportedException("LZF can only be read.");
        }

        var plain = new List<byte>();
        for (var packed = new ByteCursor(info.Buffer.Span); packed.Left > 0;)
        {
            // The top three bits are 0 for a run of literal bytes, and otherwise the length of a repeat, less two.
            int control = packed.Take(1)[0], length = control >> 5;
            if (length == 0)
            {
                plain.AddRange(packed.Take(control + 1));
                continue;
            }

            length += 2 + (length == 7 ? packed.Take(1)[0] : 0);
            int back = ((control & 31) << 8) + packed.Take(1)[0] + 1;
            FileLimits.Check(plain.Count + length, FileLimits.Block, "bytes in one chunk");
            for (; length > 0; length--)
            {
                plain.Add(
                    back <= plain.Count
                        ? plain[^back] : throw ReadErrors.Corrupt("its LZF data refers to bytes before its start"));
            }
        }

        return plain.ToArray();
    }
}
