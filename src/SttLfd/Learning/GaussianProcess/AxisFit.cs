namespace SttLfd.Learning;

/// <summary>The centre and σ of one axis. σ predicts a new demonstration; it is not the error of the mean.</summary>
/// <param name="Center">μ, in the axis's unit.</param>
/// <param name="Sigma">σ, in the axis's unit, without a curvature.</param>
internal sealed record AxisFit(Curve Center, Curve Sigma)
{
    /// <summary>The minimum σ, f, as a fraction of the axis's range.</summary>
    public const double Floor = 0.005;

    /// <summary>The σ that is assumed where there are too few demonstrations to tell, as a fraction of the range.</summary>
    private const double Guess = 0.03;

    /// <summary>How far a few demonstrations may agree by chance: (2/ν)² for ν degrees of freedom.</summary>
    public static double Doubt(int count) => 4.0 / ((count - 1) * (count - 1));

    /// <param name="process">The axis's process.</param>
    /// <param name="count">The number of demonstrations.</param>
    /// <param name="typical">The pooled variance of a typical moving axis, in units of its range.</param>
    /// <param name="planar">Another prediction of its variance, if the motion is in a plane.</param>
    /// <param name="slack">The standard deviation of timing that the width allows, as a fraction of the duration.</param>
    public static AxisFit Of(AxisProcess process, int count, double typical, PlanarVariance? planar, double slack)
    {
        ((_, _, double offset, double range, double pooled, bool moves), Curve mean, Curve local) = process;
        int points = mean.Value.Length;
        Curve center = new(points), sigma = new(points);

        // σ² = (1 + 1/N)·(fraction·local + steady) + f² + (μ′·slack)². A few demonstrations may agree by chance, which a
        // Student-t would allow for with wider tails; here they lean, by (2/ν)², on the axis's own pooled variance and on the
        // other axes'.
        double doubt = Doubt(count), lean = doubt / 4, inflation = 1 + 1.0 / count;
        double fraction = count > 2 ? 0.96 - lean : 0;
        double whileMoving = count > 2 ? lean * pooled + 0.4 * doubt * typical : (pooled + Guess * Guess) / count;
        double steady = moves ? whileMoving : pooled;
        for (int point = 0; point < points; point++)
        {
            double variance = inflation * (fraction * local.Value[point] + steady) + Floor * Floor;
            double rate = inflation * fraction * local.Slope[point];
            if (planar is not null)
            {
                variance = double.Lerp(variance, planar.Curve.Value[point], planar.Weight);
                rate = double.Lerp(rate, planar.Curve.Slope[point], planar.Weight);
            }

            double drift = mean.Slope[point] * slack, value = Math.Sqrt(variance + drift * drift);
            sigma.Value[point] = range * value;
            sigma.Slope[point] = range * (rate / 2 + drift * mean.Curvature[point] * slack) / value;
            center.Value[point] = offset + range * mean.Value[point];
            center.Slope[point] = range * mean.Slope[point];
            center.Curvature[point] = range * mean.Curvature[point];
        }

        return new AxisFit(center, sigma);
    }
}
