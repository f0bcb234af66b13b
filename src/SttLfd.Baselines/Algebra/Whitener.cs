using SttLfd.Numerics;

namespace SttLfd.Baselines.Algebra;

/// <summary>The factor L of a positive definite A = L Lᵀ with hundreds of rows, and each of its two triangular solves.</summary>
internal sealed class Whitener
{
    private readonly Matrix _factor;

    /// <summary>Takes the matrix over, and reads only its lower triangle.</summary>
    /// <exception cref="ArithmeticException">It is not positive definite.</exception>
    public Whitener(Matrix matrix)
    {
        _factor = matrix;
        if (!Cholesky.Factor(matrix.Values, matrix.Rows))
        {
            throw new ArithmeticException("A matrix is not positive definite.");
        }
    }

    public double LogDeterminant => 2 * Enumerable.Range(0, _factor.Rows).Sum(index => Math.Log(_factor[index, index]));

    /// <summary>x ← L⁻¹x.</summary>
    public void Whiten(Span<double> x)
    {
        for (int index = 0; index < x.Length; index++)
        {
            Cholesky.Substitute(_factor.Row(index)[..(index + 1)], x);
        }
    }

    /// <summary>Whitens every row, in one pass over L.</summary>
    public void Whiten(Matrix rows)
    {
        for (int index = 0; index < rows.Columns; index++)
        {
            for (int row = 0; row < rows.Rows; row++)
            {
                Cholesky.Substitute(_factor.Row(index)[..(index + 1)], rows.Row(row));
            }
        }
    }

    /// <summary>x ← L⁻ᵀx.</summary>
    public void Finish(Span<double> x)
    {
        for (int index = x.Length - 1; index >= 0; index--)
        {
            x[index] /= _factor[index, index];
            VectorOps.AddScaled(_factor.Row(index)[..index], -x[index], x[..index]);
        }
    }

    /// <summary>x ← A⁻¹x.</summary>
    public void Solve(Span<double> x)
    {
        Whiten(x);
        Finish(x);
    }
}
