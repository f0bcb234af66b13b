using SttLfd.Formats.Model;

namespace SttLfd.Formats.Robots;

/// <summary>Chooses where an arm ends when the user does not say.</summary>
internal static class UrdfTip
{
    /// <summary>Words for the frame at an arm's end, the most telling first.</summary>
    private static readonly string[] EndWords = ["tcp", "tool", "ee", "eef", "effector", "flange", "hand", "tip", "gripper"];

    public static string Choose(UrdfTree tree)
    {
        // The arm is the longest run of joints that are not a gripper's. A head or a wheel is a shorter one.
        (string Link, List<UrdfJoint> Path)[] links = [.. tree.Links.Keys.Select(link => (link, tree.PathTo(link)))];
        var arms = links.Where(each => !each.Path.Exists(IsGripper))
            .Select(each => (each.Link, Moving: each.Path.FindAll(joint => joint.Type != "fixed"))).ToList();
        int most = arms.Max(arm => arm.Moving.Count);
        if (most == 0)
        {
            return links.MaxBy(each => each.Path.Count(joint => joint.Mimic is null)).Link;
        }

        string[] ends = [.. arms.Where(arm => arm.Moving.Count == most).GroupBy(arm => arm.Moving[^1].Name, arm => arm.Link)
            .Select(end => Best(tree, end))];
        return ends.Length == 1 ? ends[0]
            : throw new InputException(
            $"the robot has several arms or fingers of equal length. Choose the last link with {Param.Tip}: "
            + $"{ReadErrors.List(ends)}.");
    }

    /// <summary>
    /// A link named as a gripper may be its body, which the wrist turns, so that word counts only in a joint's name.
    /// </summary>
    public static bool IsGripper(UrdfJoint joint) => joint.Type != "fixed"
        && (joint.Mimic is not null || Text.Words(joint.Name).Contains("gripper")
        || Text.Words(joint.Name + " " + joint.Child).Any(IsFinger));

    private static bool IsFinger(string word) => word.EndsWith("finger", StringComparison.Ordinal)
        || word is "knuckle" or "jaw" or "thumb" or "fingers" or "fingertip";

    /// <summary>
    /// Of the links that the last joint carries rigidly, the one whose name says most, else the end of the unbranched run.
    /// </summary>
    private static string Best(UrdfTree tree, IEnumerable<string> links)
    {
        string[] all = [.. links.Where(link =>
            !Text.Words(link).Any(word => word is "camera" or "cam" or "optical" or "sc" or "finger" or "imu"))
            .DefaultIfEmpty(links.First()).OrderBy(link => tree.PathTo(link).Count)];
        string? named = EndWords.Select(word =>
            all.Where(link => Text.Words(link).Contains(word)).MinBy(link => Text.Words(link).Length))
            .FirstOrDefault(link => link is not null);
        string end = all[0];
        while (named is null && tree.Children[end].Where(joint => all.Contains(joint.Child)).ToArray() is [UrdfJoint only])
        {
            end = only.Child;
        }

        return named ?? end;
    }
}
