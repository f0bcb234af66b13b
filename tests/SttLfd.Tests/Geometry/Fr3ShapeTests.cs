using SttLfd.Formats;
using SttLfd.Formats.Robots;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Tests.Geometry;

/// <summary>
/// The built-in FR3's shapes, against Franka's own meshes. <c>STT_UPDATE_SHAPES=1</c> fits and writes them again.
/// </summary>
public class Fr3ShapeTests
{
    private const double Millimetre = 1e-3;
    private const string HandMesh = "robot_ee/franka_hand_white/collision/hand";

    private static readonly Frame HandInLink7 = Fr3Chain.Chain.Tip * (ArmLinks.FrankaHand with { Origin = default });

    [Fact]
    public void The_figures_are_what_fitting_the_meshes_gives()
    {
        string path = Path.Combine(Outside.Checkout, "src/SttLfd/Robots/Franka/Fr3Shapes.Figures.cs");
        string source = Source(Fitted());
        if (Environment.GetEnvironmentVariable("STT_UPDATE_SHAPES") == "1")
        {
            File.WriteAllText(path, source);
        }

        Assert.Equal(source, File.ReadAllText(path));
    }

    [Fact]
    public void Each_hull_and_its_pieces_contain_the_link_s_mesh()
    {
        var random = new SeededRandom(1);
        foreach (LinkShape part in Fr3Shapes.Arm.Links.Add(Fr3Shapes.Hand[0]))
        {
            bool isHand = part.Name == "fr3_hand";
            Triangle[] mesh = Mesh(isHand ? HandMesh : $"robot_arms/fr3/collision/link{part.Link + 1}");
            Vec3[] corners = [.. mesh.SelectMany(face => face.Corners).Distinct().Select(at => isHand ? HandInLink7 * at : at)];
            AssertContains(part.Shape, corners, random);
            foreach ((Vec3 a, Vec3 b, Vec3 c) in part.Shape.Pieces.IsEmpty
                ? [] : Enumerable.Repeat(mesh, 10).SelectMany(all => all))
            {
                Vec3 onEdge = a + random.Uniform() * (b - a), onFace = onEdge + random.Uniform() * (c - onEdge);
                Assert.Contains(part.Shape.Pieces, piece => ShapeDistance.FromCore(piece, onFace) <= piece.Rounding);
            }
        }
    }

    /// <summary>The description's own fingers are boxes, which slide 40 mm each way from the middle of the hand.</summary>
    [Fact]
    public void The_fingers_are_contained_however_far_they_are_open()
    {
        using FileStream file = File.OpenRead(Outside.Shared("data/robots/fr3/fr3.urdf"));
        UrdfTree tree = RobotDescription.Parse(DescriptionText.Read(file, ""), null, new(null), isScene: false);
        foreach ((LinkShape finger, int side) in Fr3Shapes.Hand.Skip(1).Zip([1, -1]))
        {
            AssertContains(
                finger.Shape,
                [.. from box in tree.Colliders[finger.Name].Cast<ShapeCollider>()
                    from corner in box.Shape.Corners()
                    from opening in (double[])[0, 0.04]
                    select HandInLink7 * (corner + new Vec3(0, side * opening, 0.0584))],
                new SeededRandom(2));
        }
    }

    /// <summary>By the distance of each point; and with no search, by how far both reach in many directions.</summary>
    private static void AssertContains(Shape hull, Vec3[] points, SeededRandom random)
    {
        Assert.All(points, point => Assert.True(ShapeDistance.FromCore(hull, point) <= hull.Rounding));
        for (int round = 0; round < 3000; round++)
        {
            Vec3 direction = random.Direction();
            Assert.InRange(ShapeTests.Height(hull, direction) - points.Max(direction.Dot), 0, 5 * Millimetre);
        }
    }

    private static Triangle[] Mesh(string path) =>
        MeshFile.Stl(File.ReadAllBytes(Outside.Shared($"data/robots/fr3/franka_description/meshes/{path}.stl")));

    private static IEnumerable<LinkShape> Fitted()
    {
        for (int link = 0; link < 8; link++)
        {
            Triangle[] mesh = Mesh($"robot_arms/fr3/collision/link{link}");
            Shape hull = EnclosingHull.Of(mesh.SelectMany(triangle => triangle.Corners), step: Millimetre);
            Shape[] pieces = link == 7 ? [] : ConvexPieces.Of(mesh, link == 5 ? 6 : 3, Millimetre);
            yield return new($"fr3_link{link}", link - 1, Shape.Hull(hull.Points, hull.Rounding, pieces));
        }

        IEnumerable<Vec3> hand = Mesh(HandMesh).SelectMany(triangle => triangle.Corners);
        yield return new("fr3_hand", 6, EnclosingHull.Of(hand.Select(point => HandInLink7 * point), step: Millimetre));
        ArmShapes described = RobotDescription.Read(Outside.Shared("data/robots/fr3/fr3.urdf")).Shapes!;
        foreach (LinkShape finger in described.Links.Where(part => part.Name.Contains("finger", StringComparison.Ordinal)))
        {
            Shape hull = EnclosingHull.Of(finger.Shape.Points, step: Millimetre);
            yield return finger with { Shape = hull.Grown(finger.Shape.Rounding) };
        }
    }

    private static string Source(IEnumerable<LinkShape> parts)
    {
        // Sorted, since the order in which fitting meets two equal corners depends on rounding.
        static IEnumerable<string> Corners(Shape hull) => hull.Points
            .Select(point => (X: Whole(point.X), Y: Whole(point.Y), Z: Whole(point.Z)))
            .Order().Select(point => $"{point.X}, {point.Y}, {point.Z}");
        static int Whole(double length) => (int)Math.Round(length / Millimetre);
        static string Hull(Shape hull, string indent) => $"{indent}Hull({Math.Ceiling(hull.Rounding / Millimetre - 1e-6)}, [" +
            string.Join($",\n{indent}    ", Corners(hull).Chunk(6).Select(row => string.Join(", ", row))) +
            "]" + string.Concat(hull.Pieces.Select(piece => ",\n" + Hull(piece, indent + "    "))) + ")";
        static string Part(LinkShape part) => $"        new(\"{part.Name}\", {part.Link},\n{Hull(part.Shape, new(' ', 12))}),";
        return $$"""
            using SttLfd.Geometry;

            namespace SttLfd.Robots;

            // Fitted by Fr3ShapeTests, which also writes this file. The hand and the fingers are in the frame of link 7.
            internal static partial class Fr3Shapes
            {
                private static LinkShape[] Figures() =>
                [
            {{string.Join('\n', parts.Select(Part))}}
                ];
            }

            """;
    }
}
