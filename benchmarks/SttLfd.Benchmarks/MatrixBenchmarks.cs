using BenchmarkDotNet.Attributes;
using SttLfd.Baselines.Algebra;
using Dense = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace SttLfd.Benchmarks;

/// <summary>The baselines' matrices beside Math.NET's, at the sizes of the MPC of seven joints: its state, and its QP.</summary>
public class MatrixBenchmarks
{
    private const int States = 14, Unknowns = 147;
    private readonly Matrix _ours = Matrix.From(States, States, Entry), _ourHessian = Matrix.From(Unknowns, Unknowns, Entry);
    private readonly Dense _theirs = Dense.Build.Dense(States, States, Entry);
    private readonly Dense _theirHessian = Dense.Build.Dense(Unknowns, Unknowns, Entry);

    [Benchmark]
    public object Product() => _ours * _ours;

    [Benchmark]
    public object ProductInMathNet() => _theirs * _theirs;

    [Benchmark]
    public object Inverse() => _ours.Inverse();

    [Benchmark]
    public object InverseInMathNet() => _theirs.Inverse();

    [Benchmark]
    public object Cholesky() => new Whitener(1 * _ourHessian);

    [Benchmark]
    public object CholeskyInMathNet() => _theirHessian.Cholesky();

    private static double Entry(int row, int column) => (row == column ? 2 : 0) + 1.0 / (1 + Math.Abs(row - column));
}
