using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SttLfd.Tests.Ros2;

/// <summary>Sleeps a millisecond at a time on each core, and keeps the longest that a sleep took.</summary>
internal sealed class StallWatch : IDisposable
{
    // Over twice the scheduler's time slice, so that the test's own programs do not count as a stall.
    private static readonly TimeSpan Stall = TimeSpan.FromMilliseconds(8);
    private readonly Thread[] _sleepers;
    private readonly TimeSpan[] _longest;
    private volatile bool _ended;

    public StallWatch()
    {
        long allowed = OperatingSystem.IsLinux() ? Process.GetCurrentProcess().ProcessorAffinity : 1;
        int[] cores = [.. Enumerable.Range(0, 64).Where(core => (allowed >> core & 1) == 1)];
        _longest = new TimeSpan[cores.Length];
        _sleepers = [.. cores.Select((core, index) => new Thread(() => Sleep(core, ref _longest[index])))];
        Array.ForEach(_sleepers, sleeper => sleeper.Start());
    }

    public TimeSpan Longest => _longest.Max();

    public bool Stalled => Longest > Stall;

    public void Dispose()
    {
        _ended = true;
        Array.ForEach(_sleepers, sleeper => sleeper.Join());
    }

    [DllImport("libc", EntryPoint = "sched_setaffinity")]
    private static extern int Pin(int thread, nint size, in long cores);

    private void Sleep(int core, ref TimeSpan longest)
    {
        _ = Pin(0, sizeof(long), 1L << core);
        for (long before = Stopwatch.GetTimestamp(); !_ended;)
        {
            Thread.Sleep(1);
            long now = Stopwatch.GetTimestamp();
            longest = TimeSpan.FromTicks(Math.Max(longest.Ticks, Stopwatch.GetElapsedTime(before, now).Ticks));
            before = now;
        }
    }
}
