using System.Runtime.InteropServices;

namespace SttLfd.Ros2.Dds;

/// <summary>
/// The calls of Cyclone DDS 0.10 and 11 that we use. An entity is a positive handle; a negative result is an error.
/// </summary>
internal static unsafe partial class Cyclone
{
    /// <summary>The environment variable that names the library's file, where it is not in a usual place.</summary>
    public const string Variable = "STT_CYCLONEDDS";

    public const int Publications = 0x7fff0003, Subscriptions = 0x7fff0004;
    public const int BestEffort = 0, Reliable = 1, KeepLast = 0;
    public const uint AnyState = 0x7f, Alive = 16;

    private const string Library = "ddsc";
    private static readonly Lock Loading = new();
    private static nint _library;

    /// <summary>Loads the library once: the file named, or else ROS 2's or Debian's.</summary>
    public static void Load()
    {
        lock (Loading)
        {
            if (_library != 0)
            {
                return;
            }

            string? named = Environment.GetEnvironmentVariable(Variable);
            string[] files = string.IsNullOrEmpty(named) ? ["libddsc.so.0", "libddsc.so.0debian", "libddsc.so.11"] : [named];
            nint found = 0;
            bool Loads(string file) =>
                NativeLibrary.TryLoad(file, out found)
                && NativeLibrary.TryGetExport(found, "dds_qset_data_representation", out _);
            if (!files.Any(Loads))
            {
                throw new InputException(
                    $"ROS 2 needs Cyclone DDS 0.10 or 11, but {string.Join(" or ", files)} could not be loaded as that. " +
                    "On Debian or Ubuntu install the package cyclonedds-dev; with ROS 2, ros-$ROS_DISTRO-cyclonedds will do. " +
                    $"Or set {Variable} to the library's file.");
            }

            _library = found;
            NativeLibrary.SetDllImportResolver(typeof(Cyclone).Assembly, (name, _, _) => name == Library ? _library : 0);
        }
    }

    public static int Check(int result, string work) =>
        result >= 0 ? result : throw new IOException($"DDS could not {work}: {Marshal.PtrToStringUTF8(ErrorText(result))}.");

