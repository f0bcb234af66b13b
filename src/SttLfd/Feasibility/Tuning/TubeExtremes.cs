using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>
/// The extremes that a robot meets along a tube's centre, per axis. They are sampled: good for tuning, and no proof.
/// </summary>
internal sealed class TubeExtremes
{
    private const int Samples = 400, SamplesPerPose = 10;
    private readonly List<(double[] Loaded, double[] BareInverse)> _inertias = [];

    /// <param name="tube">In the robot's order.</param>
    /// <param name="robot">A validated robot. One with a servo needs no inertias.</param>
    /// <param name="payload">[kg].</param>
    public TubeExtremes(Tube tube, Robot robot, double payload)
    {
        int axes = Axes = robot.Axes;
        double[] Filled(double value) => [.. Enumerable.Repeat(value, axes)];
        LeastInertia = Filled(double.PositiveInfinity);
        LeastHalfWidth = Filled(double.PositiveInfinity);
        Lowest = Filled(double.PositiveInfinity);
        MostInertia = Filled(0);
        MostCoupledInertia = Filled(0);
        MostSpeed = Filled(0);
        MostWallSpeed = Filled(0);
        MostAcceleration = Filled(0);
        MostWeight = Filled(0);
        MostEffort = Filled(0);
        MostEffortTime = Filled(0);
        Highest = Filled(double.NegativeInfinity);
        MostHalfWidth = Filled(0);
        Mechanics bare = new(robot), loaded = new(robot, payload);
        var point = new TubePoint(axes);
        double[] effort = new double[axes];
        for (int sample = 0; sample <= Samples; sample++)
        {
            double time = tube.Duration * sample / Samples;
            tube.Evaluate(time, point);
            loaded.InverseDynamics(point.Center, point.Velocity, point.Acceleration, effort);
            for (int axis = 0; axis < axes; axis++)
            {
                double speed = Math.Abs(point.Velocity[axis]);
                double needed = Math.Abs(effort[axis] + Math.Sign(point.Velocity[axis]) * loaded.Friction[axis]);
                if (needed > MostEffort[axis])
                {
                    MostEffort[axis] = needed;
                    MostEffortTime[axis] = time;
                }

                LeastHalfWidth[axis] = Math.Min(LeastHalfWidth[axis], point.HalfWidth[axis]);
                MostHalfWidth[axis] = Math.Max(MostHalfWidth[axis], point.HalfWidth[axis]);
                Lowest[axis] = Math.Min(Lowest[axis], point.Center[axis]);
                Highest[axis] = Math.Max(Highest[axis], point.Center[axis]);
                MostSpeed[axis] = Math.Max(MostSpeed[axis], speed);
                MostWallSpeed[axis] = Math.Max(MostWallSpeed[axis], speed + Math.Abs(point.HalfWidthRate[axis]));
                MostAcceleration[axis] = Math.Max(MostAcceleration[axis], Math.Abs(point.Acceleration[axis]));
                MostWeight[axis] = Math.Max(MostWeight[axis], Math.Abs(loaded.Weight[axis]) + loaded.Friction[axis]);
            }

            if (sample % SamplesPerPose == 0)
            {
                bare.Evaluate(point.Center, point.Velocity);
                AddInertia(bare, loaded, robot.Command == CommandKind.Effort);
            }
        }
    }

    public int Axes { get; }

    /// <summary>
    /// m_j, the least 1/(M⁻¹)_jj without the payload: what an axis's own effort moves when the others are free.
    /// </summary>
    public double[] LeastInertia { get; }

    /// <summary>M̄_j, the largest M_jj with the payload.</summary>
    public double[] MostInertia { get; }

    /// <summary>The largest Σ_k |M_jk| with the payload: what an axis moves when all accelerate alike.</summary>
    public double[] MostCoupledInertia { get; }

    public double[] LeastHalfWidth { get; }

    public double[] MostHalfWidth { get; }

    public double[] Lowest { get; }

