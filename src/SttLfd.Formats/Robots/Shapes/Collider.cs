using SttLfd.Geometry;
using SttLfd.Numerics;

namespace SttLfd.Formats.Robots;

/// <summary>A collision element as a description gives it, in its link's frame. No mesh has been opened yet.</summary>
internal abstract record Collider
{
    /// <summary>An ellipsoid, as the hull of points on a slightly larger one.</summary>
    public static Collider Ellipsoid(Frame pose, Vec3 radii)
    {
        const int Steps = 16;
        double outside = 1 / Math.Pow(Math.Cos(Math.PI / Steps / 2), 2);
        return new ShapeCollider(EnclosingHull.Of(
            from latitude in Enumerable.Range(0, Steps + 1)
            from longitude in Enumerable.Range(0, 2 * Steps)
            let down = Math.SinCos(Math.PI * latitude / Steps)
            let round = Math.SinCos(Math.PI * longitude / Steps)
            select pose * (
                outside * new Vec3(radii.X * down.Sin * round.Cos, radii.Y * down.Sin * round.Sin, radii.Z * down.Cos))));
    }
}

internal sealed record ShapeCollider(Shape Shape) : Collider;

/// <summary>A mesh file, whose points are placed by <paramref name="Inner"/>, scaled, and placed by the pose.</summary>
internal sealed record MeshCollider(string File, Frame Pose, Vec3 Scale, Frame Inner) : Collider;

/// <summary>An element of a kind that cannot be read.</summary>
internal sealed record UnknownCollider(string Kind) : Collider;
