using SttLfd.Alignment;
using SttLfd.Numerics;

namespace SttLfd.Learning;

/// <summary>
/// The variance on one axis of a motion in a plane. Aligned paths that run side by side differ only across the path, so an axis's
/// variance is v·n², with n its component of the unit normal. n turns quickly and is known from the centre; v changes slowly,
/// and can be pooled over time and over both axes. With more axes the centre does not tell the direction, and this gains nothing.
/// </summary>
/// <param name="Curve">The variance of a new demonstration and its slope, in units of the range, with the floor.</param>
/// <param name="Weight">How far it is to be trusted, 0 to 1: not where the paths are too far apart to share a normal.</param>
internal sealed record PlanarVariance(Curve Curve, double Weight)
{
    /// <summary>The weight is a half where the standard deviation is this fraction of the range.</summary>
    private const double Loose = 0.08;

    /// <summary>v is pooled over this many rows, and is this much the axis's own and the rest that of both.</summary>
    private const double PoolRows = 10, Own = 0.4;

    /// <summary>Pooling raises the variance by at most this factor, so that a precise place stays narrow.</summary>
    private const double MostRise = 4;

    /// <summary>The ends are pinned to each other, so for this many rows the paths differ along the path too.</summary>
    private const double EndRows = 2.5;

    /// <summary>The fractions of the three terms, fitted by likelihood to demonstrations that were held out.</summary>
    private const double AcrossFraction = 1.17, LocalFraction = 0.25, EndFraction = 1.35;

    /// <summary>Below this fraction of the mean square speed the path has no direction. The second keeps v finite.</summary>
    private const double Still = 5e-4, LeastNormal = 0.01;

    private static readonly GaussianFilter Smoothing = new(1);

    /// <summary>One for each axis; null except for the two that move, of three or more aligned demonstrations.</summary>
    public static PlanarVariance?[] Of(AlignedSet set, AxisProcess[] axes, double typical)
    {
        var planar = new PlanarVariance?[axes.Length];
        int first = Array.FindIndex(axes, axis => axis.Spread.Moves), last = Array.FindLastIndex(axes, axis => axis.Spread.Moves);
        bool two = first < last && Array.FindIndex(axes, first + 1, axis => axis.Spread.Moves) == last;
        if (two && set.Count > 2 && set.Origins is null)
        {
            AxisProcess a = axes[first];
            AxisProcess b = axes[last];
            double looseness = (a.Spread.Pooled + b.Spread.Pooled) / (2 * Loose * Loose);
            double weight = 1 / (1 + looseness * looseness);
            double rowLength = (double)set.Points / set.Rows;
            Pool ofA = Pool.Of(a, b, PoolRows * rowLength);
            Pool ofB = Pool.Of(b, a, PoolRows * rowLength);
            planar[first] = new PlanarVariance(Predict(a, ofA, ofB, set.Count, typical, EndRows * rowLength), weight);
            planar[last] = new PlanarVariance(Predict(b, ofB, ofA, set.Count, typical, EndRows * rowLength), weight);
        }

        return planar;
    }

    private static Curve Predict(AxisProcess axis, Pool own, Pool other, int count, double typical, double endLength)
    {
        double[] scatter = axis.Spread.Scatter, local = axis.Local.Value;
        int last = scatter.Length - 1;
        var curve = new Curve(scatter.Length);
        for (int point = 0; point <= last; point++)
        {
            double both = (own.Scatter[point] + other.Scatter[point]) / (own.Normals[point] + other.Normals[point]);
            double pooled = own.Normal[point] * double.Lerp(both, own.Scatter[point] / own.Normals[point], Own);
            double most = MostRise * (local[point] + AxisFit.Doubt(count) * typical);
            double ends = scatter[0] * Math.Exp(-point / endLength) + scatter[last] * Math.Exp((point - last) / endLength);
            double variance =
                AcrossFraction * pooled * most / (pooled + most) + LocalFraction * local[point] + EndFraction * ends;
            curve.Value[point] = double.Hypot((1 + 1.0 / count) * variance, AxisFit.Floor * AxisFit.Floor);
        }

        for (int point = 0; point <= last; point++)
        {
            int before = Math.Max(point - 1, 0);
            int after = Math.Min(point + 1, last);
            curve.Slope[point] = (curve.Value[after] - curve.Value[before]) * last / (after - before);
        }

        return curve;
    }

    /// <summary>An axis's n² at each point, and the sums of its scatter and of n² over the points nearby.</summary>
    private sealed record Pool(double[] Normal, double[] Scatter, double[] Normals)
    {
        public static Pool Of(AxisProcess axis, AxisProcess other, double length)
        {
            double[] along = axis.Center.Slope, across = other.Center.Slope, normal = new double[along.Length];
            double still = double.Epsilon;
            for (int point = 0; point < normal.Length; point++)
            {
                still += Still * (along[point] * along[point] + across[point] * across[point]) / normal.Length;
            }

            for (int point = 0; point < normal.Length; point++)
            {
                double square = across[point] * across[point] + still;
                normal[point] = square / (square + along[point] * along[point]);
            }

            Smoothing.Apply(normal);
            return new Pool(normal, Nearby(axis.Spread.Scatter, 0, length), Nearby(normal, LeastNormal, length));
        }

        /// <summary>Σ (value + extra) e^(−distance / length), by one pass each way.</summary>
        private static double[] Nearby(double[] values, double extra, double length)
        {
            double[] sums = new double[values.Length];
            double decay = Math.Exp(-1 / length), ahead = 0, behind = 0;
            for (int point = 0, back = values.Length - 1; back >= 0; point++, back--)
            {
                sums[point] += behind = decay * behind + values[point] + extra;
                sums[back] += ahead;
                ahead = decay * (ahead + values[back] + extra);
            }

            return sums;
        }
    }
}
