using System.Runtime.InteropServices;

namespace SttLfd.Workflows;

/// <summary>.NET drops what is written to a closed pipe without an error, so a long output has to poll.</summary>
internal static partial class Pipes
{
    private const short Error = 8, HungUp = 16;

    /// <summary>Whether whoever read standard output has gone, as <c>head</c> does.</summary>
    public static bool OutputIsClosed()
    {
        var output = new Watch { Descriptor = 1 };
        return !OperatingSystem.IsWindows() && Poll(ref output, 1, timeout: 0) > 0 && (output.Happened & (Error | HungUp)) != 0;
    }

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(ref Watch watches, nuint count, int timeout);

    /// <summary>C's <c>pollfd</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct Watch
    {
        public int Descriptor;
        public short Wanted, Happened;
    }
}
