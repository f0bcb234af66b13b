using SttLfd.Adaptation;
using SttLfd.Reports.Sections;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Reports;

/// <summary>The report of a tube: its demonstrations, raw and aligned, and its bounds on each axis.</summary>
public static class TubeReport
{
    /// <summary>Makes the page.</summary>
    /// <param name="tube">The tube.</param>
    /// <param name="warnings">
    /// Warnings to show under the first sentence; or null for those that learning left in the tube.
    /// </param>
    /// <param name="title">The page's title.</param>
    public static Page Of(Tube tube, IEnumerable<string>? warnings = null, string title = "Tube") =>
        Of(tube, warnings, title, steered: null);

    /// <summary>The same for a tube that may have been steered clear of a scene, with the robot that was tried on it.</summary>
    internal static Page Of(Tube tube, IEnumerable<string>? warnings, string title, ClearanceTrial? steered)
    {
        ArgumentNullException.ThrowIfNull(tube);
        warnings = warnings is null ? null : Require.List(warnings);
        ArgumentNullException.ThrowIfNull(title);
        string[] cautions = [.. (warnings ?? tube.Origin.Findings?.Warnings ?? []).Distinct()];
        string sentence = $"A tube of {Text.Brief(tube.Duration)} s in {Text.Count(tube.Axes, "axis", "axes")}" +
            (DemonstrationSections.Source(tube) is { } source ? $", learned from {source}" : "") +
            (cautions.Length > 0 ? $", with {Text.Count(cautions.Length, "warning")}" : "") +
            "; whether a robot can follow it is not checked here.";
        static string[] Tune(Invocation typed) =>
            typed.NextOr("stt", "tune", "motion.tube.json", Param.Robot.Flag, "ROBOT", "-o", typed.Controller);
        Page page = new Page(title, sentence, cautions.Length > 0 ? Tone.Caution : Tone.Neutral).Warn(cautions)
            .Advise("Next",
                $"{(cautions.Length > 0 ? "Read the warnings below. Then tune" : "Tune")} a controller for your robot.", Tune);
        page = steered is not { Spec: var spec } ? page.AddTubeSections(tube, RobotNamedBy(tube))
            : page.AddTubeSections(spec.Tube, spec.Robot, spec.JointTube, steered.Least);
        return page
            .Fact("Duration", PlotUnits.Amount(tube.Duration, "s"))
            .Fact("Axes", Text.Inv($"{tube.Axes}"))
            .Fact("Half-width in standard deviations",
                $"{string.Join(" to ", new[] { tube.Lambda.Min(), tube.Lambda.Max() }.Select(Text.Brief).Distinct())} σ");
    }

    /// <summary>Everything that shows a tube without a run. With the robot's joints, that includes their clearance.</summary>
    internal static Page AddTubeSections(this Page page, Tube tube, Robot? robot, Tube? joints = null, Clearance? place = null)
    {
        page.Introduce(tube, robot).AddMotion(tube, robot, joints);
        if (robot is not null && joints is not null)
        {
            page.AddClearance(robot, joints, place);
        }

        return page.AddDemonstrations(tube, robot).AddTube(tube, robot).AddForce(tube).AddHistory(tube);
    }

    /// <summary>The FR3, if the tube's axes are its joints by name and in order.</summary>
    private static Robot? RobotNamedBy(Tube tube) =>
        tube.Space.Names.SequenceEqual(Fr3Chain.Chain.JointNames) ? Robot.Fr3().Validated() : null;
}
