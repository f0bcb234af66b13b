using SttLfd.Alignment;
using SttLfd.Numerics;

namespace SttLfd.Learning;

/// <summary>
/// The heteroscedastic Gaussian process of one axis, in units of its range: one process for the logarithm of the variance between
/// demonstrations, and one for the mean, observed with that variance.
/// </summary>
/// <param name="Spread">The statistics that it was fitted to.</param>
/// <param name="Center">μ, less the offset.</param>
/// <param name="Local">The variance between demonstrations; zero if there are fewer than three.</param>
internal sealed record AxisProcess(AxisSpread Spread, Curve Center, Curve Local)
{
    /// <summary>
    /// Each of a few rough demonstrations leaves its own bumps in the mean, which the marginal likelihood takes for the motion.
    /// So where the bumps are this fraction of the range, the mean counts as twice as noisy, and so on up to a limit. Steady
    /// offsets, such as a spare joint's, do not count: smoothing that joint alone would move the tool.
    /// </summary>
    private const double Rough = 0.04, MostDiscount = 8;

    /// <summary>A bump is a change in a demonstration's distance from the mean within this many rows.</summary>
    private const int BumpRows = 4;

    public static AxisProcess Of(AlignedSet set, int index, AxisSpread axis, RestAtEnds rest)
    {
        const double Least = AxisFit.Floor * AxisFit.Floor;
        int count = set.Count, points = set.Points;
        if (!axis.Moves)
        {
            return new AxisProcess(axis, new Curve(points), new Curve(points));
        }

        Curve local = count > 2 ? LocalVariance(axis.Scatter, count - 1, set.Rows) : new Curve(points);
        double[] noise = new double[points];
        double bumpy = BumpFraction(set.Column(index), axis, BumpRows * points / set.Rows);
        for (int point = 0; point < points; point++)
        {
            double roughness = bumpy * local.Value[point] / (Rough * Rough);
            noise[point] = (local.Value[point] * Math.Min(1 + roughness * roughness, MostDiscount) + Least) / count;
        }

        Matern[] grid = MarginalLikelihood.Grid([Math.Max(VectorOps.Summarize(axis.Mean).Variance, Least)], 8.0 / points, 2, 16);
        return new AxisProcess(axis, MarginalLikelihood.Best(grid, axis.Mean, noise).Smooth(axis.Mean, noise, rest), local);
    }

    /// <summary>One minus the correlation of the residuals across a lag: 0 for steady offsets, and 1 for noise.</summary>
    private static double BumpFraction(double[][] series, AxisSpread axis, int lag)
    {
        double sum = -series.Length * VectorOps.SquaredDistance(axis.Mean.AsSpan(lag), axis.Mean.AsSpan(..^lag));
        foreach (double[] values in series)
        {
            sum += VectorOps.SquaredDistance(values.AsSpan(lag), values.AsSpan(..^lag)) / (axis.Range * axis.Range);
        }

        double whole = 2.0 * (series.Length - 1) * (axis.Mean.Length - lag) * axis.Pooled;
        return whole > 0 ? Math.Clamp(sum / whole, 0, 1) : 0;
    }

    /// <summary>The variance between demonstrations and its slope, from the sample variances with ν degrees of freedom.</summary>
    private static Curve LocalVariance(double[] scatter, int freedom, int rows)
    {
        // The logarithm of a sample variance is too low by ψ(ν/2) − ln(ν/2), and varies by ψ′(ν/2). Neighbours are far from
        // independent, so each counts for less.
        int points = scatter.Length;
        double[] data = new double[points], noise = new double[points];
        double doubt = 2.0 * points / rows * Gamma.Trigamma(freedom / 2.0);
        for (int point = 0; point < points; point++)
        {
            data[point] = Math.Log(scatter[point] + AxisFit.Floor * AxisFit.Floor / 4);
            noise[point] = doubt;
        }

        double offset = VectorOps.Summarize(data).Mean;
        for (int point = 0; point < points; point++)
        {
            data[point] -= offset;
        }

        offset += Math.Log(freedom / 2.0) - Gamma.Digamma(freedom / 2.0);
        Curve curve =
            MarginalLikelihood.Best(MarginalLikelihood.Grid([0.25, 1, 4], 8.0 / rows, 1, 8), data, noise).Smooth(data, noise);
        for (int point = 0; point < points; point++)
        {
            curve.Value[point] = Math.Exp(curve.Value[point] + offset);
            curve.Slope[point] *= curve.Value[point];
        }

        return curve;
    }
}
