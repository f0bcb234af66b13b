namespace SttLfd.Tubes;

/// <summary>Compares the names of frames, which recordings and descriptions write with their own prefixes.</summary>
internal static class FrameNames
{
    private static readonly string[] NotArms = ["camera", "cam", "sensor", "marker", "tag", "mocap", "mobile", "gripper", "hand"];

    /// <summary>The two ways in which ROS names an arm's base. On a UR arm they are half a turn apart.</summary>
    public enum BaseKind
    {
        None,

        /// <summary>base: the frame of the maker's own controller.</summary>
        Makers,

        /// <summary>base_link, link_base or link0: the first link.</summary>
        FirstLink,
    }

    /// <summary>Without the namespace of tf, as in /robot1/base_link.</summary>
    public static string Bare(string frame) => frame.Split('/')[^1];

    public static BaseKind BaseKindOf(string frame) => Text.Words(Bare(frame)) switch
    {
        var words when words.Intersect(NotArms).Any() => BaseKind.None,
        [.., "base", "link"] or [.., "link", "base" or "0"] => BaseKind.FirstLink,
        [.., "base"] => BaseKind.Makers,
        _ => BaseKind.None,
    };

    /// <summary>Whether two names stand for one frame, perhaps of two robots: panda_hand_tcp and fr3_hand_tcp do.</summary>
    public static bool AreAlike(string one, string other)
    {
        if (BaseKindOf(one) != BaseKind.None || BaseKindOf(other) != BaseKind.None)
        {
            return BaseKindOf(one) == BaseKindOf(other);
        }

        // What is left of ee_link without its first word says nothing.
        static IEnumerable<string> Stems(string name) => Bare(name).Split('_', 2) is [_, not ("link" or "frame") and string rest]
            ? [Bare(name), rest]
            : [Bare(name)];
        return Stems(one).Intersect(Stems(other), StringComparer.OrdinalIgnoreCase).Any();
    }

    /// <summary>The links that a frame's name may stand for: the link of that name, or else all with similar names.</summary>
    public static string[] Find(string frame, IEnumerable<string> links) =>
        links.Where(link => link == frame || link == Bare(frame)).Take(1).ToArray() is [_] namesake
            ? namesake
            : [.. links.Where(link => AreAlike(frame, link))];
}
