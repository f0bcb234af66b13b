using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>What the raw samples of clean demonstrations say about each column.</summary>
/// <param name="Noise">The standard deviation of each column's sensor noise.</param>
/// <param name="Moves">Whether each axis moves by more than that noise.</param>
/// <param name="Faint">Whether its standard deviation is within a few times that noise, as when it moves only briefly.</param>
/// <param name="Ranges">Each axis's range over all the demonstrations; 0 where it has one value throughout.</param>
internal sealed record ColumnStatistics(double[] Noise, bool[] Moves, bool[] Faint, double[] Ranges)
{
    private const int Blocks = 7, BlockLength = 32;

    private const double FaintDeviations = 5;

    /// <summary>This many samples in a row, this many standard deviations to one side, are neither noise nor a spike.</summary>
    private const int SallySamples = 3, SallyDeviations = 4;

    /// <summary>A third difference, scaled to pass white noise unchanged. It is blind to a steady acceleration.</summary>
    private static readonly double[] Roughness = [-1 / Math.Sqrt(20), 3 / Math.Sqrt(20), -3 / Math.Sqrt(20), 1 / Math.Sqrt(20)];

    /// <param name="demonstrations">The clean demonstrations.</param>
    /// <param name="parallel">The threads.</param>
    /// <param name="leastNoise">The noise that each axis is known to have, though its samples may not show it.</param>
    public static ColumnStatistics Of(Demonstration[] demonstrations, ParallelLoop parallel, double[]? leastNoise = null)
    {
        int axes = demonstrations[0].Space.Count, columns = demonstrations[0].ColumnCount();
        var statistics = new ColumnStatistics(new double[columns], new bool[axes], new bool[axes], new double[axes]);
        parallel.For(columns, column =>
        {
            double[] noises = new double[demonstrations.Length];
            double variance = 0, low = double.PositiveInfinity, high = double.NegativeInfinity;
            for (int index = 0; index < noises.Length; index++)
            {
                ReadOnlySpan<double> values = demonstrations[index].Column(column);
                SeriesMoments one = VectorOps.Summarize(values);
                variance = variance + one.Variance / noises.Length;
                low = Math.Min(low, one.Low);
                high = Math.Max(high, one.High);
                noises[index] = one.Range > 0 ? NoiseOf(values) : 0;
            }

            double size = Math.Max(Math.Abs(low), Math.Abs(high));
            double noise =
                statistics.Noise[column] = Math.Max(UniformSeries.Median(noises), column < axes ? leastNoise?[column] ?? 0 : 0);
            if (column < axes)
            {
                statistics.Ranges[column] = high - low > 1e-12 * size ? high - low : 0;
                double deviation = Math.Sqrt(variance), floor = Math.Max(noise, 1e-12 * size);
                statistics.Faint[column] = deviation < FaintDeviations * noise;

                // Long idling hides a brief move from the variance.
                statistics.Moves[column] = deviation > Math.Max(1.5 * noise, 1e-12 * size) || (statistics.Ranges[column] > 0
                    && demonstrations.Any(one => Sallies(one.Column(column), SallyDeviations * Math.Max(deviation, floor))));
            }
        });
        return statistics;
    }

    /// <summary>Whether the values stay for a while on one side of their mean, and beyond a distance from it.</summary>
    private static bool Sallies(ReadOnlySpan<double> values, double distance)
    {
        double mean = VectorOps.Summarize(values).Mean;
        int above = 0, below = 0;
        foreach (double value in values)
        {
            above = value - mean > distance ? above + 1 : 0;
            below = mean - value > distance ? below + 1 : 0;
            if (Math.Max(above, below) == SallySamples)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The median roughness of a few stretches, so that a jump or a sharp turn does not count as noise.</summary>
    public static double NoiseOf(ReadOnlySpan<double> values)
    {
        if (values.Length < 16)
        {
            return 0;
        }

        Span<double> rough = stackalloc double[Math.Min(BlockLength, (values.Length - 3) / 2)],
            levels = stackalloc double[Blocks];
        for (int block = 0; block < Blocks; block++)
        {
            VectorOps.Convolve(values[(int)((values.Length - rough.Length - 3L) * block / (Blocks - 1))..], Roughness, rough);
            levels[block] = VectorOps.Summarize(rough).Variance;
        }

        return Math.Sqrt(UniformSeries.Median(levels));
    }
}
