using SttLfd.Control;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>
/// The checks before motion: the verdict on the run that a controller has begun, from where the robot stands, and the reasons
/// not to let it drive a real robot.
/// </summary>
public sealed class Preflight
{
    private readonly Assumptions _assumed;

    private Preflight(Assumptions assumed, Verdict verdict)
    {
        _assumed = assumed;
        Verdict = verdict;
        Objections = [.. PreflightChecks.ToController(assumed.Spec, verdict)];
    }

    /// <summary>What can be promised of this run, its lead-in included.</summary>
    public Verdict Verdict { get; }

    /// <summary>Reasons not to run, each with its fix; empty if there are none.</summary>
    public ImmutableArray<string> Objections { get; }

    /// <summary>Judges the run that a controller has begun. It takes seconds, and leaves the controller alone.</summary>
    /// <exception cref="InputException">It has not been begun, or the robot's description has no inertias.</exception>
    public static Preflight Check(Controller controller, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(controller);
        if (!controller.Reference.HasLeadIn)
        {
            throw new InputException("A run is checked from where the robot stands. Begin it from the measured state first.");
        }

        var options = new CheckOptions { Plan = controller.Reference, FindRemedies = false };
        Verdict verdict = Checker.Check(controller.Spec, options, cancellation: cancellation);
        if (!controller.IsAsTuned)
        {
            verdict.LeaveUnproved("It has a speed override, moving obstacles, a corrected object or a load learned earlier.");
        }

        return new Preflight(new Assumptions(controller.Spec, options), verdict);
    }

    /// <summary>
    /// Begins the very run that was judged, if the robot is still where it starts. A check takes seconds, so call this with a
    /// fresh state just before the first step.
    /// </summary>
    /// <returns>False, with nothing changed, if the robot has moved or the controller is another.</returns>
    public bool TryBegin(Controller controller, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        ArgumentNullException.ThrowIfNull(controller);
        TubePoint start = _assumed.Plan.At(_assumed.Plan.Start);
        if (!ReferenceEquals(controller.Spec, _assumed.Spec) || (Verdict.Kind == VerdictKind.Certified && !controller.IsAsTuned)
            || !IsNear(position, start.Center, _assumed.StartError, _assumed.PositionNoise)
            || !IsNear(velocity, start.Velocity, _assumed.StartSpeedError, _assumed.VelocityNoise))
        {
            return false;
        }

        controller.Follow(_assumed.Plan);
        return true;
    }

    /// <summary>Whether a controller's run is the one that was judged.</summary>
    internal bool IsAbout(Controller controller) => controller.Reference == _assumed.Plan;

    /// <summary>Two readings of a robot that has not moved differ by up to twice the noise.</summary>
    private static bool IsNear(ReadOnlySpan<double> values, double[] judged, ImmutableArray<double> allowed, double noise)
    {
        bool near = values.Length == judged.Length;
        for (int axis = 0; axis < judged.Length && near; axis++)
        {
            near = Math.Abs(values[axis] - judged[axis]) <= Math.Max(allowed[axis] - noise, 2 * noise);
        }

        return near;
    }
}
