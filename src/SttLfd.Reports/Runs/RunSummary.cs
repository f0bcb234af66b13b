using SttLfd.Reports.Sections;
using SttLfd.Simulation;

namespace SttLfd.Reports;

/// <summary>Judges simulated trials, for a page and for the terminal alike.</summary>
internal static class RunSummary
{
    /// <summary>How the trials went, in a sentence.</summary>
    public static string Sentence(IReadOnlyList<Run> runs)
    {
        int worst = Worst(runs);
        Run run = runs[worst];
        string trials = Text.Count(runs.Count, "trial"), shown = Text.Inv($"in trial {worst + 1}, the worst, ");
        string Among(Func<Run, bool> failed) =>
            runs.Count == 1 ? ": " : Text.Inv($" in {runs.Count(failed)} of {trials}: {shown}");
        string opening = $"In simulation, {run.Robot.Name}";
        if (ObstacleSections.Mishap(run) is { } mishap)
        {
            return $"{opening} did not get past the obstacles"
                + $"{Among(trial => ObstacleSections.Mishap(trial) is not null)}it {mishap}.";
        }

        if (run.Hit is { } hit && run.Inside)
        {
            return $"{opening} collided{Among(trial => trial.Hit is not null)}{hit.AsHit}.";
        }

        if (runs.Select(Stopped).FirstOrDefault(clause => clause is not null) is { } cause)
        {
            string among = runs.Count == 1 ? "" : Text.Inv($" in {runs.Count(trial => Stopped(trial) is not null)} of {trials}");
            return $"{opening} stopped{among}: {cause}.";
        }

        if (run.Exit is { } exit)
        {
            return $"{opening} left the tube{Among(trial => !trial.Inside)}{exit.Label} went outside at "
                + $"{Text.Brief(exit.Time)} s{(exit.Saturated ? ", and its effort was saturated" : "")}."
                + (run.Hit is null ? "" : $" {run.Hit.AsHit}.");
        }

        if (!run.Finished)
        {
            return $"{opening} did not finish{Among(trial => !trial.Finished)}it stayed inside the tube, but ended after " +
                $"{Text.Brief(Math.Max(0, run.TubeTime(run.Steps - 1)))} s of the tube's {Text.Brief(run.Tube.Duration)} s.";
        }

        double aside = runs.Max(trial => trial.Encounter?.MostAside ?? 0);
        string moved =
            aside > 1e-4 ? $", which moved up to {PlotUnits.Amount(1000 * aside, "mm")} aside from the one taught," : "";
        string inside = $"{opening} stayed inside the tube{moved} for all {Text.Brief(run.Length())} s" +
            (runs.Count > 1 ? $" of all {trials}" : "");
        inside += run.Encounter is null ? ""
            : " and kept "
                + $"{PlotUnits.Amount(1000 * runs.Min(trial => trial.Encounter?.Distances.Min() ?? double.MaxValue), "mm")} "
                + "from the obstacles";
        if (LimitPassed(run) is { } passed)
        {
            return $"{inside}, but {(runs.Count > 1 ? shown : "")}{passed}";
        }

        string error = $"{Error(run.MaxTubeError)} half-widths";
        return MotionSections.HasTool(run.Robot)
            ? $"{inside}, at most {PlotUnits.Distance(runs.Max(trial => trial.MaxToolError), "m")} and {error} from its centre."
            : $"{inside}, at most {error} from its centre.";
    }

    /// <summary>The index of the trial that went worst.</summary>
    public static int Worst(IReadOnlyList<Run> runs) => runs.Count == 0
        ? throw new InputException("A report of a simulation needs at least one run.")
        : Enumerable.Range(0, runs.Count).MaxBy(trial =>
            (runs[trial].Collision is not null, runs[trial].BlockedAt is not null, !runs[trial].Inside, !runs[trial].Finished,
                runs[trial].Hit is not null, !runs[trial].WithinLimits, runs[trial].MaxTubeError));

    /// <summary>A run whose only fault is a passed limit gets a caution.</summary>
    public static Tone ToneOf(Run run)
    {
        if (run.Succeeded)
        {
            return Tone.Good;
        }

        return run is { Inside: true, Finished: true, Collision: null, Hit: null } ? Tone.Caution : Tone.Bad;
    }

    /// <summary>An error in half-widths, with enough digits to tell on which side of the wall it is.</summary>
    public static string Error(double error) =>
        Math.Abs(error - 1) < 0.005 ? Text.Inv($"{error:0.######}") : PlotUnits.Amount(error);

    private static string? Stopped(Run run) => Control.ContactMessages.Clause(run.Contact?.Fault ?? default);

    private static string? LimitPassed(Run run) => run.LimitsPassed().Select(limit => limit.Sentence).FirstOrDefault();
}
