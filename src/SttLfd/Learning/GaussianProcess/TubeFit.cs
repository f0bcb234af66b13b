using SttLfd.Alignment;
using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Learning;

/// <summary>The centre and σ of every axis at the points of an aligned set, before λ is chosen.</summary>
/// <param name="Set">The aligned demonstrations.</param>
/// <param name="Axes">Each axis's fit.</param>
/// <param name="Ranges">Each axis's range. A constant axis borrows the largest.</param>
internal sealed record TubeFit(AlignedSet Set, AxisFit[] Axes, double[] Ranges)
{
    /// <summary>An end of the mean motion is at rest when it is below this fraction of the peak speed.</summary>
    private const double RestSpeed = 0.25;

    /// <summary>That speed is taken over this many points, so that noise is not mistaken for it.</summary>
    private const int Lag = 2;

    /// <summary>Whether the usual variance was taken from the narrow parts alone.</summary>
    public bool IsWideByNature { get; private init; }

    /// <param name="set">The aligned demonstrations.</param>
    /// <param name="statistics">Which axes are constant.</param>
    /// <param name="timingSlack">
    /// The standard deviation of timing that the width allows [s]; null for one step of the set, or as little as half in a plane.
    /// </param>
    /// <param name="parallel">The threads.</param>
    /// <param name="isWideByNature">As <see cref="LearnOptions.IsWideByNature"/>.</param>
    public static TubeFit Of(
        AlignedSet set, ColumnStatistics statistics, double? timingSlack, ParallelLoop parallel, bool isWideByNature = false)
    {
        double[] ranges = new double[set.Axes];
        double largest = 0;
        for (int axis = 0; axis < ranges.Length; axis++)
        {
            ranges[axis] = statistics.Ranges[axis] == 0 ? 0 : SeriesMoments.Pooled(set.Column(axis)).Range;
            largest = Math.Max(largest, ranges[axis]);
        }

        var spreads = new AxisSpread[set.Axes];
        for (int axis = 0; axis < ranges.Length; axis++)
        {
            // Where nothing at all moves there is no range to borrow, and the user's least width takes over.
            double fallback = largest > 0 ? largest : 1e-12;
            ranges[axis] = ranges[axis] > 0 ? ranges[axis] : fallback;
            spreads[axis] = AxisSpread.Of(set, axis, ranges[axis]);
        }

        RestAtEnds rest = RestOf(spreads, set.Weights);
        var processes = new AxisProcess[set.Axes];
        parallel.For(processes.Length, axis => processes[axis] = AxisProcess.Of(set, axis, spreads[axis], rest));

        if (isWideByNature && set.Count > 2)
        {
            spreads = Array.ConvertAll(spreads, spread => spread.WithoutWideParts());
            processes = [.. processes.Zip(spreads, (process, spread) => process with { Spread = spread })];
        }

        double typical = AxisSpread.Typical(spreads);
        PlanarVariance?[] planar = PlanarVariance.Of(set, processes, typical);
        var fits = new AxisFit[set.Axes];
        for (int axis = 0; axis < fits.Length; axis++)
        {
            // In a plane the slack is nearly all of the width along the path, and half a step holds the demonstrations.
            double slack = timingSlack / set.Duration ?? (1 - (planar[axis]?.Weight ?? 0) / 2) / set.Points;
            fits[axis] = AxisFit.Of(processes[axis], set.Count, typical, planar[axis], slack);
        }

        return new TubeFit(set, fits, ranges) { IsWideByNature = isWideByNature };
    }

    /// <summary>The centre, by phase.</summary>
    public Spline Center()
    {
        int points = Set.Points, axes = Axes.Length;
        double[] values = new double[points * axes], slopes = new double[values.Length], curvatures = new double[values.Length];
        for (int axis = 0; axis < axes; axis++)
        {
            Curve curve = Axes[axis].Center;
            for (int point = 0, at = axis; point < points; point++, at += axes)
            {
                values[at] = curve.Value[point];
                slopes[at] = curve.Slope[point];
                curvatures[at] = curve.Curvature[point];
            }
        }

        return new Spline(UniformSeries.Even(0, 1, points), values, slopes, curvatures);
    }

    /// <summary>σ, by phase: at least <paramref name="least"/> on each axis, between the knots too.</summary>
    public Spline Sigma(double[] least)
    {
        int points = Set.Points, axes = Axes.Length;
        double[] values = new double[points * axes], slopes = new double[values.Length];
        for (int axis = 0; axis < axes; axis++)
        {
            Curve curve = Axes[axis].Sigma;
            double floor = Math.Max(least[axis] * (1 + 1e-12), AxisFit.Floor * Ranges[axis] / 2);
            for (int point = 0, at = axis; point < points; point++, at += axes)
            {
                // A cubic stays above the least of its Bernstein coefficients, which are σ ± σ′·step/3 at each knot.
                values[at] = Math.Max(curve.Value[point], floor);
                double steepest = 3 * (values[at] - floor) * (points - 1);
                slopes[at] = Math.Clamp(curve.Slope[point], -steepest, steepest);
            }
        }

        return new Spline(UniformSeries.Even(0, 1, points), values, slopes);
    }

    /// <summary>
    /// The demonstrations from the nearest to the centre to the farthest: an order that does not depend on the one given.
    /// </summary>
    public int[] ByDistance()
    {
        double[] distances = new double[Set.Count];
        int[] order = new int[Set.Count];
        for (int index = 0; index < order.Length; index++)
        {
            for (int axis = 0; axis < Axes.Length; axis++)
            {
                double square = VectorOps.SquaredDistance(Set.Values[index][axis], Axes[axis].Center.Value);
                distances[index] += square / (Ranges[axis] * Ranges[axis]);
            }

            order[index] = index;
        }

        Array.Sort(distances, order);
        return order;
    }

    private static RestAtEnds RestOf(AxisSpread[] axes, double[] weights)
    {
        double[] squares = new double[axes[0].Mean.Length - Lag];
        for (int axis = 0; axis < axes.Length; axis++)
        {
            double weight = weights[axis] * axes[axis].Range;
            VectorOps.AddSquaredDifference(axes[axis].Mean.AsSpan(Lag), axes[axis].Mean, weight * weight, squares);
        }

        double slow = RestSpeed * RestSpeed * VectorOps.Summarize(squares).High;
        return new RestAtEnds(squares[0] <= slow, squares[^1] <= slow);
    }
}
