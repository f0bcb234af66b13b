using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Feasibility;

/// <summary>Finds changes that would improve a verdict. Each one that it gives was made, tuned for, and checked.</summary>
internal sealed class RemedySearch(CheckFindings found, Action<double> progress, CancellationToken cancellation)
{
    // Each kind of change has this many sizes. The first that is tried leaves a fraction of the limits for feedback.
    private const int Sizes = 20, Samples = 400;
    private const double Room = 0.06, ProofRoom = 0.3;

    private readonly ControllerSpec _spec = found.Assumed.Spec;
    private readonly CheckOptions _options = found.Assumed.Plan is { HasLeadIn: true } plan
        ? found.Assumed.Options with { Plan = null, From = [.. plan.At(plan.Start).Center] }
        : found.Assumed.Options;

    /// <summary>Changes after which every trial passes.</summary>
    public List<Remedy> ForTrials()
    {
        if (found.Misbound is not null)
        {
            return [];
        }

        if (Passes(_spec, afresh: true))
        {
            return [new(RemedyKind.Retune, [],
                $"Tune the tube again, with no gain set by hand and without {Param.Gentle}. "
                + "Tuning this controller would keep both.")];
        }

        bool demands = !found.Demands.Effort.Holds || !found.Demands.Speed.Holds || found.Demands.Overloaded;
        Func<int, Change?>[] kinds = demands ? [MoreEffort, Slower, LessPayload, LessDisturbance]
            : [Wider, MoreEffort, Slower, LessPayload, LessDisturbance, QuickerLoop];
        List<Remedy> remedies = [];
        for (int kind = 0; kind < kinds.Length && remedies.Count < 3 && found.Demands.Position.Holds; kind++)
        {
            remedies.AddRange(Tried(kinds[kind], Room, [0, 2, 5, 10]).Where(change => Passes(change.Spec)).Take(1)
                .Select(change => change.Remedy));
            progress((kind + 1.0) / kinds.Length);
        }

        return remedies;
    }

    /// <summary>
    /// Changes after which tuning finds gains that can be certified. A proof for an arm is slow, so few are tried.
    /// It reads nothing of the check's trials, which may still be running.
    /// </summary>
    public List<Remedy> ForProof()
    {
        bool arm = _spec.Robot.Chain is not null;
        string certify = _spec.Terms.AsksForProof ? $"{Param.Certify} and the same terms as here" : $"{Param.Certify}";
        int attempts = arm ? 4 : int.MaxValue;
        if (HasRoom(_spec, ProofRoom / 2) && attempts-- > 0 && IsCertified(_spec, afresh: true))
        {
            return [new(RemedyKind.Retune, [],
                $"Tune the tube again with {certify}, and no gain set by hand: there are gains that can be certified.")];
        }

        // An arm gets few attempts, so it spends one on more effort only if that is what it lacks.
        bool weak = !arm || found.Demands.Effort.Least.Share < 2 * ProofRoom;
        Change? Lighter(int size) => arm && size == Sizes - 1 ? null : LessPayload(size);
        Func<int, Change?>[] kinds = [weak ? MoreEffortEverywhere : _ => null, LessDisturbance, Lighter, Wider, Slower];

        // A heavy load takes many times as long to prove. That is worth it for one who has asked for a proof.
        bool asked = _spec.Choice?.Certify ?? (_spec.Terms.AsksForProof || _spec.Disturbance.Max() > 0);
        if (arm && !asked && Certificate.PartsOf(found.Assumed) > 2)
        {
            kinds = [Lighter, kinds[0], Wider, Slower];
        }

        List<Remedy> remedies = [];
        for (int kind = 0; kind < kinds.Length && remedies.Count < (arm ? 1 : 3) && attempts > 0; kind++)
        {
            remedies.AddRange(Tried(kinds[kind], ProofRoom, arm ? [12] : [0, 2, 5, 10])
                .Where(change => attempts-- > 0 && IsCertified(change.Spec)).Take(1)
                .Select(change => change.Remedy)
                .Select(remedy =>
                    new Remedy(remedy.Kind, remedy.Figures, $"{remedy.Sentence[..^1]}; give {Verb.Tune} {certify} too.")));
            progress((kind + 1.0) / kinds.Length);
        }

        return remedies;
    }

