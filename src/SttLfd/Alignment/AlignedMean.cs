using SttLfd.Numerics;

namespace SttLfd.Alignment;

/// <summary>
/// What the demonstrations agree on, as they are now lined up: their mean, and a weight min(√r, 2r)/SD for each axis.
/// The repeatability r is the fraction of an axis's variance that the mean explains, so that neither units nor an axis that
/// wanders steer the alignment.
/// </summary>
internal sealed class AlignedMean
{
    private const double LeastRepeatability = 0.01;

    /// <param name="series">Values at common instants, <c>[demonstration][axis][instant]</c>.</param>
    /// <param name="scales">What makes each axis unit-free.</param>
    public AlignedMean(double[][][] series, AxisNormalizer[] scales)
    {
        int axes = scales.Length, count = series[0][0].Length;
        Scales = scales;
        Weights = new double[axes];
        Trust = new float[axes];
        Reference = new float[count * axes];
        for (int axis = 0; axis < axes; axis++)
        {
            double[][] values = AlignedSet.Across(series, axis);
            double[] mean = UniformSeries.Mean(values);
            double between = VectorOps.Summarize(UniformSeries.Variance(values, mean)).Mean;
            double total = VectorOps.Summarize(mean).Variance + between * (series.Length - 1) / series.Length;
            double repeatability = Math.Max(total > 0 ? 1 - between / total : 0, LeastRepeatability);
            double trust = Math.Min(Math.Sqrt(repeatability), 2 * repeatability);
            Trust[axis] = (float)trust;
            Weights[axis] = trust * scales[axis].Factor;
            for (int instant = 0; instant < count; instant++)
            {
                Reference[instant * axes + axis] = (float)((mean[instant] - scales[axis].Offset) * Weights[axis]);
            }
        }
    }

    public AxisNormalizer[] Scales { get; }

    public double[] Weights { get; }

    /// <summary>min(√r, 2r).</summary>
    public float[] Trust { get; }

    /// <summary>The weighted mean, as <see cref="Dtw"/> takes it.</summary>
    public float[] Reference { get; }

    /// <summary>
    /// The demonstration that is nearest to the mean. Of two, which always tie, the one with the larger values.
    /// </summary>
    public int Nearest(double[][][] series)
    {
        double[] costs = new double[series.Length];
        for (int axis = 0; axis < Scales.Length; axis++)
        {
            double[] mean = UniformSeries.Mean(AlignedSet.Across(series, axis));
            for (int index = 0; index < series.Length; index++)
            {
                double[] values = series[index][axis];
                double factor = Scales[axis].Factor;
                costs[index] += series.Length == 2
                    ? -factor * values.Sum()
                    : factor * factor * VectorOps.SquaredDistance(values, mean);
            }
        }

        return Array.IndexOf(costs, costs.Min());
    }
}

/// <summary>Makes an axis unit-free: (value − offset) · factor. A factor of 0 silences it.</summary>
internal readonly record struct AxisNormalizer(double Offset, double Factor)
{
    public void Apply(ReadOnlySpan<double> values, Span<float> result)
    {
        for (int index = 0; index < values.Length; index++)
        {
            result[index] = (float)((values[index] - Offset) * Factor);
        }
    }
}
