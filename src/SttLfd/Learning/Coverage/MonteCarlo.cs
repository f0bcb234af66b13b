using System.Numerics;
using System.Runtime.CompilerServices;
using SttLfd.Alignment;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Learning;

/// <summary>
/// The paper's estimate of coverage: the fraction of motions drawn from the learned process that the tube holds.
/// A draw is μ + σz with z = Σ ξ_k e_k / √(Σ e_k²), from the demonstrations' residuals e_k and ξ_k ~ N(0, 1). So it is correlated
/// in time and across axes as they are; draws that were independent in time would make the estimate depend on the grid.
/// </summary>
internal static class MonteCarlo
{
    public const int Draws = 2000;

    /// <summary>Draws that are worked on together: a multiple of four vectors of any width.</summary>
    private const int Batch = 128;

    public static Coverage Estimate(TubeFit fit, Tube tube, int seed, ParallelLoop parallel)
    {
        int count = fit.Set.Count, batches = (Draws + Batch - 1) / Batch;
        float[] residuals = Residuals(fit, tube);
        long[] points = new long[batches], whole = new long[batches];
        parallel.For(batches, batch =>
        {
            var random = new SeededRandom(seed, batch);
            float[] weights = new float[count * Batch];
            for (int at = 0; at < weights.Length; at++)
            {
                weights[at] = (float)random.Normal();
            }

            int[] outside = new int[Batch];
            CountOutside(residuals, weights, outside);
            foreach (int misses in outside.AsSpan(0, Math.Min(Batch, Draws - batch * Batch)))
            {
                points[batch] = points[batch] + misses;
                whole[batch] = whole[batch] + (misses == 0 ? 1 : 0);
            }
        });

        long missed = 0, held = 0;
        for (int batch = 0; batch < batches; batch++)
        {
            missed = missed + points[batch];
            held = held + whole[batch];
        }

        return new Coverage(1 - (double)missed / Draws / Math.Max(1, residuals.Length / count), (double)held / Draws, Draws);
    }

    /// <summary>For each draw, the number of places where |Σ weight · residual| is over 1.</summary>
    /// <param name="residuals"><c>[place * demonstrations + demonstration]</c>.</param>
    /// <param name="weights"><c>[demonstration * draws + draw]</c>.</param>
    /// <param name="outside">Receives the count of each draw; their number is a multiple of 64.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void CountOutside(float[] residuals, float[] weights, int[] outside)
    {
        int draws = outside.Length, count = weights.Length / draws, lanes = Vector<float>.Count;
        for (int draw = 0; draw < draws; draw += 4 * lanes)
        {
            Vector<int> missesA = default, missesB = default, missesC = default, missesD = default;
            for (int place = 0; place < residuals.Length; place += count)
            {
                Vector<float> a = default, b = default, c = default, d = default;
                for (int index = 0; index < count; index++)
                {
                    var residual = new Vector<float>(residuals[place + index]);
                    ref float weight = ref weights[index * draws + draw];
                    a += residual * Vector.LoadUnsafe(ref weight);
                    b += residual * Vector.LoadUnsafe(ref weight, (nuint)lanes);
                    c += residual * Vector.LoadUnsafe(ref weight, (nuint)(2 * lanes));
                    d += residual * Vector.LoadUnsafe(ref weight, (nuint)(3 * lanes));
                }

                // A true comparison is −1.
                missesA -= Vector.GreaterThan(Vector.Abs(a), Vector<float>.One);
                missesB -= Vector.GreaterThan(Vector.Abs(b), Vector<float>.One);
                missesC -= Vector.GreaterThan(Vector.Abs(c), Vector<float>.One);
                missesD -= Vector.GreaterThan(Vector.Abs(d), Vector<float>.One);
            }

            missesA.CopyTo(outside, draw);
            missesB.CopyTo(outside, draw + lanes);
            missesC.CopyTo(outside, draw + 2 * lanes);
            missesD.CopyTo(outside, draw + 3 * lanes);
        }
    }

    /// <summary>σ e_k / √(Σ e_k²) in half-widths, at every other point. An axis on which all agree exactly is left out.</summary>
    private static float[] Residuals(TubeFit fit, Tube tube)
    {
        AlignedSet set = fit.Set;
        int[] order = fit.ByDistance();
        float[] residuals = new float[set.Axes * (set.Points + 1) / 2 * set.Count + set.Axes * set.Count];
        int at = 0;
        for (int axis = 0; axis < set.Axes; axis++)
        {
            double[][] series = set.Column(axis);
            double[] mean = UniformSeries.Mean(series), variance = UniformSeries.Variance(series, mean);
            for (int point = 0; point < set.Points; point += 2)
            {
                double norm = Math.Sqrt(variance[point] * (set.Count - 1));
                double fraction =
                    fit.Axes[axis].Sigma.Value[point] / (tube.Lambda[axis] * tube.Sigma.Values[point * set.Axes + axis]);
                for (int rank = 0; rank < order.Length && norm > 1e-9 * fit.Ranges[axis]; rank++)
                {
                    residuals[at++] = (float)((series[order[rank]][point] - mean[point]) * fraction / norm);
                }
            }
        }

        return residuals[..at];
    }
}
