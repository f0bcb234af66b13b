using System.Buffers.Binary;
using System.Globalization;
using SttLfd.Formats.Model;
using SttLfd.Formats.Tables;
using SttLfd.Geometry;
using SttLfd.Numerics;

namespace SttLfd.Formats.Robots;

/// <summary>Reads the triangles of an STL file, binary or text, or of an OBJ file.</summary>
internal static class MeshFile
{
    public const int MostTriangles = 500_000;

    private const int StlHeader = 84, StlRecord = 50;

    public static Triangle[] Stl(byte[] bytes)
    {
        // Some binary files begin with "solid" too, but all hold a zero in their count.
        ReadOnlySpan<byte> start = bytes.AsSpan(0, Math.Min(bytes.Length, StlHeader));
        if (!start.Contains((byte)0) && start.IndexOf("solid"u8) + start.IndexOf("SOLID"u8) > -2)
        {
            return Checked(TextStl(bytes));
        }

        long count = bytes.Length < StlHeader ? 1 : BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(StlHeader - 4));
        if ((bytes.Length - StlHeader) / StlRecord != count)
        {
            throw ReadErrors.Corrupt(Text.Inv($"its {bytes.Length} bytes are not those of an STL file of {count} triangles"));
        }

        RequireCount(count);
        double Single(int at) => BinaryPrimitives.ReadSingleLittleEndian(bytes.AsSpan(at));
        Vec3 Point(int at) => new(Single(at), Single(at + 4), Single(at + 8));
        return Checked([.. Enumerable.Range(0, (int)count).Select(index => StlHeader + index * StlRecord)
            .Select(at => new Triangle(Point(at + 12), Point(at + 24), Point(at + 36)))]);
    }

    public static Triangle[] Obj(byte[] bytes)
    {
        List<Vec3> points = [];
        List<Triangle> triangles = [];
        foreach ((int line, string[] words) in Lines(bytes))
        {
            Vec3 Corner(string word)
            {
                bool whole = int.TryParse(word.Split('/')[0], NumberStyles.Integer, CultureInfo.InvariantCulture, out int index);
                index = index < 0 ? points.Count + index : index - 1;
                return whole && index >= 0 && index < points.Count ? points[index]
                    : throw ReadErrors.Corrupt(
                        Text.Inv($"line {line} has the corner {ReadErrors.Quote(word)}, which is no vertex"));
            }

            if (words[0] == "v")
            {
                points.Add(PointOf(words, line));
                RequireCount(points.Count / 3);
            }
            else if (words[0] == "f")
            {
                RequireCount(words.Length < 4
                    ? throw ReadErrors.Corrupt(Text.Inv($"the face in line {line} has fewer than three corners"))
                    : triangles.Count + words.Length - 3);
                for (int corner = 3; corner < words.Length; corner++)
                {
                    triangles.Add(new(Corner(words[1]), Corner(words[corner - 1]), Corner(words[corner])));
                }
            }
        }

        // A vertex that no face uses may be of a face that was cut off, so it is enclosed too.
        IEnumerable<Vec3> unused = triangles.Count == 0 ? [] : points.Except(triangles.SelectMany(triangle => triangle.Corners));
        return Checked([.. triangles, .. unused.Select(point => new Triangle(point, point, point))]);
    }

    private static Triangle[] TextStl(byte[] bytes)
    {
        List<Vec3> points = [];
        bool ended = false;
        foreach ((int line, string[] words) in Lines(bytes))
        {
            string keyword = words[0].ToUpperInvariant();
            ended = keyword == "ENDSOLID";
            if (keyword == "VERTEX")
            {
                points.Add(PointOf(words, line));
                RequireCount(points.Count / 3);
            }
            else if (keyword is "ENDLOOP" or "ENDSOLID" && points.Count % 3 != 0)
            {
                throw ReadErrors.Corrupt(Text.Inv($"the facet that ends in line {line} does not have three vertices"));
            }
        }

        return ended && points.Count % 3 == 0
            ? [.. points.Chunk(3).Select(corners => new Triangle(corners[0], corners[1], corners[2]))]
            : throw ReadErrors.Corrupt("it does not end with 'endsolid'");
    }

    /// <summary>The words of each line that has any, without its comment.</summary>
    private static IEnumerable<(int Line, string[] Words)> Lines(byte[] bytes)
    {
        using StreamReader reader =
            TextLines.Open(new MemoryStream(bytes), "it is not a mesh, or it is damaged. Export it again.");
        foreach ((int index, string line) in TextLines.Read(reader).Index())
        {
            if (line.Split('#', 2)[0].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is [_, ..] words)
            {
                yield return (index + 1, words);
            }
        }
    }

    /// <summary>Exporters in some locales write a decimal comma.</summary>
    private static Vec3 PointOf(string[] words, int line)
    {
        double Coordinate(int at) => at < words.Length
            && double.TryParse(words[at].Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value : throw ReadErrors.Corrupt(Text.Inv($"the vertex in line {line} is not three numbers"));
        return new(Coordinate(1), Coordinate(2), Coordinate(3));
    }

    private static void RequireCount(long triangles)
    {
        if (triangles > MostTriangles)
        {
            throw new InputException(
                Text.Inv($"it has more than {MostTriangles:N0} triangles, which is the limit. Give a simpler collision mesh."));
        }
    }

    private static Triangle[] Checked(Triangle[] mesh)
    {
        if (mesh.Length == 0)
        {
            throw ReadErrors.Corrupt("it has no triangles");
        }

        return mesh.All(triangle => triangle.A.IsFinite && triangle.B.IsFinite && triangle.C.IsFinite)
            ? mesh : throw ReadErrors.Corrupt("a vertex is not finite");
    }
}
