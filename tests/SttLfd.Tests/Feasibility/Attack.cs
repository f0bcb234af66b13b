using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Feasibility;

/// <summary>
/// One run of the real controller in continuous time, against all that a certificate allows: a corner of the start, a disturbance
/// and friction that switch within a period, and noise at its bound that sides with them. It shares no code with the proof's own
/// plant.
/// </summary>
internal sealed class Attack
{
    private const int Substeps = 2;

    private readonly Robot _robot;
    private readonly Mechanics _mechanics;
    private readonly double[] _x, _v, _outside;

    /// <param name="assumed">What the certificate allows.</param>
    /// <param name="random">Chooses the load, the start and the tactic.</param>
    /// <param name="cheat">A factor on the disturbance; above 1 the certificate does not apply.</param>
    public Attack(Assumptions assumed, SeededRandom random, double cheat = 1)
    {
        ControllerSpec spec = assumed.Spec;
        int axes = spec.Robot.Axes, tactic = random.Index(5);
        (_robot, _mechanics) = (spec.Robot, assumed.MechanicsAt(random.Chance(0.3) ? random.Uniform() : random.Index(2)));
        double[] side = [.. Enumerable.Range(0, axes).Select(_ => random.Chance(0.5) ? 1.0 : -1)];
        TubePoint point = spec.Tube.At(0);
        _x = [.. point.Center.Select((center, axis) => center + side[axis] * assumed.StartError[axis])];
        _v = [.. point.Velocity.Select(
            (speed, axis) => speed + (random.Chance(0.8) ? side[axis] : -side[axis]) * assumed.StartSpeedError[axis])];
        (_outside, TubeError, Speed) = (new double[axes], new double[axes], new double[axes]);
        var controller = new Controller(spec);
        var actuator = new Actuator(_robot, new Scenario(), _robot.Command switch
        {
            CommandKind.Velocity => _v,
            CommandKind.Position => [.. _x.Zip(_v, (x, v) => x + _robot.ServoLag * v)],
            _ => new double[axes],
        });
        double[] seenX = new double[axes], seenV = new double[axes], command = new double[axes];
        double dwell = random.LogUniform(1, 100), step = _robot.Period / Substeps,
            mix = random.LogUniform(0.01, 1) * _robot.ControlRate;
        for (int cycle = 0; cycle * _robot.Period < spec.Tube.Duration; cycle++)
        {
            for (int axis = 0; axis < axes; axis++)
            {
                double noise = tactic == 4 && random.Chance(0.5) ? side[axis] : -side[axis];
                (seenX[axis], seenV[axis]) = (_x[axis] + noise * assumed.PositionNoise, _v[axis] + noise * assumed.VelocityNoise);
            }

            controller.Step(cycle * _robot.Period, seenX, seenV, command);
            ReadOnlySpan<double> acting = actuator.Pass(command);
            for (int substep = 1; substep <= Substeps && (cycle * Substeps + substep) * step <= spec.Tube.Duration; substep++)
            {
                bool turn = random.Chance(1 / dwell);
                for (int axis = 0; axis < axes; axis++)
                {
                    double error = _x[axis] - point.Center[axis], slip = _v[axis] - point.Velocity[axis];
                    side[axis] = tactic switch
                    {
                        0 => double.CopySign(1, slip),
                        1 => double.CopySign(1, slip + mix * error),
                        2 => turn ? -side[axis] : side[axis],
                        3 => turn && random.Chance(0.5) ? -side[axis] : side[axis],
                        _ => side[axis],
                    };
                    double drift = assumed.HasBounds ? assumed.Drift[axis] * _mechanics.Mass[axis * (axes + 1)] : 0;
                    _outside[axis] = side[axis] * (cheat * spec.Disturbance[axis] + drift
                        + (assumed.TakesEffort ? _mechanics.Friction[axis] : 0));
                }

                Advance(acting, step);
                spec.Tube.Evaluate((cycle * Substeps + substep) * step, point);
                for (int axis = 0; axis < axes; axis++)
                {
                    TubeError[axis] = Math.Max(TubeError[axis], Math.Abs(_x[axis] - point.Center[axis]) / point.HalfWidth[axis]);
                    Speed[axis] = Math.Max(Speed[axis], Math.Abs(_v[axis]));
                    SpeedUse = Math.Max(SpeedUse, Math.Abs(_v[axis]) / _robot.SpeedLimitAt(axis, _x[axis], _v[axis]));
                }
            }
        }
    }

    /// <summary>The largest distance of each axis from the centre, in half-widths.</summary>
    public double[] TubeError { get; }

    public double[] Speed { get; }

    /// <summary>The largest share that a speed took of its limit where it was.</summary>
    public double SpeedUse { get; }

    /// <summary>The largest share that the run took of a bound that the certificate gives.</summary>
    public double ShareOf(Certificate proof) =>
        TubeError.Zip(proof[ProofGoal.Tube].Needed).Concat(Speed.Zip(proof[ProofGoal.Speed].Needed))
            .Max(pair => double.IsNaN(pair.First) ? 1e9 : pair.First / pair.Second);

    /// <summary>The classical Runge-Kutta step.</summary>
    private void Advance(ReadOnlySpan<double> acting, double step)
    {
        int n = _x.Length;
        Span<double> x = stackalloc double[n], v = stackalloc double[n], dx = stackalloc double[n], dv = stackalloc double[n];
        Span<double> sumX = stackalloc double[n], sumV = stackalloc double[n];
        foreach ((double ahead, double weight) in (ReadOnlySpan<(double, double)>)[(0, 1), (0.5, 2), (0.5, 2), (1, 1)])
        {
            for (int axis = 0; axis < n; axis++)
            {
                (x[axis], v[axis]) = (_x[axis] + ahead * step * dx[axis], _v[axis] + ahead * step * dv[axis]);
            }

            Rates(x, v, acting, dx, dv);
            for (int axis = 0; axis < n; axis++)
            {
                (sumX[axis], sumV[axis]) = (sumX[axis] + weight * dx[axis], sumV[axis] + weight * dv[axis]);
            }
        }

        for (int axis = 0; axis < n; axis++)
        {
            _x[axis] += step * sumX[axis] / 6;
            _v[axis] = _robot.Command == CommandKind.Position ? sumX[axis] / 6 : _v[axis] + step * sumV[axis] / 6;
        }
    }

    private void Rates(
        ReadOnlySpan<double> x, ReadOnlySpan<double> v, ReadOnlySpan<double> acting, Span<double> dx, Span<double> dv)
    {
        int n = x.Length;
        _mechanics.Evaluate(x, v);
        for (int axis = 0; axis < n; axis++)
        {
            double pushed = _outside[axis] / _mechanics.Mass[axis * (n + 1)], lag = _robot.ServoLag;
            (dx[axis], dv[axis]) = _robot.Command switch
            {
                CommandKind.Velocity => (v[axis], (acting[axis] - v[axis]) / lag + pushed),
                CommandKind.Position => ((acting[axis] - x[axis]) / lag + lag * pushed, 0),
                _ => (v[axis], acting[axis]
                    + _outside[axis] - _mechanics.Coriolis[axis] - _mechanics.Weight[axis] - _mechanics.Damping[axis] * v[axis]),
            };
        }

        if (_robot.Command == CommandKind.Effort)
        {
            Span<double> factor = stackalloc double[n * n];
            _mechanics.Mass.CopyTo(factor);
            Cholesky.Factor(factor, n);
            Cholesky.Solve(factor, dv);
        }
    }
}
