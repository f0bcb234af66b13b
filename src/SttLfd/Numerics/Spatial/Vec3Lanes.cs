using System.Numerics;
using System.Runtime.CompilerServices;

namespace SttLfd.Numerics;

/// <summary>A point or direction in each lane of a vector. Products are fused where the processor can.</summary>
internal struct Vec3Lanes(Vector<double> x, Vector<double> y, Vector<double> z)
{
    public Vector<double> X = x, Y = y, Z = z;

    /// <summary>The same in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3Lanes(in Vec3 all)
        : this(new(all.X), new(all.Y), new(all.Z))
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3Lanes operator +(in Vec3Lanes a, in Vec3Lanes b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3Lanes operator *(Vector<double> k, in Vec3Lanes a) => new(k * a.X, k * a.Y, k * a.Z);

    /// <summary>This plus k a.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vec3Lanes Plus(Vector<double> k, in Vec3Lanes a) => new(
        Vector.MultiplyAddEstimate(k, a.X, X), Vector.MultiplyAddEstimate(k, a.Y, Y), Vector.MultiplyAddEstimate(k, a.Z, Z));

    /// <summary>This plus a × b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vec3Lanes PlusCross(in Vec3Lanes a, in Vec3Lanes b) => new(
        Vector.MultiplyAddEstimate(a.Y, b.Z, Vector.MultiplyAddEstimate(-a.Z, b.Y, X)),
        Vector.MultiplyAddEstimate(a.Z, b.X, Vector.MultiplyAddEstimate(-a.X, b.Z, Y)),
        Vector.MultiplyAddEstimate(a.X, b.Y, Vector.MultiplyAddEstimate(-a.Y, b.X, Z)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vec3Lanes Cross(in Vec3Lanes b) => new(
        Vector.MultiplyAddEstimate(-Z, b.Y, Y * b.Z), Vector.MultiplyAddEstimate(-X, b.Z, Z * b.X),
        Vector.MultiplyAddEstimate(-Y, b.X, X * b.Y));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector<double> Dot(in Vec3Lanes b) =>
        Vector.MultiplyAddEstimate(Z, b.Z, Vector.MultiplyAddEstimate(Y, b.Y, X * b.X));

    /// <summary>One lane's value, in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3Lanes Spread(int lane) => new(new(Lane(ref X, lane)), new(Lane(ref Y, lane)), new(Lane(ref Z, lane)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(int lane, in Vec3 value)
    {
        Lane(ref X, lane) = value.X;
        Lane(ref Y, lane) = value.Y;
        Lane(ref Z, lane) = value.Z;
    }

    /// <summary>One lane of a vector in memory. The index is not checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double Lane(ref Vector<double> vector, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Vector<double>, double>(ref vector), lane);
}
