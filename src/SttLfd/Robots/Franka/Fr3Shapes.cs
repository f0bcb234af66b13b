using SttLfd.Geometry;
using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>Rounded hulls that contain the FR3's links, its hand, and its fingers however far they are open.</summary>
internal static partial class Fr3Shapes
{
    public static ArmShapes Arm { get; } = new([.. Figures().Take(8)]);

    public static ImmutableArray<LinkShape> Hand { get; } = [.. Figures().Skip(8)];

    /// <summary>Whether a chain has the names and the geometry of the built-in FR3's.</summary>
    public static bool Fit(Chain chain)
    {
        static (string, JointKind, Frame, Vec3) Layout(Joint joint) => (joint.Name, joint.Kind, joint.Placement, joint.Axis);
        return chain.Tip == Fr3Chain.Chain.Tip && chain.Joints.Select(Layout).SequenceEqual(Fr3Chain.Chain.Joints.Select(Layout));
    }

    /// <summary>A hull from its rounding, and x, y, z of each point [mm].</summary>
    private static Shape Hull(int rounding, short[] points, params Shape[] pieces) =>
        Shape.Hull(points.Chunk(3).Select(point =>
            new Vec3(point[0] / 1e3, point[1] / 1e3, point[2] / 1e3)), rounding / 1e3, pieces);
}
