using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace SttLfd.Formats.Tables;

/// <summary>Reads text in whichever encoding and with whichever line ends it was saved.</summary>
internal static class TextLines
{
    // The encoding is told from this many bytes.
    private const int HeadLength = 1 << 16;

    private const int BufferLength = 1 << 12;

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
    public static IEnumerable<string> Read(TextReader reader)
    {
        char[] buffer = new char[BufferLength];
        var line = new StringBuilder();
        bool afterReturn = false;
        for (int length; (length = reader.Read(buffer)) > 0;)
        {
            for (int at = afterReturn && buffer[0] == '\n' ? 1 : 0; at < length;)
            {
                int end = buffer.AsSpan(at, length - at).IndexOfAny('\n', '\r');
                int taken = end < 0 ? length - at : end;
                FileLimits.Check(line.Length + taken, FileLimits.LineLength, "characters in one line");
                if (end < 0)
                {
                    line.Append(buffer, at, taken);
                    break;
                }

                yield return line.Length == 0 ? new string(buffer, at, taken) : line.Append(buffer, at, taken).ToString();
                line.Clear();
                at += end + 1;
                at += buffer[at - 1] == '\r' && at < length && buffer[at] == '\n' ? 1 : 0;
            }

            afterReturn = buffer[length - 1] == '\r';
        }

        if (line.Length > 0)
        {
            yield return line.ToString();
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
