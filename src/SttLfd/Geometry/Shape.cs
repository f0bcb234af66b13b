using System.Numerics;
using SttLfd.Numerics;

namespace SttLfd.Geometry;

internal enum ShapeKind
{
    /// <summary>A box. Rounded, one of no size is a sphere, and one with only a length is a capsule.</summary>
    Box,

    /// <summary>A cylinder along its z.</summary>
    Cylinder,

    /// <summary>All that lies below its x–y plane.</summary>
    Plane,

    /// <summary>The convex hull of some points.</summary>
    Hull,
}

/// <summary>A convex solid: all points within <see cref="Rounding"/> of a core. Lengths are in metres. Immutable.</summary>
internal sealed class Shape
{
    /// <summary>The largest size, and the farthest place [m]. Within it, rounding errors stay far below a micrometre.</summary>
    public const double MostLength = 10_000;

    // A hull's points by coordinate, padded for vectors with copies of the last.
    private readonly double[] _x = [], _y = [], _z = [];

    private Shape(
        ShapeKind kind, Frame pose, Vec3 halfExtents, double rounding, ImmutableArray<Vec3> points, ImmutableArray<Shape> pieces)
    {
        if (!(pose.Axes.IsFinite && pose.Origin.Length <= MostLength && halfExtents.Length + rounding <= MostLength))
        {
            throw new InputException(Text.Inv($"A shape's place and size must be finite, and within {MostLength:N0} m."));
        }

        if (rounding < 0 || halfExtents.X < 0 || halfExtents.Y < 0 || halfExtents.Z < 0)
        {
            throw new InputException("A shape's size must not be negative.");
        }

        Kind = kind;
        Pose = pose;
        HalfExtents = halfExtents;
        Rounding = rounding;
        Points = points;
        Pieces = pieces;
        Reach = rounding + kind switch
        {
            ShapeKind.Box => halfExtents.Length,
            ShapeKind.Cylinder => double.Hypot(halfExtents.X, halfExtents.Z),
            ShapeKind.Plane => double.PositiveInfinity,
            _ => points.Max(point => (point - pose.Origin).Length),
        };
        int padded = (points.Length + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        if (padded > 0)
        {
            _x = new double[padded];
            _y = new double[padded];
            _z = new double[padded];
        }

        for (int at = 0; at < padded; at++)
        {
            (_x[at], _y[at], _z[at]) = points[Math.Min(at, points.Length - 1)];
        }
    }

    public ShapeKind Kind { get; }

    /// <summary>Where its middle is, and how it is turned. For a hull, that of the box round its points.</summary>
    public Frame Pose { get; }

    /// <summary>Half the sides of the box round its core, along the axes of <see cref="Pose"/>.</summary>
    public Vec3 HalfExtents { get; }

    /// <summary>How far the solid reaches beyond its core.</summary>
    public double Rounding { get; }

    /// <summary>A hull's points, in the frame that <see cref="Pose"/> is given in; empty for the other kinds.</summary>
    public ImmutableArray<Vec3> Points { get; }

    /// <summary>For the hull of a concave mesh: smaller hulls that contain the mesh between them. Else empty.</summary>
    public ImmutableArray<Shape> Pieces { get; }

    public Vec3 Center => Pose.Origin;

    /// <summary>The radius of a ball round <see cref="Center"/> that contains it.</summary>
    public double Reach { get; }

    public static Shape Box(in Frame pose, Vec3 halfExtents, double rounding = 0) =>
        new(ShapeKind.Box, pose, halfExtents, rounding, [], []);

    public static Shape Sphere(Vec3 center, double radius) => Box(Frame.At(center), default, radius);

    public static Shape Capsule(in Frame pose, double radius, double halfLength) => Box(pose, new(0, 0, halfLength), radius);

    public static Shape Cylinder(in Frame pose, double radius, double halfLength, double rounding = 0) =>
        new(ShapeKind.Cylinder, pose, new(radius, radius, halfLength), rounding, [], []);

    /// <summary>The solid behind a plane, whose normal points into free space.</summary>
    public static Shape Plane(Vec3 point, Vec3 normal) => Plane(new Frame(Mat3.WithZAlong(normal.Normalized()), point));

    public static Shape Plane(in Frame pose, double rounding = 0) => new(ShapeKind.Plane, pose, default, rounding, [], []);

    public static Shape Hull(IEnumerable<Vec3> points, double rounding = 0, IEnumerable<Shape>? pieces = null)
    {
        ImmutableArray<Vec3> all = [.. points];
        (Vec3 low, Vec3 high) =
            all.IsEmpty ? throw new InputException("A hull needs at least one point.") : BoundsOf(all.AsSpan());
        return new(ShapeKind.Hull, Frame.At(0.5 * (low + high)), 0.5 * (high - low), rounding, all, [.. pieces ?? []]);
    }

    /// <summary>The least and the greatest of each coordinate.</summary>
    public static (Vec3 Low, Vec3 High) BoundsOf(ReadOnlySpan<Vec3> points)
    {
        Vec3 low = points[0], high = points[0];
        foreach (Vec3 point in points)
        {
            low = new(Math.Min(low.X, point.X), Math.Min(low.Y, point.Y), Math.Min(low.Z, point.Z));
            high = new(Math.Max(high.X, point.X), Math.Max(high.Y, point.Y), Math.Max(high.Z, point.Z));
        }

        return (low, high);
    }

    /// <summary>This shape seen from the frame in which its own has the given placement.</summary>
    public Shape Placed(Frame frame) => Kind == ShapeKind.Hull
        ? Hull(Points.Select(point => frame * point), Rounding, Pieces.Select(piece => piece.Placed(frame)))
        : new(Kind, frame * Pose, HalfExtents, Rounding, [], []);

    /// <summary>All points within a distance of this shape.</summary>
    public Shape Grown(double by) =>
        new(Kind, Pose, HalfExtents, Rounding + by, Points, [.. Pieces.Select(piece => piece.Grown(by))]);

    /// <summary>The point of the solid that is farthest in a direction. A plane has none.</summary>
    public Vec3 Support(Vec3 direction) => CoreSupport(direction) + Rounding * direction.Normalized();

    /// <summary>The point of the core that is farthest in a direction.</summary>
    public Vec3 CoreSupport(Vec3 direction)
    {
        if (Kind == ShapeKind.Hull)
        {
            return FarthestPoint(direction);
        }

        Vec3 local = Pose.Axes.TransposedTimes(direction), half = HalfExtents;
        double z = Math.CopySign(half.Z, local.Z);
        if (Kind == ShapeKind.Box)
        {
            return Pose * new Vec3(Math.CopySign(half.X, local.X), Math.CopySign(half.Y, local.Y), z);
        }

        double across = Math.Sqrt(local.X * local.X + local.Y * local.Y);
        double scale = across > 1e-100 ? half.X / across : 0;
        return Pose * new Vec3(scale * local.X, scale * local.Y, z);
    }

    /// <summary>A lower bound on a point's signed distance from the solid: that from the box round it.</summary>
    public double BoundTo(Vec3 point)
    {
        Vec3 local = Pose.Axes.TransposedTimes(point - Pose.Origin);
        if (Kind == ShapeKind.Plane)
        {
            return local.Z - Rounding;
        }

        double x = Math.Abs(local.X) - HalfExtents.X, y = Math.Abs(local.Y) - HalfExtents.Y;
        double z = Math.Abs(local.Z) - HalfExtents.Z;
        double outside = new Vec3(double.MaxNative(x, 0), double.MaxNative(y, 0), double.MaxNative(z, 0)).Length;
        return (outside > 0 ? outside : Math.Max(x, Math.Max(y, z))) - Rounding;
    }

    /// <summary>Points whose hull contains the core. A cylinder gives a prism of 32 sides, and a plane nothing.</summary>
    public IEnumerable<Vec3> Corners()
    {
        const int Sides = 32;
        Vec3 half = HalfExtents;
        double radius = half.X / Math.Cos(Math.PI / Sides);
        double[] signs = [-1, 1];
        return Kind switch
        {
            ShapeKind.Hull => Points,
            ShapeKind.Plane => [],
            ShapeKind.Box => (from x in signs
                              from y in signs
                              from z in signs
                              select Pose * new Vec3(x * half.X, y * half.Y, z * half.Z)).Distinct(),
            _ => from side in Enumerable.Range(0, Sides)
                 from z in signs
                 let angle = Math.Tau * side / Sides
                 select Pose * new Vec3(radius * Math.Cos(angle), radius * Math.Sin(angle), z * half.Z),
        };
    }

    private Vec3 FarthestPoint(Vec3 direction)
    {
        Vector<double> most = new(double.NegativeInfinity);
        Vector<long> indices = Vector<long>.Indices, farthest = default;
        for (int at = 0; at < _x.Length; at += Vector<double>.Count)
        {
            Vector<double> along = new Vector<double>(_x, at) * direction.X + new Vector<double>(_y, at) * direction.Y
                + new Vector<double>(_z, at) * direction.Z;
            farthest = Vector.ConditionalSelect(Vector.GreaterThan(along, most), indices, farthest);
            most = Vector.MaxNative(along, most);
            indices += new Vector<long>(Vector<double>.Count);
        }

        int best = 0;
        for (int lane = 1; lane < Vector<double>.Count; lane++)
        {
            best = most[lane] > most[best] ? lane : best;
        }

        long index = farthest[best];
        return new(_x[index], _y[index], _z[index]);
    }
}
