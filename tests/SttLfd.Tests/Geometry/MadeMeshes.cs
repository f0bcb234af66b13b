using System.Text;
using SttLfd.Geometry;
using SttLfd.Numerics;

namespace SttLfd.Tests.Geometry;

/// <summary>Small meshes, and their files.</summary>
internal static class MadeMeshes
{
    /// <summary>The surface that an outline gives when turned about z. The outline goes round once, anticlockwise.</summary>
    public static Triangle[] Turned(Func<double, (double Radius, double Height)> outline)
    {
        const int Turns = 48, Steps = 24;
        Vec3 At(int turn, int step)
        {
            (double radius, double height) = outline(Math.Tau * step / Steps);
            return new(radius * Math.Cos(Math.Tau * turn / Turns), radius * Math.Sin(Math.Tau * turn / Turns), height);
        }

        Triangle[] Facet(int turn, int step) =>
        [
            new(At(turn, step), At(turn + 1, step), At(turn + 1, step + 1)),
            new(At(turn, step), At(turn + 1, step + 1), At(turn, step + 1)),
        ];
        return [.. Enumerable.Range(0, Turns * Steps).SelectMany(index => Facet(index / Steps, index % Steps))];
    }

    /// <summary>The surface of the cells of a grid that are filled, each a cube of the given side [m].</summary>
    public static Triangle[] Cubes(int cells, double side, Func<int, int, int, bool> filled)
    {
        bool IsFilled(Vec3 at) => Math.Min(at.X, Math.Min(at.Y, at.Z)) >= 0 && Math.Max(at.X, Math.Max(at.Y, at.Z)) < cells
            && filled((int)at.X, (int)at.Y, (int)at.Z);
        Vec3[] axes = [Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ];
        List<Triangle> faces = [];
        for (int index = 0; index < 6 * cells * cells * cells; index++)
        {
            var cell = new Vec3(index / 6 % cells, index / 6 / cells % cells, index / 6 / cells / cells);
            Vec3 normal = (index % 2 == 0 ? 1 : -1) * axes[index % 3], across = axes[(index + 1) % 3];
            Vec3 Corner(int u, int v) =>
                side * (cell + 0.5 * (new Vec3(1, 1, 1) + normal + u * across + v * normal.Cross(across)));
            if (IsFilled(cell) && !IsFilled(cell + normal))
            {
                faces.Add(new(Corner(-1, -1), Corner(1, -1), Corner(1, 1)));
                faces.Add(new(Corner(-1, -1), Corner(1, 1), Corner(-1, 1)));
            }
        }

        return [.. faces];
    }

    public static Triangle[] Cube(double side) => Cubes(1, side, (_, _, _) => true);

    public static byte[] BinaryStl(Triangle[] mesh, string header = "") =>
    [
        .. Encoding.ASCII.GetBytes(header.PadRight(80)), .. BitConverter.GetBytes(mesh.Length),
        .. mesh.SelectMany(face => face.Corners.Prepend(face.Normal).SelectMany(point => (double[])[point.X, point.Y, point.Z])
            .SelectMany(value => BitConverter.GetBytes((float)value)).Concat(new byte[2])),
    ];

    public static string TextStl(Triangle[] mesh) => "solid made\n" + string.Concat(mesh.Select(face =>
        $"facet normal 0 0 0\n outer loop\n{string.Concat(face.Corners.Select(point => $"  vertex {Words(point)}\n"))}" +
        " endloop\nendfacet\n")) + "endsolid made\n";

    public static string Obj(Triangle[] mesh) => "# made\n" + string.Concat(mesh.Select(face =>
        string.Concat(face.Corners.Select(point => $"v {Words(point)}\n")) + "f -3/1/1 -2//1 -1\n"));

    private static string Words(Vec3 point) => Text.Inv($"{point.X} {point.Y} {point.Z}");
}
