using SttLfd.Control;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

/// <summary>The limits that cannot be checked, because the robot does not state them.</summary>
internal static class UncheckedLimits
{
    /// <summary>Why an arm's drives may not carry it and its load, for all that is known; or null. It bars a proof.</summary>
    public static (string Cause, string Remedy)? Load(Robot robot)
    {
        // Without compensation, the effort limit of an arm that takes efforts is all that its drives are asked for.
        string? hollow = Joints(robot, joint => joint.Link.Mass == 0);
        string? unrated = robot is { Command: CommandKind.Effort, GravityCompensation: false }
            ? null : Joints(robot, joint => double.IsInfinity(joint.EffortLimit));
        (string? Joints, string Lack, string Element)[] gaps =
        [
            (hollow, "no mass to the link of", "each link its <inertial>"),
            (unrated, "no rating to", "each joint its <limit effort>"),
        ];
        gaps = [.. gaps.Where(gap => gap.Joints is not null)];
        return gaps.Length == 0 ? null : (
            "Whether the drives can carry the arm and its load was not checked: the description gives " +
                $"{string.Join(", and ", gaps.Select(gap => $"{gap.Lack} {gap.Joints}"))}.",
            $"In the URDF, give {string.Join(" and ", gaps.Select(gap => gap.Element))}, and tune again.");
    }

    /// <summary>All that was not checked, in a few words each.</summary>
    public static IEnumerable<string> Of(ControllerSpec spec)
    {
        Robot robot = spec.Robot;
        if (Load(robot) is not null)
        {
            yield return "whether the drives can carry the arm and its load";
        }

        string[] unlimited = [.. spec.JointTube.Space.Names.Where((_, axis) => double.IsInfinity(robot.SpeedLimit[axis]))];
        if (unlimited.Length > 0)
        {
            yield return $"the speed{(unlimited.Length < robot.Axes ? " of " + Quoted(unlimited) : "")} (no limit is known)";
        }

        if (robot is { Chain: null, IsBase: false })
        {
            yield return "the range of positions (none is known)";
        }
    }

    private static string? Joints(Robot robot, Func<Joint, bool> lacking) =>
        robot.Chain?.Joints.Where(lacking).Select(joint => joint.Name).ToArray() is [_, ..] names ? Quoted(names) : null;

    private static string Quoted(string[] names) => string.Join(", ", names.Select(name => $"'{name}'"));
}
