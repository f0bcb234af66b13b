using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Reports.Sections;
using SttLfd.Simulation;

namespace SttLfd.Reports;

/// <summary>The report of a check: the verdict, its reasons, scope and margins, and the motion that was judged.</summary>
public static class CheckReport
{
    /// <summary>Makes the page.</summary>
    /// <param name="verdict">What the check found.</param>
    /// <param name="warnings">Warnings to show under the first sentence, such as those of tuning.</param>
    /// <param name="title">The page's title.</param>
    /// <param name="trial">A run of that controller to show; null to show the tube alone.</param>
    /// <exception cref="InputException">The run is that of another controller.</exception>
    public static Page Of(Verdict verdict, IEnumerable<string>? warnings = null, string title = "Check", Run? trial = null)
    {
        ArgumentNullException.ThrowIfNull(verdict);
        warnings = warnings is null ? null : Require.List(warnings);
        ArgumentNullException.ThrowIfNull(title);
        if (trial is not null)
        {
            verdict.RequireAbout(trial);
        }

        ControllerSpec spec = verdict.Spec;
        string sentence = VerdictSections.Sentence(verdict);
        Tone tone = verdict.Kind switch
        {
            VerdictKind.Certified when !verdict.IsThin => Tone.Good,
            VerdictKind.Infeasible => Tone.Bad,
            _ => Tone.Caution,
        };
        if (trial is { Succeeded: false } && tone != Tone.Bad)
        {
            tone = RunSummary.ToneOf(trial);
            sentence = $"{sentence} Yet the trial below failed. {RunSummary.Sentence([trial])}";
        }

        // The check's own trial is within its scope, whatever it was given.
        string beyond = trial is null || trial.Scenario.Attack is not null ? ""
            : new RunConditions(trial, verdict).Those(ConditionCoverage.Beyond, ConditionCoverage.NotCovered);
        Page page = new Page(title, sentence, tone).Warn(warnings ?? []).AddAdvice(verdict, trial is { Succeeded: false })
            .AddProof(verdict, beyond is "" ? trial : null)
            .Fact("Robot", $"{spec.Robot.Name}, with the {spec.Gains.Law.ToString().ToLowerInvariant()} law")
            .Fact("Declared load", Declared(spec))
            .AddReasons(verdict).AddMargins(verdict, trial);
        if (trial is null)
        {
            return page.AddTubeSections(spec.Tube, spec.Robot, spec.JointTube, verdict.Hit ?? verdict.Clearance);
        }

        page.Section("One trial")
            .Paragraph($"{RunSummary.Sentence([trial])} Its conditions: {RunReport.Conditions(trial)}." +
                (beyond is "" ? "" : $" The verdict does not cover it, in {beyond}."));
        return page.AddRunSections(trial, verdict.Hit ?? verdict.Clearance).AddHistory(trial.Tube);
    }

    private static string Declared(ControllerSpec spec)
    {
        string payload = spec.Payload > 0 ? $"up to {Text.Exact(spec.Payload)} kg" : "no payload";
        string bounds = $"{Text.PerAxis(spec.Disturbance, Text.Exact)} {PlotUnits.OfAll(spec.Robot, PlotUnits.OfEffort)}";
        return $"{payload}, {(spec.Disturbance.Max() > 0 ? $"a disturbance of up to {bounds.TrimEnd()}" : "no disturbance")}";
    }
}
