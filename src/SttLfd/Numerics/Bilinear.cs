using System.Numerics;

namespace SttLfd.Numerics;

/// <summary>
/// Bounds Σ_d a_d A_d m, row by row, for factors a and a vector m that each lie in a box about zero. The most is at a corner of
/// both boxes, so it tries each corner of m's. That is less than the sum of all terms' sizes, whose signs cannot all agree.
/// </summary>
internal static class Bilinear
{
    // Corners are tried for this many columns at a time, and the results added.
    private const int MostColumns = 7;

    /// <param name="matrices">The square matrices A_d, row by row.</param>
    /// <param name="factors">Bounds each |a_d|.</param>
    /// <param name="vector">Bounds |m|.</param>
    public static double[] Most(ReadOnlySpan<double[]> matrices, ReadOnlySpan<double> factors, ReadOnlySpan<double> vector)
    {
        int n = vector.Length, count = matrices.Length, width = Vector<double>.Count;
        double[] most = new double[n];
        var terms = new Vector<double>[Math.Min(n, MostColumns) * count];
        Span<double> rows = stackalloc double[width];
        for (int top = 0; top < n; top += width)
        {
            int height = Math.Min(width, n - top);
            for (int left = 0; left < n; left += MostColumns)
            {
                int columns = Math.Min(MostColumns, n - left);
                for (int at = 0; at < columns * count; at++)
                {
                    (int column, int matrix) = Math.DivRem(at, count);
                    for (int row = 0; row < height; row++)
                    {
                        rows[row] = matrices[matrix][(top + row) * n + left + column];
                    }

                    terms[at] = new Vector<double>(rows) * (factors[matrix] * vector[left + column]);
                }

                Vector<double> found = AtCorners(terms, columns, count);
                for (int row = 0; row < height; row++)
                {
                    most[top + row] += found[row];
                }
            }
        }

        return most;
    }

    /// <summary>Visits the corners in a Gray code, which turns one sign at a time. Opposite ones give the same.</summary>
    private static Vector<double> AtCorners(Span<Vector<double>> terms, int columns, int count)
    {
        Span<Vector<double>> sums = new Vector<double>[count];
        for (int at = 0; at < columns * count; at++)
        {
            sums[at % count] += terms[at];
        }

        Vector<double> most = default;
        for (int corner = 1; corner <= 1 << (columns - 1); corner++)
        {
            Span<Vector<double>> turned = terms.Slice(BitOperations.TrailingZeroCount(corner) * count, count);
            Vector<double> total = default;
            for (int matrix = 0; matrix < count; matrix++)
            {
                total += Vector.Abs(sums[matrix]);
                turned[matrix] = -turned[matrix];
                sums[matrix] += turned[matrix] + turned[matrix];
            }

            most = Vector.Max(most, total);
        }

        return most;
    }
}
