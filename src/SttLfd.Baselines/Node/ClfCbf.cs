using SttLfd.Baselines.Algebra;
using SttLfd.Numerics;

namespace SttLfd.Baselines.Node;

/// <summary>A ball to stay out of.</summary>
internal sealed record Ball(double[] Center, double Radius)
{
    /// <summary>B = ‖x − c‖² − r², which is negative inside.</summary>
    public double Clearance(double[] x) => x.Zip(Center, (a, b) => (a - b) * (a - b)).Sum() - Radius * Radius;
}

/// <summary>
/// The least correction u to a field that makes V = ‖x − x*‖² fall at the rate α, and keeps B from falling faster than at that
/// rate. The barrier is hard. The Lyapunov row is hard too, unless an obstacle or the cap is in the way: it then has a slack δ.
/// </summary>
/// <param name="Rate">α, for both.</param>
/// <param name="Cap">The most for each component of u.</param>
/// <param name="Obstacles">None or more.</param>
internal sealed record ClfCbf(double Rate, double Cap, IReadOnlyList<Ball> Obstacles)
{
    private const double SlackWeight = 1000;

    /// <summary>Gives u, or null where no u within the cap keeps the barrier.</summary>
    /// <param name="x">The position.</param>
    /// <param name="flow">f(x).</param>
    /// <param name="target">x*.</param>
    /// <param name="targetFlow">f(x*).</param>
    public double[]? Correct(double[] x, double[] flow, double[] target, double[] targetFlow)
    {
        double[]? Solve(bool slack)
        {
            int axes = x.Length;
            var rows = new Matrix(1 + 2 * axes + Obstacles.Count, axes + 1);
            double[] bounds = new double[rows.Rows];
            rows[0, axes] = slack ? 1 : 0;
            for (int axis = 0; axis < axes; axis++)
            {
                // 2eᵀ(f(x) − f(x*) + u) ≤ −αV + δ
                double error = x[axis] - target[axis];
                rows[0, axis] = -2 * error;
                bounds[0] += 2 * error * (flow[axis] - targetFlow[axis]) + Rate * error * error;
                rows[1 + axis, axis] = 1;
                rows[1 + axes + axis, axis] = -1;
                bounds[1 + axis] = bounds[1 + axes + axis] = -Cap;
            }

            for (int index = 0, row = 1 + 2 * axes; index < Obstacles.Count; index++, row++)
            {
                // 2(x − c)ᵀ(f(x) + u) ≥ −αB
                x.Zip(Obstacles[index].Center, (at, center) => 2 * (at - center)).ToArray().CopyTo(rows.Row(row));
                bounds[row] = -Rate * Obstacles[index].Clearance(x) - VectorOps.Dot(flow, rows.Row(row));
            }

            Matrix hessian = Matrix.Identity(axes + 1);
            hessian[axes, axes] = SlackWeight;
            return new QuadraticProgram(hessian, new double[axes + 1], rows, bounds).Solve()?[..axes];
        }

        return (Obstacles.Count == 0 ? Solve(slack: false) : null) ?? Solve(slack: true);
    }
}
