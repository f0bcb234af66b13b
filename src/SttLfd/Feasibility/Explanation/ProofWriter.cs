using SttLfd.Control;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Feasibility;

/// <summary>Puts into words what a certificate proves, and where one breaks down. A bound is only ever rounded up.</summary>
internal static class ProofWriter
{
    /// <summary>A proved distance [m], in millimetres.</summary>
    public static string Millimetres(double bound) => $"{Up(1000 * bound)} mm";

    /// <summary>What is proved, up to the loads that it is proved for.</summary>
    public static string Claim(Assumptions assumed, Certificate proof)
    {
        string widths = $"within {Up(proof[ProofGoal.Tube].Needed.Max())} half-widths of the centre{Limits(assumed, proof)}";
        string when = proof.CoversHold ? "along the tube and in the hold after it" : "until the tube's end";
        when = assumed.Plan.HasLeadIn ? "in the lead-in, " + when : when;
        return proof is { ToolError: { } error, ToolSpeed: { } speed }
            ? $"Proved to keep the {(assumed.Spec.Robot.IsBase ? "base" : "tool")} within {Millimetres(error)} of the taught " +
                $"path along the tube, and below {Up(speed)} m/s. The robot stays {widths} {when}"
            : $"Proved to stay {widths} {when}";
    }

    /// <summary>The sentence of the scope on what a certificate covers.</summary>
    public static string Coverage(Assumptions assumed, Certificate proof)
    {
        const string Never = "a stop, a change of pace, a late or lost command, or contact beyond the disturbance.";
        if (assumed.Plan.HasLeadIn)
        {
            return "The proof covers every instant of the lead-in, the tube and the hold, however long. "
                + $"It does not cover {Never}";
        }

        string leadIn = $"a run with a lead-in, as a real one has (give its start with {Param.From})";
        return proof.FailedHold is { } hold
            ? $"The proof covers every instant from 0 to {Brief(assumed.Plan.End)} s. It does not cover the hold after that, " +
                $"which was only simulated: {Cause(assumed.Spec, claim => hold[claim])}. Nor does it cover {leadIn}, {Never}"
            : $"The proof covers every instant of the tube and the hold, however long. It does not cover {leadIn}, {Never}";
    }

    /// <summary>Where and why a proof fails.</summary>
    public static string Breakdown(Assumptions assumed, Certificate proof)
    {
        string when = proof.FailsAt switch
        {
            < 0 => $"{Brief(proof.FailsAt - assumed.Plan.Start)} s into the lead-in",
            double time when time >= assumed.Plan.End => "in the hold after the tube's end",
            double time => $"at {Brief(time)} s",
        };
        return $"The proof breaks down {when}: {Cause(assumed.Spec, claim => proof[claim])}.";
    }

    public static string Up(double bound) => Exact(Rounded(bound, Math.Ceiling));

    private static string Cause(ControllerSpec spec, Func<ProofGoal, WorstMargins> margins)
    {
        (ProofGoal claim, Margin least) =
            Enum.GetValues<ProofGoal>().Select(claim => (claim, margins(claim).As("", "").Least)).MinBy(pair => pair.Least.Share);
        string name = spec.Tube.Space.IndexOf(least.Axis) is >= 0 and int axis ? spec.Tube.LabelOf(axis, spec.Robot) : least.Axis;
        return least.Share >= 0 ? "its bounds do not settle"
            : $"for '{name}' it cannot bound {claim.Describe().What} (at least {Brief(least.Needed)} of {Brief(least.Allowed)})";
    }

    /// <summary>The limits that are known, and that the proof is about.</summary>
    private static string Limits(Assumptions assumed, Certificate proof) => ((string?[])
    [
        proof[ProofGoal.Position].Applies ? "position" : null,
        assumed.Spec.Robot.SpeedLimit.Any(double.IsFinite) ? "speed" : null,
        assumed.TakesEffort ? "effort" : null,
    ]).OfType<string>().ToArray() switch
    {
        [] => "",
        [string only] => $" and within the {only} limits",
        [.. var first, string last] => $" and within the {string.Join(", ", first)} and {last} limits",
    };
}
