using SttLfd.Feasibility;
using SttLfd.Reports.Sections;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Reports;

/// <summary>
/// The report of a simulation: the robot in motion, the demonstrations, the run in its tube, and effort against its limits.
/// </summary>
public static class RunReport
{
    /// <summary>Makes the page. Of several trials it plots the worst and tabulates all.</summary>
    /// <param name="runs">One or more trials.</param>
    /// <param name="warnings">Warnings to show under the first sentence, such as those of tuning.</param>
    /// <param name="title">The page's title.</param>
    /// <param name="verdict">What a check of the same controller found, shown if it covers the runs' conditions.</param>
    /// <exception cref="InputException">There is no run, or the verdict is about another controller.</exception>
    public static Page Of(
        IReadOnlyList<Run> runs, IEnumerable<string>? warnings = null, string title = "Simulated run", Verdict? verdict = null)
    {
        runs = Require.List(runs);
        warnings = warnings is null ? null : Require.List(warnings);
        ArgumentNullException.ThrowIfNull(title);
        int index = RunSummary.Worst(runs);
        Run run = runs[index];
        var conditions = new RunConditions(run, verdict);
        Tone tone = RunSummary.ToneOf(run);
        string sentence = RunSummary.Sentence(runs);
        if (tone != Tone.Bad && verdict is { Kind: VerdictKind.Infeasible })
        {
            tone = Tone.Caution;
            sentence = $"{sentence[..^1]}; yet the check finds the task infeasible within its declared bounds.";
        }
        else if (tone != Tone.Bad && verdict is { LeadInFails: true })
        {
            tone = Tone.Caution;
            sentence = $"{sentence[..^1]}; yet the check finds that a run with a lead-in fails.";
        }

        double saturated = RunSections.SaturatedFraction(run);
        if (Doubts(conditions, saturated).ToArray() is [_, ..] cautions)
        {
            tone = tone == Tone.Bad ? tone : Tone.Caution;
            sentence = string.Join(' ', [sentence, .. cautions]);
        }

        Page page = new Page(title, sentence, tone).Warn(warnings ?? []).AddAdvice(run, conditions, saturated, verdict);

        // Conditions beyond those declared are the first thing to know of a run.
        page = conditions.Those(ConditionCoverage.Beyond) is ""
            ? page.AddRunSections(run).AddConditions(conditions) : page.AddConditions(conditions).AddRunSections(run);
        page.Fact("Conditions", string.Join(", ", conditions.OtherFigures.Prepend(Conditions(run))));
        if (DemonstrationSections.Source(run.Tube) is { } source)
        {
            page.Fact("Learned from", source);
        }

        if (verdict is not null)
        {
            runs.ToList().ForEach(verdict.RequireAbout);
            IEnumerable<RunConditions> met = runs.Select(each => new RunConditions(each, verdict));
            AddCheck(page, verdict, run, met.FirstOrDefault(each => !each.AreCovered));
        }

        if (runs.Count > 1)
        {
            AddTrials(page, runs, index);
        }

        return page.AddHistory(run.Tube);
    }

    /// <summary>Everything that shows one run, and the place of least clearance of a check that it is a trial of.</summary>
    internal static Page AddRunSections(this Page page, Run run, Clearance? place = null) => page
        .Introduce(run.Tube, run.Robot).ExplainClocks(run).AddMotion(run).AddClearance(run, run.Hit ?? place ?? run.Clearance)
        .AddObstacles(run).AddRunInTube(run).AddForce(run.Tube, run).AddEffort(run)
        .AddDemonstrations(run.Tube, run.Robot, run).Mark(RunSections.StopOf(run))
        .Mark(RunSections.PushesOf(run).Select((push, index) =>
            new Moment("error", push.From) { Label = Text.Inv($"Push {index + 1}") }));

    private static Page ExplainClocks(this Page page, Run run)
    {
        if (run.LeadInLength() is > 0 and double leadIn)
        {
            page.Introduction += $" This run leads in for {Text.Brief(leadIn)} s. Its plots count from its start, "
                + "and the times of a verdict or a contact from the tube's.";
        }

        return page;
    }

    private static Page AddConditions(this Page page, RunConditions conditions)
    {
        page.Section("Conditions").Paragraph("What this run met, beside what its controller was tuned for.").Table(
            ["Condition", "In this run", "Declared", "Standing"],
            conditions.All.Select(condition => (string[])
            [
                condition.Name, condition.InRun, condition.Declared, condition.Standing,
            ]),
            row => conditions.All[row].Cover == ConditionCoverage.Beyond);
        return page;
    }

