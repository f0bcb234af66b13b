namespace SttLfd.Feasibility;

public sealed partial class Verdict
{
    /// <summary>Takes the proof from a fresh verdict, because the run differs from the one that was proved.</summary>
    /// <param name="why">A sentence that says how.</param>
    internal void LeaveUnproved(string why)
    {
        if (Kind == VerdictKind.Certified)
        {
            Kind = VerdictKind.Simulated;
            Sentence = $"Every trial stayed inside the tube, but this run is not proved. {why}";
            Scope = Scope.Insert(0, $"The proof is about the run as it was planned, and not this one. {why}");
            LeaveClearanceUnproved();
        }
    }
}
