using SttLfd.Control;

namespace SttLfd.Workflows;

/// <summary>The start, and the bounds of a robot with no model.</summary>
internal static class TermsOptions
{
    public static OptionGroup<Terms> Group() => new OptionGroup<Terms>()
        .Numbers("--start-error", "E", "How far from the centre the robot may start.", (terms, value) =>
            terms with { StartError = value })
        .Numbers("--start-speed-error", "V", "How far from the centre's its velocity may be then.",
            (terms, value) => terms with { StartSpeedError = value })
        .Numbers("--least-inverse-inertia", "M", "With no model: the least acceleration for a unit of effort, payload included.",
            (terms, value) => terms with { LeastInverseInertia = value })
        .Numbers("--most-inverse-inertia", "M", "With no model: the most acceleration for a unit of effort.",
            (terms, value) => terms with { MostInverseInertia = value })
        .Numbers("--drift", "A", "With no model: the most acceleration from weight, friction and the other axes.",
            (terms, value) => terms with { Drift = value });
}
