using SttLfd.Formats.Binary;
using SttLfd.Geometry;
using SttLfd.Numerics;

namespace SttLfd.Formats.Robots;

/// <summary>Finds, reads and encloses the meshes of one description.</summary>
/// <param name="folder">The description's own; null to open no file.</param>
internal sealed class MeshLibrary(string? folder)
{
    private const int MostTrianglesInAll = 2_000_000;

    // No link or fixture reaches this far from its middle [m], but one drawn in millimetres does.
    private const double MostReach = 20;

    private readonly List<string> _missing = [];
    private long _triangles;

    /// <summary>What could not be used, each with why, to follow "the mesh".</summary>
    public IEnumerable<string> Missing => _missing.Distinct();

    /// <summary>
    /// A shape that contains a collision element; null, with an entry in <see cref="Missing"/>, if none is known.
    /// </summary>
    /// <param name="collider">The element.</param>
    /// <param name="link">Its link's name.</param>
    /// <param name="mostPieces">The maximum number of pieces for a concave mesh.</param>
    public Shape? Enclose(Collider collider, string link, int mostPieces)
    {
        if (collider is UnknownCollider unknown)
        {
            _missing.Add($"of '{link}' is a {unknown.Kind}, which cannot be read");
        }

        if (collider is not MeshCollider mesh)
        {
            return (collider as ShapeCollider)?.Shape;
        }

        if (Read(mesh) is not { } triangles)
        {
            return null;
        }

        // Each cut costs a pass over the mesh, so a large one gets fewer.
        mostPieces = Math.Min(mostPieces, Math.Max(16, MostTrianglesInAll / triangles.Length));
        Shape hull = EnclosingHull.Of(triangles.SelectMany(triangle => triangle.Corners));
        return Shape.Hull(hull.Points, hull.Rounding, ConvexPieces.Of(triangles, mostPieces)).Placed(mesh.Pose);
    }

    /// <summary>
    /// The scaled triangles, before the pose; null, with an entry in <see cref="Missing"/>, if they cannot be had.
    /// </summary>
    public Triangle[]? Read(MeshCollider mesh)
    {
        string? path = folder is null ? null : Places(mesh.File.Replace('\\', '/'), folder).FirstOrDefault(File.Exists);
        string kind = Path.GetExtension(mesh.File).ToUpperInvariant();
        if (path is null || kind is not (".STL" or ".OBJ"))
        {
            return Lacking(mesh, path is null ? "was not found" : "is neither STL nor OBJ");
        }

        Triangle[] triangles;
        try
        {
            using FileStream file = Disk.Open(path);
            byte[] bytes = DescriptionText.Bytes(file, "a mesh");
            if (GitPointers.Of(bytes) is var (keeper, _))
            {
                return Lacking(mesh, $"is only a {keeper} pointer");
            }

            triangles = kind == ".STL" ? MeshFile.Stl(bytes) : MeshFile.Obj(bytes);
        }
        catch (InputException error)
        {
            throw new InputException($"the mesh {path}: {error.Message}", error);
        }

        _triangles += triangles.Length;
        if (_triangles > MostTrianglesInAll)
        {
            throw new InputException(Text.Inv(
                $"its meshes have more than {MostTrianglesInAll:N0} triangles in all, which is the limit. Give simpler ones."));
        }

        Vec3 Scaled(Vec3 point) => Mat3.Diagonal(mesh.Scale.X, mesh.Scale.Y, mesh.Scale.Z) * (mesh.Inner * point);
        triangles = [.. triangles.Select(triangle => new Triangle(Scaled(triangle.A), Scaled(triangle.B), Scaled(triangle.C)))];
        (Vec3 low, Vec3 high) = Shape.BoundsOf([.. triangles.SelectMany(triangle => triangle.Corners)]);
        return (high - low).Length <= 2 * MostReach && high.Length < Shape.MostLength / 2 ? triangles
            : Lacking(mesh, $"is {Text.Brief((high - low).Length)} m across; if it is in millimetres, it needs a scale of 0.001");
    }

    /// <summary>Where a mesh may be. A package is looked for beside and above the description, then where ROS has it.</summary>
    private static IEnumerable<string> Places(string name, string folder)
    {
        if (name.Split("://", 2) is not ["package" or "model", string packaged])
        {
            return [Path.Combine(folder, name.StartsWith("file://", StringComparison.Ordinal) ? name["file://".Length..] : name)];
        }

        List<string> above = [];
        for (string? at = Path.GetFullPath(folder); at is not null; at = Path.GetDirectoryName(at))
        {
            above.Add(at);
        }

        // A package's folder need not bear its name.
        string[] parts = packaged.TrimStart('/').Split('/', 2);
        bool IsPackage(string at) => File.Exists(Path.Combine(at, "package.xml"))
            && File.ReadAllText(Path.Combine(at, "package.xml")).Contains($"<name>{parts[0]}</name>", StringComparison.Ordinal);
        static string[] Listed(string variable) =>
            (Environment.GetEnvironmentVariable(variable) ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);
        return above.Select(at => IsPackage(at) ? Path.Join(at, parts[^1]) : Path.Join(at, packaged))
            .Concat(Listed("AMENT_PREFIX_PATH").Select(prefix => Path.Join(prefix, "share", packaged)))
            .Concat(Listed("ROS_PACKAGE_PATH").Select(root => Path.Join(root, packaged)));
    }

    private Triangle[]? Lacking(MeshCollider mesh, string why)
    {
        _missing.Add($"'{mesh.File}' {why}");
        return null;
    }
}
