using SttLfd.Baselines.Algebra;
using SttLfd.Numerics;

namespace SttLfd.Baselines.Dmp;

/// <summary>
/// A dynamic movement primitive: T²ÿ = α(β(g − y) − Tẏ) + f(s) and Tṡ = −α_s s, with f(s) = s Σwᵢψᵢ(s) / Σψᵢ(s).
/// </summary>
/// <param name="Start">y(0).</param>
/// <param name="StartSlope">Tẏ(0).</param>
/// <param name="Goal">g.</param>
/// <param name="Weights">A row of w for each axis.</param>
internal sealed record MovementPrimitive(double[] Start, double[] StartSlope, double[] Goal, Matrix Weights)
{
    public const double Alpha = 25, Beta = Alpha / 4;
    private const int Steps = 2000;
    private static readonly double Decay = -Math.Log(0.01); // α_s

    /// <summary>
    /// Solves the first equation for f along every demonstration, and fits the weights to all by ridge regression.
    /// </summary>
    public static MovementPrimitive Fit(TrainingSet training, int count)
    {
        double[] goal = training.Mean(^1);
        double[][][] slopes = training.Slopes(), bends = [.. slopes.Select(TrainingSet.Differenced)];
        double[][] rows = [.. UniformSeries.Even(0, 1, training.Points).Select(phase => Features(phase, count))];
        Matrix features = Matrix.From(count, training.Points, (weight, point) => rows[point][weight]);

        // The demonstrations share their features, so the fit to all is the fit to the mean of their targets.
        Matrix targets = Matrix.From(training.Axes, training.Points, (axis, point) =>
            Enumerable.Range(0, slopes.Length).Average(demo =>
                bends[demo][point][axis]
                    - Alpha * (Beta * (goal[axis] - training.Positions[demo][point][axis]) - slopes[demo][point][axis])));
        Matrix weights = targets * features.Transposed;
        var normal = new Whitener(features * features.Transposed + 1e-10 * Matrix.Identity(count));
        for (int axis = 0; axis < training.Axes; axis++)
        {
            normal.Solve(weights.Row(axis));
        }

        return new MovementPrimitive(training.Mean(0), UniformSeries.Mean([.. slopes.Select(path => path[0])]), goal, weights);
    }

    /// <summary>Integrates the motion over a duration T by the midpoint rule. Each row is y, ẏ and ÿ for every axis.</summary>
    public PhaseTable Unroll(double duration)
    {
        int axes = Goal.Length;
        double step = duration / Steps;
        double[] y = [.. Start], speed = [.. StartSlope.Select(slope => slope / duration)];
        double[][] rows = new double[Steps + 1][];
        for (int index = 0; index <= Steps; index++)
        {
            double[] force = Weights * Features(index * step / duration, Weights.Columns);
            double[] midForce = Weights * Features((index + 0.5) * step / duration, Weights.Columns);
            double[] row = rows[index] = [.. y, .. speed, .. new double[axes]];
            for (int axis = 0; axis < axes; axis++)
            {
                double Acceleration(double at, double rate, double forcing) =>
                    (Alpha * (Beta * (Goal[axis] - at) - duration * rate) + forcing) / (duration * duration);
                row[2 * axes + axis] = Acceleration(y[axis], speed[axis], force[axis]);
                double midSpeed = speed[axis] + step / 2 * row[2 * axes + axis], middle = y[axis] + step / 2 * speed[axis];
                y[axis] += step * midSpeed;
                speed[axis] += step * Acceleration(middle, midSpeed, midForce[axis]);
            }
        }

        return new PhaseTable(rows);
    }

    /// <summary>
    /// s ψᵢ(s) / Σψ(s) at t/T. The Gaussians in s are centred at even times, each about as wide as its gap to the next.
    /// </summary>
    private static double[] Features(double phase, int count)
    {
        double s = Math.Exp(-Decay * phase), ratio = Math.Exp(-Decay / (count - 1)), center = 1, sum = 0;
        double[] features = new double[count];
        for (int index = 0; index < count; index++, center *= ratio)
        {
            double gaps = (s - center) / (center * (1 - ratio));
            sum += features[index] = Math.Abs(gaps) < 8 ? Math.Exp(-gaps * gaps) : 0;
        }

        return [.. features.Select(feature => s * feature / sum)];
    }
}
