using System.Runtime.CompilerServices;

namespace SttLfd.Numerics;

/// <summary>A rigid placement of one frame in another.</summary>
internal readonly record struct Frame(Mat3 Axes, Vec3 Origin)
{
    public static Frame Identity => new(Mat3.Identity, default);

    public static Frame operator *(in Frame outer, in Frame inner) => new(outer.Axes * inner.Axes, outer * inner.Origin);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator *(in Frame frame, Vec3 point) => frame.Axes * point + frame.Origin;

    public static Frame At(Vec3 origin) => new(Mat3.Identity, origin);

    public Frame Inverse() => new(Axes.Transposed, -(Axes.Transposed * Origin));
}
