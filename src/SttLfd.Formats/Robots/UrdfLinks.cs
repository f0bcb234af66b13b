using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Formats.Robots;

/// <summary>Finds the links that stand still and those that the tip carries, so that a tube may name them.</summary>
internal static class UrdfLinks
{
    /// <param name="tree">The description.</param>
    /// <param name="tip">A link with a moving joint above it.</param>
    /// <param name="stated">Whether the user named that link.</param>
    public static ArmLinks Of(UrdfTree tree, string tip, bool stated)
    {
        List<UrdfJoint> moving = tree.PathTo(tip).FindAll(joint => joint.Type != "fixed");
        Dictionary<string, Frame> still = RigidWith(tree, tree.Root), last = RigidWith(tree, moving[^1].Child);
        Frame fromTip = last[tip].Inverse();
        return new ArmLinks(tree.Root, tip, still, last.ToDictionary(link => link.Key, link => fromTip * link.Value))
        {
            Mount = still[moving[0].Parent],
            Others = [.. tree.Links.Keys.Except(still.Keys).Except(last.Keys)],
            Continuous = [.. moving.Where(joint => joint.Type == "continuous").Select(joint => joint.Name)],
            IsMjcf = tree.IsMjcf,
            TipIsStated = stated,
            HasGripper = last.Keys.SelectMany(link => tree.Children[link]).Any(UrdfTip.IsGripper),
        };
    }

    /// <summary>A link and all that is fixed to it, in its frame.</summary>
    private static Dictionary<string, Frame> RigidWith(UrdfTree tree, string link)
    {
        var frames = new Dictionary<string, Frame> { [link] = Frame.Identity };
        var waiting = new Queue<string>([link]);
        while (waiting.TryDequeue(out string? parent))
        {
            foreach (UrdfJoint joint in tree.Children[parent].Where(joint => joint.Type == "fixed"))
            {
                frames[joint.Child] = frames[parent] * joint.Origin;
                waiting.Enqueue(joint.Child);
            }
        }

        return frames;
    }
}
