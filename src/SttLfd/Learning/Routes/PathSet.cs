using SttLfd.Alignment;
using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Learning;

/// <summary>
/// Aligned demonstrations as short, unit-free paths, for telling them apart. A path is cut into <see cref="Parts"/> of equal
/// time, and a cell is one axis in one part. Distances are the RMS over a part's points, in units of <see cref="Scales"/>.
/// </summary>
internal sealed class PathSet
{
    public const int Parts = 16, PointsPerPart = 6, Points = Parts * PointsPerPart;

    /// <summary>An axis's scale is at least this fraction of the largest, so that a parked axis's drift stays small.</summary>
    private const double LeastScale = 0.2;

    /// <summary>The least scale of an orientation [rad], whose size says nothing beside a position's.</summary>
    private const double LeastRotation = 1.5;

    /// <summary>Length is measured across so many aligned points, so that noise adds little to it.</summary>
    private const int Stride = 4;

    public PathSet(AlignedSet set, Space space, ParallelLoop parallel)
    {
        Set = set;
        Scales = ScalesOf(set, space);
        Paths = new double[set.Count][];
        ByLength = new double[set.Count][];
        Lengths = new double[set.Count];
        double[] times = UniformSeries.Even(0, set.Points - 1, Points);
        parallel.For(Count, index =>
        {
            double[][] axes = set.Values[index];
            double[] steps = new double[set.Points - Stride], length = new double[set.Points];
            for (int axis = 0; axis < Axes; axis++)
            {
                double weight = set.Weights[axis] > 0 ? 1 / (Scales[axis] * Scales[axis]) : 0;
                VectorOps.AddSquaredDifference(axes[axis].AsSpan(Stride), axes[axis], weight, steps);
            }

            VectorOps.RootsAbove(steps, 0);
            for (int point = 1; point < length.Length; point++)
            {
                length[point] = length[point - 1] + steps[Math.Clamp(point - Stride / 2, 0, steps.Length - 1)] / Stride;
            }

            Lengths[index] = length[^1];
            Paths[index] = Read(axes, times);
            ByLength[index] = Read(axes, UniformSeries.EvenPlaces(length, Points));
        });
        Median = MedianOf(Paths, parallel);
    }

    public AlignedSet Set { get; }

    public int Count => Paths.Length;

    public int Axes => Scales.Length;

    /// <summary>Each axis's range without the most extreme demonstrations, in its own unit.</summary>
    public double[] Scales { get; }

    /// <summary>Each demonstration's values, at <see cref="Index"/>.</summary>
    public double[][] Paths { get; }

    /// <summary>
    /// The same at even steps of each path's own length. The alignment bends a wide detour to one side or the other in time, and
    /// so makes gaps where there are none; these paths vary smoothly with the detour.
    /// </summary>
    public double[][] ByLength { get; }

    /// <summary>The median of the paths at each point.</summary>
    public double[] Median { get; }

    /// <summary>The length of each path.</summary>
    public double[] Lengths { get; }

    /// <summary>The upper median: a value that half of the demonstrations cannot pull down.</summary>
    public static double Usual(double[] values) => UniformSeries.Ranked((double[])values.Clone(), values.Length / 2);

    public int Index(int point, int axis) => (point / PointsPerPart * Axes + axis) * PointsPerPart + point % PointsPerPart;

    /// <summary>The mean square distance between two paths in each cell, <c>[part * axes + axis]</c>.</summary>
    public static double[] Squares(double[] path, double[] other)
    {
        double[] squares = new double[path.Length / PointsPerPart];
        for (int cell = 0, at = 0; cell < squares.Length; cell++)
        {
            double sum = 0;
            for (int end = at + PointsPerPart; at < end; at++)
            {
                sum += (path[at] - other[at]) * (path[at] - other[at]);
            }

            squares[cell] = sum / PointsPerPart;
        }

        return squares;
    }

    /// <summary>How far each of some paths lies along the line from one path to another, which are not the same.</summary>
    public static double[] Along(double[][] paths, double[] from, double[] to)
    {
        double square = VectorOps.SquaredDistance(from, to);
        return Array.ConvertAll(paths, path =>
            (square + VectorOps.SquaredDistance(path, from) - VectorOps.SquaredDistance(path, to)) / (2 * Math.Sqrt(square)));
    }

    /// <summary>The mean path of each group, and the pooled variance of whole paths about those.</summary>
    public static (double[][] Means, double Variance) Spread(double[][] paths, int[][] groups)
    {
        double[][] means = [.. groups.Select(group => UniformSeries.Mean(Array.ConvertAll(group, index => paths[index])))];
        double sum = groups.Select((group, at) => group.Sum(index => VectorOps.SquaredDistance(paths[index], means[at]))).Sum();
        return (means, sum / groups.Sum(group => group.Length - 1));
    }

    /// <summary>The square of the distance between a point of one path and a point of another.</summary>
    public double Square(double[] path, int point, double[] other, int otherPoint)
    {
        double sum = 0;
        for (int axis = 0, at = Index(point, 0), otherAt = Index(otherPoint, 0); axis < Axes; axis++)
        {
            double difference = path[at + axis * PointsPerPart] - other[otherAt + axis * PointsPerPart];
            sum += difference * difference;
        }

        return sum;
    }

    public string When(int part) =>
        $"between {Text.Brief(Set.Duration * part / Parts)} and {Text.Brief(Set.Duration * (part + 1) / Parts)} s";

    private static double[] ScalesOf(AlignedSet set, Space space)
    {
        double[] scales = new double[set.Axes], lows = new double[set.Count], highs = new double[set.Count];
        int extreme = set.Count < 3 ? 0 : Math.Max(1, (set.Count - 1) / 4);
        double largest = 0;
        for (int axis = 0; axis < scales.Length; axis++)
        {
            for (int index = 0; index < set.Count; index++)
            {
                SeriesMoments one = VectorOps.Summarize(set.Values[index][axis]);
                lows[index] = one.Low;
                highs[index] = one.High;
            }

            scales[axis] = UniformSeries.Ranked(highs, set.Count - 1 - extreme) - UniformSeries.Ranked(lows, extreme);
            largest = Math.Max(largest, scales[axis]);
        }

        for (int axis = 0; axis < scales.Length; axis++)
        {
            double least = space[axis].Kind == AxisKind.Rotation ? LeastRotation : LeastScale * largest;
            scales[axis] = least > 0 ? Math.Max(scales[axis], least) : 1;
        }

        return scales;
    }

    private static double[] MedianOf(double[][] paths, ParallelLoop parallel)
    {
        double[] median = new double[paths[0].Length];
        int perPart = median.Length / Parts;
        parallel.For(Parts, part =>
        {
            double[] values = new double[paths.Length];
            for (int at = part * perPart; at < (part + 1) * perPart; at++)
            {
                for (int index = 0; index < values.Length; index++)
                {
                    values[index] = paths[index][at];
                }

                median[at] = UniformSeries.Median(values);
            }
        });
        return median;
    }

    private double[] Read(double[][] axes, double[] places)
    {
        double[] path = new double[Points * Axes];
        Span<double> values = stackalloc double[Points];
        for (int axis = 0; axis < Axes; axis++)
        {
            UniformSeries.At(axes[axis], places, values);
            double origin = Set.Values[0][axis][0], factor = 1 / Scales[axis];
            for (int point = 0, at = Index(0, axis); point < Points; at += (Axes - 1) * PointsPerPart)
            {
                for (int end = point + PointsPerPart; point < end; point++, at++)
                {
                    path[at] = (values[point] - origin) * factor;
                }
            }
        }

        return path;
    }
}
