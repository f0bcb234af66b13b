using SttLfd.Baselines.Algebra;
using SttLfd.Numerics;

namespace SttLfd.Baselines.Dmp;

/// <summary>
/// One problem of the MPC, with the mass frozen. The error from the plan, e = (position, velocity), moves as e⁺ = A e + B δ,
/// where δ is the effort beyond the plan's inverse dynamics. It minimises Σ eᵀQe + δᵀδ plus the Riccati cost of the last e,
/// under hard bounds on effort and soft ones on speed.
/// </summary>
internal sealed class Horizon
{
    public const int Steps = 20;
    private readonly int _axes;

    /// <param name="inverseMass">M⁻¹.</param>
    /// <param name="interval">The length of a step [s].</param>
    /// <param name="positionWeight">Q's diagonal for positions.</param>
    /// <param name="velocityWeight">And for velocities.</param>
    public Horizon(Matrix inverseMass, double interval, double positionWeight, double velocityWeight)
    {
        int axes = _axes = inverseMass.Rows;
        Matrix identity = Matrix.Identity(axes);
        A = Matrix.Identity(2 * axes).Add(interval, identity, 0, axes);
        B = new Matrix(2 * axes, axes).Add(interval * interval / 2, inverseMass).Add(interval, inverseMass, axes);
        Q = new Matrix(2 * axes, 2 * axes).Add(positionWeight, identity).Add(velocityWeight, identity, axes, axes);
        Terminal = Riccati.Discrete(A, B, Q, 1);
    }

    public Matrix A { get; }

    public Matrix B { get; }

    public Matrix Q { get; }

    public Matrix Terminal { get; }

    /// <summary>
    /// The first δ, if the LQR keeps every bound over the horizon; else null. With the Riccati terminal cost the LQR is then
    /// the optimum, and the QP need not be built.
    /// </summary>
    public double[]? Unconstrained(double[] error, InputMargins room)
    {
        Matrix weighted = B.Transposed * Terminal, gain = -1 * (Matrix.Identity(_axes) + weighted * B).Inverse() * weighted * A;
        Matrix closed = A + B * gain;
        double[] first = gain * error;
        for (int step = 0; step < Steps; step++)
        {
            double[] input = gain * error;
            error = closed * error;
            for (int axis = 0; axis < _axes; axis++)
            {
                if (!(Math.Abs(room.Effort[step][axis] + input[axis]) <= room.EffortLimit[axis]
                    && Math.Abs(room.Velocity[step][axis] + error[_axes + axis]) <= room.SpeedLimit[axis]))
                {
                    return null;
                }
            }
        }

        return first;
    }

    /// <summary>The condensed QP. Its variables are every step's δ, then a slack on the speed limit of each axis.</summary>
    public (Matrix Hessian, double[] Gradient, Matrix Rows, double[] Bounds) Condense(double[] error, InputMargins room)
    {
        int inputs = Steps * _axes, size = inputs + _axes;
        Matrix hessian = new Matrix(size, size).Add(1, Matrix.Identity(inputs))
            .Add(1e4 * Q[_axes, _axes], Matrix.Identity(_axes), inputs, inputs);
        double[] gradient = new double[size];

        // reach holds AᵏB side by side, latest input last, so that its last blocks map the inputs so far to the error.
        var reach = new Matrix(2 * _axes, inputs);
        double[][] drift = new double[Steps][];
        Matrix power = B, cost = Terminal, back = A.Transposed, into = B.Transposed;
        for (int step = 0; step < Steps; step++, power = A * power)
        {
            reach.Add(1, power, 0, inputs - (step + 1) * _axes);
            drift[step] = A * (step == 0 ? error : drift[step - 1]);
        }

        var rows = new Matrix(4 * inputs, size);
        double[] bounds = new double[4 * inputs];
        for (int step = Steps - 1; step >= 0; step--, cost = Q + back * cost * A)
        {
            Matrix weighted = into * cost;
            int at = step * _axes, known = at + _axes;
            hessian.Add(1, (weighted * reach).Block(0, inputs - known, _axes, known), at);
            (weighted * drift[step]).CopyTo(gradient, at);
            for (int index = 0; index < 2 * _axes; index++)
            {
                int axis = index / 2;
                int sign = index % 2 == 0 ? 1 : -1;
                int row = 4 * at + 2 * index;
                rows[row, at + axis] = sign;
                bounds[row] = -room.EffortLimit[axis] - sign * room.Effort[step][axis];
                VectorOps.AddScaled(reach.Row(_axes + axis)[^known..], sign, rows.Row(row + 1)[..known]);
                rows[row + 1, inputs + axis] = 1;
                bounds[row + 1] = -room.SpeedLimit[axis] - sign * (room.Velocity[step][axis] + drift[step][_axes + axis]);
            }
        }

        return (hessian, gradient, rows, bounds);
    }
}

/// <summary>What the plan itself takes at each step, and the limits that apply to the plan and the correction together.</summary>
/// <param name="Effort">During each step.</param>
/// <param name="Velocity">At the end of each.</param>
/// <param name="EffortLimit">For each axis.</param>
/// <param name="SpeedLimit">For each axis.</param>
internal sealed record InputMargins(
    double[][] Effort, double[][] Velocity, ImmutableArray<double> EffortLimit, ImmutableArray<double> SpeedLimit);
