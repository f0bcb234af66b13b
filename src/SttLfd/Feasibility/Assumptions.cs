using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>
/// The plants, disturbances and starts that a verdict is about. A <em>load</em> from 0 to 1 runs from the lightest plant to the
/// heaviest.
/// </summary>
internal sealed class Assumptions
{
    // Unless told, a start may be so far off that the law answers with this share of its effort, and that of a step's change in
    // it.
    private const double StartShare = 0.05, StartRateShare = 0.4;

    public Assumptions(ControllerSpec spec, CheckOptions? options = null)
    {
        Spec = spec;
        Options = options ?? new CheckOptions();
        Robot robot = spec.Robot;
        Gains gains = spec.Gains;
        Terms terms = spec.Terms;
        Plan = PlanOf(spec, Options);
        TubePoint start = Plan.At(Plan.Start);
        double slope = Psi.Slope(gains.Psi);
        ImmutableArray<double> Each(Func<int, double> figure) => [.. Enumerable.Range(0, robot.Axes).Select(figure)];
        double Share(int axis) =>
            Math.Min(StartShare, StartRateShare * robot.EffortRateLimit * robot.Period / gains.Effort[axis]);
        double Speed(int axis) => TakesEffort
            ? Math.Min(Share(axis) * gains.FunnelStart[axis] / slope, StartShare * robot.SpeedLimit[axis])
            : StartShare * gains.ReturnSpeed[axis];
        StartError = !terms.StartError.IsEmpty ? terms.StartError : Each(axis => start.HalfWidth[axis] * Math.Min(
            StartShare, Speed(axis) / (slope * gains.SharpnessAt(axis, start.HalfWidth[axis]) * gains.ReturnSpeed[axis])));
        StartSpeedError = !terms.StartSpeedError.IsEmpty ? terms.StartSpeedError
            : Each(axis => Speed(axis) + (Plan.HasLeadIn ? 0 : Math.Abs(start.Velocity[axis])));
        if (Plan.HasLeadIn)
        {
            // A lead-in is planned from a measurement.
            StartError = Each(axis => Math.Max(StartError[axis], PositionNoise));
            StartSpeedError = Each(axis => Math.Max(StartSpeedError[axis], VelocityNoise));
        }

        Disturbance = HasBounds
            ? Each(axis => spec.Disturbance[axis] + Drift[axis] / LeastInverseInertia[axis]) : spec.Disturbance;
    }

    public ControllerSpec Spec { get; }

    public CheckOptions Options { get; }

    /// <summary>What the run follows.</summary>
    public Reference Plan { get; }

    public ImmutableArray<double> LeastInverseInertia => Spec.Terms.LeastInverseInertia;

    public ImmutableArray<double> MostInverseInertia => Spec.Terms.MostInverseInertia;

    public ImmutableArray<double> Drift => Spec.Terms.Drift;

    public ImmutableArray<double> StartError { get; }

    public ImmutableArray<double> StartSpeedError { get; }

    /// <summary>The declared disturbance, and the effort that would cause any drift.</summary>
    public ImmutableArray<double> Disturbance { get; }

    /// <summary>Whether the user's bounds stand in for a model.</summary>
    public bool HasBounds => Spec.Terms.HasBounds;

    /// <summary>Whether all that is known of the robot is a rough inertia, which supports no proof.</summary>
    public bool IsRough => Spec.Robot is { Chain: null, IsBase: false } && !HasBounds;

    public bool TakesEffort => Spec.Robot.Command == CommandKind.Effort;

    /// <summary>Whether the lightest plant and the heaviest differ.</summary>
    public bool LoadVaries => HasBounds ? !LeastInverseInertia.SequenceEqual(MostInverseInertia) : Spec.Payload > 0;

    public double PositionNoise => Robot.NoiseBound * Spec.Robot.PositionNoise;

    public double VelocityNoise => Robot.NoiseBound * Spec.Robot.VelocityNoise;

    /// <summary>The robot and the payload of the plant at a load.</summary>
    public (Robot Robot, double Payload) PlantAt(double load) => HasBounds
        ? (Spec.Robot with
        {
            Inertia =
            [.. MostInverseInertia.Zip(LeastInverseInertia, (most, least) => double.Lerp(1 / most, 1 / least, load))]
        }, 0)
        : (Spec.Robot, load * Spec.Payload);

    public Mechanics MechanicsAt(double load)
    {
        (Robot robot, double payload) = PlantAt(load);
        return new Mechanics(robot, payload);
    }

    /// <summary>The inertia of each axis of a robot without a chain, over some loads.</summary>
    public Interval[] Inertias(Interval loads)
    {
        double[] light = MechanicsAt(loads.Low).Mass;
        double[] heavy = MechanicsAt(loads.High).Mass;
        int axes = Spec.Robot.Axes;
        return [.. Enumerable.Range(0, axes).Select(axis => new Interval(light[axis * (axes + 1)], heavy[axis * (axes + 1)]))];
    }

    /// <exception cref="InputException">The start is not finite, or is past a joint's limit.</exception>
    private static Reference PlanOf(ControllerSpec spec, CheckOptions options)
    {
        if (options is { Plan: null, From.IsDefaultOrEmpty: true })
        {
            return Reference.Of(spec.JointTube);
        }

        ImmutableArray<double> start = options.Plan is { } given ? [.. given.At(given.Start).Center]
            : Require.PerAxis(options.From, spec.Robot.Axes, $"The start ({Param.From})", Require.Finite);
        foreach ((Joint joint, double position) in (spec.Robot.Chain?.Joints ?? []).Zip(start))
        {
            if (position < joint.Lower || position > joint.Upper)
            {
                throw new InputException(
                    $"The start has '{joint.Name}' at {Text.Exact(position)}, past its limits of {Text.Exact(joint.Lower)} to " +
                    $"{Text.Exact(joint.Upper)}. Give the joints in radians and in the robot's order, or move the joint inside.");
            }
        }

        try
        {
            return options.Plan ?? Reference.From(spec, start.AsSpan(), new double[start.Length]);
        }
        catch (InputException)
        {
            // Where no way is clear, the direct one is judged, so that the verdict names what it hits.
            return Reference.From(spec, start.AsSpan(), new double[start.Length], via: []);
        }
    }
}
