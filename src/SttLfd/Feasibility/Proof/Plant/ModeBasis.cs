using SttLfd.Numerics;

namespace SttLfd.Feasibility;

/// <summary>
/// A mass matrix as M = L Lᵀ. The <em>modes</em> of an acceleration a are Lᵀ a, and those of an effort τ are L⁻¹ τ. In them every
/// inertia is 1, so that a small change of M is small in each. Matrices run row by row.
/// </summary>
/// <param name="Size">The number of axes.</param>
/// <param name="Mass">M.</param>
/// <param name="Root">L.</param>
/// <param name="Inverse">L⁻¹. Its rows are the joints' motions for a unit of each mode.</param>
internal sealed record ModeBasis(int Size, double[] Mass, double[] Root, double[] Inverse)
{
    /// <summary>Null where the matrix is not positive definite.</summary>
    public static ModeBasis? Of(double[] mass, int n)
    {
        double[] root = [.. mass], inverse = new double[n * n];
        if (!Cholesky.Factor(root, n))
        {
            return null;
        }

        for (int row = 0; row < n; row++)
        {
            root.AsSpan(row * n + row + 1, n - row - 1).Clear();
            for (int column = 0; column <= row; column++)
            {
                double sum = row == column ? 1 : 0;
                for (int inner = column; inner < row; inner++)
                {
                    sum -= root[row * n + inner] * inverse[inner * n + column];
                }

                inverse[row * n + column] = sum / root[row * n + row];
            }
        }

        return new(n, mass, root, inverse);
    }

    /// <summary>L⁻¹ A.</summary>
    public double[] Left(ReadOnlySpan<double> matrix)
    {
        int n = Size;
        double[] product = new double[n * n];
        for (int row = 0; row < n; row++)
        {
            for (int inner = 0; inner <= row; inner++)
            {
                double factor = Inverse[row * n + inner];
                for (int column = 0; column < n; column++)
                {
                    product[row * n + column] += factor * matrix[inner * n + column];
                }
            }
        }

        return product;
    }

    /// <summary>What an inertia makes of an acceleration's modes in some basis: an effort's modes in this one.</summary>
    public double[] Between(ReadOnlySpan<double> inertia, ModeBasis acceleration)
    {
        int n = Size;
        double[] product = Left(inertia);
        for (int row = 0; row < n; row++)
        {
            // In place, since each column needs only itself and those before it.
            for (int column = n - 1; column >= 0; column--)
            {
                double sum = 0;
                for (int inner = 0; inner <= column; inner++)
                {
                    sum += product[row * n + inner] * acceleration.Inverse[column * n + inner];
                }

                product[row * n + column] = sum;
            }
        }

        return product;
    }

    /// <summary>Bounds an axis's acceleration by bounds on the modes.</summary>
    public double Acceleration(int axis, ReadOnlySpan<double> modes)
    {
        double sum = 0;
        for (int mode = axis; mode < Size; mode++)
        {
            sum += Math.Abs(Inverse[mode * Size + axis]) * modes[mode];
        }

        return sum;
    }

    /// <summary>An entry of M⁻¹.</summary>
    public double InverseMass(int row, int column)
    {
        double sum = 0;
        for (int mode = Math.Max(row, column); mode < Size; mode++)
        {
            sum += Inverse[mode * Size + row] * Inverse[mode * Size + column];
        }

        return sum;
    }
}
