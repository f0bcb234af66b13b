using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SttLfd.Native;

/// <summary>What the calls from C share: handles, and failures as a status and a text.</summary>
internal static unsafe class Calls
{
    /// <summary>A C program's files are made by stt, so messages name the options of stt.</summary>
    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "A C library has no other entry point.")]
    public static void NameOptionsAsFlags() => Spelling.Default = FrontEnd.CommandLine;

    /// <summary>Makes something from a file, or from bytes if the path is null, and gives its handle.</summary>
    public static int Open<T>(byte* path, byte* data, nuint bytes, Func<Stream, T> read, nint* handle, byte* error, int size)
        where T : class
    {
        string? name = null;
        try
        {
            name = Marshal.PtrToStringUTF8((nint)path);
            using Stream stream = name is null ? new UnmanagedMemoryStream(data, checked((long)bytes)) : File.OpenRead(name);
            *handle = HandleOf(read(stream));
            return 0;
        }
        catch (Exception cause)
        {
            string why = cause is FileNotFoundException or DirectoryNotFoundException ? "no such file." : cause.Message;
            return Exports.Fail(name is null ? why : $"{name}: {why}", error, size);
        }
    }

    /// <summary>Gives 0, or a failure with the reason why the work threw.</summary>
    public static int Try(byte* error, int size, Action work)
    {
        try
        {
            work();
            return 0;
        }
        catch (Exception cause)
        {
            return Exports.Fail(cause.Message, error, size);
        }
    }

    public static nint HandleOf<T>(T thing)
        where T : class => GCHandle<T>.ToIntPtr(new(thing));

    public static T Of<T>(nint handle)
        where T : class => GCHandle<T>.FromIntPtr(handle).Target;

    public static void Close<T>(nint handle)
        where T : class
    {
        using var owned = GCHandle<T>.FromIntPtr(handle);
        (owned.Target as IDisposable)?.Dispose();
    }
}
