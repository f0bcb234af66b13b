using System.Runtime.InteropServices;
using SttLfd.Control;
using SttLfd.Demonstrations;

namespace SttLfd.Native;

/// <summary>What <c>sttlfd.c</c> calls for the robot and the units that a controller was made for.</summary>
internal static unsafe class RobotExports
{
    [UnmanagedCallersOnly(EntryPoint = "managed_is_fr3")]
    public static int IsFr3(nint handle) => SpecOf(handle).Robot.Chain?.Franka is { IsWholeFr3: true } ? 1 : 0;

    [UnmanagedCallersOnly(EntryPoint = "managed_recorded_units")]
    public static void RecordedUnits(nint handle, double* scale, double* offset)
    {
        ControllerSpec spec = SpecOf(handle);
        foreach ((int axis, string name) in spec.JointTube.Space.Names.Index())
        {
            RecordedUnit unit = spec.Tube.RecordedUnitOf(name);
            scale[axis] = unit.Scale;
            offset[axis] = unit.Offset;
        }
    }

    private static ControllerSpec SpecOf(nint handle) => Calls.Of<Session>(handle).Controller.Spec;
}
