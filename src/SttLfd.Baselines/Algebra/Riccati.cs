namespace SttLfd.Baselines.Algebra;

/// <summary>The stabilising solutions of the algebraic Riccati equations, for an input weight R = r I.</summary>
internal static class Riccati
{
    /// <summary>P with AᵀP + PA − PBR⁻¹BᵀP + Q = 0. A Cayley transform gives it the form of the discrete equation.</summary>
    /// <param name="a">The state matrix.</param>
    /// <param name="b">The input matrix.</param>
    /// <param name="q">The state weight.</param>
    /// <param name="r">The input weight.</param>
    /// <param name="shift">
    /// A positive rate that is no eigenvalue of A. The nearer the closed loop's, the fewer iterations.
    /// </param>
    public static Matrix Continuous(Matrix a, Matrix b, Matrix q, double r, double shift)
    {
        Matrix identity = Matrix.Identity(a.Rows), g = 1 / r * b * b.Transposed;
        Matrix shifted = a - shift * identity, inverse = shifted.Inverse();
        Matrix w = (shifted.Transposed + q * inverse * g).Inverse();
        return Double(identity + 2 * shift * w.Transposed, 2 * shift * inverse * g * w, 2 * shift * w * q * inverse);
    }

    /// <summary>P with P = Q + AᵀPA − AᵀPB (R + BᵀPB)⁻¹ BᵀPA.</summary>
    public static Matrix Discrete(Matrix a, Matrix b, Matrix q, double r) => Double(a, 1 / r * b * b.Transposed, q);

    /// <summary>Solves P = H + AᵀP (I + GP)⁻¹ A by doubling: each pass gives the cost of a horizon twice as long.</summary>
    private static Matrix Double(Matrix a, Matrix g, Matrix h)
    {
        Matrix identity = Matrix.Identity(a.Rows);
        for (int pass = 0; pass < 64; pass++)
        {
            Matrix inverse = (identity + g * h).Inverse(), transposed = a.Transposed, closed = inverse * a;
            Matrix change = transposed * h * closed;
            g += a * inverse * g * transposed;
            a *= closed;
            h += change;
            if (change.Norm <= 1e-11 * h.Norm)
            {
                return h;
            }
        }

        throw new ArithmeticException("The Riccati equation has no stabilising solution.");
    }
}
