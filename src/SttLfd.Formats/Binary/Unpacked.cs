using ICSharpCode.SharpZipLib.Checksum;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Binary;

/// <summary>
/// At most this many bytes of another stream, whose failures become refusals, with a CRC-32 checked at the end.
/// </summary>
/// <param name="inner">A decompressor, or the file itself.</param>
/// <param name="format">What messages call the packing.</param>
/// <param name="length">The most that is read.</param>
/// <param name="crc">The checksum of all those bytes; 0 if there is none.</param>
/// <param name="leaveOpen">Whether the other stream outlives this one.</param>
internal sealed class Unpacked(Stream inner, string format, long length, uint crc = 0, bool leaveOpen = false) : Stream
{
    private readonly Crc32? _crc = crc == 0 ? null : new Crc32();
    private long _position;

    /// <summary>Whether the data is known to be cut short, so that a decompressor's failure is merely its end.</summary>
    public bool Cut { get; init; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => length;

    public override long Position { get => _position; set => throw new NotSupportedException(); }

    public override int Read(byte[] buffer, int offset, int count)
    {
        int wanted = (int)Math.Min(count, length - _position);
        int read = wanted == 0 ? 0 : ReadInner(buffer, offset, wanted);
        _position += read;
        _crc?.Update(new ArraySegment<byte>(buffer, offset, read));
        return _position == length && _crc is not null && _crc.Value != crc
            ? throw ReadErrors.Corrupt($"a checksum of its {format} data does not match") : read;
    }

    public override void Flush()
    {
    }

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    private int ReadInner(byte[] buffer, int offset, int count)
    {
        try
        {
            return ReadErrors.Guard(format, () => inner.Read(buffer, offset, count));
        }
        catch (InputException) when (Cut)
        {
            return 0;
        }
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing && !leaveOpen)
        {
            inner.Dispose();
        }

        base.Dispose(disposing);
    }
}