    public double[] Highest { get; }

    public double[] MostSpeed { get; }

    /// <summary>The largest |ċ| + |ḣ|, the paper's Γ̄.</summary>
    public double[] MostWallSpeed { get; }

    public double[] MostAcceleration { get; }

    /// <summary>The maximum effort that it takes to hold the load and overcome friction.</summary>
    public double[] MostWeight { get; }

    /// <summary>The maximum effort that following the centre takes.</summary>
    public double[] MostEffort { get; }

    public double[] MostEffortTime { get; }

    /// <summary>
    /// M⁻¹ where the robot is lightest without the payload, and where it is heaviest with it. It needs an effort-driven robot.
    /// </summary>
    public double[][] InverseMassExtremes()
    {
        double Trace(double[] matrix) => Enumerable.Range(0, Axes).Sum(axis => matrix[axis * (Axes + 1)]);
        double[] factor = [.. _inertias.Select(inertia => inertia.Loaded).MaxBy(Trace)!], heaviest = new double[factor.Length];
        Cholesky.Factor(factor, Axes);
        Cholesky.Invert(factor, Axes, heaviest);
        return [_inertias.Select(inertia => inertia.BareInverse).MaxBy(Trace)!, heaviest];
    }

    /// <summary>The rate [1/s] of the slowest mode of M v̇ = −diag(damping) v, which is one with the payload.</summary>
    public double SlowestMode(IReadOnlyList<double> damping)
    {
        double[] inverseRoot = [.. damping.Select(value => 1 / Math.Sqrt(value))];
        return 1 / _inertias.Max(inertia => LargestEigenvalue(inertia.Loaded, inverseRoot));
    }

    /// <summary>That of the quickest, which is one without.</summary>
    public double QuickestMode(IReadOnlyList<double> damping)
    {
        double[] root = [.. damping.Select(Math.Sqrt)];
        return _inertias.Max(inertia => LargestEigenvalue(inertia.BareInverse, root));
    }

    /// <summary>Of S A S, with S = diag(scale), by power iteration.</summary>
    private static double LargestEigenvalue(double[] matrix, double[] scale)
    {
        int n = scale.Length;
        double[] scaled = new double[n * n], vector = new double[n], next = new double[n];
        for (int row = 0; row < n; row++)
        {
            vector[row] = Math.Sin(1 + row);
            for (int column = 0; column < n; column++)
            {
                scaled[row * n + column] = scale[row] * matrix[row * n + column] * scale[column];
            }
        }

        double length = 0;
        for (int round = 0; round < 40; round++)
        {
            double square = 0;
            for (int row = 0; row < n; row++)
            {
                ReadOnlySpan<double> entries = scaled.AsSpan(row * n, vector.Length);
                double sum = 0;
                for (int column = 0; column < vector.Length; column++)
                {
                    sum += entries[column] * vector[column];
                }

                next[row] = sum;
                square += sum * sum;
            }

            length = Math.Sqrt(square);
            for (int row = 0; row < n; row++)
            {
                vector[row] = next[row] / length;
            }
        }

        return length;
    }

    private void AddInertia(Mechanics bare, Mechanics loaded, bool invert)
    {
        double[] inverse = new double[Axes * Axes];
        if (invert)
        {
            bare.InvertMass(inverse);
        }

        _inertias.Add(([.. loaded.Mass], inverse));
        for (int axis = 0; axis < Axes; axis++)
        {
            int diagonal = axis * Axes + axis;
            LeastInertia[axis] = Math.Min(LeastInertia[axis], invert ? 1 / inverse[diagonal] : bare.Mass[diagonal]);
            MostInertia[axis] = Math.Max(MostInertia[axis], loaded.Mass[diagonal]);
            MostCoupledInertia[axis] = Math.Max(MostCoupledInertia[axis], loaded.Mass.Skip(axis * Axes).Take(Axes).Sum(Math.Abs));
        }
    }
}
