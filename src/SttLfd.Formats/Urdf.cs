using SttLfd.Formats.Robots;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Formats;

/// <summary>Reads a serial arm from a URDF robot description.</summary>
public static class Urdf
{
    /// <summary>
    /// Reads the chain from the root link to a tip. Whatever branches off it, or lies beyond the tip, is carried as rigid mass.
    /// </summary>
    /// <param name="stream">The URDF file. XML entities are never resolved, and meshes are not opened.</param>
    /// <param name="tip">The link at which the chain ends; if null, the arm's tool point, flange or hand.</param>
    /// <param name="armature">Rotor inertia as felt at the joints [kg·m² or kg]: one value for all, or one for each.</param>
    /// <exception cref="InputException">
    /// The file is not a usable URDF, or has several arms. The message lists the choices.
    /// </exception>
    public static Chain Read(Stream stream, string? tip = null, IReadOnlyList<double>? armature = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        armature = armature is null ? null : Require.List(armature);
        return RobotDescription.ReadFrom(stream, null, tip, armature);
    }

    internal static Chain ChainOf(UrdfTree tree, MeshLibrary meshes, string? tip, IReadOnlyList<double>? armature)
    {
        bool stated = tip is not null;
        tip ??= UrdfTip.Choose(tree);
        if (!tree.Links.ContainsKey(tip))
        {
            throw new InputException(
                $"the robot has no link '{tip}'. Choose with {Param.Tip}: {Model.ReadErrors.List(tree.Links.Keys)}.");
        }

        List<UrdfJoint> path = tree.PathTo(tip);
        var joints = new List<Joint>();
        Frame placement = Frame.Identity;
        foreach (UrdfJoint joint in path)
        {
            placement *= joint.Origin;
            if (joint.Type == "fixed")
            {
                continue;
            }

            if (joint.Moving is null || path.Exists(other => other.Name == joint.Mimic?.Leader))
            {
                string kind = joint.Moving is null ? $"is {joint.Type}" : $"mimics '{joint.Mimic!.Leader}'";
                throw new InputException(
                    $"joint '{joint.Name}', on the way to '{tip}', {kind}, but an arm's joints must be independent "
                    + "and revolute, continuous, prismatic or fixed. "
                    + $"Make it one of these, or choose an earlier link with {Param.Tip}.");
            }

            joints.Add(joint.Moving with { Placement = placement, Link = Lump(tree, joint.Child, path) });
            placement = Frame.Identity;
        }

        ImmutableArray<double> rotors = joints.Count == 0 ? []
            : Require.PerAxis(
                armature ?? [.. joints.Select(joint => joint.Armature)], joints.Count, Param.Armature, Require.NotNegative);
        ArmLinks? links = joints.Count == 0 ? null : UrdfLinks.Of(tree, tip, stated);
        return new Chain(tree.Name, joints.Select((joint, at) => joint with { Armature = rotors[at] }), placement)
        {
            Links = links,
            Shapes = links is null
                ? null : TreeShapes.Of(tree, path.FindAll(joint => joint.Type != "fixed"), links.Mount, meshes),
        };
    }

    /// <summary>A link with all that hangs on it, short of the chain's next moving joint, in its own frame.</summary>
    private static Body Lump(UrdfTree tree, string link, List<UrdfJoint> chain)
    {
        Body sum = default;
        var waiting = new Stack<(string Link, Frame Placement)>([(link, Frame.Identity)]);
        while (waiting.TryPop(out (string Link, Frame Placement) next))
        {
            sum += tree.Links[next.Link].Placed(next.Placement);
            foreach (UrdfJoint joint in tree.Children[next.Link].Where(joint => joint.Type == "fixed" || !chain.Contains(joint)))
            {
                waiting.Push((joint.Child, next.Placement * joint.Origin * joint.Moved(tree.RestPosition(joint))));
            }
        }

        return sum;
    }
}
