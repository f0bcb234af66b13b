using System.Buffers.Binary;

namespace SttLfd.Formats.Binary;

/// <summary>
/// Reads and skips records in a file or a chunk, through one buffer. Running out throws <see cref="EndOfStreamException"/>.
/// </summary>
internal sealed class RecordStream
{
    private Stream _stream = Stream.Null;
    private byte[] _buffer = new byte[1 << 16];
    private int _start, _end;

    /// <summary>The place of the next byte.</summary>
    public long Position { get; private set; }

    public bool AtEnd => !Fill(1);

    /// <summary>Goes on with another stream, or another place in the same.</summary>
    public RecordStream Over(Stream stream, long position = 0)
    {
        _stream = stream;
        _start = 0;
        _end = 0;
        Position = position;
        if (stream.CanSeek)
        {
            stream.Position = Math.Clamp(position, 0, stream.Length);
        }

        return this;
    }

    /// <summary>The next bytes, good until the next call.</summary>
    public ReadOnlySpan<byte> Take(long count)
    {
        if ((_stream.CanSeek && count > _stream.Length - Position)
            || !Fill(FileLimits.Check(count, FileLimits.Record, "bytes in one record")))
        {
            throw new EndOfStreamException();
        }

        _start += (int)count;
        Position += count;
        return _buffer.AsSpan(_start - (int)count, (int)count);
    }

    public uint UInt32() => BinaryPrimitives.ReadUInt32LittleEndian(Take(4));

    public void Skip(long count)
    {
        if (count < 0 || (_stream.CanSeek && count > _stream.Length - Position))
        {
            throw new EndOfStreamException();
        }

        if (_stream.CanSeek && count > _end - _start)
        {
            Over(_stream, Position + count);
            return;
        }

        while (count > 0)
        {
            count -= Take(Fill(1) ? Math.Min(count, _end - _start) : 1).Length;
        }
    }

    private bool Fill(int count)
    {
        if (_end - _start >= count)
        {
            return true;
        }

        _buffer.AsSpan(_start.._end).CopyTo(_buffer);
        _end -= _start;
        _start = 0;
        while (_end < count)
        {
            if (_end == _buffer.Length)
            {
                Array.Resize(ref _buffer, 2 * _buffer.Length);
            }

            int read = _stream.Read(_buffer, _end, _buffer.Length - _end);
            if (read == 0)
            {
                return false;
            }

            _end += read;
        }

        return true;
    }
}
