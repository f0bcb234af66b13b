using SttLfd.Numerics;

namespace SttLfd.Geometry;

/// <summary>The distance and the nearest points between two shapes.</summary>
/// <param name="Distance">
/// The gap between them along <paramref name="Normal"/>; below zero, how far the first must move that way to separate them [m].
/// </param>
/// <param name="OnFirst">The nearest, or the deepest, point of the first.</param>
/// <param name="OnSecond">That of the second.</param>
/// <param name="Normal">The unit direction in which the first gains distance.</param>
internal readonly record struct Separation(double Distance, Vec3 OnFirst, Vec3 OnSecond, Vec3 Normal);

/// <summary>
/// The signed distance between convex shapes, by the method of Gilbert, Johnson and Keerthi (GJK). What it returns is the gap
/// along one direction, which is never above the true distance, however well the search converged. Nothing allocates.
/// </summary>
internal static class ShapeDistance
{
    // The search ends when its two bounds are this close [m]. The slack covers the rounding of the gap itself.
    private const double Tolerance = 1e-6, Slack = 1e-9;
    private const int MostIterations = 64, MostTurns = 6;

    private static readonly Shape Point = Shape.Sphere(default, 0);

    /// <param name="first">Any shape but a plane.</param>
    /// <param name="firstFrame">Where the frame of the first is.</param>
    /// <param name="second">Any shape.</param>
    /// <param name="secondFrame">Where the frame of the second is.</param>
    /// <param name="enough">The search may end at any gap of at least this, and then gives only the distance and normal.</param>
    public static Separation Between(
        Shape first, in Frame firstFrame, Shape second, in Frame secondFrame, double enough = double.PositiveInfinity)
    {
        double rounding = first.Rounding + second.Rounding + Slack;
        Separation cores;
        if (second.Kind == ShapeKind.Plane)
        {
            Vec3 normal = secondFrame.Axes * second.Pose.Axes.Z, lowest = Support(first, firstFrame, -normal);
            double height = normal.Dot(lowest - secondFrame * second.Center);
            cores = new(height, lowest, lowest - height * normal, normal);
        }
        else
        {
            cores = Search(first, firstFrame, second, secondFrame, Math.Max(enough + rounding, Tolerance));
            cores = cores.Distance > 0 ? cores : Overlap(first, firstFrame, second, secondFrame, cores);
        }

        return new(
            cores.Distance - rounding, cores.OnFirst - first.Rounding * cores.Normal,
            cores.OnSecond + second.Rounding * cores.Normal, cores.Normal);
    }

    /// <summary>An upper bound on a point's distance from a shape's core; 0, to within rounding, for a point inside.</summary>
    public static double FromCore(Shape shape, Vec3 point) =>
        (Search(shape, Frame.Identity, Point, Frame.At(point), double.PositiveInfinity).OnFirst - point).Length;

    private static Vec3 Support(Shape shape, in Frame frame, Vec3 direction) =>
        frame * shape.CoreSupport(frame.Axes.TransposedTimes(direction));

    private static Separation Search(Shape first, in Frame firstFrame, Shape second, in Frame secondFrame, double enough)
    {
        Vec3 direction = firstFrame * first.Center - secondFrame * second.Center, normal = default;
        direction = direction.Length > Tolerance ? direction.Normalized() : Vec3.UnitZ;
        double widest = double.NegativeInfinity;
        Simplex simplex = default;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            Vec3 onFirst = Support(first, firstFrame, -direction), onSecond = Support(second, secondFrame, direction);
            double gap = direction.Dot(onFirst - onSecond);
            if (gap > widest)
            {
                widest = gap;
                normal = direction;
            }

            if (widest >= enough || (iteration > 0 && simplex.Nearest.Length - widest < Tolerance)
                || !simplex.Add(onFirst, onSecond))
            {
                break;
            }

            double length = simplex.Nearest.Length;
            if (simplex.Count == 4 || length < Slack)
            {
                break;
            }

            direction = 1 / length * simplex.Nearest;
        }

        Vec3 nearest = simplex.OnFirst;
        return new(widest, nearest, nearest - simplex.Nearest, normal);
    }

    /// <summary>
    /// For cores that overlap. It starts from the best of the shapes' own axes, moves the first clear that way, and takes the
    /// normal that it finds there as the next direction. That ends at a local minimum of the penetration depth.
    /// </summary>
    private static Separation Overlap(Shape first, in Frame firstFrame, Shape second, in Frame secondFrame, Separation best)
    {
        const double Clear = 1e-3;
        Mat3 own = firstFrame.Axes * first.Pose.Axes, other = secondFrame.Axes * second.Pose.Axes;
        foreach (Vec3 axis in (ReadOnlySpan<Vec3>)[own.X, own.Y, own.Z, other.X, other.Y, other.Z])
        {
            for (int sign = -1; sign <= 1; sign += 2)
            {
                Vec3 normal = sign * axis;
                double gap = normal.Dot(Support(first, firstFrame, -normal) - Support(second, secondFrame, normal));
                best = gap > best.Distance ? best with { Distance = gap, Normal = normal } : best;
            }
        }

        for (int turn = 0; turn < MostTurns; turn++)
        {
            Vec3 shift = (Clear - best.Distance) * best.Normal;
            Separation apart = Search(
                first, firstFrame with { Origin = firstFrame.Origin + shift }, second, secondFrame, double.PositiveInfinity);
            double gain = apart.Distance - apart.Normal.Dot(shift) - best.Distance;
            best = best with { OnFirst = apart.OnFirst - shift, OnSecond = apart.OnSecond };
            if (!(gain > Tolerance))
            {
                break;
            }

            best = best with { Distance = best.Distance + gain, Normal = apart.Normal };
        }

        return best;
    }
}
