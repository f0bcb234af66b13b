using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SttLfd.Numerics;

namespace SttLfd.Learning;

/// <summary>Chooses a few points that stand for many.</summary>
internal static class FarthestPoints
{
    /// <summary>The chosen points, each the farthest from those before it; and for each point, the nearest of them.</summary>
    public static (int[] Nodes, int[] NodeOf) Of(double[][] points, int most)
    {
        if (points.Length <= most)
        {
            int[] all = [.. Enumerable.Range(0, points.Length)];
            return (all, all);
        }

        int blocks = (points.Length + Vector<double>.Count - 1) / Vector<double>.Count, size = points[0].Length;
        Vector<double>[] lanes = SideBySide(points, blocks), nearest = new Vector<double>[blocks];
        var nodeOf = new Vector<long>[blocks];
        Array.Fill(nearest, new(double.PositiveInfinity));
        ReadOnlySpan<double> squares = MemoryMarshal.Cast<Vector<double>, double>(nearest)[..points.Length];
        double[] mean = UniformSeries.Mean(points);
        int[] nodes = new int[most];
        int farthest = Enumerable.Range(0, points.Length).MaxBy(point => VectorOps.SquaredDistance(points[point], mean));
        for (int node = 0; node < most; node++)
        {
            double[] from = points[nodes[node] = farthest];
            for (int block = 0; block < blocks; block++)
            {
                Vector<double> square = SquaredDistances(lanes.AsSpan(block * size, size), from);
                Vector<long> isNearer = Vector.LessThan(square, nearest[block]);
                nearest[block] = Vector.ConditionalSelect(isNearer, square, nearest[block]);
                nodeOf[block] = Vector.ConditionalSelect(isNearer, new Vector<long>(node), nodeOf[block]);
            }

            // No square is negative or NaN, so the largest is found by its bits.
            farthest = MemoryMarshal.Cast<double, long>(squares)
                .IndexOf(BitConverter.DoubleToInt64Bits(VectorOps.MostAbsolute(squares)));
        }

        long[] found = MemoryMarshal.Cast<Vector<long>, long>(nodeOf)[..points.Length].ToArray();
        return (nodes, Array.ConvertAll(found, node => (int)node));
    }

    /// <summary>The points have few coordinates, so each vector holds one coordinate of several points.</summary>
    private static Vector<double>[] SideBySide(double[][] points, int blocks)
    {
        int size = points[0].Length;
        var lanes = new Vector<double>[blocks * size];
        Span<double> flat = MemoryMarshal.Cast<Vector<double>, double>(lanes.AsSpan());
        for (int point = 0; point < points.Length; point++)
        {
            (int block, int lane) = Math.DivRem(point, Vector<double>.Count);
            for (int at = 0; at < size; at++)
            {
                flat[(block * size + at) * Vector<double>.Count + lane] = points[point][at];
            }
        }

        return lanes;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> SquaredDistances(ReadOnlySpan<Vector<double>> coordinates, double[] from)
    {
        Vector<double> sum = default;
        for (int at = 0; at < coordinates.Length; at++)
        {
            Vector<double> difference = coordinates[at] - new Vector<double>(from[at]);
            sum += difference * difference;
        }

        return sum;
    }
}
