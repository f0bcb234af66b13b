using System.Runtime.InteropServices;

namespace SttLfd.Workflows;

/// <summary>
/// Turns the first Ctrl-C, SIGTERM or SIGHUP into a cancellation. A second one ends the process at once. A write past the
/// file-size limit fails, and does not end the process.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    // SIGXFSZ, on Linux and macOS.
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    // Signals are handled on another thread, which may come to this one after the command has ended. So it is never disposed.
    private static readonly PosixSignalRegistration? FileSizeLimit =
        OperatingSystem.IsWindows() ? null : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);

    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;
    private readonly Lock _turn = new();
    private bool _disposed;

    public Interrupt()
    {
        GC.KeepAlive(FileSizeLimit);
        _registrations =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Cancel),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Cancel),
            PosixSignalRegistration.Create(PosixSignal.SIGHUP, Cancel),
        ];
    }

    public CancellationToken Token => _source.Token;

    public void Dispose()
    {
        Array.ForEach(_registrations, registration => registration.Dispose());
        lock (_turn)
        {
            _disposed = true;
            _source.Dispose();
        }
    }

    /// <summary>A signal that has waited for a robot's last command gets here after the command has ended.</summary>
    private void Cancel(PosixSignalContext context)
    {
        lock (_turn)
        {
            if (!_disposed)
            {
                context.Cancel = !_source.IsCancellationRequested;
                _source.Cancel();
            }
        }
    }
}
