using System.Xml.Linq;
using SttLfd.Formats.Robots;
using SttLfd.Robots;

namespace SttLfd.Formats;

/// <summary>Reads a serial arm, with its collision shapes, from a URDF or MJCF file.</summary>
public static class RobotDescription
{
    /// <summary>Reads the chain as <see cref="Urdf.Read"/> does, and encloses the collision meshes that the file names.</summary>
    /// <param name="path">The URDF or MJCF file. A mesh that is not found leaves the arm without shapes.</param>
    /// <param name="tip">The link, body or site at which the chain ends; if null, the arm's tool point, flange or hand.</param>
    /// <param name="armature">Rotor inertia as felt at the joints [kg·m² or kg]; if null, the file's own.</param>
    /// <exception cref="InputException">The file or a mesh is malformed or too large, or the file has several arms.</exception>
    public static Chain Read(string path, string? tip = null, IReadOnlyList<double>? armature = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        armature = armature is null ? null : Require.List(armature);
        using FileStream file = Disk.Open(path);
        return ReadFrom(file, path, tip, armature);
    }

    /// <summary>With no path, no other file is opened.</summary>
    internal static Chain ReadFrom(Stream stream, string? path, string? tip, IReadOnlyList<double>? armature)
    {
        string? folder = path is null ? null : DescriptionText.FolderOf(path);
        var meshes = new MeshLibrary(folder);
        string text = DescriptionText.Read(stream, "it is not text, but a URDF is XML. Name the robot's .urdf file.");
        return Urdf.ChainOf(Parse(text, folder, meshes, isScene: false), meshes, tip, armature);
    }

    internal static UrdfTree Parse(string text, string? folder, MeshLibrary meshes, bool isScene)
    {
        XElement root = DescriptionText.Xml(text);
        return root.Name.LocalName switch
        {
            "robot" => UrdfParser.Parse(root, isScene),
            "mujoco" => MjcfParser.Parse(new MjcfModel(root, folder), meshes, isScene),
            string other => throw new InputException(
                $"it is not URDF or MJCF: it starts with <{other}>, not <robot> or <mujoco>. Export it as one of those."),
        };
    }
}
