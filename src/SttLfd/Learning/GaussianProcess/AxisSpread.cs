using SttLfd.Alignment;
using SttLfd.Numerics;

namespace SttLfd.Learning;

/// <summary>The statistics of aligned demonstrations on one axis, in units of its range.</summary>
/// <param name="Mean">Their mean at each point, less the offset.</param>
/// <param name="Scatter">Their sample variance at each point.</param>
/// <param name="Offset">The mean over all points, in the axis's unit.</param>
/// <param name="Range">The range, in the axis's unit.</param>
/// <param name="Pooled">The scatter's mean.</param>
/// <param name="Moves">Whether the axis moves by more than noise.</param>
internal sealed record AxisSpread(double[] Mean, double[] Scatter, double Offset, double Range, double Pooled, bool Moves)
{
    public static AxisSpread Of(AlignedSet set, int axis, double range)
    {
        double[][] series = set.Column(axis);
        double[] mean = UniformSeries.Mean(series), scatter = UniformSeries.Variance(series, mean);
        double offset = VectorOps.Summarize(mean).Mean, perRange = 1 / range;
        for (int point = 0; point < mean.Length; point++)
        {
            mean[point] = (mean[point] - offset) * perRange;
            scatter[point] *= perRange * perRange;
        }

        return new AxisSpread(mean, scatter, offset, range, VectorOps.Summarize(scatter).Mean, set.Weights[axis] > 0);
    }

    /// <summary>With the variance pooled over the narrower half of the motion.</summary>
    public AxisSpread WithoutWideParts() => this with { Pooled = Scatter.Order().Take((Scatter.Length + 1) / 2).Average() };

    /// <summary>The geometric mean of the moving axes' pooled variances, which one wandering axis cannot inflate much.</summary>
    public static double Typical(AxisSpread[] axes)
    {
        double sum = 0;
        int count = 0;
        foreach (AxisSpread axis in axes)
        {
            if (axis.Moves)
            {
                sum += Math.Log(axis.Pooled + 1e-8);
                count++;
            }
        }

        return Math.Exp(sum / Math.Max(count, 1));
    }
}
