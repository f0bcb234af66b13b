using SttLfd.Geometry;
using SttLfd.Numerics;

namespace SttLfd.Tests.Geometry;

public class ShapeTests
{
    /// <summary>
    /// No corner of one is nearer along the normal than the distance, so it is not too high. The two points are in their shapes,
    /// and that far apart, so it is not too low.
    /// </summary>
    [Fact]
    public void A_distance_is_borne_out_by_its_normal_and_its_points()
    {
        var random = new SeededRandom(1);
        int apart = 0, overlapping = 0, loose = 0;
        for (int round = 0; round < 20_000; round++)
        {
            bool square = round % 3 == 0;
            Shape first = Drawn(random, square), second = Drawn(random, square);
            Frame frame = DrawnFrame(random, square);
            Separation found = ShapeDistance.Between(first, frame, second, Frame.Identity);
            first = first.Placed(frame);
            double gap = -Height(first, -found.Normal) - Height(second, found.Normal);
            Assert.InRange(found.Distance, gap - 1e-7, gap);
            if (found.Distance > 0)
            {
                apart++;
                Assert.Equal(found.Distance, (found.OnFirst - found.OnSecond).Length, 1e-4);
            }
            else
            {
                overlapping++;
            }

            Assert.True(first.BoundTo(found.OnFirst) < 1e-4 && second.BoundTo(found.OnSecond) < 1e-4, $"Round {round}.");
            loose += found.Distance <= 0 && (found.OnFirst - found.OnSecond).Length > 2e-3 - found.Distance ? 1 : 0;
        }

        Assert.True(Math.Min(apart, overlapping) > 2000);

        // The search for the way out of an overlap has a fixed number of turns, so its points may lag behind its normal.
        Assert.InRange(loose, 0, overlapping / 1000);
    }

    [Fact]
    public void An_overlap_is_as_deep_as_the_shortest_way_out()
    {
        Shape wall = Shape.Box(Frame.Identity, new(1, 0.1, 1)), ball = Shape.Sphere(new(0.3, 0.07, 0), 0.05);
        Separation found = ShapeDistance.Between(ball, Frame.Identity, wall, Frame.Identity);
        Assert.Equal(-0.08, found.Distance, 1e-6);
        Assert.Equal(1, found.Normal.Y, 1e-6);
        Assert.Equal(-0.02, ShapeDistance.Between(ball, Frame.Identity, Shape.Plane(new(0, 0, -0.03), Vec3.UnitZ), Frame.Identity)
            .Distance, 1e-6);
    }

    [Fact]
    public void A_hull_holds_its_points_closely()
    {
        var random = new SeededRandom(2);
        Vec3[] points = [.. Enumerable.Range(0, 3000).Select(_ => Mat3.Diagonal(0.05, 0.06, 0.2) * random.Direction())];
        Shape hull = EnclosingHull.Of(points);
        for (int round = 0; round < 2000; round++)
        {
            Vec3 direction = random.Direction();
            Assert.InRange(Height(hull, direction) - points.Max(direction.Dot), 0, 0.008);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_pieces_of_a_mesh_hold_all_of_its_solid(int seed)
    {
        const int Cells = 5;
        const double Side = 0.1;
        var random = new SeededRandom(seed);
        bool[] filled = [.. Enumerable.Range(0, Cells * Cells * Cells).Select(_ => random.Uniform() < 0.85)];
        bool IsFilled(int x, int y, int z) => filled[(x * Cells + y) * Cells + z];
        Shape[] pieces = ConvexPieces.Of(MadeMeshes.Cubes(Cells, Side, IsFilled), 32);
        Assert.Equal(32, pieces.Length);
        for (int round = 0; round < 3000; round++)
        {
            var at = new Vec3(random.Uniform(0, Cells), random.Uniform(0, Cells), random.Uniform(0, Cells));
            Assert.True(!IsFilled((int)at.X, (int)at.Y, (int)at.Z)
                || pieces.Any(piece => ShapeDistance.FromCore(piece, Side * at) <= piece.Rounding + 1e-6), $"{at}");
        }
    }

    [Fact]
    public void A_bin_is_left_open()
    {
        Triangle[] bin = MadeMeshes.Cubes(10, 0.03, (x, y, z) => x is 0 or 9 || y is 0 or 9 || z == 0);
        double gap = ConvexPieces.Of(bin, 32).Min(piece => ShapeDistance.FromCore(piece, new(0.15, 0.15, 0.15)) - piece.Rounding);
        Assert.InRange(gap, 0.11, 0.12);
    }

    [Fact]
    public void Each_compartment_of_a_shelf_is_left_open()
    {
        Triangle[] shelf = MadeMeshes.Cubes(13, 0.05, (x, y, z) => y < 6 && (x % 6 == 0 || y == 0 || z % 4 == 0));
        Shape[] pieces = ConvexPieces.Of(shelf, 32);
        Assert.All(
            from x in (double[])[3.5, 9.5]
            from z in (double[])[2.5, 6.5, 10.5]
            select 0.05 * new Vec3(x, 4, z),
            middle => Assert.InRange(pieces.Min(piece => ShapeDistance.FromCore(piece, middle) - piece.Rounding), 0.06, 0.075));
    }

    [Fact]
    public void A_ring_and_a_bowl_are_left_open()
    {
        static double Room(Triangle[] mesh) =>
            ConvexPieces.Of(mesh, 32).Min(piece => ShapeDistance.FromCore(piece, default) - piece.Rounding);
        Assert.InRange(Room(MadeMeshes.Turned(angle => (1.2 + 0.1 * Math.Cos(angle), 0.1 * Math.Sin(angle)))), 1.05, 1.1);
        Assert.InRange(
            Room(MadeMeshes.Turned(angle => angle <= Math.PI
                ? (0.15 * Math.Sin(angle / 2), -0.15 * Math.Cos(angle / 2))
                : (0.14 * Math.Sin(angle / 2), 0.14 * Math.Cos(angle / 2)))),
            0.11, 0.14);
    }

    /// <summary>How far a shape reaches along a unit direction, by a formula of its own.</summary>
    internal static double Height(Shape shape, Vec3 direction) => shape.Rounding + (shape.Kind == ShapeKind.Cylinder
        ? direction.Dot(shape.Center) + Math.Abs(direction.Dot(shape.Pose.Axes.Z)) * shape.HalfExtents.Z
            + direction.Cross(shape.Pose.Axes.Z).Length * shape.HalfExtents.X
        : shape.Corners().Max(direction.Dot));

    /// <summary>Square shapes on a coarse grid give the ties and the flat contacts that a search finds hardest.</summary>
    private static Frame DrawnFrame(SeededRandom random, bool square) => square
        ? Frame.At(0.05 * new Vec3(random.Index(5), random.Index(5), random.Index(5)))
        : new(Rotation.Exp(3 * random.Direction()).ToMatrix(), random.Uniform(0, 0.2) * random.Direction());

    private static Shape Drawn(SeededRandom random, bool square)
    {
        double Size() => square ? 0.05 * random.Index(4) : Math.Exp(random.Uniform(-6, -0.5));
        Frame pose = DrawnFrame(random, square);
        return random.Index(5) switch
        {
            0 => Shape.Box(pose, new(Size(), Size(), Size())),
            1 => Shape.Cylinder(pose, Size(), Size()),
            2 => Shape.Capsule(pose, Size(), Size()),
            3 => Shape.Sphere(pose.Origin, Size()),
            _ => Shape.Hull(Enumerable.Range(0, 1 + random.Index(20)).Select(_ => pose * (Size() * random.Direction())), 0.002),
        };
    }
}
