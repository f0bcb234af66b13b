using SttLfd.Numerics;

namespace SttLfd.Geometry;

/// <summary>
/// Encloses a concave mesh in several hulls, by cutting it along its axes. The part of a solid in a box lies in the hull of its
/// surface there and of those corners of the box that are inside it. So the pieces contain the solid, wherever the cuts fall.
/// </summary>
internal sealed class ConvexPieces
{
    private const int PointsOfPiece = 32;

    // Cuts are chosen by about this many of a cell's triangles, and no cell is cut for a hollow shallower than this [m].
    private const int Sampled = 400;
    private const double Shallow = 0.005;

    // A cut that leaves more than this fraction of a hollow does little. Halving instead pays only if this many cuts can follow.
    private const double LittleGain = 0.55;
    private const int SpareCuts = 8;

    // The 26 directions to the faces, edges and corners of a cube.
    private static readonly Vec3[] Directions = [.. Enumerable.Range(0, 27).Where(index => index != 13)
        .Select(index => new Vec3(index / 9 - 1, index / 3 % 3 - 1, index % 3 - 1).Normalized())];

    private readonly Triangle[] _mesh;
    private readonly Dictionary<Vec3, bool> _inside = [];

    private ConvexPieces(Triangle[] mesh) => _mesh = mesh;

    /// <summary>The pieces; none for a mesh that its hull fits.</summary>
    /// <param name="mesh">At least one triangle.</param>
    /// <param name="most">The maximum number of pieces.</param>
    /// <param name="step">As for <see cref="EnclosingHull"/>.</param>
    public static Shape[] Of(Triangle[] mesh, int most, double step = EnclosingHull.UsualStep)
    {
        bool insideOut = mesh.Sum(triangle => triangle.A.Dot(triangle.Normal)) < 0;
        mesh = insideOut ? [.. mesh.Select(triangle => new Triangle(triangle.A, triangle.C, triangle.B))] : mesh;
        var whole = new Cell(mesh, [.. Enumerable.Repeat(new Interval(double.NegativeInfinity, double.PositiveInfinity), 3)]);
        List<Cell> cells = Cut(whole, most, halvings: 0);
        if (cells.Count == most && most > SpareCuts)
        {
            // Cuts along faces suit what is built of boards, and halving what is round.
            List<Cell> halved = Cut(whole, most, most - SpareCuts);
            cells = Filled(halved, mesh) < Filled(cells, mesh) ? halved : cells;
        }

        var solid = new ConvexPieces(mesh);
        return cells.Count == 1 ? [] : [.. cells
            .Select(cell => cell.Surface.SelectMany(triangle => triangle.Corners).Concat(solid.InnerCorners(cell)).ToArray())
            .Where(points => points.Length > 0).Select(points => EnclosingHull.Of(points, PointsOfPiece, step))];
    }

    /// <summary>Cuts the cell with the largest hollow again and again. Of those cuts, the first few may be halvings.</summary>
    private static List<Cell> Cut(Cell whole, int most, int halvings)
    {
        List<Cell> cells = [whole];
        while (cells.Count < most
            && cells.Where(cell => cell.Hollow.Depth > Shallow).MaxBy(cell => cell.Hollow.Volume) is { } cut)
        {
            cells.Remove(cut);
            cells.AddRange(Halves(cut, mayHalve: cells.Count < halvings));
        }

        return cells;
    }

    /// <summary>How many seeded points in the box round a mesh lie in the hull of some cell's surface.</summary>
    private static int Filled(List<Cell> cells, Triangle[] mesh)
    {
        const int Points = 2000;
        const double Inside = 1e-5;
        (Vec3 low, Vec3 high) = Shape.BoundsOf([.. mesh.SelectMany(triangle => triangle.Corners)]);
        Shape[] hulls = [.. cells.Where(cell => cell.Sample.Length > 0)
            .Select(cell => Shape.Hull(cell.Sample.SelectMany(triangle => triangle.Corners)))];
        var random = new SeededRandom(1);
        return Enumerable.Range(0, Points)
            .Select(_ => new Vec3(random.Uniform(low.X, high.X), random.Uniform(low.Y, high.Y), random.Uniform(low.Z, high.Z)))
            .Count(point => hulls.Any(hull => hull.BoundTo(point) <= 0 && ShapeDistance.FromCore(hull, point) < Inside));
    }

    /// <summary>
    /// Of the cuts through the cell's middle and past the face of its worst hollow, the one that leaves least. Where none does
    /// much, as with a ring, which only a second cut opens, the cell may be halved across its longest side.
    /// </summary>
    private static Cell[] Halves(Cell cell, bool mayHalve)
    {
        const double PastFace = 5e-5;
        (Vec3 low, Vec3 high) = Shape.BoundsOf([.. cell.Sample.SelectMany(triangle => triangle.Corners)]);
        Triangle worst = cell.Hollow.Face;
        Vec3[] places = [0.5 * (low + high), worst.Middle + PastFace * worst.Normal.Normalized()];
        double Left((int Axis, double At) cut) => HollowOf(Clipped(cell.Sample, cut.Axis, cut.At, -1)).Volume
            + HollowOf(Clipped(cell.Sample, cut.Axis, cut.At, 1)).Volume;
        (int axis, double at) =
            places.SelectMany(place => Enumerable.Range(0, 3).Select(each => (each, place[each]))).MinBy(Left);
        if (mayHalve && Left((axis, at)) > LittleGain * HollowOf(cell.Sample).Volume)
        {
            axis = Enumerable.Range(0, 3).MaxBy(each => high[each] - low[each]);
            at = places[0][axis];
        }

        at = Math.Clamp(at, cell.Box[axis].Low, cell.Box[axis].High);
        return
        [
            new(Clipped(cell.Surface, axis, at, -1), cell.Box.SetItem(axis, cell.Box[axis] with { High = at })),
            new(Clipped(cell.Surface, axis, at, 1), cell.Box.SetItem(axis, cell.Box[axis] with { Low = at })),
        ];
    }

