using System.Runtime.InteropServices;
using SttLfd.Control;

namespace SttLfd.Native;

/// <summary>What <c>sttlfd.c</c> calls for objects and grippers.</summary>
internal static unsafe class ObjectExports
{
    [UnmanagedCallersOnly(EntryPoint = "managed_object")]
    public static int Place(nint handle, byte* name, double* pose, int count, byte* error, int size)
    {
        Session session = Calls.Of<Session>(handle);
        ReadOnlySpan<byte> text = MemoryMarshal.CreateReadOnlySpanFromNullTerminated(name);
        if (session.Places.Find(text) is not { } entry)
        {
            session.Places.SayUnknown(text, new Span<byte>(error, size));
            return (int)StepStatus.InvalidInput;
        }

        try
        {
            return entry.Refusal(session.Place(entry, new ReadOnlySpan<double>(pose, Math.Max(count, 0)))) is { } why
                ? Exports.Fail(why, error, size)
                : 0;
        }
        catch (Exception cause)
        {
            return Exports.Fail(cause.Message, error, size);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "managed_gripper")]
    public static int Gripper(nint handle, double width)
    {
        Controller controller = Calls.Of<Session>(handle).Controller;
        if (!controller.MeasureGripper(width))
        {
            return (int)StepStatus.InvalidInput;
        }

        return controller.GraspMissed ? 1 : 0;
    }
}
