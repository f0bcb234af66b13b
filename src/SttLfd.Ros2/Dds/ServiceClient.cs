using System.Runtime.InteropServices;
using SttLfd.Formats.Ros;
using SttLfd.Ros2.Messages;

namespace SttLfd.Ros2.Dds;

/// <summary>Another node's service.</summary>
/// <param name="Name">Such as /controller_manager/list_controllers.</param>
/// <param name="Process">Is the same for all endpoints of one process.</param>
/// <param name="HasHeader">
/// Whether each request and reply begins with the client's number and its own, as under <c>rmw_cyclonedds</c>. The other
/// middlewares send those beside the message.
/// </param>
internal sealed record Service(string Name, ulong Process, bool HasHeader);

/// <summary>Calls a service that only reads, so that a request may be sent again until it is answered.</summary>
internal sealed class ServiceClient
{
    private const int CdrHeader = 4, RequestHeader = 16;
    private const double RetryTime = 0.25;

    private readonly Service _service;
    private readonly Publisher _requests;
    private readonly Subscriber _replies;
    private readonly int[] _header = [Random.Shared.Next(), Random.Shared.Next(), 0, 0];

    /// <param name="node">Our place in the network.</param>
    /// <param name="service">What to call.</param>
    /// <param name="type">Such as rcl_interfaces/srv/GetParameters.</param>
    /// <param name="request">The definition of a request's fields.</param>
    public ServiceClient(Node node, Service service, string type, string request)
    {
        _service = service;

        // Cyclone checks a reply only as far as its type goes, and hands on all of its bytes.
        (_requests, _replies) = node.Connect(
            service, new RosType(type + "_Request", (service.HasHeader ? "uint32[4] header\n" : "") + request),
            new RosType(type + "_Response", "uint32 first"));
    }

    /// <summary>The first reply that can be read; null if none comes in time.</summary>
    /// <param name="write">Writes the request's fields.</param>
    /// <param name="read">Reads a reply in plain CDR, or gives null.</param>
    /// <param name="patience">[s].</param>
    /// <param name="cancellation">Ends the wait with an exception.</param>
    public T? Call<T>(Action<CdrWriter> write, Func<byte[], T?> read, double patience, CancellationToken cancellation)
        where T : class
    {
        // Every client hears every reply, so those that have come so far are old.
        while (_replies.Take(out _))
        {
        }

        _header[2]++;
        CdrWriter writer = new CdrWriter().Begin();
        Array.ForEach(_service.HasHeader ? _header : [], number => writer.Integer(number));
        write(writer);
        for (double end = RealTime.Now + patience; RealTime.Now < end;)
        {
            cancellation.ThrowIfCancellationRequested();
            bool isHeard = _requests.Subscribers > 0;
            if (isHeard)
            {
                _requests.Send(writer.Bytes);
            }

            _replies.Wait(isHeard ? RetryTime : RetryTime / 10);
            while (_replies.Take(out Received reply))
            {
                if (Body(reply.Bytes) is { } body && read(body) is { } answer)
                {
                    return answer;
                }
            }
        }

        return null;
    }

    private byte[]? Body(ReadOnlySpan<byte> reply)
    {
        if (!_service.HasHeader)
        {
            return reply.ToArray();
        }

        bool isOurs = reply[CdrHeader..].StartsWith(MemoryMarshal.AsBytes(_header.AsSpan()));
        return isOurs ? [.. reply[..CdrHeader], .. reply[(CdrHeader + RequestHeader)..]] : null;
    }
}
