using System.Runtime.InteropServices;
using System.Text;
using SttLfd.Ros2.Messages;

namespace SttLfd.Ros2.Dds;

/// <summary>Another node's publisher or subscriber, under its ROS 2 names. Those of one process share a number.</summary>
internal sealed record Endpoint(string Topic, string Type, bool Publishes, bool Reliable, ulong Process);

/// <summary>Our place in a ROS 2 network. It owns its publishers and subscribers, and serves one thread.</summary>
internal sealed unsafe class Node : IDisposable
{
    private const double DiscoveryTime = 1;
    private readonly Dictionary<ulong, Endpoint> _endpoints = [];
    private readonly Dictionary<ulong, Service> _services = [];
    private readonly int _domain, _participant, _publications, _subscriptions;
    private readonly ulong _self;
    private readonly double _joined = RealTime.Now;

    public Node(Network network)
    {
        Cyclone.Load();
        Domain = network.Domain;
        _domain = Cyclone.CreateDomain(Domain, network.Configuration);
        if (_domain < 0)
        {
            throw new InputException(
                $"Could not join ROS 2 domain {Domain}. Check that a network interface is up, and CYCLONEDDS_URI if it is set.");
        }

        _participant = Cyclone.Check(Cyclone.CreateParticipant(Domain, 0, 0), "join the network");
        Cyclone.Check(Cyclone.GetHandle(_participant, out _self), "join the network");
        _publications = Cyclone.Check(Cyclone.CreateReader(_participant, Cyclone.Publications, 0, 0), "list topics");
        _subscriptions = Cyclone.Check(Cyclone.CreateReader(_participant, Cyclone.Subscriptions, 0, 0), "list topics");
    }

    public uint Domain { get; }

    /// <summary>The other nodes' endpoints, as far as they are known now.</summary>
    public IReadOnlyCollection<Endpoint> Endpoints()
    {
        Update(_publications);
        Update(_subscriptions);
        return _endpoints.Values;
    }

    /// <summary>The other nodes' services, as far as they are known now.</summary>
    public IReadOnlyCollection<Service> Services()
    {
        Update(_subscriptions);
        return _services.Values;
    }

    /// <summary>
    /// The endpoints that fit, once there is one and the others have had a moment to show; none after <paramref name="patience"/>
    /// [s].
    /// </summary>
    public Endpoint[] Await(Func<Endpoint, bool> fits, double patience, CancellationToken cancellation)
    {
        for (double end = RealTime.Now + patience; ; RealTime.Sleep(0.02))
        {
            cancellation.ThrowIfCancellationRequested();
            Endpoint[] found = [.. Endpoints().Where(fits)];
            if (RealTime.Now > _joined + DiscoveryTime && (found.Length > 0 || RealTime.Now > end))
            {
                return found;
            }
        }
    }

    /// <summary>A sentence on what is published or subscribed to, for a message that says that something else is not.</summary>
    public string Describe(bool publishers)
    {
        string[] topics =
            [.. Endpoints().Where(end => end.Publishes == publishers).Select(end => $"{end.Topic} ({end.Type})")
                .Distinct().Order()];
        return topics.Length == 0
            ? $"No topic is {(publishers ? "published" : "subscribed to")} in domain {Domain}: start the robot's driver, " +
                $"and check {Param.Domain}."
            : $"{(publishers ? "Published" : "Subscribed to")} in domain {Domain}: " +
                $"{string.Join(", ", topics.Take(30))}{(topics.Length > 30 ? ", ..." : ".")}";
    }

    /// <summary>A reliable, volatile publisher, which suits reliable and best-effort subscribers alike.</summary>
    public Publisher Publish(string topic, RosType type, int depth = 1)
    {
        var layout = new SampleLayout(type);
        return new Publisher(
            Create(RosNames.ToDdsTopic(topic), type, layout, reliable: true, depth, Cyclone.CreateWriter), layout);
    }

    /// <summary>A volatile subscriber. A best-effort one suits every publisher, and never waits for a lost message.</summary>
    public Subscriber Subscribe(string topic, RosType type, bool reliable, int depth) =>
        new(_participant, Create(
            RosNames.ToDdsTopic(topic), type, new SampleLayout(type), reliable, depth, Cyclone.CreateReader));

