using SttLfd.Control;
using SttLfd.Numerics;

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
        var fractions = new SharedProgress(assumed.Options.FindRemedies ? 3 : 2, fraction => progress?.Report(0.95 * fraction));
        var found = new CheckFindings(assumed, fraction => fractions.Report(0, fraction), cancellation);
        var reasons = new ReasonWriter(found, Judge(found, clearance, fractions, cancellation));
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

    /// <summary>
    /// Completes the findings and gives their remedies. The proof, and the search for its remedy, run beside the trials. If a
    /// trial fails, that search is ended, and neither its result nor its error counts.
    /// </summary>
    private static List<Remedy> Judge(
        CheckFindings found, ClearanceCheck clearance, SharedProgress fractions, CancellationToken cancellation)
    {
        bool seeks = found.Assumed.Options.FindRemedies && ToolTuner.Contradiction(found.Assumed.Spec) is null;
        RemedySearch Search(CancellationToken until) => new(found, fraction => fractions.Report(2, fraction), until);
        bool MayRun()
        {
            found.Simulate(fraction => fractions.Report(1, fraction), clearance, cancellation);
            return found.Trials.Failed.IsEmpty && !found.IsRuledOut;
        }

        // Asking whether it is proved works out the proof.
        List<Remedy> ForProof(CancellationToken until) =>
            !found.IsProved && !found.IsRuledOut && found.SeeksProof && seeks ? Search(until).ForProof() : [];
        return new ParallelLoop(0, cancellation).Beside(MayRun, ForProof) ?? (seeks ? Search(cancellation).ForTrials() : []);
    }
}
