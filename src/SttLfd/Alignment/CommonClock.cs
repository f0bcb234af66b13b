using SttLfd.Numerics;

namespace SttLfd.Alignment;

/// <summary>
/// Gives matched demonstrations one clock: their average pace, with the pauses that most of them make.
/// One demonstration's clock would pass on its jerks and hesitations.
/// </summary>
internal static class CommonClock
{
    private const int MostPoints = 8192;

    private static readonly GaussianFilter Smoothing = new(3), Nearby = new(3 * Dtw.Fineness);

    /// <summary>Resamples each demonstration on the common clock, and releases it.</summary>
    public static AlignedSet Resample(WarpedDemonstration[] warped, double[] weights, int movingPoints, ParallelLoop parallel)
    {
        int rows = warped[0].Warp.Length, count = warped.Length;
        double[] instants = UniformSeries.Even(0, rows - 1, Dtw.Columns(rows)), durations = new double[count];
        double[][] active = new double[count][], paused = new double[count][], pausedNearby = new double[count][];
        double[][] matched = new double[count][];
        parallel.For(count, index =>
        {
            WarpedDemonstration one = warped[index];
            double[] places = one.PlacesAt(instants), time = UniformSeries.At(one.ActiveTime, places),
                pause = new double[places.Length];
            double tick = one.Trace.Duration / (one.Trace.Count - 1);
            for (int at = 1; at < places.Length; at++)
            {
                pause[at] = tick * (places[at] - places[at - 1]) - (time[at] - time[at - 1]);
            }

            active[index] = time;
            paused[index] = pause;
            durations[index] = one.Trace.Duration;
            pausedNearby[index] = Spread(pause);
            matched[index] = places;
        });

        double[] clock = UniformSeries.Mean(active);
        double moving = clock[^1];
        AddSharedPauses(clock, UniformSeries.Mean(paused), pausedNearby);

        // Pauses get points too, so that the motion between them keeps its resolution.
        int points = Math.Min(MostPoints, movingPoints * (int)Math.Round(clock[^1] / moving));
        double[] even = UniformSeries.EvenPlaces(clock, points);
        double[][][] values = new double[count][][];
        parallel.For(count, index =>
        {
            WarpedDemonstration one = warped[index];
            double[] places = UniformSeries.Places(one.ActiveTime, Smoothing.Apply(UniformSeries.At(active[index], even)));
            values[index] = new double[one.Trace.Columns.Length][];
            for (int column = 0; column < values[index].Length; column++)
            {
                // A gripper closes while the arm pauses, so channels are read on the clock that runs through pauses.
                places = column == weights.Length ? UniformSeries.At(matched[index], even) : places;
                values[index][column] = UniformSeries.At(one.Trace.Columns[column], places);
            }
        });

        // One very slow demonstration must not slow the whole motion.
        double mean = VectorOps.Summarize(durations).Mean;
        return new AlignedSet(Math.Min(mean, 1.1 * UniformSeries.Median(durations)), values, weights, rows);
    }

    /// <summary>The pause near each instant. Zeros on both sides keep the filter from reflecting what lies at an end.</summary>
    private static double[] Spread(double[] pause)
    {
        const int Side = 10 * Dtw.Fineness;
        double[] padded = new double[pause.Length + 2 * Side];
        Array.Copy(pause, 0, padded, Side, pause.Length);
        return Nearby.Apply(padded).AsSpan(Side, pause.Length).ToArray();
    }

    /// <summary>Adds the mean pause at each instant, as far as the median demonstration pauses near there too.</summary>
    private static void AddSharedPauses(double[] clock, double[] meanPause, double[][] nearby)
    {
        double[] mean = UniformSeries.Mean(nearby), each = new double[nearby.Length];
        double added = 0, negligible = 1e-9 * clock[^1];
        for (int at = 1; at < clock.Length; at++)
        {
            if (meanPause[at] > negligible)
            {
                for (int index = 0; index < each.Length; index++)
                {
                    each[index] = nearby[index][at];
                }

                added += meanPause[at] * Math.Clamp(UniformSeries.Ranked(each, (each.Length - 1) / 2) / mean[at], 0, 1);
            }

            clock[at] += added;
        }
    }
}
