namespace SttLfd.Ros2.Dds;

/// <summary>One message as it came. Its bytes last until the next is taken.</summary>
internal readonly ref struct Received(ReadOnlySpan<byte> bytes, long sent, ulong sender)
{
    /// <summary>CDR with its header, already checked against the topic's type.</summary>
    public ReadOnlySpan<byte> Bytes { get; } = bytes;

    /// <summary>When it was sent, by its sender's clock [ns since 1970].</summary>
    public long Sent { get; } = sent;

    /// <summary>Differs between publishers.</summary>
    public ulong Sender { get; } = sender;
}

/// <summary>Receives messages of one type from one topic.</summary>
internal sealed class Subscriber
{
    private readonly int _reader, _waitSet;
    private byte[] _bytes = new byte[4096];

    public Subscriber(int participant, int reader)
    {
        _reader = reader;
        _waitSet = Cyclone.Check(Cyclone.CreateWaitSet(participant), "subscribe");
        Cyclone.Check(Cyclone.Attach(_waitSet, Cyclone.CreateReadCondition(reader, Cyclone.AnyState), 0), "subscribe");
    }

    /// <summary>Returns as soon as there is something to take, or after this long [s].</summary>
    public void Wait(double seconds) =>
        Cyclone.Check(Cyclone.Wait(_waitSet, 0, 0, RealTime.Nanoseconds(Math.Max(0, seconds))), "wait for a message");

    /// <summary>Takes the oldest message that is waiting.</summary>
    public bool Take(out Received message)
    {
        while (Cyclone.Check(
            Cyclone.TakeSerialized(_reader, out nint data, 1, out Cyclone.SampleInfo info, Cyclone.AnyState), "receive") > 0)
        {
            int size = info.HasData == 0 ? 0 : (int)Cyclone.SerializedSize(data);
            if (size > 0)
            {
                _bytes = size <= _bytes.Length ? _bytes : new byte[size];
                Cyclone.CopySerialized(data, 0, (nuint)size, _bytes);
            }

            Cyclone.ReleaseSerialized(data);
            if (size > 0)
            {
                message = new Received(_bytes.AsSpan(0, size), info.Sent, info.Writer);
                return true;
            }
        }

        message = default;
        return false;
    }
}
