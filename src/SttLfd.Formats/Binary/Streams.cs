using SttLfd.Formats.Model;

namespace SttLfd.Formats.Binary;

internal static class Streams
{
    /// <summary>Reads this many bytes. Memory grows as they arrive, so a length that lies costs nothing.</summary>
    public static byte[] Take(this Stream stream, int count, string what)
    {
        byte[] bytes = new byte[stream.CanSeek && count <= stream.Length - stream.Position ? count : Math.Min(count, 1 << 16)];
        for (int filled = 0; filled < count;)
        {
            if (filled == bytes.Length)
            {
                Array.Resize(ref bytes, (int)Math.Min(count, 4L * filled));
            }

            int read = stream.Read(bytes, filled, bytes.Length - filled);
            filled += read > 0 ? read : throw ReadErrors.Corrupt(Text.Inv($"{what} ends after {filled} of its {count} bytes"));
        }

        return bytes;
    }
}
