using System.Runtime.CompilerServices;

namespace SttLfd.Numerics;

/// <summary>A 3 × 3 matrix, by its columns. Those of a rotation are the rotated frame's axes.</summary>
internal readonly record struct Mat3(Vec3 X, Vec3 Y, Vec3 Z)
{
    public static Mat3 Identity => Diagonal(1, 1, 1);

    // Internal, because a record prints its public properties, and this one would print its own without end.
    internal Mat3 Transposed => new(new(X.X, Y.X, Z.X), new(X.Y, Y.Y, Z.Y), new(X.Z, Y.Z, Z.Z));

    public bool IsFinite => X.IsFinite && Y.IsFinite && Z.IsFinite;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vec3 operator *(in Mat3 m, Vec3 v) => v.X * m.X + v.Y * m.Y + v.Z * m.Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Mat3 operator *(in Mat3 a, in Mat3 b) => new(a * b.X, a * b.Y, a * b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Mat3 operator *(double k, in Mat3 m) => new(k * m.X, k * m.Y, k * m.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Mat3 operator +(in Mat3 a, in Mat3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    /// <summary>mᵀv: for a rotation, a vector as it is seen from the rotated frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 TransposedTimes(Vec3 v) => new(X.Dot(v), Y.Dot(v), Z.Dot(v));

    /// <summary>A rotation whose Z is a given unit vector.</summary>
    public static Mat3 WithZAlong(Vec3 z)
    {
        Vec3 x = (Math.Abs(z.Y) < 0.9 ? Vec3.UnitY : Vec3.UnitZ).Cross(z).Normalized();
        return new Mat3(x, z.Cross(x), z);
    }

    public static Mat3 Diagonal(double x, double y, double z) => new(new(x, 0, 0), new(0, y, 0), new(0, 0, z));

    public static Mat3 Symmetric(double xx, double xy, double xz, double yy, double yz, double zz) =>
        new(new(xx, xy, xz), new(xy, yy, yz), new(xz, yz, zz));

    /// <summary>a bᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Mat3 Outer(Vec3 a, Vec3 b) => new(b.X * a, b.Y * a, b.Z * a);

    /// <summary>The rotation by roll about X, then pitch about Y, then yaw about Z, all fixed axes, as in URDF.</summary>
    public static Mat3 FromRollPitchYaw(double roll, double pitch, double yaw) =>
        (Rotation.Exp(yaw * Vec3.UnitZ) * Rotation.Exp(pitch * Vec3.UnitY) * Rotation.Exp(roll * Vec3.UnitX)).ToMatrix();
}
