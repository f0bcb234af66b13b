using System.Collections.Concurrent;
using SttLfd.Baselines.Algebra;
using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Baselines.Kmp;

/// <summary>
/// KMP+LQR (Silvério et al. 2019) in the robot's axes. The primitive gives a mean and a covariance by time; an infinite-horizon
/// LQR on a double integrator, with Q the inverse of that covariance, gives an acceleration; the nominal model gives the effort.
/// </summary>
internal sealed class KmpLqr : Baseline
{
    // The authors' values are for a letter of this duration and size, so the data are scaled to it.
    private const double LetterDuration = 2, LetterSize = 16;
    private const int MeanPoints = 1001, GainPoints = 61;
    private readonly ConcurrentDictionary<(int Components, double Sharpness), Lazy<Model>> _models = new();
    private readonly double[][] _samples;
    private readonly double[] _middle, _units;
    private readonly double _duration;
    private readonly int _references;

    /// <param name="training">The demonstrations.</param>
    /// <param name="robot">A validated robot.</param>
    /// <param name="systemSize">About how many rows the primitive's linear systems may have.</param>
    public KmpLqr(TrainingSet training, Robot robot, int systemSize = 1400)
        : base(robot)
    {
        (double[] middle, double size) = training.Extent();
        double unit = size / LetterSize;
        _duration = training.Duration;
        _references = Math.Clamp(systemSize / (2 * training.Axes), 30, 200);
        _middle = [.. middle, .. new double[training.Axes]];
        _units = [.. middle.Select(_ => unit), .. middle.Select(_ => unit * LetterDuration / _duration)];
        double[][][] slopes = training.Slopes();
        _samples = [.. training.Positions.SelectMany((path, demo) => path.Select((row, point) => (double[])
        [
            LetterDuration * point / (path.Length - 1),
            .. row.Select((value, axis) => (value - middle[axis]) / unit),
            .. slopes[demo][point].Select(slope => slope / LetterDuration / unit),
        ]))];
        ModelFor([.. Hyperparameters.Select(parameter => parameter.Authors)]);
    }

    public override IReadOnlyList<Hyperparameter> Hyperparameters { get; } =
        [new("R", 0.01, 0.01) { Confirmed = false }, new("h", 6, 4, 1.5, 384), new("components", 8, 2, 4, 64)];

    /// <summary>[K_P K_V] for unit masses, from the Riccati equation with the state weight Q and the input weight r I.</summary>
    public static Matrix Gains(Matrix q, double r)
    {
        int axes = q.Rows / 2;
        Matrix identity = Matrix.Identity(axes);
        Matrix a = new Matrix(2 * axes, 2 * axes).Add(1, identity, 0, axes),
            b = new Matrix(2 * axes, axes).Add(1, identity, axes);
        return 1 / r * b.Transposed * Riccati.Continuous(a, b, q, r, Math.Pow(q.Norm / r, 0.25));
    }

    protected override IPolicy EffortPolicy(IReadOnlyList<double> settings, bool precompute)
    {
        Model model = ModelFor(settings);
        if (!precompute)
        {
            return new Tracker(
                Robot, _duration, phase => MeanOf(model.Primitive, phase),
                phase => GainsFor(CovarianceOf(model.Primitive, phase), settings[0]).Values);
        }

        var gains = new PhaseTable([.. model.Covariances.Select(covariance => GainsFor(covariance, settings[0]).Values)]);
        return new Tracker(Robot, _duration, model.Means.At, gains.At);
    }

    private Model ModelFor(IReadOnlyList<double> settings) =>
        _models.GetOrAdd(((int)settings[2], settings[1]),
            key => new Lazy<Model>(() => Learn(key.Components, key.Sharpness))).Value;

    private Model Learn(int components, double sharpness)
    {
        var mixture = new GaussianMixture(_samples, components);
        double[] times = UniformSeries.Even(0, LetterDuration, _references);
        var primitive = new KernelizedPrimitive(times, [.. times.Select(mixture.At)], sharpness);
        return new Model(
            primitive,
            new PhaseTable([.. UniformSeries.Even(0, 1, MeanPoints).Select(phase => MeanOf(primitive, phase))]),
            [.. UniformSeries.Even(0, 1, GainPoints).Select(phase => CovarianceOf(primitive, phase))]);
    }

    private double[] MeanOf(KernelizedPrimitive primitive, double phase) =>
        [.. primitive.Mean(LetterDuration * phase).Select((value, index) => _middle[index] + _units[index] * value)];

    private Matrix CovarianceOf(KernelizedPrimitive primitive, double phase)
    {
        Matrix scaled = primitive.Covariance(LetterDuration * phase);
        return Matrix.From(scaled.Rows, scaled.Columns, (row, column) => _units[row] * _units[column] * scaled[row, column]);
    }

    /// <summary>
    /// Demonstrations hardly vary in some directions, and the gains there would be higher than a sampled loop allows.
    /// A floor under the covariance keeps √(q_v/r) below half the loop's bandwidth, and k_P below the square of a quarter of it.
    /// </summary>
    private Matrix GainsFor(Matrix covariance, double r)
    {
        double bandwidth = Bandwidth(Robot);
        Matrix floor = Matrix.From(covariance.Rows, covariance.Rows, (row, column) =>
            row != column ? 0 : 1 / (r * (row < Robot.Axes ? Math.Pow(bandwidth / 4, 4) : Math.Pow(bandwidth / 2, 2))));
        return Gains((covariance + floor).Inverse(), r);
    }

    private sealed record Model(KernelizedPrimitive Primitive, PhaseTable Means, Matrix[] Covariances);

    private sealed class Tracker(Robot robot, double duration, Func<double, double[]> meanAt, Func<double, double[]> gainsAt)
        : IPolicy
    {
        private readonly Mechanics _model = new(robot);
        private readonly double[] _acceleration = new double[robot.Axes];

        public StepStatus Step(in Measurement measurement, in RobotCommand command)
        {
            double phase = Math.Min(1, measurement.Time / duration);
            double[] error = meanAt(phase), gains = gainsAt(phase);
            VectorOps.AddScaled(measurement.Position, -1, error.AsSpan(0, robot.Axes));
            VectorOps.AddScaled(measurement.Velocity, -1, error.AsSpan(robot.Axes));
            for (int axis = 0; axis < robot.Axes; axis++)
            {
                _acceleration[axis] = VectorOps.Dot(error, gains.AsSpan(axis * error.Length));
            }

            _model.InverseDynamics(measurement.Position, measurement.Velocity, _acceleration, command.Values);
            return StepStatus.Ok;
        }
    }
}
