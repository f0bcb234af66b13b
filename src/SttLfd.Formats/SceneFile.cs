using SttLfd.Formats.Robots;
using SttLfd.Geometry;
using SttLfd.Numerics;

namespace SttLfd.Formats;

/// <summary>Reads what stands round a robot from JSON, URDF or MJCF.</summary>
public static class SceneFile
{
    private const int PiecesOfObstacle = 32;

    /// <summary>Reads a scene, with the meshes that it names. Give it to a robot as <c>robot with { Scene = ... }</c>.</summary>
    /// <exception cref="InputException">The file is malformed or too large, or a mesh is missing.</exception>
    public static Scene Read(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        using FileStream file = Disk.Open(path);
        return Read(file, path);
    }

    /// <param name="stream">The file. An STL or OBJ file is a scene of that one mesh.</param>
    /// <param name="path">Its name, from which its meshes are found.</param>
    /// <param name="unnamed">The name of each shape that has none; null for its kind and number.</param>
    internal static Scene Read(Stream stream, string path, string? unnamed = null)
    {
        string folder = DescriptionText.FolderOf(path);
        var meshes = new MeshLibrary(folder);
        List<SceneObstacle> obstacles = [];
        void Add(string name, Collider collider, Frame place)
        {
            if (meshes.Enclose(collider, name, PiecesOfObstacle)?.Placed(place) is { } shape)
            {
                obstacles.AddRange((shape.Pieces.IsEmpty ? [shape] : shape.Pieces).Select(part => new SceneObstacle(name, part)));
                Scene.RequireCount(obstacles.Count, "shapes");
            }
        }

        IEnumerable<AllowedContact> allowed = [];
        bool isMesh = Path.GetExtension(path).ToUpperInvariant() is ".STL" or ".OBJ";
        string text = isMesh ? "" : DescriptionText.Read(stream, "it is not text, but a scene is JSON, URDF or MJCF.");
        if (isMesh)
        {
            var mesh = new MeshCollider(Path.GetFileName(path), Frame.Identity, new(1, 1, 1), Frame.Identity);
            Add(Path.GetFileNameWithoutExtension(path), mesh, Frame.Identity);
        }
        else if (text.AsSpan().TrimStart().StartsWith('<'))
        {
            UrdfTree tree = RobotDescription.Parse(text, folder, meshes, isScene: true);
            allowed = tree.Allowed;
            foreach (IGrouping<string, Collider> link in tree.Colliders)
            {
                Frame place = PlaceOf(tree, link.Key);
                link.ToList().ForEach(collider => Add(link.Key, collider, place));
            }

            RequireSolid(tree);
        }
        else
        {
            (List<(string Name, Collider Collider)> things, allowed) = SceneJson.Read(text, unnamed);
            things.ForEach(thing => Add(thing.Name, thing.Collider, Frame.Identity));
        }

        return meshes.Missing.FirstOrDefault() is { } missing
            ? throw new InputException($"the mesh {missing}. Correct its name or its scale, or give it as STL or OBJ.")
            : new Scene(obstacles, allowed);
    }

    private static Frame PlaceOf(UrdfTree tree, string link) => tree.PathTo(link).Aggregate(Frame.Identity, (place, joint) =>
        joint.Type == "fixed" ? place * joint.Origin : throw new InputException(
            $"'{link}' is on the {joint.Type} joint '{joint.Name}', but a scene stands still. Fix the joint where it stands."));

    /// <summary>A thing that can only be seen would be driven through.</summary>
    private static void RequireSolid(UrdfTree tree)
    {
        if (tree.OnlySeen is [string link, ..])
        {
            throw new InputException(tree.IsMjcf
                ? $"the body '{link}' has a geom, but none that collides. Give it one, or take it out."
                : $"the link '{link}' has a <visual> but no <collision>. Give it one, or take it out.");
        }

        if (tree.Colliders.Count == 0)
        {
            throw new InputException("it has no collision shape. Give each obstacle one.");
        }
    }
}
