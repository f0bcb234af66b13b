using SttLfd.Geometry;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

/// <summary>Says what was judged of a robot's clearance, and what was not.</summary>
internal static class ClearanceScope
{
    public const string OverProof = "over every pose that the proof allows", InTrials = "along the centre and in every trial";

    /// <summary>
    /// The parts of an arm whose shape or place is not known, and why; or null. They bar a proof about a scene.
    /// </summary>
    public static string? Unplaced(Robot robot)
    {
        if (robot.Chain is not { } chain || RobotShapes.Described(robot) is not { } described)
        {
            return null;
        }

        // What the user attached stands for all that the last joint carries.
        string[] bare = [.. described.Shapeless.Where(link => link.Link != chain.Count - 1 || robot.Attached.IsEmpty)
            .Select(link => link.Name)];
        string[] gaps =
        [
            .. bare.Length == 0 ? [] : (string[])[$"{Quoted(bare)} (it has no collision shape)"],
            .. described.AtRest.IsEmpty
                ? [] : (string[])[$"{Quoted(described.AtRest)} (its joint is not the arm's, and is taken to be at rest)"],
        ];
        return gaps.Length == 0 ? null : string.Join(", or of ", gaps);
    }

    /// <param name="robot">The robot.</param>
    /// <param name="check">What was judged.</param>
    /// <param name="isProved">Whether the clearance is that of the proof, and not of the trials.</param>
    public static IEnumerable<string> Sentences(Robot robot, ClearanceCheck check, bool isProved)
    {
        if (check.Pairs is not { } pairs)
        {
            yield return robot.IsBase
                ? $"Its surroundings were not checked. Give {Param.Scene}, and the base's shape with {Param.Shape}."
                : $"Its surroundings were not checked, nor whether it hits itself: {RobotShapes.WhyUnknown(robot)}.";
            yield break;
        }

        string against = (pairs.Obstacles.IsEmpty, robot.IsBase) switch
        {
            (true, _) => "itself",
            (false, true) => "its scene",
            _ => "its scene and itself",
        };
        yield return $"The whole robot was judged against {against}, in continuous time: " +
            $"{(isProved ? OverProof : InTrials)}." +
            (check.Plan.HasLeadIn ? "" : $" The clearance of a lead-in is judged with {Param.From}.");
        if (pairs.Obstacles.IsEmpty)
        {
            yield return $"Its surroundings were not checked: no table, floor or fixture is known. Give them with {Param.Scene}.";
        }

        if (RobotShapes.IsBareFr3(robot))
        {
            yield return "The arm was judged with no hand, tool or load on its flange. "
                + $"Add them with {Param.Shape} hand or {Param.Shape:F}.";
        }
        else if (pairs.Shapes.Any(part => part.Name == RobotShapes.ToolLine) && robot.Attached.IsEmpty)
        {
            yield return $"The tool was judged as a line to its tool point. Give its shape with {Param.Shape}.";
        }

        if (Unplaced(robot) is { } gap)
        {
            yield return $"Contact was not checked of {gap}.";
        }

        if (!pairs.Overlapping.IsEmpty)
        {
            yield return "These shapes overlap in most poses, so they were not judged against each other: " +
                $"{Pairs(pairs.Overlapping)}.";
        }

        if ((AllowedContact[])[.. robot.Scene?.Allowed ?? [], .. robot.Shapes?.Allowed ?? []] is [_, ..] allowed)
        {
            yield return $"These may touch, and were not judged: {Pairs(allowed)}.";
        }

        if (!pairs.Resting.IsEmpty)
        {
            yield return $"The arm rests on itself, so {RestingContact.Clause(pairs.Resting)}. Elsewhere they were judged.";
        }
    }

    private static string Quoted(IEnumerable<string> names) => string.Join(", ", names.Select(name => $"'{name}'"));

    private static string Pairs(IEnumerable<AllowedContact> contacts) =>
        string.Join("; ", contacts.Select(contact => $"'{contact.One}' and '{contact.Other}'"));
}