    /// <summary>A verdict is shown only beside runs that it is about. An infeasible one is worth knowing anyway.</summary>
    private static void AddCheck(Page page, Verdict verdict, Run run, RunConditions? uncovered)
    {
        Section section = page.Section("Check");
        if (uncovered is null)
        {
            section.Card(VerdictSections.Sentence(verdict), verdict.Kind ==
                VerdictKind.Certified ? [VerdictAdvice.Limits(verdict)] : []);
            page.Fact("Check, for its own declared bounds", verdict.Word)
                .AddProof(verdict, run).AddReasons(verdict).AddMargins(verdict, run);
            return;
        }

        page.Fact("Check", "does not cover this run");
        section.Paragraph("The controller's check does not cover this run, which differs in " +
            $"{uncovered.Those(ConditionCoverage.Beyond, ConditionCoverage.NotCovered)}. For what it does cover, use "
            + $"{Verb.Check}.");
        if (verdict.Kind == VerdictKind.Infeasible)
        {
            section.Card(VerdictSections.Sentence(verdict), verdict.Reasons.Select(reason => reason.ToString()));
        }
    }

    /// <summary>What must be read with the outcome: conditions beyond those declared, and a loop that was saturated.</summary>
    private static IEnumerable<string> Doubts(RunConditions conditions, double saturated)
    {
        if (saturated > RunAdvice.MuchSaturated)
        {
            yield return Text.Inv($"An effort was at its limit {100 * saturated:F0} % of the time.");
        }

        if (conditions.Those(ConditionCoverage.Beyond) is [_, ..])
        {
            yield return "It ran beyond what the controller was tuned for.";
        }
    }

    /// <summary>What a run met, in a few words.</summary>
    internal static string Conditions(Run run) => Conditions(run.Scenario, PlotUnits.OfAll(run.Robot, PlotUnits.OfEffort));

    private static string Start(Scenario scenario) => scenario.LeadIn ? "led in" : "a given start";

    private static string Outcome(Run run) => run switch
    {
        _ when ObstacleSections.Mishap(run) is { } mishap => mishap,
        { Hit: { } hit } => hit.AsHit,
        { Exit: { } exit } => $"{exit.Label} left at {Text.Brief(exit.Time)} s",
        { Finished: false } => "inside, unfinished",
        { WithinLimits: false } => "inside, past a limit",
        _ => "inside",
    };

    private static string Conditions(Scenario scenario, string effort) => string.Join(", ", new[]
    {
        scenario.Payload > 0 ? $"{Text.Brief(scenario.Payload)} kg load" : "no load",
        scenario.Push > 0 ? $"{Text.Brief(scenario.Push)} N pushes" : null,
        scenario.Disturbance.Any(bound =>
            bound > 0) ? $"disturbance up to {PlotUnits.Amount(scenario.Disturbance.Max(), effort)}" : null,
        scenario.Extra is null || scenario.Attack is "" ? null : scenario.Attack ?? "a further disturbance",
        scenario.Frictionless ? "no Coulomb friction" : null,
        scenario.Flexibility is null ? null : "flexible joints",
        scenario.Start.IsEmpty ? null : Start(scenario),
        scenario.Obstacles.IsEmpty ? null : Text.Count(scenario.Obstacles.Length, "obstacle"),
        scenario.Ideal ? "ideal plant" : null,
    }.OfType<string>());

    private static void AddTrials(Page page, IReadOnlyList<Run> runs, int worst) => page.Section("Trials")
        .Paragraph(Text.Inv($"The plots and the figures above are those of trial {worst + 1}, the worst."))
        .Table(
            ["Trial", "Seed", "Outcome", "RMS error [mm]", "Peak error [half-widths]",
                $"Peak {RunSections.Demand(runs[worst]).Kind}", "Conditions"],
            runs.Select((run, index) => new[]
            {
                Text.Inv($"{index + 1}"),
                Text.Inv($"{run.Scenario.Seed}"),
                Outcome(run),
                MotionSections.HasTool(run.Robot) ? PlotUnits.Amount(1000 * run.RmsToolError) : "no tool",
                RunSummary.Error(run.MaxTubeError),
                RunSections.Demand(run).Amount,
                Conditions(run),
            }),
            trial => !runs[trial].Succeeded,
            (trial, column) => trial == worst && column == 2 && runs[trial].Exit is { } exit
                ? new Moment($"error-{exit.Axis}", exit.Time)
                : null);
}
