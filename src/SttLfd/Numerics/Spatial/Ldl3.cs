using System.Runtime.CompilerServices;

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
        double x = 1 / matrix.X.X;
        _yx = matrix.X.Y * x;
        _zx = matrix.X.Z * x;
        double y = 1 / (matrix.Y.Y - _yx * matrix.X.Y), across = matrix.Y.Z - _yx * matrix.X.Z;
        _zy = across * y;
        _inverse = new(x, y, 1 / (matrix.Z.Z - _zx * matrix.X.Z - _zy * across));
    }

    /// <summary>Whether the matrix was positive definite indeed.</summary>
    public bool IsValid => _inverse is { X: > 0, Y: > 0, Z: > 0, IsFinite: true };

    /// <summary>A⁻¹ b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 Solve(Vec3 b)
    {
        double forward = b.Y - _yx * b.X, z = (b.Z - _zx * b.X - _zy * forward) * _inverse.Z;
        double y = forward * _inverse.Y - _zy * z;
        return new(b.X * _inverse.X - _zx * z - _yx * y, y, z);
    }
}