    private static double Up(double value) => Rounded(value, Math.Ceiling);

    private static double Less(double value, int size) => Rounded(value * (Sizes - 1 - size) / Sizes, Math.Floor);

    private static double Growth(int size) => Math.Pow(1.2, size + 1);

    /// <summary>Tuning a controller keeps what was set by hand. Tuning its tube afresh does not.</summary>
    private static TuneOptions Wishes(ControllerSpec spec, bool afresh) =>
        Tuner.WishesOf(spec) with { Earlier = afresh ? null : spec };

    private ControllerSpec Retuned(ControllerSpec spec, bool afresh = false) =>
        Tuner.Tune(spec.Tube, spec.Robot, Wishes(spec, afresh), null, cancellation).Spec;

    private bool HasRoom(ControllerSpec spec, double room)
    {
        // What a servo may accelerate by is a gain, which follows from the effort and the load.
        var demands = new CenterDemands(found.Assumed.TakesEffort ? spec : Retuned(spec), Samples);
        return demands.Effort.Least.Share >= room && demands.Speed.Least.Share >= Room
            && (demands.Rated?.Least.Share ?? 1) >= Room;
    }

    /// <summary>Changes of one kind, at some sizes beyond the least that leaves room within the limits.</summary>
    private IEnumerable<Change> Tried(Func<int, Change?> kind, double room, int[] beyond)
    {
        Change[] changes =
            [.. Enumerable.Range(0, Sizes).Select(kind).OfType<Change>().DistinctBy(change => change.Remedy.Sentence)];
        if (changes.Length == 0 || !HasRoom(changes[^1].Spec, room))
        {
            return [];
        }

        int least = changes.Length - 1;
        for (int low = 0; low < least;)
        {
            cancellation.ThrowIfCancellationRequested();
            int middle = (low + least) / 2;
            if (HasRoom(changes[middle].Spec, room))
            {
                least = middle;
            }
            else
            {
                low = middle + 1;
            }
        }

        return beyond.Select(more => Math.Min(least + more, changes.Length - 1)).Distinct().Select(size => changes[size]);
    }

    // The usual gains are tried. Where tuning prefers others it has proved them, so that they pass too.
    private bool Passes(ControllerSpec changed, bool afresh = false) =>
        Passes(new Assumptions(Retuned(changed, afresh), _options), found.Trials.Failed.IsEmpty ? [] : [found.Trials.Worst]);

    // A trial that failed before turns most changes down quickly.
    private bool Passes(Assumptions assumed, TrialPlan[] first) =>
        IsWithinRatings(assumed.Spec)
        && (first.Length == 0 || Trials.Of(assumed, first, cancellation).Failed.IsEmpty)
        && Trials.Run(assumed, null, cancellation).Failed.IsEmpty;

    /// <summary>Tuning proves a run from the centre. The check may be of another start, and has more to pass.</summary>
    private bool IsCertified(ControllerSpec changed, bool afresh = false)
    {
        TuneOptions wishes = Wishes(changed, afresh) with { Certify = true, AnyProof = true };
        TuneResult tuned = Tuner.Tune(changed.Tube, changed.Robot, wishes, null, cancellation);
        var assumed = new Assumptions(tuned.Spec, _options);
        Certificate? proof = tuned.Proof is not null && assumed.Plan.HasLeadIn
            ? Certificate.Prove(assumed, null, cancellation) : tuned.Proof;
        return proof is { Holds: true } && !(proof.ToolError > tuned.Spec.Terms.Tolerance)
            && (proof.CoversHold ? IsWithinRatings(assumed.Spec) : Passes(assumed, []))
            && Trials.WithLeadIn(assumed, cancellation).Trial is not { Failed.IsEmpty: false };
    }

    private static bool IsWithinRatings(ControllerSpec spec) =>
        !new CenterDemands(spec).Overloaded && new MotionDemands(spec).Hold;

    /// <summary>Every axis gets the same multiple of what it needs.</summary>
    private Change? MoreEffort(int size)
    {
        Condition needs = found.Demands.Effort;
        return MoreEffort(axis =>
            Growth(size) / 1.1 * (1 - needs.Margins[axis].Share) / Math.Clamp(1 - needs.Least.Share, 1e-9, 1));
    }

