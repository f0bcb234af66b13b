using SttLfd.Baselines.Algebra;
using SttLfd.Numerics;

namespace SttLfd.Baselines.Kmp;

/// <summary>
/// A kernelized movement primitive over positions and velocities, from Gaussians (μₙ, Σₙ) at N times:
/// mean(t) = k*(K + λ₁Σ)⁻¹μ and cov(t) = (N/λ₂)(k** − k*(K + λ₂Σ)⁻¹k*ᵀ), with the kernel exp(−h (t − t′)²).
/// </summary>
internal sealed class KernelizedPrimitive
{
    public const double MeanWeight = 1, CovarianceWeight = 60; // λ₁, λ₂
    private readonly double[] _times, _coefficients;
    private readonly double _sharpness;
    private readonly int _axes;
    private readonly Whitener _covarianceSystem;

    /// <param name="times">The reference's times.</param>
    /// <param name="reference">At each, a Gaussian over all positions and then all velocities.</param>
    /// <param name="sharpness">h.</param>
    public KernelizedPrimitive(double[] times, Gaussian[] reference, double sharpness)
    {
        _times = times;
        _sharpness = sharpness;
        _axes = reference[0].Mean.Length / 2;
        Whitener System(double weight)
        {
            var system = new Matrix(2 * _axes * times.Length, 2 * _axes * times.Length);
            for (int point = 0; point < times.Length; point++)
            {
                int at = 2 * _axes * point;
                system.Add(1, Kernel(times[point], times), at).Add(weight, reference[point].Covariance, at, at);
            }

            return new Whitener(system);
        }

        _coefficients = [.. reference.SelectMany(point => point.Mean)];
        System(MeanWeight).Solve(_coefficients);
        _covarianceSystem = System(CovarianceWeight);
    }

    public double[] Mean(double time) => Kernel(time, _times) * _coefficients;

    public Matrix Covariance(double time)
    {
        Matrix cross = Kernel(time, _times), own = Kernel(time, [time]);
        _covarianceSystem.Whiten(cross);
        return Matrix.From(own.Rows, own.Columns, (row, column) =>
            _times.Length / CovarianceWeight * (own[row, column] - VectorOps.Dot(cross.Row(row), cross.Row(column))));
    }

    /// <summary>The kernel between one time and others. Its derivatives by either time fill the velocity blocks.</summary>
    private Matrix Kernel(double time, double[] others)
    {
        var kernel = new Matrix(2 * _axes, 2 * _axes * others.Length);
        for (int point = 0; point < others.Length; point++)
        {
            double gap = time - others[point], slope = 2 * _sharpness * gap, exponent = _sharpness * gap * gap;

            // Cut off far below rounding, before products turn subnormal and slow.
            double value = exponent < 80 ? Math.Exp(-exponent) : 0;
            for (int axis = 0, column = 2 * _axes * point; axis < _axes; axis++, column++)
            {
                kernel[axis, column] = value;
                kernel[axis, column + _axes] = slope * value;
                kernel[axis + _axes, column] = -slope * value;
                kernel[axis + _axes, column + _axes] = (2 * _sharpness - slope * slope) * value;
            }
        }

        return kernel;
    }
}
