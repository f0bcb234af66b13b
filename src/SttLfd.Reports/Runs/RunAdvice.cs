using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Reports.Sections;
using SttLfd.Simulation;

namespace SttLfd.Reports;

/// <summary>What a run's page opens with after its outcome: the likely cause of a poor run, and what to do next.</summary>
internal static class RunAdvice
{
    /// <summary>A run that is saturated for more than this fraction of its time has no feedback to spare.</summary>
    public const double MuchSaturated = 0.25;

    private const string Cause = "Likely cause", Remedy = "Remedy", Next = "Next";

    /// <param name="page">The page to add to.</param>
    /// <param name="run">The worst run.</param>
    /// <param name="conditions">What it met.</param>
    /// <param name="saturated">The fraction of its time in which an effort was at its limit.</param>
    /// <param name="verdict">The check of its controller, if any.</param>
    public static Page AddAdvice(this Page page, Run run, RunConditions conditions, double saturated, Verdict? verdict)
    {
        bool poor = !run.Succeeded || saturated > MuchSaturated;
        if (run.OfOtherPolicy)
        {
            return page.Advise(Next, "Another policy ran in the controller's place, so no check or tuning applies to it. "
                + (poor ? "The plots of error and effort show where it went wrong." : "Try it with other loads and seeds."));
        }

        if (run.Exit is { Time: 0 } && !run.Scenario.LeadIn)
        {
            return page.Advise(Cause, "It started outside the tube.").Advise(
                Remedy, "A lead-in brings the robot to the tube first.",
                typed => [.. typed.Again("simulate", [typed.Controller, Param.Start.Flag, Start(run)]), Param.LeadIn.Flag]);
        }

        // A push is no cause of an exit or a contact that came before it.
        double? failed = run.Exit?.Time ?? (run.Hit is null ? null : run.Time(run.StepAtTubeTime(run.Hit.Time)));
        bool pushedLater = RunSections.PushesOf(run) is [var first, ..] && failed < first.From;
        RunCondition[] beyond = [.. conditions.All.Where(condition =>
            condition.Cover == ConditionCoverage.Beyond && !(pushedLater && condition.Name == RunConditions.Pushes))];

        // A scene narrows no tube, so what was not declared can take a robot into it while it is still inside.
        if (run.Hit is { } hit && run.Inside && (beyond.Length == 0 || verdict?.Hit is not null))
        {
            return page.Advise(Cause, $"The robot kept to its tube, so the tube itself leads '{hit.Link}' into '{hit.Other}'.")
                .Advise(Remedy, hit.IsSelf ? "Teach the motion with the arm less folded."
                    : $"Steer round it with {Verb.Adapt.With(Param.Scene)}, or move it.");
        }

        if (ObstacleSections.Mishap(run) is not null)
        {
            return page.Advise(Cause, "The obstacles left too little room or time to wait or to give way.").Advise(
                Remedy, $"Allow a wider detour with {Param.GiveWay}, or a longer wait with {Param.Patience}. "
                + $"Take the tube round an obstacle that stands still with {Verb.Adapt}.");
        }

        if (run.Contact is { Fault: not StopReason.None } && beyond.Length == 0)
        {
            return page.Advise(
                Cause, "The surface is not where it was taught, or is much stiffer, or the tool met something else.")
                .Advise(Remedy,
                    $"The plot of the force shows when. If the surface has moved, move the tube with {Verb.Adapt}.");
        }

        if (beyond.Length > 0)
        {
            string causes = string.Join(' ', beyond.Select(each => $"{each.Name}: {each.InRun} (declared: {each.Declared})."));
            return page.Advise(poor ? Cause : "Not declared", causes).AddRetuning(beyond, poor ? Remedy : Next);
        }

        if (poor)
        {
            return page.AddDiagnosis(run, saturated, conditions.AreCovered ? verdict : null);
        }

        return verdict is { Kind: VerdictKind.Infeasible } or { LeadInFails: true }
            ? page.Advise(Next, "Do not run it on a robot. The check gives remedies.", Check)
            : page.Advise(
                Next, "A simulation says nothing of other loads or disturbances. This is the next step toward a real robot.",
                    typed => typed.NextOr(Check(typed)));
    }

    /// <summary>The check of a run that led in is from its start, and that of a run in another scene is in that one.</summary>
    private static string[] Check(Invocation typed) =>
    [
        "stt", "check", typed.Controller, .. typed.Given(Param.Scene.Flag, Param.Shape.Flag),
        .. typed.Given(Param.LeadIn.Flag) is [_] && typed.Given(Param.Start.Flag) is [_, string start]
            ? [Param.From.Flag, start] : (string[])[],
    ];

    private static string Start(Run run) => string.Join(',', run.Position(0).ToArray().Select(Text.Exact));

    private static Page AddRetuning(this Page page, RunCondition[] beyond, string label)
    {
        string[] options = [.. beyond.SelectMany(condition => condition.Tuning)];
        IEnumerable<string> remedies = beyond.Select(condition => condition.Remedy).OfType<string>();
        return options.Length == 0 ? page.Advise(label, string.Join(' ', remedies)) : page.Advise(
            label, string.Join(' ', remedies.Append("Tune for what it met, and check the result.")),
            typed => ["stt", "tune", typed.Controller, .. options, "-o", "retuned.controller.json"]);
    }

    /// <summary>A run that went badly although it met nothing beyond what was declared.</summary>
    private static Page AddDiagnosis(this Page page, Run run, double saturated, Verdict? verdict)
    {
        const string Slower = "Slow the motion until the robot can follow it, and tune the new tube.";
        static string[] Retime(Invocation typed) => ["stt", "retime", typed.Controller, "-o", "slower.tube.json"];
        const string Search = "The check looks for a load, a limit, a pace or a width with which it passes.";
        if (saturated > MuchSaturated || run.Exit is { Saturated: true })
        {
            return page.Advise(Cause, "The motion and its load need more effort than the limit allows.")
                .Advise(Remedy, $"Raise {Param.EffortLimit}, lighten the load, or slow the motion. {Search}", Check);
        }

        if (run.LimitsPassed() is [var (limit, _), ..])
        {
            return limit.EndsWith(" position", StringComparison.Ordinal)
                ? page.Advise(Cause, "The tube reaches beyond a joint's range.")
                    .Advise(Remedy, $"Teach the motion farther from that joint's limit, or move it with {Verb.Adapt}.")
                : page.Advise(Cause, "The motion is too quick for the robot's limits.").Advise(Remedy, Slower, Retime);
        }

        if (run.Inside)
        {
            return page.Advise(Cause, "The tube's clock waited or stopped, and the run ended first.")
                .Advise(Remedy, "The plot of the tube's clock shows when. Look there for what held the robot back.");
        }

        return page.Advise(Cause, verdict is { Kind: VerdictKind.Infeasible, Reasons: [var first, ..] }
                ? first.Cause
                : "The gains are too soft for the tube's width there, at this pace and load.")
            .Advise(Remedy, Search, Check);
    }
}
