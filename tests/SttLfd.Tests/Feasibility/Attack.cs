using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Feasibility;

/// <summary>
/// One run of the real controller in continuous time, against all that a certificate allows: a corner of the start, a plant at
/// the edge of its range, a disturbance and friction that switch within a period, and noise at its bound that sides with them. It
/// shares no code with the proof's own plant.
/// </summary>
internal sealed class Attack
{
    private const int Substeps = 2;

    private readonly Assumptions _assumed;
    private readonly Certificate _proof;
    private readonly Robot _robot;
    private readonly Mechanics _mechanics;
    private readonly TaskMap _map;
    private readonly ToolJacobian? _tool;
    private readonly double[] _x, _v, _outside;
    private int _cell;

    /// <param name="assumed">What the certificate allows.</param>
    /// <param name="proof">The certificate.</param>
    /// <param name="random">Chooses the plant, the start and the tactic.</param>
    /// <param name="cheat">A factor on the disturbance; above 1 the certificate does not apply.</param>
    public Attack(Assumptions assumed, Certificate proof, SeededRandom random, double cheat = 1)
    {
        ControllerSpec spec = assumed.Spec;
        Reference plan = assumed.Plan;
        int axes = spec.Robot.Axes, tactic = random.Index(5);
        double place = Extreme(random);
        Load load = LoadOf(assumed, place, random);
        _assumed = assumed;
        _proof = proof;
        _robot = assumed.PlantAt(place).Robot;
        _mechanics = new Mechanics(_robot, load);
        _map = TaskMap.For(spec);
        _tool = _robot.Chain is null ? null : new(_robot.ChainInTubeFrame(), _robot.ToolFrame, turns: false);
        double[] side = [.. Enumerable.Range(0, axes).Select(_ => random.Chance(0.5) ? 1.0 : -1)];
        _x = [.. assumed.Start.Center.Select((center, axis) => center + side[axis] * assumed.StartError[axis])];
        _v = [.. assumed.Start.Velocity.Select(
            (speed, axis) => speed + (random.Chance(0.8) ? side[axis] : -side[axis]) * assumed.StartSpeedError[axis])];
        _outside = new double[axes];
        TubeError = new double[spec.Tube.Axes];
        Speed = new double[axes];
        var controller = new Controller(spec);
        controller.Follow(plan);
        var actuator = new Actuator(_robot, new Scenario(), [.. _x.Zip(_v, _robot.Coasting)]);
        double[] seenX = new double[axes], seenV = new double[axes], command = new double[axes];
        double dwell = random.LogUniform(1, 100), step = _robot.Period / Substeps;
        double mix = random.LogUniform(0.01, 1) * _robot.ControlRate;
        double end = plan.End + (proof.CoversHold ? (random.Chance(0.05) ? 600 : 40) * _robot.Period : 0);
        TubePoint point = _map.Joints;
        plan.Evaluate(plan.Start, point);
        for (int cycle = 0; cycle * _robot.Period + plan.Start < end; cycle++)
        {
            for (int axis = 0; axis < axes; axis++)
            {
                double noise = tactic == 4 && random.Chance(0.5) ? side[axis] : -side[axis];
                seenX[axis] = _x[axis] + noise * assumed.PositionNoise;
                seenV[axis] = _v[axis] + noise * assumed.VelocityNoise;
            }

            controller.Step(cycle * _robot.Period, seenX, seenV, command);
            ReadOnlySpan<double> acting = actuator.Pass(command);
            int next = (cycle + 1) * Substeps;
            for (int substep = cycle * Substeps; substep < next && (substep + 1) * step + plan.Start <= end; substep++)
            {
                if (!load.Changes.IsEmpty)
                {
                    _mechanics.Carry(load.MassAt(substep * step));
                }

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
                Judge((substep + 1) * step + plan.Start);
            }
        }
    }

    /// <summary>The largest distance of each of the tube's axes from the centre, in half-widths.</summary>
    public double[] TubeError { get; }

    public double[] Speed { get; }

    /// <summary>The largest fraction that a speed took of its limit where it was.</summary>
    public double SpeedUse { get; private set; }

    /// <summary>The largest fraction that the run took of a cell's bound on the tool's error or speed, in that cell.</summary>
    public double ToolFraction { get; private set; }

