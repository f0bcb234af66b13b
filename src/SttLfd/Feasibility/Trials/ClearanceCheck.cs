using System.Collections.Concurrent;
using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>Judges the motions of a check against the robot's scene and against the robot itself.</summary>
internal sealed class ClearanceCheck
{
    // The centre is sampled this often [s], or less often where that would give more than this many samples.
    private const double Period = 0.005;
    private const int MostSamples = 200_000;

    private readonly ConcurrentQueue<SweptClearance> _tried = new();
    private readonly SweptClearance _ofCenter;
    private readonly CancellationToken _cancellation;

    /// <exception cref="InputException">The controller has a scene, which its robot cannot be judged against.</exception>
    public ClearanceCheck(ControllerSpec spec, Reference plan, CancellationToken cancellation, IEnumerable<Run>? inContact = null)
    {
        _cancellation = cancellation;
        Pairs = CollisionPairs.IfKnown(spec.Robot);
        Plan = plan;
        HasContact = inContact is not null;
        _ofCenter = Pairs is null ? SweptClearance.None : ClearanceSweep.Of(Pairs, Sampled(plan), cancellation);
        _tried.Enqueue(_ofCenter);
        inContact?.ToList().ForEach(Add);
        if (spec.Scene is not null && RobotShapes.MayHaveHand(spec.Robot))
        {
            CollisionPairs withHand = CollisionPairs.IfKnown(spec.Robot with { Hand = true })!;
            string remedy = $"Say what is on the flange: {Verb.Tune.With(Param.Shape)} hand, {Param.Shape:F} "
                + $"or {Param.Shape} none.";
            DoubtOfHand = ClearanceSweep.Of(withHand, Sampled(plan), cancellation).Hit is not { } hit ? null : new(
                $"It is not known what is on the flange. With the Franka Hand on it, {hit.AsHit}.",
                [new(RemedyKind.Other, [], remedy)]);
        }
    }

    /// <summary>Null where the robot's shapes are not known.</summary>
    public CollisionPairs? Pairs { get; }

    /// <summary>For a built-in FR3 of which nobody said whether it has its hand: where that would hit; else null.</summary>
    public Reason? DoubtOfHand { get; }

    /// <summary>The centre that the run is planned to follow.</summary>
    public Reference Plan { get; }

    /// <summary>Whether it has trials of contact, in which the tool leaves the poses that a proof is about.</summary>
    public bool HasContact { get; }

    /// <summary>The worst of the centre and of the trials.</summary>
    public SweptClearance Tried => SweptClearance.Worst(_tried);

    /// <summary>Judges a trial. Any thread may call it.</summary>
    public void Add(Run run)
    {
        if (Pairs is not null)
        {
            _tried.Enqueue(ClearanceSweep.Below(_ofCenter, Pairs, run.Motion(), _cancellation));
        }
    }

    /// <summary>What holds for every motion within some boxes, for a robot whose shapes are known.</summary>
    public SweptClearance Over(IEnumerable<JointCell> cells) =>
        ClearanceSweep.Of(Pairs!, new BoxedMotion([.. cells]), _cancellation);

    private static SampledMotion Sampled(Reference reference)
    {
        double duration = reference.End - reference.Start;
        int steps = (int)Math.Clamp(duration / Period, 1, MostSamples), axes = reference.Tube.Axes;
        double Time(int step) => reference.Start + duration * step / steps;
        double[] states = new double[(steps + 1) * 2 * axes];
        var point = new TubePoint(axes);
        for (int step = 0; step <= steps; step++)
        {
            reference.Evaluate(Time(step), point);
            point.Center.CopyTo(states, 2 * step * axes);
            point.Velocity.CopyTo(states, (2 * step + 1) * axes);
        }

        return new SampledMotion(
            steps + 1, duration / steps, step => states.AsSpan(2 * step * axes, axes),
            step => states.AsSpan((2 * step + 1) * axes, axes), Time);
    }
}
