using System.Runtime.InteropServices;

namespace SttLfd.Workflows;

/// <summary>
/// While a robot moves, a signal must not end or suspend us before the resting command is out and the last steps are saved.
/// The first Ctrl-C, SIGTERM or SIGHUP brakes through the call's own cancellation. A second one aborts, as does any other signal
/// that would end us, and Ctrl-Z does nothing.
/// </summary>
internal sealed class RunSignals : IDisposable
{
    private static readonly PosixSignal[] Requests = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];

    // Linux's SIGUSR1, SIGUSR2, SIGALRM, SIGXCPU and SIGXFSZ.
    private static readonly int[] Unnamed = [10, 12, 14, 24, 25];

    private readonly CancellationTokenSource _abort = new();
    private readonly TaskCompletionSource _over = new();
    private readonly PosixSignalRegistration[] _registrations;
    private int _requests;

    public RunSignals()
    {
        PosixSignal[] more =
            OperatingSystem.IsLinux() ? [PosixSignal.SIGTSTP, .. Unnamed.Select(number => (PosixSignal)number)] : [];
        _registrations = [.. Requests.Append(PosixSignal.SIGQUIT).Concat(more)
            .Select(signal => PosixSignalRegistration.Create(signal, Handle))];
    }

    public CancellationToken Abort => _abort.Token;

    public void Dispose()
    {
        _over.SetResult();
        Array.ForEach(_registrations, registration => registration.Dispose());
    }

    private void Handle(PosixSignalContext context)
    {
        if (!OperatingSystem.IsWindows() && context.Signal == PosixSignal.SIGTSTP)
        {
            context.Cancel = true;
        }
        else if (!Requests.Contains(context.Signal) || Interlocked.Increment(ref _requests) > 1)
        {
            _abort.Cancel();
            _over.Task.Wait(TimeSpan.FromSeconds(10));
        }
    }
}
