using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Alignment;

/// <summary>Reads demonstrations that share a clock at the same times, with no warping and no idle end cut.</summary>
internal static class SharedClockSampler
{
    private const int SamplesPerPoint = 3, MostPoints = 8192;

    /// <summary>
    /// A recording that stops within this fraction of the longest one's time was only logged a little less long, so all are cut
    /// there. Holding its last value would bend a motion that is still under way. The same goes for a late start.
    /// </summary>
    private const double Ragged = 0.03;

    /// <summary>
    /// What is subtracted from each one's stamps: the same for all if they start at about one time, or else each one's first
    /// stamp, as when they were recorded one after another.
    /// </summary>
    public static double[] Origins(Demonstration[] demonstrations)
    {
        double[] starts = Array.ConvertAll(demonstrations, one => one.Times[0]);
        double first = starts.Min(),
            usual = UniformSeries.Median(Array.ConvertAll(demonstrations, one => one.Times[^1] - one.Times[0]));
        if (starts.Max() - first < usual / 2)
        {
            Array.Fill(starts, starts.Where(start => start <= first + Ragged * usual).Max());
        }

        return starts;
    }

    /// <param name="demonstrations">The recordings. One that ends early stays where it ended.</param>
    /// <param name="extents">Where each one moves.</param>
    /// <param name="weights">A weight for each axis.</param>
    /// <param name="rows">The resolution at which the variance is smoothed.</param>
    /// <param name="movingPoints">The number of points that the motion needs without its pauses.</param>
    /// <param name="parallel">The threads.</param>
    public static AlignedSet Resample(
        Demonstration[] demonstrations, ActiveSpan[] extents, double[] weights, int rows, int movingPoints, ParallelLoop parallel)
    {
        double[] origins = Origins(demonstrations), ends = [.. demonstrations.Select((one, at) => one.Times[^1] - origins[at])];
        double longest =
            Math.Max(UniformSeries.Median([.. ends]), extents.Select((extent, at) => extent.End - origins[at]).Max());
        double duration = Math.Min(longest, ends.Where(end => end >= (1 - Ragged) * longest).Min());
        double busy =
            UniformSeries.Median([.. extents.Select(extent => (extent.End - extent.Start) * Math.Min(1, 2 * extent.Busy))]);
        int points = (int)Math.Min(MostPoints, movingPoints * Math.Max(1, Math.Round(duration / busy)));
        double[][][] values = new double[demonstrations.Length][][];
        parallel.For(values.Length, index =>
        {
            int samples = SamplesPerPoint * (points - 1) + 1;
            var trace = new ResampledSignal(demonstrations[index], origins[index], origins[index] + duration, samples);
            double[] places = UniformSeries.Even(0, samples - 1, points);
            values[index] = Array.ConvertAll(trace.Columns, column => UniformSeries.At(column, places));
        });
        return new AlignedSet(duration, values, weights, rows) { Origins = origins };
    }
}
