using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>How the other joints of an arm are pushed while one is attacked.</summary>
internal enum PushMode
{
    /// <summary>The way that accelerates it most at once, by the signs of M⁻¹.</summary>
    Light,

    /// <summary>The way that puts most momentum behind it, by the signs of M. That swing is slow, and least damped.</summary>
    Heavy,
}

/// <summary>Turns a trial's plan into a run of the real controller on the simulated robot.</summary>
internal sealed class TrialRunner(Assumptions assumed)
{
    // Long enough for a loop of any rate to settle after the tube's end.
    public const int HoldSteps = 300;

    public Assumptions Assumed => assumed;

    /// <summary>
    /// About how long each axis takes to answer a push, with the heaviest load and where its tube is narrowest [s]. Half a swing
    /// at its resonance takes two or three times as long.
    /// </summary>
    public double[] ResponseTimes { get; } = ResponseTimesOf(assumed);

    /// <summary>Whether an effort on one axis moves the others.</summary>
    public bool IsCoupled => assumed.TakesEffort && assumed.Spec.Robot is { Chain: not null, Axes: > 1 };

    /// <summary>A fixed or seeded plan. On an arm, one of them swings its slowest joint with the whole arm behind it.</summary>
    public TrialPlan Numbered(int number)
    {
        TrialPlan plan = TrialPlan.Numbered(number, assumed.Spec.Robot.Axes, assumed.Options.Seed);
        int slowest = Array.IndexOf(ResponseTimes, ResponseTimes.Max());
        return number == TrialPlan.Resonant && IsCoupled
            ? Led(plan with { Load = 1 }, new(SignStrategy.Pump, slowest), PushMode.Heavy, assumed.Spec.Tube.Duration / 2) : plan;
    }

    /// <summary>A plan in which every disturbance is one wave or its opposite, by the arm's inertia at a time [s].</summary>
    public TrialPlan Led(TrialPlan plan, SignPattern wave, PushMode mode, double time)
    {
        double[] signs = new double[plan.Axes * plan.Axes];
        if (IsCoupled)
        {
            Mechanics mechanics = assumed.MechanicsAt(plan.Load);
            TubePoint at = assumed.Spec.JointTube.At(time);
            mechanics.Evaluate(at.Center, at.Velocity);
            mechanics.InvertMass(signs);
            signs = mode == PushMode.Heavy ? mechanics.Mass : signs;
        }

        return plan.Pushing(axis => signs[wave.Axis * plan.Axes + axis] < 0 ? wave.Turned(Math.PI) : wave);
    }

    /// <summary>The whole run, with any lead-in.</summary>
    /// <param name="plan">What it meets.</param>
    /// <param name="cancellation">Ends the run with an exception.</param>
    /// <param name="progress">Receives the fraction of a long run that is done.</param>
    /// <param name="watch">Is shown the run stretch by stretch, which then keeps no steps.</param>
    public Run Run(TrialPlan plan, CancellationToken cancellation, Action<double>? progress = null, Action<Run>? watch = null)
    {
        ControllerSpec spec = assumed.Spec;
        Reference reference = assumed.Plan;
        TubePoint start = reference.At(reference.Start);
        (Robot robot, double payload) = assumed.PlantAt(plan.Load * plan.Overload);
        var scenario = new Scenario
        {
            Payload = payload,
            Load = LoadOf(plan),
            Start = reference.HasLeadIn ? [.. start.Center] : [],
            LeadIn = reference.HasLeadIn,
            Seed = plan.Seed,
            Hold = HoldSteps * spec.Robot.Period,
            Frictionless = !plan.Friction,
            Disturbance = plan.Waves[0].Tactic == SignStrategy.Noise ? Adversary.DisturbanceAt(assumed, plan.Load) : [0],
            Extra = () => new Adversary(assumed, plan, ResponseTimes) { Reference = reference },
            Attack = TrialDescription.Attack(this, plan),
        };
        IPlant plant = AtCorner(Plants.For(spec.Tube, robot, scenario), plan);
        var controller = new Controller(spec);
        if (reference.HasLeadIn)
        {
            controller.Follow(reference);
            plant = new DisplacedPlant(plant, new double[plan.Axes], start.Velocity);
        }

        return ClosedLoop.Run(spec.Tube, spec.Robot, scenario, controller, plant, cancellation, progress, watch);
    }

    /// <summary>Only a start that the user declared is tried.</summary>
    public IPlant AtCorner(IPlant plant, TrialPlan plan)
    {
        double[] Corner(ImmutableArray<double> declared, int first) =>
            [.. Enumerable.Range(0, plan.Axes).Select(axis => declared.IsEmpty ? 0 : plan.Corner[first + axis] * declared[axis])];
        Terms terms = assumed.Spec.Terms;
        return new DisplacedPlant(plant, Corner(terms.StartError, 0), Corner(terms.StartSpeedError, plan.Axes));
    }

    /// <summary>The load lies on the edge of its ball, and is picked up and put down in the middle of each window.</summary>
    private Load LoadOf(TrialPlan plan)
    {
        var random = new SeededRandom(plan.Seed, -2);
        Load load = assumed.LoadAt(plan.Load * plan.Overload);
        Vec3 outward = new Vec3(random.Normal(), random.Normal(), random.Normal()).Normalized();
        return (load with { Offset = load.Offset + assumed.Loads.Radius * outward })
            .Handled(assumed.Loads.Windows.Select(window => window.Middle - assumed.Plan.Start), heldAtFirst: plan.Seed % 2 == 0);
    }

    private static double[] ResponseTimesOf(Assumptions assumed)
    {
        ControllerSpec spec = assumed.Spec;
        Mechanics heavy = assumed.MechanicsAt(1);
        TubePoint middle = spec.JointTube.At(spec.Tube.Duration / 2);
        heavy.Evaluate(middle.Center, middle.Velocity);
        return [.. Stiffness.Bandwidths(spec.Gains, spec.JointTube).Select((bandwidth, axis) =>
        {
            double outer = 1 / bandwidth.Most, inner = spec.Robot.LoopLag + (assumed.TakesEffort
                ? heavy.Mass[axis * (heavy.Axes + 1)] / Stiffness.Damping(spec.Gains, axis) : spec.Robot.ServoLag);
            return outer + Math.Sqrt(outer * inner);
        })];
    }
}
