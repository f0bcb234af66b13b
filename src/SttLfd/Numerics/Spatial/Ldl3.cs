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
    public Ldl3(in Mat3 matrix)
        : this(matrix.X.X, matrix.X.Y, matrix.X.Z, matrix.Y.Y, matrix.Y.Z, matrix.Z.Z)
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Ldl3(double xx, double xy, double xz, double yy, double yz, double zz)
    {
        // Eliminating without fractions, as Bareiss does, leaves three divisions of which none waits for another.
        yy = xx * yy - xy * xy;
        yz = xx * yz - xy * xz;
        zz = xx * zz - xz * xz;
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

    /// <summary>L⁻¹ b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 Forward(Vec3 b)
    {
        double y = b.Y - _yx * b.X;
        return new(b.X, y, b.Z - _zx * b.X - _zy * y);
    }

    /// <summary>D⁻¹ b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 Scaled(Vec3 b) => new(b.X * _inverse.X, b.Y * _inverse.Y, b.Z * _inverse.Z);

    /// <summary>L⁻ᵀ b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 Back(Vec3 b)
    {
        double y = b.Y - _zy * b.Z;
        return new(b.X - _zx * b.Z - _yx * y, y, b.Z);
    }

    /// <summary>A⁻¹ b.</summary>
    public Vec3 Solve(Vec3 b) => Back(Scaled(Forward(b)));

    /// <summary>The same for two vectors at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3Pair Solve(in Vec3Pair b)
    {
        Vector128<double> forward = b.Y - _yx * b.X, z = (b.Z - _zx * b.X - _zy * forward) * _inverse.Z;
        Vector128<double> y = forward * _inverse.Y - _zy * z;
        return new(b.X * _inverse.X - _zx * z - _yx * y, y, z);
    }
}
