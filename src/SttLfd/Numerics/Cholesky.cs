using System.Runtime.CompilerServices;

namespace SttLfd.Numerics;

/// <summary>Symmetric positive definite systems, row by row in a span, with no allocation.</summary>
internal static class Cholesky
{
    /// <summary>Overwrites the lower triangle with L, where A = L Lᵀ. False when A is not positive definite.</summary>
    public static bool Factor(Span<double> a, int n)
    {
        for (int i = 0; i < n; i++)
        {
            Span<double> row = a.Slice(i * n, i + 1);
            for (int j = 0; j <= i; j++)
            {
                ReadOnlySpan<double> above = a.Slice(j * n, j + 1);
                double sum = Remainder(row[j], row[..j], above);
                if (j == i && !(sum > 0))
                {
                    return false;
                }

                row[j] = j == i ? Math.Sqrt(sum) : sum / above[j];
            }
        }

        return true;
    }

    /// <summary>Overwrites b with A⁻¹ b, given the result of <see cref="Factor"/>.</summary>
    public static void Solve(ReadOnlySpan<double> factor, Span<double> b)
    {
        int n = b.Length;
        for (int i = 0; i < n; i++)
        {
            Substitute(factor.Slice(i * n, i + 1), b);
        }

        for (int i = n - 1; i >= 0; i--)
        {
            double sum = b[i];
            for (int k = i + 1; k < n; k++)
            {
                sum -= factor[k * n + i] * b[k];
            }

            b[i] = sum / factor[i * n + i];
        }
    }

    /// <summary>
    /// Overwrites b with A⁻¹ b from A's lower triangle, which it destroys. False when A is not positive definite.
    /// For a single right-hand side it is quicker than <see cref="Factor"/>: as L D Lᵀ it takes no roots and few divisions.
    /// </summary>
    public static bool SolveOnce(Span<double> a, Span<double> b, Span<double> scratch)
    {
        int n = b.Length;
        for (int last = n - 1; last >= 0; last--)
        {
            ReadOnlySpan<double> pivotRow = a.Slice(last * n, last + 1);
            if (!(pivotRow[last] > 0))
            {
                return false;
            }

            double inverse = scratch[last] = 1 / pivotRow[last];
            for (int i = last - 1; i >= 0; i--)
            {
                double fraction = pivotRow[i] * inverse;
                Span<double> row = a.Slice(i * n, i + 1);
                for (int k = 0; k < row.Length; k++)
                {
                    row[k] -= fraction * pivotRow[k];
                }

                b[i] -= fraction * b[last];
            }
        }

        for (int i = 0; i < n; i++)
        {
            double sum = b[i];
            for (int k = 0; k < i; k++)
            {
                sum -= a[i * n + k] * b[k];
            }

            b[i] = sum * scratch[i];
        }

        return true;
    }

    /// <summary>Writes A⁻¹, given the result of <see cref="Factor"/>.</summary>
    public static void Invert(ReadOnlySpan<double> factor, int n, Span<double> inverse)
    {
        inverse[..(n * n)].Clear();
        for (int i = 0; i < n; i++)
        {
            inverse[i * n + i] = 1;
            Solve(factor, inverse.Slice(i * n, n));
        }
    }

    /// <summary>One step of b ← L⁻¹ b, given a row of L up to its diagonal. The rows above it must have had theirs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Substitute(ReadOnlySpan<double> row, Span<double> b)
    {
        int last = row.Length - 1;
        b[last] = Remainder(b[last], row[..last], b) / row[last];
    }

    /// <summary>The value less a · b, over the length of a. The order of the sum is the same on every processor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Remainder(double value, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        if (a.Length >= 8)
        {
            return value - VectorOps.Dot(a, b);
        }

        for (int k = 0; k < a.Length; k++)
        {
            value -= a[k] * b[k];
        }

        return value;
    }
}
