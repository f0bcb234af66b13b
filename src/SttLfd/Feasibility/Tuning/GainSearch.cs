using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

/// <summary>Looks among scaled bandwidths for gains that can be certified, and for the softest that hold.</summary>
/// <param name="usual">The controller with the usual gains.</param>
/// <param name="start">Their scaling.</param>
/// <param name="survey">What its robot meets along the tube.</param>
/// <param name="options">The wishes that every candidate keeps to.</param>
/// <param name="progress">Receives each candidate that is judged.</param>
/// <param name="cancellation">Ends the search with an exception.</param>
internal sealed class GainSearch(
    ControllerSpec usual, BandwidthScaling start, TubeExtremes survey, TuneOptions options, IProgress<double>? progress,
    CancellationToken cancellation)
{
    // No proof is tried where the estimate is above this. No bandwidth is scaled by less than the second figure.
    private const double Hopeless = 1.2, Softest = 0.02;

    // The fraction of the tube that gentle gains may use where there is no proof.
    private const double MostInTrials = 0.75;

    // The fraction of the effort's rate limit that uniform gains are first made to use, and the step to a bolder or a safer one.
    private const double UsualRate = 0.72, RateStep = 0.09;

    // A proof pays for every resonance, so uniform gains on an arm keep each joint's damping ratio: usually, if they must be
    // stiffer, and if they must be calmer.
    private const double UsualRatio = 0.53, StiffRatio = 0.4, CalmRatio = 0.65;

    // A lead-in has left no trace so long after the tube's start [s].
    private const double AfterLeadIn = 0.5;

    private readonly BandwidthScaling _none = BandwidthScaling.None(usual.Robot.Axes);

    // A line's slope does not change with the error, which is what a proof loses most by.
    private readonly TuneOptions _straight = options with { Psi = options.Psi ?? PsiShape.Line };

    private int _made;
    private Certificate? _last;
    private (ProvedGains Gains, TuneOptions Wishes, BandwidthScaling Scaling)? _best;

    // Of the candidates that failed, the one whose proof went furthest.
    private (double Time, TuneOptions Wishes, BandwidthScaling Scaling)? _furthest;

    private Resolution[] Resolutions => options.AnyProof && double.IsInfinity(usual.Terms.Tolerance)
        ? [Resolution.Coarse, Resolution.Usual] : [Resolution.Usual];

    private bool TakesEffort => usual.Robot.Command == CommandKind.Effort;

    /// <summary>
    /// The first candidate that is proved for the whole of a run and keeps the tolerance; else the best that is proved at all, or
    /// null. For gentle gains, the softest that does as much.
    /// </summary>
    public ProvedGains? Certified()
    {
        if (options.HasForce || !Certificate.MayApply(Judged(usual)) || new Assumptions(usual).IsRough)
        {
            return null;
        }

        foreach ((TuneOptions wishes, BandwidthScaling scaling) in Candidates())
        {
            // Gains that a controller had already are kept if the tube is proved with them.
            bool isKept = scaling == start && !start.IsNone;
            if (Prove(wishes, scaling) is { KeepsTolerance: true } proved && (proved.IsWhole || isKept))
            {
                break;
            }
        }

        if (_best is null && _furthest is ( > 0, TuneOptions nearest, BandwidthScaling almost))
        {
            Prove(nearest, almost, finely: true);
        }

        if (!options.Gentle || _best is not ({ KeepsTolerance: true } best, TuneOptions kept, BandwidthScaling first))
        {
            return _best?.Gains;
        }

        double[]? Shares(BandwidthScaling scaling)
        {
            ProvedGains? softer = Prove(kept, scaling);
            bool asGood = softer is { KeepsTolerance: true } && (softer.IsWhole || !best.IsWhole);
            best = asGood ? softer! : best;
            return asGood ? softer!.Shares : null;
        }

        Soften(first, best.Shares, Shares, proving: true);
        return best;
    }

    /// <summary>The softest controller whose trials keep well inside the tube; null if not even the usual one's do.</summary>
    public ControllerSpec? Gentlest()
    {
        static double[]? Shares(Trials trials) => trials.Failed.IsEmpty ? trials.Tube.Needed : null;
        double[]? Quick(ControllerSpec spec) =>
            Shares(Trials.First(new Assumptions(spec), spec.Disturbance.Max() > 0 ? 6 : 4, cancellation));
        return Quick(usual) is not { } shares ? null
            : Enumerable.Reverse(Soften(_none, shares, scaling => Quick(Make(options, scaling)), proving: false))
                .Select(scaling => Make(options, scaling))
                .FirstOrDefault(spec => Shares(Trials.Run(new Assumptions(spec), null, cancellation))?.Max() <= MostInTrials);
    }

    private ControllerSpec Make(TuneOptions wishes, BandwidthScaling scaling)
    {
        // How many candidates it will take is not known, and is usually under ten.
        progress?.Report(1 - Math.Pow(0.8, _made++));
        return usual.With(gains: GainsOf(wishes, scaling));
    }

    private Gains GainsOf(TuneOptions wishes, BandwidthScaling scaling)
    {
        Gains gains = new GainDesign(usual.Robot, survey, wishes).Make(scaling).Validated(survey.Axes);
        return wishes.Adjust?.Invoke(gains).Validated(survey.Axes) ?? gains;
    }

    /// <summary>The controller that a proof is about.</summary>
    private ControllerSpec Judged(ControllerSpec spec) => options.Tool is var (tube, task) ? spec.Following(tube, task) : spec;

    /// <summary>Null if it cannot be proved. Keeps the best that could.</summary>
    private ProvedGains? Prove(TuneOptions wishes, BandwidthScaling scaling, bool finely = false)
    {
        ControllerSpec spec = Make(wishes, scaling);
        spec = options.Tool is null ? spec : spec.With(gains: spec.Gains with { FollowsPlan = true });
        ControllerSpec judged = Judged(spec);
        bool CoversHold()
        {
            // A check proves in the same cells and parts, and so finds the same.
            _last = Certificate.Prove(new Assumptions(judged), finely ? [Resolution.Fine] : Resolutions, null, cancellation);
            return _last.CoversHold;
        }

        bool isWhole = new ParallelLoop(0, cancellation).Beside(CoversHold, until => LeadsIn(new Assumptions(judged), until));
        if (!_last!.Holds)
        {
            _furthest = _furthest?.Time >= _last.FailsAt ? _furthest : (_last.FailsAt, wishes, scaling);
            return null;
        }

        var proved = new ProvedGains(spec, _last, isWhole);
        _best = _best is { } best && !proved.IsBetterThan(best.Gains) ? best : (proved, wishes, scaling);
        return proved;
    }

    /// <summary>A real run leads in from some start that is not known yet, for which the usual one stands.</summary>
    private bool LeadsIn(Assumptions assumed, CancellationToken until)
    {
        until.ThrowIfCancellationRequested();
        try
        {
            assumed = assumed.WithUsualLeadIn();
        }
        catch (InputException)
        {
            // No gains repair a start that cannot be led to.
            return true;
        }

        return assumed.HasLongLeadIn || Resolutions.Any(at => Certificate.Reaches(assumed, at, AfterLeadIn, until));
    }

    /// <summary>
    /// Trades the margins of a proof that failed: more damping spends rate to save effort. Null if no axis can.
    /// </summary>
    private BandwidthScaling? Rebalanced(BandwidthScaling scaling, Certificate failed)
    {
        double[] effort = failed[ProofGoal.Effort].Needed,
        rate = [.. failed[ProofGoal.Rate].Needed.Select(needed => needed / usual.Robot.EffortRateLimit)];
        double[] damping =
            [.. effort.Zip(rate, (e, r) => e > 0.9 && r < e - 0.08 && r > 0 ? Math.Min(1.25, Math.Sqrt(e / r)) : 1)];
        return damping.All(factor => factor == 1) ? null : Scaled(scaling, axis => damping[axis], _ => 1);
    }

    /// <summary>
    /// In the order of preference. Each may depend on how the last proof went. An arm is given uniform gains first, since a tube
    /// that is wide in its joints says little about what the task allows its tool; unless gentle ones were asked for.
    /// </summary>
    private IEnumerable<(TuneOptions, BandwidthScaling)> Candidates()
    {
        bool mayBeUniform = options is { Law: not ControlLaw.Published, Firm: true };
        IEnumerable<(TuneOptions, BandwidthScaling)> uniform = mayBeUniform ? Uniform().Select(each => (_straight, each)) : [];
        bool first = usual.Robot.Chain is not null && TakesEffort && !options.Gentle && start.IsNone;
        return first ? uniform.Concat(ByWidth()) : ByWidth().Concat(uniform);
    }

    /// <summary>Gains that are the same at every width, as stiff as the effort's rate limit lets a proof have them.</summary>
    private IEnumerable<BandwidthScaling> Uniform()
    {
        BandwidthScaling plain = _none with { Uniform = true, Bias = 0 };
        bool swings = TakesEffort && usual.Robot.Chain is not null;
        yield return TakesEffort ? WithinRate(plain, UsualRate, swings ? UsualRatio : 0) : plain;
        if (_last!.Holds ? _best is { Gains.KeepsTolerance: false } : !_last[ProofGoal.Tube].Holds)
        {
            BandwidthScaling stiffest = Scaled(plain, _ => 1, _ => BandwidthScaling.MostPosition);
            if (swings)
            {
                yield return WithinRate(stiffest, UsualRate, StiffRatio);
            }

            yield return TakesEffort ? WithinRate(stiffest, UsualRate + RateStep, 0) : stiffest;
        }
        else if (swings)
        {
            yield return WithinRate(plain, UsualRate + RateStep, CalmRatio);
        }

        if (_best is null or { Gains.IsWhole: false } && TakesEffort && double.IsFinite(usual.Robot.EffortRateLimit))
        {
            for (int step = 1; step <= 2 && (_last.Holds || !_last[ProofGoal.Rate].Holds); step++)
            {
                yield return WithinRate(plain, UsualRate - step * RateStep, swings ? UsualRatio : 0);
            }
        }
    }

    /// <summary>Lowers each axis's position bandwidth until it has a damping ratio at its largest inertia.</summary>
    private BandwidthScaling Damped(BandwidthScaling scaling, double ratio)
    {
        if (ratio == 0)
        {
            return scaling;
        }

        Gains gains = GainsOf(_straight, scaling with { Position = _none.Position });
        double Most(int axis) => Stiffness.Damping(gains, axis) / (4 * ratio * ratio * survey.MostInertia[axis])
            / Stiffness.Bandwidth(gains, axis, survey.LeastHalfWidth[axis]);
        return Scaled(scaling, _ => 1, axis => Math.Min(1, Most(axis) / scaling.Position[axis]));
    }

    /// <summary>Lowers each axis's damping until the estimate uses no more than a fraction of the effort's rate limit.</summary>
    private BandwidthScaling WithinRate(BandwidthScaling scaling, double fraction, double dampingRatio)
    {
        const int Rounds = 6;
        var assumed = new Assumptions(usual);
        foreach (int[] group in double.IsFinite(usual.Robot.EffortRateLimit) ? LinearizedLoop.Groups(usual.Robot) : [])
        {
            var estimate = new ProofEstimate(assumed, survey, group);
            for (int round = 0; round < Rounds; round++)
            {
                cancellation.ThrowIfCancellationRequested();
                Gains gains = GainsOf(_straight, Damped(scaling, dampingRatio));
                double[][] byPose = [.. estimate.Shares(gains).Select(share => share.Rate).Chunk(group.Length)];

                // Less damping lets the joints swing further, so the rate falls by less than the damping does.
                double Factor(int axis) => Array.IndexOf(group, axis) is >= 0 and int index
                    && fraction / byPose.Max(rates => rates[index]) is > 0 and double ratio ? Math.Clamp(ratio, 0.7, 1.2) : 1;
                scaling = Scaled(scaling, Factor, _ => 1);
            }
        }

        return Damped(scaling, dampingRatio);
    }

    /// <summary>Gains that soften where the tube is wide, as the usual ones do.</summary>
    private IEnumerable<(TuneOptions, BandwidthScaling)> ByWidth()
    {
        // Those are no stiffer anywhere than uniform gains that were proved.
        if (_best is { Gains.IsWhole: true })
        {
            yield break;
        }

        yield return (options, start);
        yield return (_straight, _none);
        if (_best is { Gains.IsWhole: true })
        {
            yield break;
        }

        if (!TakesEffort)
        {
            foreach (double factor in (double[])[0.6, BandwidthScaling.MostPosition, 0.35, 0.2])
            {
                yield return (_straight, _none with { Position = [.. _none.Position.Select(_ => factor)] });
            }

            yield break;
        }

        // First gains that leave most of the tube unused, which track better; then those with the most to spare all round.
        (BandwidthScaling safest, double share) = Balanced(_none with { Bias = 0 }, tubeWeight: 1);
        if (share < 0.7 && Balanced(safest, tubeWeight: 4) is (BandwidthScaling stiff, < 0.85))
        {
            foreach (double bias in options.Law == ControlLaw.Adaptive ? [0.5, 0] : (double[])[0])
            {
                yield return (_straight, stiff with { Bias = bias });
            }
        }

        if (share < Hopeless)
        {
            yield return (_straight, safest);
            if (_last is { Holds: false } && Rebalanced(safest, _last) is { } rebalanced)
            {
                yield return (_straight, rebalanced);
            }

            if (options is { Law: not ControlLaw.Published, Firm: true })
            {
                yield return (_straight, safest with { Uniform = true });
            }
        }
    }

    /// <summary>A pattern search for the scaling whose estimate uses least of any margin, with that fraction.</summary>
    private (BandwidthScaling Scaling, double Share) Balanced(BandwidthScaling best, double tubeWeight)
    {
        var assumed = new Assumptions(usual);
        double most = 0;
        foreach (int[] group in LinearizedLoop.Groups(usual.Robot))
        {
            var estimate = new ProofEstimate(assumed, survey, group);

            // A high power is nearly the maximum, but lets a change count that helps only the second worst.
            double Cost(BandwidthScaling scaling) =>
                estimate.Shares(GainsOf(_straight, scaling)).Sum(share =>
                    Math.Pow(tubeWeight * share.Tube, 16) + Math.Pow(share.Other, 16))
                + Math.Pow(estimate.Stray, 4);
            double least = Cost(best);
            bool Improves(int[] axes, double velocity, double position)
            {
                cancellation.ThrowIfCancellationRequested();
                BandwidthScaling tried =
                    Scaled(best, axis => axes.Contains(axis) ? velocity : 1, axis => axes.Contains(axis) ? position : 1);
                double cost = Cost(tried);
                bool better = cost < 0.97 * least || (double.IsFinite(cost) && !double.IsFinite(least));
                if (better)
                {
                    best = tried;
                    least = cost;
                }

                return better;
            }

            foreach (double step in (double[])[2, 1.4, 1.15])
            {
                foreach (int[] axes in group.Length == 1 ? [group, group] : group.Select(axis => new[] { axis }).Prepend(group))
                {
                    // The second move keeps the stiffness, which is the product of the two bandwidths.
                    foreach ((double velocity, double position) in ((double, double)[])[(1, 1 / step), (1 / step, step)])
                    {
                        int moves = 0;
                        for (; Improves(axes, velocity, position); moves++)
                        {
                        }

                        while (moves == 0 && Improves(axes, 1 / velocity, 1 / position))
                        {
                        }
                    }
                }
            }

            most = Math.Max(most, estimate.Shares(GainsOf(_straight, best)).Max(share => Math.Max(share.Tube, share.Other)));
        }

        return (best, most);
    }

    private static BandwidthScaling Scaled(BandwidthScaling scaling, Func<int, double> velocity,
        Func<int, double> position) => scaling with
        {
            Velocity = [.. scaling.Velocity.Select((factor, axis) => Math.Clamp(factor * velocity(axis), Softest, 1))],
            Position = [.. scaling.Position.Select((factor, axis) =>
            Math.Clamp(factor * position(axis), Softest, BandwidthScaling.MostPosition))],
        };

    /// <summary>Ever softer scalings that hold, each made from the fraction of the tube that the last one used.</summary>
    private List<BandwidthScaling> Soften(
        BandwidthScaling first, double[] shares, Func<BandwidthScaling, double[]?> judge, bool proving)
    {
        // Trials are not the worst that can happen, and so must leave more room than a proof.
        (double aim, double most, int rounds) = proving ? (0.88, 1, 4) : (0.6, MostInTrials, 8);

        // A proof needs the damping. Otherwise both bandwidths fall, which keeps the damping ratio.
        bool both = TakesEffort && !proving;
        List<BandwidthScaling> held = [first];
        for (double boldness = both ? 0.5 : 1; rounds > 0 && shares.Min() < 0.9 * aim; rounds--)
        {
            double Factor(int axis) => Math.Pow(Math.Clamp(shares[axis] / aim, 0.15, 1), boldness);
            BandwidthScaling tried = Scaled(held[^1], axis => both ? Factor(axis) : 1, Factor);
            if (judge(tried) is { } used
                && used.Zip(shares).All(share => share.First <= Math.Max(most, share.Second)))
            {
                held.Add(tried);
                shares = used;
            }
            else
            {
                boldness /= 2;
            }
        }

        return held;
    }
}
