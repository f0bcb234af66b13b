using System.Runtime.CompilerServices;
using SttLfd.Numerics;

namespace SttLfd.Baselines.Algebra;

/// <summary>
/// A dense matrix, row by row. Operators allocate their result, and sums are taken in an order that never varies.
/// Math.NET's is slower at these sizes (see MatrixBenchmarks), which would count against the baselines' step times.
/// </summary>
internal sealed class Matrix(int rows, int columns)
{
    public int Rows => rows;

    public int Columns => columns;

    public double[] Values { get; } = new double[rows * columns];

    public Matrix Transposed => From(columns, rows, (row, column) => this[column, row]);

    /// <summary>The Frobenius norm.</summary>
    public double Norm => Math.Sqrt(VectorOps.Dot(Values, Values));

    public ref double this[int row, int column] => ref Values[row * columns + column];

    public static Matrix operator +(Matrix a, Matrix b) => a.Plus(1, b);

    public static Matrix operator -(Matrix a, Matrix b) => a.Plus(-1, b);

    public static Matrix operator *(double scale, Matrix a) => new Matrix(a.Rows, a.Columns).Add(scale, a);

    public static Matrix operator *(Matrix a, Matrix b)
    {
        var product = new Matrix(a.Rows, b.Columns);
        for (int row = 0; row < a.Rows; row++)
        {
            b.AddTransposedTimes(a.Row(row), product.Row(row));
        }

        return product;
    }

    public static double[] operator *(Matrix a, ReadOnlySpan<double> x)
    {
        double[] product = new double[a.Rows];
        for (int row = 0; row < product.Length; row++)
        {
            product[row] = VectorOps.Dot(a.Row(row), x);
        }

        return product;
    }

    public static Matrix Identity(int size) => From(size, size, (row, column) => row == column ? 1 : 0);

    public static Matrix From(int rows, int columns, Func<int, int, double> entry)
    {
        var matrix = new Matrix(rows, columns);
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                matrix[row, column] = entry(row, column);
            }
        }

        return matrix;
    }

    public Span<double> Row(int row) => Values.AsSpan(row * columns, columns);

    public Matrix Block(int top, int left, int height, int width) =>
        From(height, width, (row, column) => this[top + row, left + column]);

    /// <summary>
    /// Adds a multiple of a block in place, with its first entry at (<paramref name="top"/>, <paramref name="left"/>).
    /// </summary>
    public Matrix Add(double scale, Matrix block, int top = 0, int left = 0)
    {
        for (int row = 0; row < block.Rows; row++)
        {
            VectorOps.AddScaled(block.Row(row), scale, Row(top + row).Slice(left, block.Columns));
        }

        return this;
    }

    /// <summary>Adds Aᵀx to a sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTransposedTimes(ReadOnlySpan<double> x, Span<double> sum)
    {
        for (int row = 0; row < rows; row++)
        {
            if (x[row] != 0)
            {
                VectorOps.AddScaled(Row(row), x[row], sum);
            }
        }
    }

    /// <summary>By Gauss–Jordan elimination with row pivoting. That of a singular matrix is not finite.</summary>
    public Matrix Inverse()
    {
        Matrix work = new Matrix(rows, 2 * rows).Add(1, this).Add(1, Identity(rows), 0, rows);
        double[] pivot = new double[2 * rows];
        for (int column = 0; column < rows; column++)
        {
            int best = column;
            for (int row = column + 1; row < rows; row++)
            {
                best = Math.Abs(work[row, column]) > Math.Abs(work[best, column]) ? row : best;
            }

            Array.Clear(pivot);
            VectorOps.AddScaled(work.Row(best), 1 / work[best, column], pivot);
            work.Row(column).CopyTo(work.Row(best));
            for (int row = 0; row < rows; row++)
            {
                VectorOps.AddScaled(pivot, -work[row, column], work.Row(row));
            }

            pivot.CopyTo(work.Row(column));
        }

        return work.Block(0, rows, rows, rows);
    }

    private Matrix Plus(double scale, Matrix other)
    {
        var sum = new Matrix(rows, columns);
        Values.CopyTo(sum.Values, 0);
        VectorOps.AddScaled(other.Values, scale, sum.Values);
        return sum;
    }
}
