using SttLfd.Control;

namespace SttLfd.Workflows;

/// <summary>The tolerance, what is known of the load and the robot, the start, and the bounds of a robot with no model.</summary>
internal static class TermsOptions
{
    public static OptionGroup<Terms> Group() => new OptionGroup<Terms>()
        .Number("--tolerance", "MM", "How far the tool may be from the taught path, in millimetres. A proof must keep it.",
            (terms, value) => terms with { Tolerance = Require.Limit(value, $"The tolerance ({Param.Tolerance})") / 1000 })
        .Numbers("--payload-center", "X,Y,Z", "Where the payload is, from the tool point and along the tool's axes [m].",
            (terms, value) => terms with { PayloadCenter = value })
        .Number("--payload-radius", "R", "How far from that point its centre of mass may be [m]. Default: 0.",
            (terms, value) => terms with { PayloadRadius = value })
        .Numbers(
            "--payload-changes", "T1,T2", "When it is picked up or put down, within 0.5 s. Default: at a gripper's switches.",
            (terms, value) => terms with { PayloadChanges = value })
        .Number("--mass-error", "F", "The fraction by which each link's mass may be wrong, such as 0.03.",
            (terms, value) => terms with { MassError = value })
        .Numbers("--servo-lag-range", "LEAST,MOST", "What a servo's lag may really be [s].",
            (terms, value) => terms with { ServoLagRange = value })
        .Numbers("--start-error", "E", "How far from the centre the robot may start.", (terms, value) =>
            terms with { StartError = value })
        .Numbers("--start-speed-error", "V", "How far its velocity at the start may be from the centre's.",
            (terms, value) => terms with { StartSpeedError = value })
        .Numbers("--least-inverse-inertia", "M", "With no model: the lowest acceleration per unit of effort, payload included.",
            (terms, value) => terms with { LeastInverseInertia = value })
        .Numbers("--most-inverse-inertia", "M", "With no model: the highest acceleration per unit of effort.",
            (terms, value) => terms with { MostInverseInertia = value })
        .Numbers("--drift", "A", "With no model: the largest acceleration from weight, friction and the other axes.",
            (terms, value) => terms with { Drift = value });
}
