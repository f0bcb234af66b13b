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
    // A run that is saturated for more than this share of its time has no feedback to spare.
    private const double MuchSaturated = 0.25;

    /// <summary>Makes the page. Of several trials it plots the worst and tabulates all.</summary>
    /// <param name="runs">One or more trials.</param>
    /// <param name="warnings">Doubts to show under the first sentence, such as those of tuning.</param>
    /// <param name="title">The page's title.</param>
    /// <param name="verdict">What a check of the same controller found, shown if it covers the runs' conditions.</param>
    /// <exception cref="InputException">There is no run, or the verdict is about another controller.</exception>
    public static Page Of(
        IReadOnlyList<Run> runs, IEnumerable<string>? warnings = null, string title = "Simulated run", Verdict? verdict = null)
    {
        int index = RunSummary.Worst(runs);
        Run run = runs[index];
        var conditions = new RunConditions(run);
        Tone tone = RunSummary.ToneOf(run);
        string sentence = RunSummary.Sentence(runs);
        if (tone != Tone.Bad && verdict is { Kind: VerdictKind.Infeasible })
        {
            tone = Tone.Caution;
            sentence = $"{sentence[..^1]}; yet the check finds the task infeasible within its declared bounds.";
        }

        if (Doubts(run, conditions).ToArray() is [_, ..] doubts)
        {
            tone = tone == Tone.Bad ? tone : Tone.Caution;
            sentence = string.Join(' ', [sentence, .. doubts]);
        }

        Page page = new Page(title, sentence, tone).Warn(warnings ?? []);
        page.Fact("Peak error", $"{RunSummary.Error(run.MaxTubeError)} half-widths");
        if (MotionSections.HasTool(run.Robot))
        {
            page.Fact(run.Robot.IsBase ? "RMS error" : "RMS tool error", PlotUnits.Amount(1000 * run.RmsToolError, "mm"));
        }

        page.Fact($"Peak {Demand(run).Kind}, nearest its limit", Demand(run).Amount)
            .Fact("Conditions", string.Join(", ", conditions.OtherFigures.Prepend(Conditions(run.Scenario))));
        if (TubeSections.Source(run.Tube) is { } source)
        {
            page.Fact("Learned from", source);
        }

        // Conditions beyond those declared are the first thing to know of a run.
        page = conditions.Those(ConditionCoverage.Beyond) is ""
            ? page.AddRunSections(run).AddConditions(conditions) : page.AddConditions(conditions).AddRunSections(run);
        if (verdict is not null)
        {
            runs.ToList().ForEach(verdict.RequireAbout);
            AddCheck(page, verdict, runs.Select(each => new RunConditions(each)).FirstOrDefault(each => !each.AreCovered));
        }

        if (runs.Count > 1)
        {
            AddTrials(page, runs, index);
        }

        return page.AddHistory(run.Tube);
    }

    /// <summary>Everything that shows one run.</summary>
    internal static Page AddRunSections(this Page page, Run run) =>
        (run.Exit is { } exit ? page.Moment("First exit", exit.Time) : page)
        .AddMotion(run, (view, x, y) => ObstacleSections.Draw(view, x, y, run)).AddObstacles(run)
        .AddDemonstrations(run.Tube, run.Robot, run).AddRunInTube(run).AddForce(run.Tube, run).AddEffort(run);

    private static Page AddConditions(this Page page, RunConditions conditions)
    {
        page.Section("Conditions").Paragraph("What this run met, beside what its controller was tuned for.").Table(
            ["Condition", "In this run", "Declared", "Standing"],
            conditions.All.Select(condition => (string[])
            [
                condition.Name, condition.InRun, condition.Declared,
                condition.Cover switch { ConditionCoverage.Beyond => "beyond", ConditionCoverage.NotCovered => "not covered",
                _ => "within" },
            ]),
            row => conditions.All[row].Cover == ConditionCoverage.Beyond);
        return page;
    }

    /// <summary>A verdict is shown only beside runs that it is about. An infeasible one is worth knowing anyway.</summary>
    private static void AddCheck(Page page, Verdict verdict, RunConditions? uncovered)
    {
        Section section = page.Section("Check");
        if (uncovered is null)
        {
            section.Card(VerdictSections.Sentence(verdict), []);
            page.Fact("Check, for its own declared bounds", verdict.Word).AddReasons(verdict).AddMargins(verdict);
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

    /// <summary>What must be read with the outcome: conditions beyond those declared, and a loop that had nothing left.</summary>
    private static IEnumerable<string> Doubts(Run run, RunConditions conditions)
    {
        double saturated = RunSections.SaturatedShare(run);
        if (saturated > MuchSaturated)
        {
            yield return Text.Inv($"An effort was at its limit {100 * saturated:F0} % of the time.");
        }

        if (run.Exit is { Time: 0 } && !run.Scenario.LeadIn)
        {
            yield return $"It started outside the tube; {Param.LeadIn} brings it there first.";
        }
        else if (conditions.Those(ConditionCoverage.Beyond) is [_, ..] beyond)
        {
            string cause = run.Succeeded && saturated <= MuchSaturated ? "" : " That is the likely cause: tune again for it.";
            yield return $"It ran beyond what the controller was tuned for, in {beyond}.{cause}";
        }
    }

    /// <summary>The peak that came nearest to its limit: of effort, or of speed for a robot that takes no efforts.</summary>
    private static (string Kind, string Amount) Demand(Run run)
    {
        Robot robot = run.Robot;
        bool effort = robot.Command == CommandKind.Effort;
        (double[] peaks, ImmutableArray<double> limits) = effort
            ? (run.PeakEffort, robot.EffortLimit) : (run.PeakSpeed, robot.SpeedLimit);
        int joint = Enumerable.Range(0, robot.Axes).MaxBy(joint => (peaks[joint] / limits[joint], peaks[joint]));
        string unit = effort ? PlotUnits.OfCommand(robot, joint) : PlotUnits.OfSpeed(robot, joint);
        return (effort ? "effort" : "speed", RunSections.Share(peaks[joint], limits[joint], unit));
    }

    internal static string Conditions(Scenario scenario) => string.Join(", ", new[]
    {
        scenario.Payload > 0 ? $"{Text.Brief(scenario.Payload)} kg load" : "no load",
        scenario.Push > 0 ? $"{Text.Brief(scenario.Push)} N pushes" : null,
        scenario.Disturbance.Any(bound => bound > 0) ? $"disturbance up to {Text.Brief(scenario.Disturbance.Max())}" : null,
        scenario.Extra is null || scenario.Attack is "" ? null : scenario.Attack ?? "a further disturbance",
        scenario.Frictionless ? "no Coulomb friction" : null,
        scenario.Flexibility is null ? null : "flexible joints",
        scenario.Start.IsEmpty ? null : scenario.LeadIn ? "led in" : "a given start",
        scenario.Obstacles.IsEmpty ? null : Text.Count(scenario.Obstacles.Length, "obstacle"),
        scenario.Ideal ? "ideal plant" : null,
    }.OfType<string>());

    private static void AddTrials(Page page, IReadOnlyList<Run> runs, int worst) => page.Section("Trials")
        .Paragraph(Text.Inv($"The plots and the figures above are those of trial {worst + 1}, the worst."))
        .Table(
            ["Trial", "Seed", "Outcome", "Peak error [half-widths]", "RMS error [mm]", $"Peak {Demand(runs[worst]).Kind}",
                "Conditions"],
            runs.Select((run, index) => new[]
            {
                Text.Inv($"{index + 1}"),
                Text.Inv($"{run.Scenario.Seed}"),
                ObstacleSections.Mishap(run) is { } mishap ? mishap
                    : run.Exit is { } exit ? $"{exit.Label} left at {Text.Brief(exit.Time)} s"
                    : !run.Finished ? "inside, unfinished" : run.WithinLimits ? "inside" : "inside, past a limit",
                RunSummary.Error(run.MaxTubeError),
                MotionSections.HasTool(run.Robot) ? PlotUnits.Amount(1000 * run.RmsToolError) : "no tool",
                Demand(run).Amount,
                Conditions(run.Scenario),
            }),
            trial => !runs[trial].Succeeded);
}
