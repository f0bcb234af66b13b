using SttLfd.Control;

namespace SttLfd.Feasibility;

public sealed partial class Verdict
{
    // The controller without its force, which the trials of the motion ran.
    private ControllerSpec? _motion;

    /// <summary>The largest force at the tool in the trials of contact [N]; null if it neither keeps nor limits one.</summary>
    public double? PeakForce { get; private set; }

    /// <summary>Makes a fresh verdict on the motion alone into that on the controller with its contact.</summary>
    internal Verdict AddContact(ControllerSpec spec, ContactCheck contact, Reason? impact)
    {
        _motion = Spec;
        Spec = spec;
        PeakForce = contact.Peak;
        Scope = [.. contact.Scope(), .. Scope];
        Reasons = [.. Reasons, .. contact.Doubts()];
        Reasons = impact is null ? Reasons : Reasons.Insert(Kind == VerdictKind.Infeasible ? Reasons.Length : 0, impact);
        if (Kind == VerdictKind.Infeasible)
        {
            return this;
        }

        if (contact.Failure is { } failure)
        {
            Kind = VerdictKind.Infeasible;
            Sentence = "The motion alone stays inside its tube, but a trial with its force failed.";
            Reasons = Reasons.Insert(0, failure);
            return this;
        }

        Kind = VerdictKind.Simulated;
        Sentence = contact.PastLimit is { } past
            ? $"{past} {Sentence}"
            : $"{Sentence} In the trials of contact the force was at most {Text.Brief(contact.Peak)} N.";
        return this;
    }
}
