using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SttLfd.Numerics;

/// <summary>A symmetric positive definite 3 × 3 matrix as L D Lᵀ, which is solved without a loop or a division.</summary>
internal readonly struct Ldl3
{
    // L below its unit diagonal, and D⁻¹.
    private readonly double _yx, _zx, _zy;
    private readonly Vec3 _inverse;

    /// <summary>Reads the lower triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Ldl3(in Mat3 matrix)
    {
        // Eliminating without fractions, as Bareiss does, leaves three divisions of which none waits for another.
        (double xx, double xy, double xz) = matrix.X;
        double yy = xx * matrix.Y.Y - xy * xy, yz = xx * matrix.Y.Z - xy * xz, zz = xx * matrix.Z.Z - xz * xz;
        double x = 1 / xx, y = 1 / yy;
        _yx = xy * x;
        _zx = xz * x;
        _zy = yz * y;
        _inverse = new(x, xx * y, xx * yy / (yy * zz - yz * yz));
    }

    /// <summary>Whether the matrix was positive definite indeed.</summary>
    public bool IsValid
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _inverse is { X: > 0, Y: > 0, Z: > 0 } && _inverse.X + _inverse.Y + _inverse.Z <= double.MaxValue;
    }

    /// <summary>A⁻¹ b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 Solve(Vec3 b)
    {
        double forward = b.Y - _yx * b.X, z = (b.Z - _zx * b.X - _zy * forward) * _inverse.Z;
        double y = forward * _inverse.Y - _zy * z;
        return new(b.X * _inverse.X - _zx * z - _yx * y, y, z);
    }

    /// <summary>The same for two vectors at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3Pair Solve(in Vec3Pair b)
    {
        Vector128<double> forward = b.Y - _yx * b.X, z = (b.Z - _zx * b.X - _zy * forward) * _inverse.Z;
        Vector128<double> y = forward * _inverse.Y - _zy * z;
        return new(b.X * _inverse.X - _zx * z - _yx * y, y, z);
    }
}