    /// <summary>
    /// The two ends of a service's client. The reader is made first, so that the server has discovered it before it replies.
    /// </summary>
    public (Publisher Requests, Subscriber Replies) Connect(Service service, RosType request, RosType reply)
    {
        const int Depth = 10;
        var layout = new SampleLayout(request);
        int reader = Create(
            RosNames.ToDdsReplies(service.Name), reply, new SampleLayout(reply), reliable: true, Depth, Cyclone.CreateReader);
        int writer = Create(RosNames.ToDdsRequests(service.Name), request, layout, reliable: true, Depth, Cyclone.CreateWriter);
        return (new Publisher(writer, layout), new Subscriber(_participant, reader));
    }

    public void Dispose() => _ = Cyclone.Delete(_domain);

    /// <summary>Whether a service is one of <c>rmw_cyclonedds</c>, which alone announces a number for it.</summary>
    private static bool HasServiceId(nint qos)
    {
        if (Cyclone.GetUserData(qos, out nint data, out nuint size) == 0 || data == 0)
        {
            return false;
        }

        bool found = new ReadOnlySpan<byte>((void*)data, (int)size).IndexOf("serviceid="u8) >= 0;
        Cyclone.Free(data);
        return found;
    }

    private int Create(
        string topic, RosType type, SampleLayout layout, bool reliable, int depth, Func<int, int, nint, nint, int> create)
    {
        const uint NotMemoryImage = 1, OnlyGivenRepresentations = 1 << 7, PlainCdr = 1;
        int entity;
        fixed (byte* name = Encoding.UTF8.GetBytes(RosNames.ToDdsType(type.Name) + "\0"))
        fixed (uint* operations = layout.Operations)
        {
            var descriptor = new Cyclone.TopicDescriptor
            {
                Size = (uint)layout.Size,
                Alignment = 8,
                Flags = NotMemoryImage | OnlyGivenRepresentations,
                TypeName = name,
                OperationCount = (uint)layout.Operations.Length,
                Operations = operations,
                Representations = PlainCdr,
            };
            entity = Cyclone.Check(Cyclone.CreateTopic(_participant, descriptor, topic, 0, 0), $"open {topic}");
        }

        nint qos = Cyclone.CreateQos();

        // A service's types are described only in part, so their hashes would be wrong.
        byte[] hash = RosNames.FromDdsTopic(topic) is null ? [] : Encoding.ASCII.GetBytes($"typehash={type.Hash};");
        Cyclone.SetReliability(qos, reliable ? Cyclone.Reliable : Cyclone.BestEffort, mostBlocking: 0);
        Cyclone.SetHistory(qos, Cyclone.KeepLast, depth);
        Cyclone.SetAutoDispose(qos, 0);
        Cyclone.SetUserData(qos, hash, (nuint)hash.Length);
        entity = create(_participant, entity, qos, 0);
        Cyclone.DeleteQos(qos);
        return Cyclone.Check(entity, $"open {topic}");
    }

    private void Update(int reader)
    {
        Cyclone.EndpointSample* sample = null;
        for (; Cyclone.TakeEndpoint(reader, &sample, out Cyclone.SampleInfo info, 1, 1) > 0; sample = null)
        {
            if (info.InstanceState != Cyclone.Alive)
            {
                _endpoints.Remove(info.Instance);
                _services.Remove(info.Instance);
            }
            else if (info.HasData != 0 && sample->Participant != _self
                && RosNames.FromDdsTopic(Marshal.PtrToStringUTF8(sample->Topic)!) is { } topic)
            {
                bool reliable = Cyclone.GetReliability(sample->Qos, out int kind, out _) != 0 && kind == Cyclone.Reliable;
                _endpoints[info.Instance] = new(
                    topic, RosNames.FromDdsType(Marshal.PtrToStringUTF8(sample->Type)!), reader == _publications, reliable,
                    sample->Participant);
            }
            else if (info.HasData != 0 && reader == _subscriptions
                && RosNames.FromDdsRequests(Marshal.PtrToStringUTF8(sample->Topic)!) is { } service)
            {
                _services[info.Instance] = new(service, sample->Participant, HasServiceId(sample->Qos));
            }

            _ = Cyclone.ReturnEndpoint(reader, &sample, 1);
        }
    }
}
