using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Unicode;
using SttLfd.Control;
using SttLfd.Storage;

namespace SttLfd.Native;

/// <summary>What <c>sttlfd.c</c> calls. Set-up calls catch everything; the others cannot throw.</summary>
internal static unsafe class Exports
{
    private const int Failed = (int)StepStatus.InvalidInput;

    private enum Figure
    {
        Axes,
        Duration,
        Rate,
        Command,
        Hardware,
        Channels,
        StopReason,
        Yielding,
        Stopped,
        LeadIn,
    }

    [UnmanagedCallersOnly(EntryPoint = "managed_open")]
    public static int Open(byte* path, byte* data, nuint bytes, nint* handle, byte* error, int size) =>
        Calls.Open(path, data, bytes, stream => new Session(ControllerFile.Read(stream)), handle, error, size);

    [UnmanagedCallersOnly(EntryPoint = "managed_close")]
    public static void Close(nint handle)
    {
        using var owned = GCHandle<Session>.FromIntPtr(handle);
        owned.Target.Dispose();
    }

    [UnmanagedCallersOnly(EntryPoint = "managed_reset")]
    public static int Reset(nint handle, byte* error, int size)
    {
        try
        {
            Of(handle).Reset();
            return 0;
        }
        catch (Exception cause)
        {
            return Fail(cause.Message, error, size);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "managed_begin")]
    public static int Begin(nint handle, double* position, double* velocity, byte* error, int size)
    {
        try
        {
            Session session = Of(handle);
            session.Begin(PerAxis(session, position), PerAxis(session, velocity));
            return 0;
        }
        catch (Exception cause)
        {
            return Fail(cause.Message, error, size);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "managed_supervise")]
    public static int Supervise(nint handle, double staleAfter, double stopBeyond, byte* error, int size)
    {
        try
        {
            Of(handle).Supervise(staleAfter, stopBeyond);
            return 0;
        }
        catch (Exception cause)
        {
            return Fail(cause.Message, error, size);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "managed_avoid")]
    public static int Avoid(
        nint handle, int capacity, double clearance, double giveWay, double patience, double staleAfter, byte* error, int size)
    {
        try
        {
            Of(handle).Avoid(new AvoidanceOptions
            {
                Capacity = capacity,
                Clearance = clearance,
                GiveWay = giveWay < 0 ? null : giveWay,
                Patience = patience,
                StaleAfter = staleAfter,
            });
            return 0;
        }
        catch (Exception cause)
        {
            return Fail(cause.Message, error, size);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "managed_obstacles")]
    public static int Obstacles(nint handle, MovingObstacle* obstacles, int count)
    {
        Controller controller = Of(handle).Controller;
        return (count == 0 || (count > 0 && obstacles is not null) ? controller.SetObstacles(new(obstacles, count))
            : controller.Block()) ? 1 : 0;
    }

    [UnmanagedCallersOnly(EntryPoint = "managed_step")]
    public static int Step(nint handle, double time, double* position, double* velocity, double* command)
    {
        Session session = Of(handle);
        return (int)(session.Supervisor is null
            ? session.Controller.Step(time, PerAxis(session, position), PerAxis(session, velocity), PerAxis(session, command))
            : StepSupervised(session, time, 0, position, velocity, command));
    }

    [UnmanagedCallersOnly(EntryPoint = "managed_step_aged")]
    public static int StepAged(nint handle, double time, double age, double* position, double* velocity, double* command) =>
        (int)StepSupervised(Of(handle), time, age, position, velocity, command);

    [UnmanagedCallersOnly(EntryPoint = "managed_stop")]
    public static void Stop(nint handle)
    {
        Of(handle).Supervisor?.RequestStop();
        Of(handle).Controller.Stop();
    }

    [UnmanagedCallersOnly(EntryPoint = "managed_figure")]
    public static double Get(nint handle, int figure)
    {
        Session session = Of(handle);
        ControllerSpec spec = session.Controller.Spec;
        return (Figure)figure switch
        {
            Figure.Axes => session.Controller.Axes,
            Figure.Duration => session.Controller.Duration,
            Figure.Rate => spec.Robot.ControlRate,
            Figure.Command => (int)spec.Robot.Command,
            Figure.Hardware => spec.Hardware ? 1 : 0,
            Figure.Channels => session.ChannelNames.Length,
            Figure.StopReason => (int)(session.Supervisor?.Reason ?? session.Controller.ContactFault),
            Figure.Yielding => (int)session.Controller.Yielding,
            Figure.Stopped => session.Controller.HasStopped ? 1 : 0,
            Figure.LeadIn => session.Controller.LeadInDuration,
            _ => Failed,
        };
    }

    [UnmanagedCallersOnly(EntryPoint = "managed_name")]
    public static nint Name(nint handle, int isChannel, int index)
    {
        nint[] names = isChannel != 0 ? Of(handle).ChannelNames : Of(handle).AxisNames;
        return (uint)index < names.Length ? names[index] : 0;
    }

    [UnmanagedCallersOnly(EntryPoint = "managed_channel_values")]
    public static void ChannelValues(nint handle, double* values)
    {
        Session session = Of(handle);
        session.Controller.Spec.Tube.EvaluateChannels(
            session.Controller.TubeTime, new Span<double>(values, session.ChannelNames.Length));
    }

    [UnmanagedCallersOnly(EntryPoint = "managed_log")]
    public static int Log(nint handle, double* rows, int capacity)
    {
        if (Of(handle).Supervisor is not { } supervisor)
        {
            return 0;
        }

        int count = Math.Min(capacity, supervisor.LoggedSteps), length = supervisor.RowLength;
        for (int row = 0; row < count; row++)
        {
            supervisor.Row(supervisor.LoggedSteps - count + row).CopyTo(new Span<double>(rows + row * length, length));
        }

        return count;
    }

    private static Session Of(nint handle) => GCHandle<Session>.FromIntPtr(handle).Target;

    /// <summary>A null array becomes an empty one, which a step refuses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<double> PerAxis(Session session, double* values) =>
        new(values, values is null ? 0 : session.Controller.Axes);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static StepStatus StepSupervised(
        Session session, double time, double age, double* position, double* velocity, double* command)
    {
        if (session.Supervisor is { } supervisor)
        {
            return supervisor.Step(time, age, PerAxis(session, position), PerAxis(session, velocity), PerAxis(session, command));
        }

        // Without supervision nobody has said what age is too old, so no age can be accepted.
        session.Controller.Rest(PerAxis(session, command));
        return StepStatus.StaleState;
    }

    internal static int Fail(string message, byte* error, int size)
    {
        Utf8.FromUtf16(message, new Span<byte>(error, size - 1), out _, out int written);
        error[written] = 0;
        return Failed;
    }
}