    /// <summary>The same of the distance from the middle of a cell's box of joint positions to its side.</summary>
    public double BoxFraction { get; private set; }

    /// <summary>The largest fraction that the run took of the certificate's bounds on the tube error and the speeds.</summary>
    public double Share => TubeError.Zip(_proof[ProofGoal.Tube].Needed).Concat(Speed.Zip(_proof[ProofGoal.Speed].Needed))
        .Max(pair => double.IsNaN(pair.First) ? 1e9 : pair.First / pair.Second);

    private static double Extreme(SeededRandom random) => random.Chance(0.3) ? random.Uniform() : random.Index(2);

    /// <summary>Each link is wrong by itself, and the load changes at any time of each window, in one or two stages.</summary>
    private static Load LoadOf(Assumptions assumed, double place, SeededRandom random)
    {
        LoadRange range = assumed.Loads;
        Load load = assumed.LoadAt(place);
        List<(double Time, double Mass)> changes = [];
        foreach (Interval window in range.Changes && !assumed.HasBounds ? range.Windows : [])
        {
            double from = changes.Count == 0 ? load.Mass : changes[^1].Mass, to = range.Most * Extreme(random);
            double first = Math.Max(random.Uniform(window.Low, window.High) - assumed.Plan.Start, changes.LastOrDefault().Time);
            changes.Add((first, double.Lerp(from, to, Extreme(random))));
            changes.Add((double.Lerp(first, window.High - assumed.Plan.Start, 0.9 * random.Uniform()), to));
        }

        return load with
        {
            Offset = load.Offset + range.Radius * random.Direction(),
            LinkFactors = [.. load.LinkFactors.Select(_ => 1 + range.MassError * (2 * Extreme(random) - 1))],
            Changes = [.. changes],
        };
    }

    private void Judge(double time)
    {
        _assumed.Plan.Evaluate(time, _map.Joints);
        _map.Measure(time, _x, _v);
        if (time < 0)
        {
            _map.Trail();
        }

        TubePoint aim = _map.Reference;
        ReadOnlySpan<double> inTube = _map.Tool is null ? _x : _map.Position;
        for (int axis = 0; axis < TubeError.Length; axis++)
        {
            TubeError[axis] = Math.Max(TubeError[axis], Math.Abs(inTube[axis] - aim.Center[axis]) / aim.HalfWidth[axis]);
        }

        while (_cell < _proof.Cells.Length - 1 && time > _proof.Cells[_cell].To)
        {
            _cell++;
        }

        ProvedCell cell = _proof.Cells[_cell];
        for (int axis = 0; axis < _x.Length; axis++)
        {
            Speed[axis] = Math.Max(Speed[axis], Math.Abs(_v[axis]));
            SpeedUse = Math.Max(SpeedUse, Math.Abs(_v[axis]) / _robot.SpeedLimitAt(axis, _x[axis], _v[axis]));
            BoxFraction = Math.Max(BoxFraction, Math.Abs(_x[axis] - cell.Positions[axis].Middle) / cell.Positions[axis].Radius);
        }

        if (_tool is not null)
        {
            _tool.SetPose(_map.Joints.Center);
            Vec3 center = _map.Tool is null ? _tool.Pose.Origin : Vec3.From(aim.Center);
            _tool.SetPose(_x);
            double error = (_tool.Pose.Origin - center).Length, speed = _tool.Times(_v).Linear.Length;
            ToolFraction = Math.Max(ToolFraction, Math.Max(error / cell.ToolError, speed / cell.ToolSpeed));
        }
        else if (_robot.IsBase)
        {
            double error = double.Hypot(_x[0] - aim.Center[0], _x[1] - aim.Center[1]);
            ToolFraction = Math.Max(ToolFraction, Math.Max(error / cell.ToolError, double.Hypot(_v[0], _v[1]) / cell.ToolSpeed));
        }
    }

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
                x[axis] = _x[axis] + ahead * step * dx[axis];
                v[axis] = _v[axis] + ahead * step * dv[axis];
            }

            Rates(x, v, acting, dx, dv);
            for (int axis = 0; axis < n; axis++)
            {
                sumX[axis] = sumX[axis] + weight * dx[axis];
                sumV[axis] = sumV[axis] + weight * dv[axis];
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
