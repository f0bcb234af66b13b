using System.Runtime.InteropServices;
using SttLfd.Control;
using SttLfd.Feasibility;

namespace SttLfd.Native;

/// <summary>What <c>sttlfd.c</c> calls for the checks before motion and for the end of a run.</summary>
internal static unsafe class RunExports
{
    [UnmanagedCallersOnly(EntryPoint = "managed_check")]
    public static int Check(nint handle, byte* error, int size)
    {
        VerdictKind kind = VerdictKind.Infeasible;
        int status = Calls.Try(error, size, () => kind = Calls.Of<Session>(handle).Check());

        // As stt_verdict in sttlfd.h, which counts from the best.
        return status < 0 ? status : VerdictKind.Certified - kind;
    }

    [UnmanagedCallersOnly(EntryPoint = "managed_objections")]
    public static nint Objections(nint handle) => Calls.Of<Session>(handle).Objections;

    [UnmanagedCallersOnly(EntryPoint = "managed_end_after")]
    public static int EndAfter(nint handle, double hold, byte* error, int size) =>
        Calls.Try(error, size, () => Calls.Of<Session>(handle).EndAfter(hold));

    [UnmanagedCallersOnly(EntryPoint = "managed_state")]
    public static int State(nint handle) => (int?)Calls.Of<Session>(handle).Supervisor?.State ?? (int)StepStatus.InvalidInput;

    [UnmanagedCallersOnly(EntryPoint = "managed_max_tube_error")]
    public static double MaxTubeError(nint handle) => Calls.Of<Session>(handle).Supervisor?.MaxTubeError ?? double.NaN;
}
