using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SttLfd.Ros2.Dds;

/// <summary>This computer's clocks and scheduler.</summary>
internal static partial class RealTime
{
    /// <summary>A clock that never jumps [s].</summary>
    public static double Now => (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency;

    /// <summary>The wall clock [ns since 1970].</summary>
    public static long Stamp => (DateTime.UtcNow - DateTime.UnixEpoch).Ticks * TimeSpan.NanosecondsPerTick;

    public static long Nanoseconds(double seconds) => (long)Math.Round(seconds * 1e9);

    /// <summary>Sleeps more finely than whole milliseconds. Cyclone must be loaded.</summary>
    public static void Sleep(double seconds) => Cyclone.Sleep(Nanoseconds(Math.Max(0, seconds)));

    /// <summary>
    /// Joins a network and works there on a thread with real-time priority; the work is told whether the system
    /// allowed that.
    /// The priority is below that of ros2_control's own loop, which is 50.
    /// </summary>
    public static T Urgently<T>(Network network, Func<Node, bool, T> work) => Task.Factory.StartNew(
        () =>
        {
            // The middleware's threads inherit the priority. Later ones, such as the compiler's, must not, or they would
            // hold us up.
            const int FirstInFirstOut = 1, NotInherited = 0x40000000;
            static bool Raise(int policy) => OperatingSystem.IsLinux() && SetScheduler(thread: 0, policy, priority: 40) == 0;
            Raise(FirstInFirstOut);
            using var node = new Node(network);
            return work(node, Raise(FirstInFirstOut | NotInherited));
        },
        CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).GetAwaiter().GetResult();

    [LibraryImport("libc", EntryPoint = "sched_setscheduler")]
    private static partial int SetScheduler(int thread, int policy, in int priority);
}
