using SttLfd.Numerics;

namespace SttLfd.Geometry;

/// <summary>A face of a mesh. Seen from outside, its corners run anticlockwise.</summary>
internal readonly record struct Triangle(Vec3 A, Vec3 B, Vec3 C)
{
    public Vec3[] Corners => [A, B, C];

    public Vec3 Middle => 1.0 / 3 * (A + B + C);

    /// <summary>Outward, and twice its area long.</summary>
    public Vec3 Normal => (B - A).Cross(C - A);

    /// <summary>The signed solid angle that it covers, seen from a point [sr], by Van Oosterom and Strackee's formula.</summary>
    public double SolidAngleFrom(Vec3 point)
    {
        Vec3 a = A - point, b = B - point, c = C - point;
        double below = a.Length * b.Length * c.Length + a.Dot(b) * c.Length + b.Dot(c) * a.Length + c.Dot(a) * b.Length;
        return 2 * Math.Atan2(a.Dot(b.Cross(c)), below);
    }
}