    /// <summary>What lies on one side of a plane, the plane included.</summary>
    private static Triangle[] Clipped(Triangle[] surface, int axis, double at, int side)
    {
        var kept = new List<Triangle>();
        Span<Vec3> polygon = stackalloc Vec3[4];
        foreach (Triangle triangle in surface)
        {
            int count = 0;
            Vec3 from = triangle.C;
            foreach (Vec3 to in (ReadOnlySpan<Vec3>)[triangle.A, triangle.B, triangle.C])
            {
                double before = side * (from[axis] - at), after = side * (to[axis] - at);
                if (before < 0 != after < 0)
                {
                    polygon[count++] = from + before / (before - after) * (to - from);
                }

                if (after >= 0)
                {
                    polygon[count++] = to;
                }

                from = to;
            }

            for (int corner = 2; corner < count; corner++)
            {
                kept.Add(new(polygon[0], polygon[corner - 1], polygon[corner]));
            }
        }

        return [.. kept];
    }

    /// <summary>An estimate of the room between a surface and its hull, from how far each face looks out to the hull.</summary>
    private static Hollow HollowOf(Triangle[] surface)
    {
        if (surface.Length == 0)
        {
            return default;
        }

        Shape all = Shape.Hull(surface.SelectMany(triangle => triangle.Corners));
        double[] heights = [.. Directions.Select(direction => direction.Dot(all.CoreSupport(direction)))];
        Hollow hollow = default;
        double worst = 0;
        foreach (Triangle face in surface)
        {
            double area = AreaOf(face);
            if (!(area > 1e-12))
            {
                continue;
            }

            Vec3 outward = face.Normal.Normalized(), middle = face.Middle;
            double depth = outward.Dot(all.CoreSupport(outward) - middle);
            for (int at = 0; at < Directions.Length; at++)
            {
                double slope = Directions[at].Dot(outward);
                depth = slope > 0.01 ? Math.Min(depth, (heights[at] - Directions[at].Dot(middle)) / slope) : depth;
            }

            hollow = new(hollow.Volume + area * depth, Math.Max(hollow.Depth, depth), area * depth > worst ? face : hollow.Face);
            worst = Math.Max(worst, area * depth);
        }

        return hollow;
    }

    private static double AreaOf(Triangle triangle) => triangle.Normal.Length / 2;

    /// <summary>
    /// Triangles from all over a surface, drawn by their area. The largest alone would not do: those of a ring or a bowl are all
    /// on its outside. Steps of the golden ratio fall into no rhythm with the rows of a mesh.
    /// </summary>
    private static IEnumerable<Triangle> Spread(Triangle[] surface)
    {
        const double Golden = 0.6180339887498949;
        double[] areaUpTo = new double[surface.Length];
        double area = 0;
        for (int index = 0; index < surface.Length; index++)
        {
            area += AreaOf(surface[index]);
            areaUpTo[index] = area;
        }

        return Enumerable.Range(1, Sampled).Select(draw => Array.BinarySearch(areaUpTo, draw * Golden % 1 * area))
            .Select(found => found < 0 ? ~found : found).Distinct().Select(index => surface[index]);
    }

    private IEnumerable<Vec3> InnerCorners(Cell cell) =>
        from x in (double[])[cell.Box[0].Low, cell.Box[0].High]
        from y in (double[])[cell.Box[1].Low, cell.Box[1].High]
        from z in (double[])[cell.Box[2].Low, cell.Box[2].High]
        let corner = new Vec3(x, y, z)
        where corner.IsFinite && IsInside(corner)
        select corner;

    /// <summary>The surface fills a point's whole view from inside, and none from outside. A quarter allows for holes.</summary>
    private bool IsInside(Vec3 point)
    {
        if (!_inside.TryGetValue(point, out bool inside))
        {
            inside = Math.Abs(_mesh.Sum(triangle => triangle.SolidAngleFrom(point))) > Math.PI;
            _inside[point] = inside;
        }

        return inside;
    }

    /// <summary>Its volume [m³], its depth [m], and the face that adds most to it.</summary>
    private readonly record struct Hollow(double Volume, double Depth, Triangle Face);

    /// <summary>A box, and the part of the surface that lies in it.</summary>
    private sealed class Cell
    {
        public Cell(Triangle[] surface, ImmutableArray<Interval> box)
        {
            Surface = surface;
            Box = box;
            Sample = [.. (surface.Length > Sampled ? Spread(surface) : surface).OrderByDescending(AreaOf)];
            Hollow seen = HollowOf(Sample);
            Hollow = surface.Length > Sampled && seen.Volume > 0
                ? seen with { Volume = seen.Volume * surface.Sum(AreaOf) / Sample.Sum(AreaOf) } : seen;
        }

        public Triangle[] Surface { get; }

        public ImmutableArray<Interval> Box { get; }

        public Triangle[] Sample { get; }

        public Hollow Hollow { get; }
    }
}
