using SttLfd.Numerics;

namespace SttLfd.Geometry;

/// <summary>Encloses many points in a rounded hull of a few of them.</summary>
internal static class EnclosingHull
{
    /// <summary>
    /// The maximum number of points of a hull. With this many, the rounding of a link is about 1 % of its length.
    /// </summary>
    public const int MostPoints = 48;

    /// <summary>Points are kept to this step [m], which makes them short to store.</summary>
    public const double UsualStep = 1e-4;

    /// <summary>
    /// Adds the point that is farthest from the hull, until the hull is full or close enough. The rounding is the distance of the
    /// farthest that is left, so every point is inside, and with them every triangle between them.
    /// </summary>
    /// <param name="points">At least one.</param>
    /// <param name="most">The maximum number of points to keep.</param>
    /// <param name="step">The kept points and the rounding are multiples of this [m].</param>
    public static Shape Of(IEnumerable<Vec3> points, int most = MostPoints, double step = UsualStep)
    {
        double perMetre = Math.Round(1 / step), closeEnough = Math.Max(5e-4, step);
        double Rounded(double length) => Math.Round(length * perMetre) / perMetre;
        Vec3 Kept(Vec3 point) => new(Rounded(point.X), Rounded(point.Y), Rounded(point.Z));
        Vec3[] all = [.. points.Distinct()];
        Vec3 farEnd = all.MaxBy(point => (point - all[0]).Length);
        Shape hull = Shape.Hull([Kept(farEnd)]);

        // A point's distance only falls as the hull grows, so it is measured again only when it comes to the front.
        var farthest = new PriorityQueue<(int Point, int HullSize), double>(
            all.Select((point, index) => ((index, 1), -(point - hull.Center).Length)));
        while (true)
        {
            farthest.TryDequeue(out (int Point, int HullSize) next, out double negated);
            if (next.HullSize == hull.Points.Length)
            {
                if (hull.Points.Length == most || -negated <= closeEnough)
                {
                    return hull.Grown(Math.Ceiling((1e-9 - negated) * perMetre) / perMetre);
                }

                hull = Shape.Hull(hull.Points.Add(Kept(all[next.Point])));
            }

            double distance = Math.Min(-negated, ShapeDistance.FromCore(hull, all[next.Point]));
            farthest.Enqueue((next.Point, hull.Points.Length), -distance);
        }
    }
}
