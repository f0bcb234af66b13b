namespace SttLfd.Tubes;

/// <summary>
/// A region to keep clear of, in any number of axes: every point within <see cref="Radius"/> of an axis-aligned box.
/// A sphere has no half-extents, and a sharp box no radius. Immutable.
/// </summary>
public sealed class Obstacle
{
    private Obstacle(IReadOnlyList<double> center, IReadOnlyList<double> halfExtents, double radius)
    {
        if (center.Count == 0 || !center.All(double.IsFinite))
        {
            throw new InputException("An obstacle's centre needs one finite number for each axis.");
        }

        if (halfExtents.Count != center.Count || !halfExtents.All(half => half >= 0 && double.IsFinite(half)))
        {
            throw new InputException(
                $"A box in {Text.Count(center.Count, "axis", "axes")} needs as many half-extents, each finite and zero or more.");
        }

        if (!(radius >= 0 && double.IsFinite(radius)) || (radius == 0 && halfExtents.All(half => half == 0)))
        {
            throw new InputException($"An obstacle needs a size, but its radius is {Text.Brief(radius)}. Give a positive one.");
        }

        Center = [.. center];
        HalfExtents = [.. halfExtents];
        Radius = radius;
    }

    /// <summary>The middle, for each axis [m or rad].</summary>
    public ImmutableArray<double> Center { get; }

    /// <summary>Half the box's side along each axis; zeros for a sphere [m or rad].</summary>
    public ImmutableArray<double> HalfExtents { get; }

    /// <summary>How far the obstacle reaches beyond its box [m or rad].</summary>
    public double Radius { get; }

    /// <summary>Its figures.</summary>
    public override string ToString() =>
        $"{Records.Print(Center)} ± {Records.Print(HalfExtents)} with radius {Text.Exact(Radius)}";

    /// <summary>A sphere, which in two axes is a disc [m or rad].</summary>
    public static Obstacle Sphere(IReadOnlyList<double> center, double radius)
    {
        center = Require.List(center);
        return new(center, new double[center.Count], radius);
    }

    /// <summary>An axis-aligned box, grown and rounded by <paramref name="radius"/> [m or rad].</summary>
    public static Obstacle Box(IReadOnlyList<double> center, IReadOnlyList<double> halfExtents, double radius = 0)
    {
        center = Require.List(center);
        halfExtents = Require.List(halfExtents);
        return new(center, halfExtents, radius);
    }

    /// <summary>The signed distance from a box to this obstacle; see the static form.</summary>
    internal double Distance(ReadOnlySpan<double> boxCenter, ReadOnlySpan<double> boxHalfWidth, Span<double> away = default) =>
        Distance(boxCenter, boxHalfWidth, Center.AsSpan(), HalfExtents.AsSpan(), Radius, away);

    /// <summary>
    /// The signed distance from a box to a rounded box: the gap between them or, below zero, the shortest move that separates
    /// them. It is convex in the box's centre, and changes no faster than that moves. Does not allocate.
    /// </summary>
    /// <param name="boxCenter">The box's middle.</param>
    /// <param name="boxHalfWidth">Its half-widths; empty for a point.</param>
    /// <param name="center">The obstacle's middle.</param>
    /// <param name="halfExtents">Its half-extents; empty for a sphere.</param>
    /// <param name="radius">Its radius.</param>
    /// <param name="away">Unless empty, receives the unit direction in which moving the box gains most distance.</param>
    internal static double Distance(
        ReadOnlySpan<double> boxCenter, ReadOnlySpan<double> boxHalfWidth,
        ReadOnlySpan<double> center, ReadOnlySpan<double> halfExtents, double radius, Span<double> away = default)
    {
        double square = 0, widest = double.NegativeInfinity;
        int widestAxis = 0;
        for (int axis = 0; axis < center.Length; axis++)
        {
            double offset = boxCenter[axis] - center[axis];
            double gap = Math.Abs(offset) - (boxHalfWidth.IsEmpty ? 0 : boxHalfWidth[axis])
                - (halfExtents.IsEmpty ? 0 : halfExtents[axis]);
            if (gap > widest)
            {
                widest = gap;
                widestAxis = axis;
            }

            // Math.Max keeps a NaN, so that a broken input never reads as a clear one.
            gap = Math.Max(gap, 0);
            square += gap * gap;
            if (!away.IsEmpty)
            {
                away[axis] = Math.CopySign(gap, offset);
            }
        }

        if (square == 0)
        {
            if (!away.IsEmpty)
            {
                away[widestAxis] = Math.CopySign(1, away[widestAxis]);
            }

            return widest - radius;
        }

        double length = Math.Sqrt(square);
        for (int axis = 0; axis < center.Length && !away.IsEmpty; axis++)
        {
            away[axis] /= length;
        }

        return length - radius;
    }
}
