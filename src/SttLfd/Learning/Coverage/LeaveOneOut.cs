using SttLfd.Alignment;
using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Learning;

/// <summary>
/// Learns again without each of some demonstrations, and measures that one against the tube of the others. The number of folds
/// is capped, so that time stays linear in the demonstrations.
/// </summary>
internal sealed class LeaveOneOut
{
    private const int UsualFolds = 24;

    private readonly Fold[] _folds;

    /// <param name="clean">Two or more demonstrations.</param>
    /// <param name="fit">The fit to all of them.</param>
    /// <param name="coverage">The fraction that <see cref="Lambda"/> will be asked for, if any.</param>
    /// <param name="timingSlack">As for the fit.</param>
    /// <param name="progress">Receives the fraction of the folds that is done.</param>
    /// <param name="parallel">The threads.</param>
    public LeaveOneOut(
        CleanSet clean, TubeFit fit, double? coverage, double? timingSlack, IProgress<double>? progress, ParallelLoop parallel)
    {
        // Where not all are held out, those that are are spread evenly from the most typical to the least.
        int[] order = fit.ByDistance();
        _folds = new Fold[
            Math.Min(order.Length, Math.Max(UsualFolds, coverage is { } fraction ? 2 * (long)Needed(fraction) : 0))];
        for (int fold = 0; fold < _folds.Length; fold++)
        {
            int left = order[(int)((fold + 0.5) * order.Length / _folds.Length)];
            Demonstration[] others = [.. clean.Demonstrations[..left], .. clean.Demonstrations[(left + 1)..]];
            AlignedSet set = Aligner.Align(others, clean.Statistics, warp: fit.Set.Origins is null, parallel);
            TubeFit without = TubeFit.Of(set, clean.Statistics, timingSlack, parallel, fit.IsWideByNature);

            // A clock that all share may start a little earlier without this one.
            int other = left == 0 ? 1 : 0;
            double? origin = fit.Set.Origins is { } origins ? origins[left] + set.Origins![0] - origins[other] : null;
            _folds[fold] = Measure(clean.Demonstrations[left], origin, without, clean.Statistics);
            progress?.Report((fold + 1.0) / _folds.Length);
        }
    }

    /// <summary>The fewest demonstrations with which a fraction can be promised: N / (N + 1) must reach it.</summary>
    public static long Needed(double coverage) => Math.Max(2, (long)Math.Ceiling(coverage / (1 - coverage) * (1 - 1e-9)));

    /// <summary>The conformal λ: the ⌈p(n + 1)⌉-th smallest of the n folds' least λ that holds the whole demonstration.</summary>
    public double Lambda(double coverage, ImmutableArray<double> minWidth)
    {
        double[] scores = [.. _folds.Select(fold => fold.Worst(minWidth))];
        int rank = Math.Clamp((int)Math.Ceiling(coverage * (scores.Length + 1) - 1e-9), 1, scores.Length);

        // Where the minimum width holds everything, any λ would do; a tube still needs one.
        return Math.Max(UniformSeries.Ranked(scores, rank - 1) * (1 + 1e-12), 0.1);
    }

    public Coverage At(ImmutableArray<double> lambda, ImmutableArray<double> minWidth)
    {
        double[] outside = [.. _folds.Select(fold => fold.Outside(lambda, minWidth))];
        return new Coverage(
            1 - outside.Average(), outside.Count(fraction => fraction == 0) / (double)outside.Length, outside.Length);
    }

    /// <summary>Aligns a demonstration to the centre, unless its stamp at the tube's time 0 is given.</summary>
    private static Fold Measure(Demonstration left, double? origin, TubeFit fit, ColumnStatistics statistics)
    {
        AlignedSet set = fit.Set;
        double[] knots = UniformSeries.Even(0, set.Duration, set.Points);
        var center = Demonstration.FromColumns("centre", left.Space, knots, [.. fit.Axes.Select(axis => axis.Center.Value)]);
        (double[] inTube, double[] inDemonstration) = origin is { } start
            ? (knots, UniformSeries.Even(start, start + set.Duration, set.Points))
            : Aligner.Match(center, left, set, statistics.Noise);
        double[] points = UniformSeries.Places(knots, inTube), samples = UniformSeries.Places(left.Times, inDemonstration);
        var fold = new Fold(new double[set.Axes][], new double[set.Axes][], new double[points.Length]);
        for (int axis = 0; axis < set.Axes; axis++)
        {
            // An axis that moves only by noise is judged by where it stands; its noise is for the minimum width to cover.
            double[] values = UniformSeries.At(left.Values(axis), samples);
            double stand = values.Average();
            fold.Errors[axis] = [.. UniformSeries.At(center.Values(axis), points)
                .Select((mu, at) => Math.Abs((statistics.Moves[axis] ? values[at] : stand) - mu))];
            fold.Sigmas[axis] = UniformSeries.At(fit.Axes[axis].Sigma.Value, points);
        }

        for (int at = 0; at < points.Length; at++)
        {
            double span = inDemonstration[Math.Min(at + 1, points.Length - 1)] - inDemonstration[Math.Max(at - 1, 0)];
            fold.Fractions[at] = span / 2 / (inDemonstration[^1] - inDemonstration[0]);
        }

        return fold;
    }

    /// <summary>|x − μ| and σ by axis and instant, and each instant's fraction of the demonstration's own time.</summary>
    private sealed record Fold(double[][] Errors, double[][] Sigmas, double[] Fractions)
    {
        public double Worst(ImmutableArray<double> minWidth) => Errors
            .SelectMany((errors, axis) => errors.Select((error, at) => error > minWidth[axis] ? error / Sigmas[axis][at] : 0))
            .Max();

        public double Outside(ImmutableArray<double> lambda, ImmutableArray<double> minWidth) =>
            Errors.SelectMany((errors, axis) => errors
                .Select((error, at) => error > Math.Max(lambda[axis] * Sigmas[axis][at], minWidth[axis]) ? Fractions[at] : 0))
                .Sum() / Errors.Length;
    }
}