    [LibraryImport(Library, EntryPoint = "dds_create_domain", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int CreateDomain(uint domain, string configuration);

    [LibraryImport(Library, EntryPoint = "dds_create_participant")]
    public static partial int CreateParticipant(uint domain, nint qos, nint listener);

    [LibraryImport(Library, EntryPoint = "dds_create_topic", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int CreateTopic(int participant, in TopicDescriptor descriptor, string name, nint qos, nint listener);

    [LibraryImport(Library, EntryPoint = "dds_create_reader")]
    public static partial int CreateReader(int participant, int topic, nint qos, nint listener);

    [LibraryImport(Library, EntryPoint = "dds_create_writer")]
    public static partial int CreateWriter(int participant, int topic, nint qos, nint listener);

    [LibraryImport(Library, EntryPoint = "dds_create_readcondition")]
    public static partial int CreateReadCondition(int reader, uint states);

    [LibraryImport(Library, EntryPoint = "dds_create_waitset")]
    public static partial int CreateWaitSet(int participant);

    [LibraryImport(Library, EntryPoint = "dds_waitset_attach")]
    public static partial int Attach(int waitSet, int condition, nint tag);

    [LibraryImport(Library, EntryPoint = "dds_waitset_wait")]
    public static partial int Wait(int waitSet, nint tags, nuint count, long nanoseconds);

    [LibraryImport(Library, EntryPoint = "dds_delete")]
    public static partial int Delete(int entity);

    [LibraryImport(Library, EntryPoint = "dds_get_instance_handle")]
    public static partial int GetHandle(int entity, out ulong handle);

    [LibraryImport(Library, EntryPoint = "dds_write")]
    public static partial int Write(int writer, byte* sample);

    [LibraryImport(Library, EntryPoint = "dds_wait_for_acks")]
    public static partial int WaitForAcknowledgements(int writer, long nanoseconds);

    [LibraryImport(Library, EntryPoint = "dds_get_matched_subscriptions")]
    public static partial int CountSubscribers(int writer, nint handles, nuint count);

    [LibraryImport(Library, EntryPoint = "dds_takecdr")]
    public static partial int TakeSerialized(int reader, out nint data, uint count, out SampleInfo info, uint states);

    [LibraryImport(Library, EntryPoint = "ddsi_serdata_size")]
    public static partial uint SerializedSize(nint data);

    [LibraryImport(Library, EntryPoint = "ddsi_serdata_to_ser")]
    public static partial void CopySerialized(nint data, nuint offset, nuint size, Span<byte> destination);

    [LibraryImport(Library, EntryPoint = "ddsi_serdata_unref")]
    public static partial void ReleaseSerialized(nint data);

    [LibraryImport(Library, EntryPoint = "dds_take")]
    public static partial int TakeEndpoint(int reader, EndpointSample** sample, out SampleInfo info, nuint room, uint count);

    [LibraryImport(Library, EntryPoint = "dds_return_loan")]
    public static partial int ReturnEndpoint(int reader, EndpointSample** sample, int count);

    [LibraryImport(Library, EntryPoint = "dds_create_qos")]
    public static partial nint CreateQos();

    [LibraryImport(Library, EntryPoint = "dds_delete_qos")]
    public static partial void DeleteQos(nint qos);

    [LibraryImport(Library, EntryPoint = "dds_qset_reliability")]
    public static partial void SetReliability(nint qos, int kind, long mostBlocking);

    [LibraryImport(Library, EntryPoint = "dds_qget_reliability")]
    public static partial byte GetReliability(nint qos, out int kind, out long mostBlocking);

    [LibraryImport(Library, EntryPoint = "dds_qset_history")]
    public static partial void SetHistory(nint qos, int kind, int depth);

    [LibraryImport(Library, EntryPoint = "dds_qset_userdata")]
    public static partial void SetUserData(nint qos, ReadOnlySpan<byte> data, nuint size);

    [LibraryImport(Library, EntryPoint = "dds_qget_userdata")]
    public static partial byte GetUserData(nint qos, out nint data, out nuint size);

    [LibraryImport(Library, EntryPoint = "dds_free")]
    public static partial void Free(nint data);

    [LibraryImport(Library, EntryPoint = "dds_qset_writer_data_lifecycle")]
    public static partial void SetAutoDispose(nint qos, byte dispose);

    [LibraryImport(Library, EntryPoint = "dds_sleepfor")]
    public static partial void Sleep(long nanoseconds);

    [LibraryImport(Library, EntryPoint = "dds_strretcode")]
    private static partial nint ErrorText(int result);

    /// <summary>dds_topic_descriptor_t, for 64-bit pointers.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 96)]
    public struct TopicDescriptor
    {
        [FieldOffset(0)] public uint Size;
        [FieldOffset(4)] public uint Alignment;
        [FieldOffset(8)] public uint Flags;
        [FieldOffset(16)] public byte* TypeName;
        [FieldOffset(32)] public uint OperationCount;
        [FieldOffset(40)] public uint* Operations;
        [FieldOffset(88)] public uint Representations;
    }

    /// <summary>dds_sample_info_t.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 64)]
    public struct SampleInfo
    {
        [FieldOffset(8)] public uint InstanceState;
        [FieldOffset(12)] public byte HasData;
        [FieldOffset(16)] public long Sent;
        [FieldOffset(24)] public ulong Instance;
        [FieldOffset(32)] public ulong Writer;
    }

    /// <summary>dds_builtintopic_endpoint_t.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 64)]
    public struct EndpointSample
    {
        [FieldOffset(32)] public ulong Participant;
        [FieldOffset(40)] public nint Topic;
        [FieldOffset(48)] public nint Type;
        [FieldOffset(56)] public nint Qos;
    }
}
