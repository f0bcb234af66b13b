using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace SttLfd.Formats.Tables;

/// <summary>Reads text in whichever encoding and with whichever line ends it was saved.</summary>
internal static class TextLines
{
    // The encoding is told from this many bytes.
    private const int HeadLength = 1 << 16;

    private const int BufferLength = 1 << 12, NextBufferLength = 1 << 14;

    private const string NoRecording =
        "it is not a recording of a known kind, or its start is damaged. These can be read: text tables, Excel, JSON, "
        + "ROS 1 bags, rosbag2, MCAP, HDF5, MAT, NPY, NPZ, Zarr, Parquet and C3D.";

    /// <param name="stream">The text, from its start.</param>
    /// <param name="ifBinary">The message for what is not text.</param>
    public static StreamReader Open(Stream stream, string ifBinary = NoRecording)
    {
        using IMemoryOwner<byte> buffer = MemoryPool<byte>.Shared.Rent(HeadLength);
        Span<byte> head = buffer.Memory.Span[..HeadLength];
        head = head[..stream.ReadAtLeast(head, HeadLength, throwOnEndOfStream: false)];
        stream.Position = 0;
        Binary.GitPointers.Refuse(head);
        return new StreamReader(
            stream, EncodingOf(head, head.Length == HeadLength, ifBinary), detectEncodingFromByteOrderMarks: true, BufferLength);
    }

    /// <summary>The lines, none longer than the limit.</summary>
    public static IEnumerable<string> Read(TextReader reader) =>
        Read(reader, new char[BufferLength]).Select(line => line.ToString());

    /// <summary>The same as parts of a buffer, and of new ones once that is full. No part is ever written over.</summary>
    public static IEnumerable<ReadOnlyMemory<char>> Read(TextReader reader, char[] buffer)
    {
        // The line that is not ended yet lies from the start to where the buffer is filled.
        int start = 0, filled = 0;
        bool afterReturn = false;
        for (int length; (length = reader.Read(buffer, filled, Math.Min(buffer.Length - filled, BufferLength))) > 0;)
        {
            int searched = filled;
            for (filled += length; searched < filled; start = searched)
            {
                if (afterReturn && buffer[searched] == '\n')
                {
                    afterReturn = false;
                    searched++;
                    continue;
                }

                int found = buffer.AsSpan(searched..filled).IndexOfAny('\n', '\r'), end = found < 0 ? filled : searched + found;
                FileLimits.Check(end - start, FileLimits.LineLength, "characters in one line");
                afterReturn = found >= 0 && buffer[end] == '\r';
                if (found < 0)
                {
                    break;
                }

                yield return buffer.AsMemory(start..end);
                searched = end + 1;
            }

            if (filled == buffer.Length)
            {
                char[] next = GC.AllocateUninitializedArray<char>(2 * (filled - start) + NextBufferLength);
                buffer.AsSpan(start).CopyTo(next);
                (buffer, start, filled) = (next, 0, filled - start);
            }
        }

        if (filled > start)
        {
            yield return buffer.AsMemory(start..filled);
        }
    }

    private static Encoding EncodingOf(ReadOnlySpan<byte> head, bool cut, string ifBinary)
    {
        if (head is [not 0, 0, not 0, 0, ..] or [0, not 0, 0, not 0, ..] or [0xFF, 0xFE, ..] or [0xFE, 0xFF, ..]
            or [0, 0, 0xFE, 0xFF, ..])
        {
            if (head is [0xFF, 0xFE, 0, 0, ..])
            {
                return Encoding.UTF32;
            }

            return head[0] == 0 ? Encoding.BigEndianUnicode : Encoding.Unicode;
        }

        if (head.TrimEnd((byte)0).IndexOfAnyInRange((byte)0, (byte)6) >= 0 || head is [0, ..])
        {
            throw new InputException(ifBinary);
        }

        return Utf8.IsValid(cut ? head[..(head.LastIndexOfAnyInRange((byte)0, (byte)127) + 1)] : head) ? Encoding.UTF8
            : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
    }
}
