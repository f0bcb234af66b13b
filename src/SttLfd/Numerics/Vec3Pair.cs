using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SttLfd.Numerics;

/// <summary>Two vectors in space side by side, so that what is done to both costs no more than for one.</summary>
internal readonly record struct Vec3Pair(Vector128<double> X, Vector128<double> Y, Vector128<double> Z)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3Pair operator -(in Vec3Pair a, in Vec3Pair b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3Pair operator *(double k, in Vec3Pair a) => new(k * a.X, k * a.Y, k * a.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3Pair Of(in Vec3 first, in Vec3 second) =>
        new(Vector128.Create(first.X, second.X), Vector128.Create(first.Y, second.Y), Vector128.Create(first.Z, second.Z));

    /// <summary>Each vector less its own multiple of a third.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3Pair Less(Vector128<double> multiples, in Vec3 of)
    {
        Vector128<double> k = -multiples;
        return new(Fma(k, of.X, X), Fma(k, of.Y, Y), Fma(k, of.Z, Z));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<double> Dot(in Vec3 b) => Fma(Z, b.Z, Fma(Y, b.Y, X * b.X));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Fma(Vector128<double> a, double b, Vector128<double> c) =>
        Vector128.MultiplyAddEstimate(a, Vector128.Create(b), c);
}
