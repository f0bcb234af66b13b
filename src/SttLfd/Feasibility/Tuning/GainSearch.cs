using SttLfd.Control;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

/// <summary>Looks among scaled bandwidths for gains that can be certified, and for the softest that hold.</summary>
/// <param name="usual">The controller with the usual gains.</param>
/// <param name="start">Their scaling.</param>
/// <param name="survey">What its robot meets along the tube.</param>
/// <param name="options">The wishes that every candidate keeps to.</param>
/// <param name="progress">Told of each candidate that is judged.</param>
/// <param name="cancellation">Ends the search with an exception.</param>
internal sealed class GainSearch(
    ControllerSpec usual, BandwidthScaling start, TubeExtremes survey, TuneOptions options, IProgress<double>? progress,
    CancellationToken cancellation)
{
    // No proof is tried where the estimate is above this. No bandwidth is scaled by less than the second figure.
    private const double Hopeless = 1.2, Softest = 0.02;

    // The share of the tube that gentle gains may use where there is no proof.
    private const double MostInTrials = 0.75;

    private readonly BandwidthScaling _none = BandwidthScaling.None(usual.Robot.Axes);

    // A line's slope does not change with the error, which is what a proof loses most by.
    private readonly TuneOptions _straight = options with { Psi = options.Psi ?? PsiShape.Line };

    private int _made;

    private bool TakesEffort => usual.Robot.Command == CommandKind.Effort;

    /// <summary>The controller that tracks best of those that were tried and proved, or the softest; null if none was.</summary>
    public ControllerSpec? Certified()
    {
        if (Certificate.Gap(usual) is not null || new Assumptions(usual).IsRough)
        {
            return null;
        }

        foreach ((TuneOptions wishes, BandwidthScaling first, int mendings) in Candidates())
        {
            BandwidthScaling? scaling = first;
            for (int mended = 0; scaling is not null && mended <= mendings; mended++)
            {
                Certificate proof = Prove(Make(wishes, scaling));
                if (proof.Holds)
                {
                    return Make(wishes, options.Gentle
                        ? Soften(wishes, scaling, proof[ProofGoal.Tube].Needed, ProvedShares, proving: true)[^1] : scaling);
                }

                scaling = Mended(scaling, proof);
            }
        }

        return null;
    }

    /// <summary>The softest controller whose trials keep well inside the tube; null if not even the usual one's do.</summary>
    public ControllerSpec? Gentlest()
    {
        static double[]? Shares(Trials trials) => trials.Failed.IsEmpty ? trials.Tube.Needed : null;
        double[]? Quick(ControllerSpec spec) =>
            Shares(Trials.First(new Assumptions(spec), spec.Disturbance.Max() > 0 ? 6 : 4, cancellation));
        return Quick(usual) is not { } shares ? null
            : Enumerable.Reverse(Soften(options, _none, shares, Quick, proving: false)).Select(scaling => Make(options, scaling))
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

    private Certificate Prove(ControllerSpec spec) => Certificate.Prove(new Assumptions(spec), null, cancellation);

    private double[]? ProvedShares(ControllerSpec spec) =>
        Prove(spec) is { Holds: true } proof ? proof[ProofGoal.Tube].Needed : null;

    /// <summary>
    /// Trades the margins of a proof that failed: more damping spends rate to save effort. Null if no axis can.
    /// </summary>
    private BandwidthScaling? Mended(BandwidthScaling scaling, Certificate failed)
    {
        double[] effort = failed[ProofGoal.Effort].Needed,
        rate = [.. failed[ProofGoal.Rate].Needed.Select(needed => needed / usual.Robot.EffortRateLimit)];
        double[] damping =
            [.. effort.Zip(rate, (e, r) => e > 0.9 && r < e - 0.08 && r > 0 ? Math.Min(1.25, Math.Sqrt(e / r)) : 1)];
        return damping.All(factor => factor == 1) ? null : Scaled(scaling, axis => damping[axis], _ => 1);
    }

    /// <summary>In the order of preference, each with the number of times that it may be mended.</summary>
    private IEnumerable<(TuneOptions, BandwidthScaling, int)> Candidates()
    {
        yield return (options, start, 0);
        yield return (_straight, _none, 0);
        if (!TakesEffort)
        {
            foreach (double factor in (double[])[0.6, 1.5, 0.35, 0.2])
            {
                yield return (_straight, _none with { Position = [.. _none.Position.Select(_ => factor)] }, 0);
            }

            yield break;
        }

        // First gains that leave most of the tube unused, which track better; then those with the most to spare all round.
        (BandwidthScaling safest, double share) = Balanced(_none with { Bias = 0 }, tubeWeight: 1);
        if (share < 0.7 && Balanced(safest, tubeWeight: 4) is (BandwidthScaling stiff, < 0.85))
        {
            foreach (double bias in options.Law == ControlLaw.Adaptive ? [0.5, 0] : (double[])[0])
            {
                yield return (_straight, stiff with { Bias = bias }, 0);
            }
        }

        if (share < Hopeless)
        {
            yield return (_straight, safest, 1);
        }
    }

    /// <summary>A pattern search for the scaling whose estimate uses least of any margin, with that share.</summary>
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
                (best, least) = better ? (tried, cost) : (best, least);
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
        Position = [.. scaling.Position.Select((factor, axis) => Math.Clamp(factor * position(axis), Softest, 1.5))],
    };

    /// <summary>Ever softer scalings that hold, each made from the share of the tube that the last one used.</summary>
    private List<BandwidthScaling> Soften(
        TuneOptions wishes, BandwidthScaling first, double[] shares, Func<ControllerSpec, double[]?> judge, bool proving)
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
            if (judge(Make(wishes, tried)) is { } used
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