    private Change? MoreEffortEverywhere(int size) => MoreEffort(_ => Growth(size));

    /// <summary>No axis gets less than it has, or more than its joint is rated for.</summary>
    private Change? MoreEffort(Func<int, double> factor)
    {
        Robot robot = _spec.Robot;
        ImmutableArray<double> limits = [.. robot.EffortLimit.Select((limit, axis) => Math.Max(limit, Math.Min(
            robot.Chain?.Joints[axis].EffortLimit ?? double.PositiveInfinity,
            Up(factor(axis) * _spec.Gains.Effort[axis]))))];
        ImmutableArray<double> gain =
            [.. limits.Select((limit, axis) => limit > robot.EffortLimit[axis] ? limit : _spec.Gains.Effort[axis])];
        string wall =
            _spec.Choice?.ByHand.Contains(AxisGain.Effort) == true ? $" {Param.WallEffort.Is(PerAxis(gain, Exact))}" : "";
        return limits.SequenceEqual(robot.EffortLimit) ? null : new(
            new(RemedyKind.EffortLimit, limits,
                $"If the robot can give it, tune again with {Param.EffortLimit.Is(PerAxis(limits, Exact))}{wall}."),
            _spec.With(robot: robot with { EffortLimit = limits }, gains: _spec.Gains with { Effort = gain }));
    }

    private Change? Slower(int size)
    {
        const double MostSteps = 200_000;
        Tube tube = _spec.Tube;
        double factor = Up(Growth(size));
        return factor > 2 && factor * tube.Duration * _spec.Robot.ControlRate > MostSteps ? null : new(
            new(RemedyKind.Slower, [factor],
                $"Take {Exact(factor)} times as long ({Brief(factor * tube.Duration)} s), or let {Verb.Retime} slow only " +
                "the parts that need it, and tune again."),
            () => _spec.With(tube.With("", timing: tube.Timing.Stretched(factor))));
    }

    private Change? LessPayload(int size)
    {
        double payload = Less(_spec.Payload, size);
        return _spec.Payload == 0 || found.Assumed.HasBounds ? null : new(
            new(RemedyKind.Payload, [payload], $"Carry less, and tune again with {Param.Payload.Is(Exact(payload))}."),
            _spec.With(payload: payload));
    }

    private Change? LessDisturbance(int size)
    {
        ImmutableArray<double> bounds = [.. _spec.Disturbance.Select(bound => Less(bound, size))];
        return _spec.Disturbance.Max() == 0 ? null : new(
            new(RemedyKind.Disturbance, bounds,
                $"Keep the disturbance down, and tune again with {Param.Disturbance.Is(PerAxis(bounds, Exact))}."),
            _spec.With(disturbance: bounds));
    }

    private Change? Wider(int size)
    {
        ImmutableArray<double> lambda = [.. _spec.Tube.Lambda.Select(value => Up(value * Growth(size)))];
        return new(
            new(RemedyKind.Lambda, lambda,
                $"If the task allows a wider tube, learn with {Param.Lambda.Is(PerAxis(lambda, Exact))} and tune again."),
            () => _spec.With(_spec.Tube.WithLambda(lambda)));
    }

    private Change? QuickerLoop(int size)
    {
        double rate = Up(_spec.Robot.ControlRate * Growth(size));
        return rate > 4000 ? null : new(
            new(RemedyKind.ControlRate,
                [rate], $"If the robot can keep it up, tune again with {Param.ControlRate.Is(Exact(rate))}."),
            _spec.With(robot: _spec.Robot with { ControlRate = rate }));
    }

    /// <summary>
    /// A remedy, and the controller with it applied but not yet tuned again. A changed tube is made only when it is needed.
    /// </summary>
    private sealed class Change(Remedy remedy, Func<ControllerSpec> make)
    {
        private readonly Lazy<ControllerSpec> _spec = new(make);

        public Change(Remedy remedy, ControllerSpec spec)
            : this(remedy, () => spec)
        {
        }

        public Remedy Remedy => remedy;

        public ControllerSpec Spec => _spec.Value;
    }
}
