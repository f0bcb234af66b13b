using System.Numerics;
using System.Runtime.CompilerServices;

namespace SttLfd.Alignment;

/// <summary>
/// Dynamic time warping with a limited slope. Each row of a reference is matched to one column of a candidate that is sampled
/// <see cref="Fineness"/> times as finely, and the match advances by 1 to <see cref="LongestStep"/> columns a row, with both ends
/// pinned: C[i, j] = Σ (w·x_j − reference_i)² + min C[i − 1, j − k]. A row depends only on the row before it, so it is one vector
/// loop.
/// </summary>
internal static class Dtw
{
    public const int Fineness = 3, LongestStep = Fineness * Fineness;

    /// <summary>Unused values after each axis of a candidate, so that the widest vector may run over its end.</summary>
    public const int Padding = 16;

    /// <summary>Each thread keeps its table of costs from one match to the next, up to this many cells.</summary>
    private const int MostKept = 1 << 21;

    [ThreadStatic]
    private static float[]? _costs;

    /// <summary>Steps in the order in which ties are settled: nearest to an even pace first.</summary>
    private static ReadOnlySpan<byte> Steps => [3, 4, 2, 5, 6, 1, 7, 8, 9];

    public static int Columns(int rows) => Fineness * (rows - 1) + 1;

    /// <summary>Finds the cheapest path.</summary>
    /// <param name="reference">Weighted values, <c>[row * axes + axis]</c>.</param>
    /// <param name="candidate">Values, <c>[axis * (columns + Padding) + column]</c>.</param>
    /// <param name="weights">w, which multiplies each axis of the candidate.</param>
    /// <param name="path">
    /// Receives each row's column. With a <paramref name="reach"/>, it first holds a legal path to stay near.
    /// </param>
    /// <param name="reach">How many columns the path may move; 0 for any number.</param>
    /// <returns>The path's cost.</returns>
    public static double Match(float[] reference, float[] candidate, float[] weights, double[] path, int reach = 0)
    {
        int rows = path.Length, last = Columns(rows) - 1;
        ArgumentOutOfRangeException.ThrowIfNotEqual(reference.Length, rows * weights.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(candidate.Length, (last + 1 + Padding) * weights.Length);

        // Only a band of each row is stored: C[row, column] is at origin[row] + column, with infinities on both sides.
        int[] low = new int[rows], high = new int[rows], origin = new int[rows];
        int size = 0;
        for (int row = 0; row < rows; row++)
        {
            int left = rows - 1 - row;
            low[row] = Math.Max(row, last - LongestStep * left);
            high[row] = Math.Min(LongestStep * row, last - left);
            if (reach > 0 && row > 0)
            {
                int least = Math.Max(low[row], low[row - 1] + 1);
                int most = Math.Min(high[row], high[row - 1] + LongestStep);
                low[row] = Math.Clamp((int)path[row] - reach, least, most);
                high[row] = Math.Clamp((int)path[row] + reach, least, most);
            }

            origin[row] = size + LongestStep - low[row];
            size += high[row] - low[row] + 1 + LongestStep;
        }

        size += LongestStep + 2 * Padding;
        float[] cost = _costs?.Length >= size ? _costs : new float[size];
        _costs = size <= MostKept ? cost : _costs;
        Fill(reference, candidate, weights, low, high, origin, cost);
        double total = cost[origin[^1] + high[^1]];
        int column = high[^1];
        for (int row = rows - 1; row > 0; row--)
        {
            path[row] = column;
            int from = origin[row - 1] + column, best = Fineness;
            float least = float.PositiveInfinity;
            foreach (int step in Steps)
            {
                if (cost[from - step] < least)
                {
                    least = cost[from - step];
                    best = step;
                }
            }

            column -= best;
        }

        path[0] = 0;
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static unsafe void Fill(
        float[] reference, float[] candidate, float[] weights, int[] low, int[] high, int[] origin, float[] cost)
    {
        int axes = weights.Length, stride = candidate.Length / axes;
        fixed (float* costs = cost, values = candidate, targets = reference, scales = weights)
        {
            Wall(costs);
            costs[origin[0]] = 0;
            Wall(costs + origin[0] + 1);
            for (int row = 1; row < low.Length; row++)
            {
                float* before = costs + origin[row - 1], now = costs + origin[row], target = targets + row * axes;
                for (nint column = low[row], end = high[row]; column <= end; column += Vector<float>.Count)
                {
                    Vector<float> sum = default;
                    float* value = values + column;
                    for (int axis = 0; axis < axes; axis++, value += stride)
                    {
                        Vector<float> difference = Vector.Load(value) * scales[axis] - new Vector<float>(target[axis]);
                        sum += difference * difference;
                    }

                    float* from = before + column;
                    (sum + Vector.MinNative(Vector.MinNative(Least(from - 3), Least(from - 6)), Least(from - 9)))
                        .Store(now + column);
                }

                Wall(now + high[row] + 1);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe Vector<float> Least(float* three) =>
        Vector.MinNative(Vector.MinNative(Vector.Load(three), Vector.Load(three + 1)), Vector.Load(three + 2));

    /// <summary>Writes the infinities between two rows' bands. What it writes beyond them, the next row replaces.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe void Wall(float* at)
    {
        for (int offset = 0; offset < LongestStep; offset += Vector<float>.Count)
        {
            new Vector<float>(float.PositiveInfinity).Store(at + offset);
        }
    }
}
