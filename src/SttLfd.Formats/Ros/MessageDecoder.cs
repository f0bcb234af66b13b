using System.Text;
using SttLfd.Formats.Arrays;
using SttLfd.Formats.Binary;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Ros;

/// <summary>Decodes messages of one type from ROS 1's serialisation or from CDR, without allocating once it is warm.</summary>
internal sealed class MessageDecoder(MessageType type, bool ros1 = false)
{
    /// <summary>A longer array of bytes is an image or a cloud, and is skipped.</summary>
    private const int LongestBytes = 1024;

    private readonly MessageValue _message = new(new MessageField("", null, type, MessageField.Single));
    private readonly Dictionary<string, string> _words = [];
    private bool _bigEndian, _version2;
    private long _budget;

    /// <summary>The bytes that were left after the last message's fields.</summary>
    public int Unread { get; private set; }

    /// <param name="bytes">One message; in CDR, with the four bytes that name its encapsulation.</param>
    /// <returns>The message, good until the next call.</returns>
    public MessageValue Decode(ReadOnlySpan<byte> bytes)
    {
        if (!ros1)
        {
            if (bytes is not [0, 0 or 1 or 6 or 7, _, _, ..])
            {
                throw ReadErrors.Corrupt($"a message of type {type.Name} is not in plain CDR");
            }

            _bigEndian = bytes[1] % 2 == 0;
            _version2 = bytes[1] >= 6;
            bytes = bytes[4..];
        }

        // Empty messages take no bytes, so the size of the input does not bound the work. This does.
        _budget = Math.Min(FileLimits.Entries, 1024 + 8L * bytes.Length);
        var cursor = new ByteCursor(bytes, _bigEndian);
        Read(ref cursor, _message, 0);
        Unread = cursor.Left;
        return ros1 && cursor.Left > 0
            ? throw ReadErrors.Corrupt($"a message is longer than the definition of {type.Name} allows")
            : _message;
    }

    private void Read(ref ByteCursor cursor, MessageValue value, int depth)
    {
        FileLimits.CheckDepth(depth);
        if (--_budget < 0)
        {
            throw ReadErrors.Corrupt($"a message of type {type.Name} has more fields than its size or the limit allows");
        }

        MessageField field = value.Field;
        if (_version2 && value.IsList && field.Number is null)
        {
            Length(ref cursor);
        }

        long count;
        if (field.Length == MessageField.Sequence)
        {
            count = Length(ref cursor);
        }
        else
        {
            count = value.IsList ? field.Length : field.Nested?.Fields.Length ?? 1;
        }

        value.Clear();
        if (field.Number is Element element)
        {
            ReadNumbers(ref cursor, value, _bigEndian ? element with { BigEndian = true } : element, count);
        }
        else if (!value.IsList && field.IsWide)
        {
            // Both middlewares give a wstring 4 bytes for each letter. XCDR 2 counts its bytes. No name is read from one.
            cursor.Take(Length(ref cursor) * (_version2 ? 1L : 4L));
        }
        else if (!value.IsList && field.Nested is null)
        {
            value.Text = Word(Sized(ref cursor).TrimEnd((byte)0));
        }
        else
        {
            // ROS 2 gives a message without fields one byte.
            cursor.Take(!ros1 && !value.IsList && count == 0 ? 1 : 0);
            for (long at = 0; at < count; at++)
            {
                Read(ref cursor, value.Next(), depth + 1);
            }
        }
    }

    private void ReadNumbers(ref ByteCursor cursor, MessageValue value, Element element, long count)
    {
        int size = element.Size;
        cursor.Align(ros1 || count == 0 ? 1 : Math.Min(size, _version2 ? 4 : 8));
        ReadOnlySpan<byte> bytes = cursor.Take(count * size);
        Span<double> numbers = value.MakeNumbers(size == 1 && count > LongestBytes ? 0 : (int)count);
        for (int at = 0; at < numbers.Length; at++)
        {
            numbers[at] = element.Number(bytes.Slice(at * size, size));
        }
    }

    private ReadOnlySpan<byte> Sized(scoped ref ByteCursor cursor)
    {
        cursor.Align(ros1 ? 1 : 4);
        return cursor.Sized();
    }

    private uint Length(ref ByteCursor cursor)
    {
        cursor.Align(ros1 ? 1 : 4);
        return cursor.UInt32();
    }

    /// <summary>Joint and frame names come again in every message, so each is made once.</summary>
    private string Word(ReadOnlySpan<byte> bytes)
    {
        const int Longest = 256, Most = 4096;
        if (bytes.Length > Longest || _words.Count > Most)
        {
            return Encoding.UTF8.GetString(bytes);
        }

        Span<char> letters = stackalloc char[bytes.Length];
        letters = letters[..Encoding.UTF8.GetChars(bytes, letters)];
        if (!_words.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(letters, out string? word))
        {
            word = new string(letters);
            _words[word] = word;
        }

        return word;
    }
}
