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

        IEnumerable<Vec3> hand = Mesh("robot_ee/franka_hand_white/collision/hand").SelectMany(triangle => triangle.Corners);
        yield return new("fr3_hand", 6, EnclosingHull.Of(hand.Select(point => HandInLink7 * point), step: Millimetre));
        ArmShapes described = RobotDescription.Read(Outside.Shared("data/robots/fr3/fr3.urdf")).Shapes!;
        foreach (LinkShape finger in described.Links.Where(part => part.Name.Contains("finger", StringComparison.Ordinal)))
        {
            yield return finger with { Shape =
                EnclosingHull.Of(finger.Shape.Points, step: Millimetre).Grown(finger.Shape.Rounding) };
        }
    }

    private static string Source(IEnumerable<LinkShape> parts)
    {
        static string Hull(Shape hull, string indent) => $"{indent}Hull({Math.Ceiling(hull.Rounding / Millimetre - 1e-6)}, [" +
            string.Join($",\n{indent}    ", hull.Points.Chunk(6).Select(row => string.Join(", ", row
                .SelectMany(point => (double[])[point.X, point.Y, point.Z]).Select(value =>
                    (int)Math.Round(value / Millimetre))))) +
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
