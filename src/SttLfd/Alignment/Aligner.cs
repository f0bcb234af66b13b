using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Alignment;

/// <summary>
/// Puts demonstrations on one clock: cuts their idle ends, lines them up by arc length, then warps each to their mean a few
/// times. The recordings are read twice; all else works at a resolution set by the motion, so time is linear in the samples.
/// </summary>
internal static class Aligner
{
    private const int FewestRows = 128, MostRows = 1024, RowsPerStroke = 32;
    private const int WarpPasses = 3, ManyStrokes = 12;

    /// <summary>An axis gets half weight when its standard deviation is this many times its sensor noise.</summary>
    private const double NoiseDiscount = 10;

    /// <summary>The same for a faint axis, whose noise would otherwise make a gentle start look like idling.</summary>
    private const double FaintDiscount = 40;

    /// <summary>How far a warp may move in each pass after the first, in steps of u.</summary>
    private const int Reach = 15;

    /// <param name="demonstrations">Recordings with rising stamps and no missing value, in one space.</param>
    /// <param name="statistics">Their noise, and which axes move.</param>
    /// <param name="warp">False if they are on one clock already, and are only to be read at the same times.</param>
    /// <param name="parallel">The threads.</param>
    public static AlignedSet Align(Demonstration[] demonstrations, ColumnStatistics statistics, bool warp, ParallelLoop parallel)
    {
        int count = demonstrations.Length;
        var previews = new ResampledSignal[count];
        double[][][] series = new double[count][][];
        parallel.For(count, index => series[index] = (previews[index] = ActiveSpan.Glance(demonstrations[index])).Columns);

        AxisNormalizer[] scales = Scales(series, statistics);
        double[] weights = new double[scales.Length], strokes = new double[count];
        for (int axis = 0; axis < weights.Length; axis++)
        {
            weights[axis] = scales[axis].Factor;
        }

        var extents = new ActiveSpan[count];
        parallel.For(count,
            index => strokes[index] = (extents[index] = ActiveSpan.Of(previews[index], weights, statistics.Noise)).Strokes);

        // The glances are not needed again. Kept, they would be copied in every collection.
        Array.Clear(previews);
        Array.Clear(series);
        double typical = UniformSeries.Median(strokes), timeFraction = TimeFraction(typical);
        int detail = (int)Math.Clamp(Math.Ceiling(RowsPerStroke * typical), FewestRows, 4 * MostRows);
        int rows = Math.Min(detail, MostRows);
        if (!warp)
        {
            return SharedClockSampler.Resample(demonstrations, extents, weights, rows, 2 * detail, parallel);
        }

        var warped = new WarpedDemonstration[count];
        parallel.For(count, index =>
        {
            warped[index] = new WarpedDemonstration(demonstrations[index], extents[index], weights, statistics.Noise, rows);
            warped[index].Measure(weights, timeFraction);
            series[index] = warped[index].Rows;
        });

        var mean = new AlignedMean(series, scales);
        if (typical > ManyStrokes)
        {
            // Repeats of a stroke drift out of step by arc length, and then cancel in the mean.
            // A real demonstration has them all.
            mean = new AlignedMean([series[mean.Nearest(series)]], scales);
        }
        else if (count > 1)
        {
            parallel.For(count, index => warped[index].Measure(mean.Weights, timeFraction));
            mean = new AlignedMean(series, scales);
        }

        double[][] warps = new double[count][];
        for (int pass = 0; pass < WarpPasses && count > 1; pass++)
        {
            parallel.For(count, index =>
            {
                warped[index].Match(mean, pass == 0 || (pass == 1 && typical > ManyStrokes) ? 0 : Reach);
                warps[index] = warped[index].Warp;
            });

            // Undoing the mean warp keeps the rows from drifting together.
            double[] moved = UniformSeries.EvenPlaces(UniformSeries.Mean(warps), rows);
            parallel.For(count, index => warped[index].MoveRows(moved));
            mean = new AlignedMean(series, scales);
        }

        return CommonClock.Resample(warped, mean.Weights, 2 * detail, parallel);
    }

    /// <summary>Matches one demonstration to a given motion. Gives the time [s] in each of them at many instants.</summary>
    /// <param name="motion">The motion, which is not trimmed.</param>
    /// <param name="demonstration">The demonstration.</param>
    /// <param name="set">The set from which the motion was learned, for its weights and resolution.</param>
    /// <param name="noise">The sensor noise of each column.</param>
    public static (double[] InMotion, double[] InDemonstration) Match(
        Demonstration motion, Demonstration demonstration, AlignedSet set, double[] noise)
    {
        ActiveSpan whole =
            ActiveSpan.Of(ActiveSpan.Glance(motion), set.Weights, noise) with { Start = motion.Times[0], End = motion.Times[^1] };
        var guide = new WarpedDemonstration(motion, whole, set.Weights, noise, set.Rows);
        var warped =
            new WarpedDemonstration(demonstration, ActiveSpan.Of(ActiveSpan.Glance(demonstration), set.Weights, noise),
                set.Weights, noise, set.Rows);
        guide.Measure(set.Weights, TimeFraction(whole.Strokes));
        warped.Measure(set.Weights, TimeFraction(whole.Strokes));
        AxisNormalizer[] scales = [.. set.Weights.Select((weight, axis) => new AxisNormalizer(motion.Values(axis)[0], weight))];
        warped.Match(new AlignedMean([guide.Rows], scales), reach: 0);
        double[] instants = UniformSeries.Even(0, set.Rows - 1, Dtw.Columns(set.Rows));
        return ([.. guide.PlacesAt(instants).Select(guide.Trace.TimeAt)],
            [.. warped.PlacesAt(instants).Select(warped.Trace.TimeAt)]);
    }

    /// <summary>
    /// The weight of time, beside arc length, in the progress u. Over many strokes a difference in pace would add up to a whole
    /// stroke.
    /// </summary>
    private static double TimeFraction(double strokes) => 0.2 * Math.Min(1, 4 / strokes);

    private static AxisNormalizer[] Scales(double[][][] series, ColumnStatistics statistics)
    {
        var scales = new AxisNormalizer[statistics.Moves.Length];
        for (int axis = 0; axis < scales.Length; axis++)
        {
            SeriesMoments all = SeriesMoments.Pooled(AlignedSet.Across(series, axis));
            double size =
                Math.Sqrt(all.Variance) + (statistics.Faint[axis] ? FaintDiscount : NoiseDiscount) * statistics.Noise[axis];
            scales[axis] = new AxisNormalizer(all.Mean, statistics.Moves[axis] && all.Variance > 0 ? 1 / size : 0);
        }

        return scales;
    }
}
