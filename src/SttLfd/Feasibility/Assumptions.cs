using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>
/// The plants, disturbances and starts that a verdict is about. A <em>load</em> from 0 to 1 runs from the lightest plant to the
/// heaviest, and from the quickest servo to the slowest.
/// </summary>
internal sealed class Assumptions
{
    // By default, a start may be so far off that the law answers with this fraction of its effort, and that of a step's change
    // in it.
    private const double StartFraction = 0.05, StartRateFraction = 0.4;

    // A lead-in is planned from one reading, and begun at another that may differ by twice the noise and is itself off by once.
    private const double StartNoises = 3;

    public Assumptions(ControllerSpec spec, CheckOptions? options = null)
    {
        Spec = spec;
        Options = options ?? new CheckOptions();
        Robot robot = spec.Robot;
        Gains gains = spec.Gains;
        Terms terms = spec.Terms;
        Plan = PlanOf(spec, Options);
        TubePoint start = Start = Plan.At(Plan.Start);
        double slope = Psi.Slope(gains.Psi);
        ImmutableArray<double> Each(Func<int, double> figure) => [.. Enumerable.Range(0, robot.Axes).Select(figure)];
        double Fraction(int axis) =>
            Math.Min(StartFraction, StartRateFraction * robot.EffortRateLimit * robot.Period / gains.Effort[axis]);
        double Speed(int axis) => TakesEffort
            ? Math.Min(Fraction(axis) * gains.FunnelStart[axis] / slope, StartFraction * robot.SpeedLimit[axis])
            : StartFraction * gains.ReturnSpeed[axis];
        StartError = !terms.StartError.IsEmpty ? terms.StartError : Each(axis => start.HalfWidth[axis] * Math.Min(
            StartFraction, Speed(axis) / (slope * gains.SharpnessAt(axis, start.HalfWidth[axis]) * gains.ReturnSpeed[axis])));
        StartSpeedError = !terms.StartSpeedError.IsEmpty ? terms.StartSpeedError
            : Each(axis => Speed(axis) + (Plan.HasLeadIn ? 0 : Math.Abs(start.Velocity[axis])));
        if (Plan.HasLeadIn)
        {
            StartError = Each(axis => Math.Max(StartError[axis], StartNoises * PositionNoise));
            StartSpeedError = Each(axis => Math.Max(StartSpeedError[axis], StartNoises * VelocityNoise));
        }

        Disturbance = HasBounds
            ? Each(axis => spec.Disturbance[axis] + Drift[axis] / LeastInverseInertia[axis]) : spec.Disturbance;
    }

    public ControllerSpec Spec { get; }

    public CheckOptions Options { get; }

    /// <summary>What the run follows.</summary>
    public Reference Plan { get; }

    /// <summary>Its first instant.</summary>
    public TubePoint Start { get; }

    public LoadRange Loads => field ??= new(
        Spec.Payload, Vec3.From(Spec.Terms.PayloadCenter.AsSpan()), Spec.Terms.PayloadRadius, Spec.Terms.MassError, Windows());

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

    /// <summary>Why the proof does not apply, with what would make it apply; null if it does.</summary>
    public (string Cause, string Remedy)? Gap => Options.Gap ?? Certificate.Gap(Spec);

    /// <summary>Whether the proof applies, or would with other gains.</summary>
    public bool MayBeProved => Options.Gap is null && Certificate.MayApply(Spec);

    /// <summary>Whether the lead-in has too many steps to be tried or proved unasked.</summary>
    public bool HasLongLeadIn => Plan.LeadInDuration * Spec.Robot.ControlRate > 200_000;

    public bool TakesEffort => Spec.Robot.Command == CommandKind.Effort;

    /// <summary>Whether the lightest plant and the heaviest differ.</summary>
    public bool LoadVaries => HasBounds ? !LeastInverseInertia.SequenceEqual(MostInverseInertia) : Spec.Payload > 0;

    public double PositionNoise => Robot.NoiseBound * Spec.Robot.PositionNoise;

    public double VelocityNoise => Robot.NoiseBound * Spec.Robot.VelocityNoise;

    /// <summary>The robot and the payload of the plant at a load.</summary>
    public (Robot Robot, double Payload) PlantAt(double load)
    {
        Robot robot = Spec.Terms.ServoLagRange is [double quickest, double slowest]
            ? Spec.Robot with { ServoLag = quickest * Math.Pow(slowest / quickest, load) } : Spec.Robot;
        if (!HasBounds)
        {
            return (robot, load * Spec.Payload);
        }

        double Inertia(double most, double least) => double.Lerp(1 / most, 1 / least, load);
        return (robot with { Inertia = [.. MostInverseInertia.Zip(LeastInverseInertia, Inertia)] }, 0);
    }

    /// <summary>What the plant at a load carries, with links that are as much too heavy or too light.</summary>
    public Load LoadAt(double load) => HasBounds ? new(0) : Loads.At(load, Spec.Robot.Axes);

    public Mechanics MechanicsAt(double load) => new(PlantAt(load).Robot, LoadAt(load));

    /// <summary>The same with the links as they are described.</summary>
    public Mechanics NominalAt(double load) => new(PlantAt(load).Robot, LoadAt(load) with { LinkFactors = [] });

    /// <summary>The same with a lead-in from twenty half-widths away, or 0.2 if that is less.</summary>
    /// <exception cref="InputException">No lead-in can be planned from there.</exception>
    public Assumptions WithUsualLeadIn()
    {
        TubePoint first = Spec.JointTube.At(0);
        double Inward(int axis) => Spec.Robot.Chain?.Joints[axis] is { } joint
            && joint.Upper - first.Center[axis] < first.Center[axis] - joint.Lower ? -1 : 1;
        ImmutableArray<double> start =
            [.. first.Center.Select((center, axis) => center + Inward(axis) * Math.Min(20 * first.HalfWidth[axis], 0.2))];
        return new(Spec, Options with { From = start, Plan = null });
    }

    /// <summary>The inertia of each axis of a robot without a chain, over some loads.</summary>
    public Interval[] Inertias(Interval loads)
    {
        double[] light = MechanicsAt(loads.Low).Mass;
        double[] heavy = MechanicsAt(loads.High).Mass;
        int axes = Spec.Robot.Axes;
        return [.. Enumerable.Range(0, axes).Select(axis => new Interval(light[axis * (axes + 1)], heavy[axis * (axes + 1)]))];
    }

    /// <summary>When the load may change: about the stated times, or else while the tool is where its gripper switches.</summary>
    private ImmutableArray<Interval> Windows()
    {
        PhaseMap clock = Spec.Tube.Timing;
        IEnumerable<Interval> spans = Spec.Terms.PayloadChanges.IsEmpty && Spec.Payload > 0
            ? Grasps.Of(Spec.Tube).Select(grasp => new Interval(clock.TimeOf(grasp.From), clock.TimeOf(grasp.To)))
            : Spec.Terms.PayloadChanges.Select(time => (Interval)time);
        return [.. spans.Select(span => span.Widened(Terms.ChangeWindow))];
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
