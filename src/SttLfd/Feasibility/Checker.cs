using SttLfd.Control;

namespace SttLfd.Feasibility;

/// <summary>Says what can be promised of a controller before the robot moves.</summary>
public static class Checker
{
    /// <summary>Checks a controller against the payload, the disturbance and the terms that it declares.</summary>
    /// <param name="spec">The controller.</param>
    /// <param name="options">The trials.</param>
    /// <param name="progress">Receives the fraction of the work that is done, 0 to 1, from any thread.</param>
    /// <param name="cancellation">Ends the check with an exception.</param>
    /// <exception cref="InputException">The robot's description has no inertias.</exception>
    public static Verdict Check(
        ControllerSpec spec, CheckOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(spec);
        if (spec.WatchesForce)
        {
            var contact = new ContactCheck(spec, options?.Seed ?? 1, cancellation);
            Reason? impact = contact.Impact(options?.FindRemedies != false, cancellation);
            ControllerSpec motion = spec.WithForce(null, double.PositiveInfinity);
            options = (options ?? new()) with { Gap = Certificate.Gap(spec) };
            return CheckMotion(motion, options, contact, progress, cancellation).AddContact(spec, contact, impact);
        }

        return CheckMotion(spec, options, null, progress, cancellation);
    }

    /// <summary>The verdict on a controller without its force. Of any trials of contact, only the clearance counts.</summary>
    private static Verdict CheckMotion(
        ControllerSpec spec, CheckOptions? options, ContactCheck? contact, IProgress<double>? progress,
        CancellationToken cancellation)
    {
        var assumed = new Assumptions(spec, options);
        var clearance = new ClearanceCheck(spec, assumed.Plan, cancellation, contact?.Foreseen);
        double judging = assumed.Options.FindRemedies ? 0.7 : 0.9;
        var found = new CheckFindings(assumed, fraction => progress?.Report(judging * fraction), clearance, cancellation);
        var search = new RemedySearch(found, fraction => progress?.Report(0.7 + 0.3 * fraction), cancellation);
        var reasons = new ReasonWriter(found, found switch
        {
            _ when !assumed.Options.FindRemedies || ToolTuner.Contradiction(spec) is not null => [],
            { Kind: VerdictKind.Infeasible } => search.ForTrials(),
            { IsProved: false, SeeksProof: true } => search.ForProof(),
            _ => [],
        });
        progress?.Report(1);
        return new Verdict(spec, found.Kind, reasons.Sentence, reasons.All(), ScopeWriter.Of(found), found.Conditions)
        {
            Trial = token => new TrialRunner(assumed).Run(found.Trials.Worst, token),
            Plan = assumed.Plan,
            Proof = found.Proof,
            IsThin = found.Thin is not null,
            LeadInFault = reasons.LeadInFault?.Cause,
        }.AddClearance(clearance);
    }
}
