using SttLfd.Baselines;
using SttLfd.Baselines.Algebra;
using SttLfd.Numerics;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace SttLfd.Tests.Baselines;

/// <summary>Small made-up lessons and matrices.</summary>
internal static class TrainingSets
{
    /// <summary>A quarter of a circle of 0.3 m.</summary>
    public static double Arc(int axis, double along) =>
        0.3 * (axis == 0 ? Math.Cos(Math.PI / 2 * along) : Math.Sin(Math.PI / 2 * along));

    /// <summary>Demonstrations of two axes, each shifted by up to 1 cm; the shifts sum to zero.</summary>
    public static TrainingSet From(Func<int, double, double> path, double duration = 10) => new(
        duration,
        [.. Enumerable.Range(0, 6).Select(demo => UniformSeries.Even(0, 1, 201).Select(phase => new[]
        {
            path(0, phase) + 0.01 * Math.Cos(Math.Tau * demo / 6), path(1, phase) + 0.01 * Math.Sin(Math.Tau * demo / 6),
        }).ToArray())]);

    public static Matrix Random(int rows, int columns, SeededRandom random) =>
        Matrix.From(rows, columns, (_, _) => random.Normal());

    public static Matrix PositiveDefinite(int size, SeededRandom random)
    {
        Matrix root = Random(size, size, random);
        return root * root.Transposed + 0.3 * Matrix.Identity(size);
    }

    public static Dense ToDense(this Matrix matrix) => Dense.Build.DenseOfRowMajor(matrix.Rows, matrix.Columns, matrix.Values);

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= tolerance);

    /// <summary>Checks the conditions that make x the optimum of ½xᵀHx + gᵀx under Cx ≥ b, to 1e-6.</summary>
    public static void AssertOptimal(
        Dense hessian, double[] gradient, Matrix rows, double[] bounds, double[] x, double[] multipliers)
    {
        var build = MathNet.Numerics.LinearAlgebra.Vector<double>.Build;
        var residual = hessian * build.Dense(x) + build.Dense(gradient) - rows.ToDense().Transpose() * build.Dense(multipliers);
        Assert.InRange(residual.InfinityNorm(), 0, 1e-6);
        var slack = rows.ToDense() * build.Dense(x) - build.Dense(bounds);
        Assert.All(slack.Zip(multipliers), row =>
            Assert.True(row.First > -1e-6 && row.Second >= 0 && !(Math.Abs(row.First * row.Second) > 1e-6)));
    }
}
