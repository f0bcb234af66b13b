using SttLfd.Control;

namespace SttLfd.Feasibility;

/// <summary>A controller that a search has proved.</summary>
/// <param name="Spec">The controller, for the joints.</param>
/// <param name="Proof">Of a run from the tube's centre.</param>
/// <param name="IsWhole">Whether the hold and a usual lead-in are proved too.</param>
internal sealed record ProvedGains(ControllerSpec Spec, Certificate Proof, bool IsWhole)
{
    public bool KeepsTolerance => !(Proof.ToolError > Spec.Terms.Tolerance);

    /// <summary>For each joint, the fraction that is used of its tube or of the tolerance, whichever is more.</summary>
    public double[] Shares
    {
        get
        {
            double[] tube = Proof[ProofGoal.Tube].Needed;
            double tool = (Proof.ToolError ?? 0) / Spec.Terms.Tolerance;
            return [.. Enumerable.Range(0, Spec.Robot.Axes)
                .Select(axis => Math.Max(tool, Spec.Gains.FollowsPlan ? tube.Max() : tube[axis]))];
        }
    }

    /// <summary>Keeping the tolerance comes first, or else coming near it; and then the whole run.</summary>
    public bool IsBetterThan(ProvedGains other) => KeepsTolerance && other.KeepsTolerance
        ? IsWhole && !other.IsWhole : Proof.ToolError < other.Proof.ToolError;
}
