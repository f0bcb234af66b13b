using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>
/// Bounds how far any run can be from a nominal one on a group of axes, cell by cell. It supposes bounds for the next cell, works
/// out the linear system and the inputs that follow from them, and accepts them once that system's response is strictly within
/// them.
/// </summary>
internal sealed class DeviationBounds
{
    private const double Slack = 1.02, Floor = 1e-10;
    private const int MostRounds = 50;

    private readonly Assumptions _assumed;
    private readonly PlantBounds _plant;
    private readonly LinearizedLoop _loop;
    private readonly ImpulseSum _sum;
    private readonly double[] _start;
    private readonly (int State, int Source, int Steps)[] _echoes;
    private readonly List<FlowBlock> _blocks = [];
    private readonly List<double[]> _proved = [];
    private Cell? _last;

    public DeviationBounds(Assumptions assumed, int[] axes, Interval loads)
    {
        _assumed = assumed;
        _plant = new PlantBounds(assumed, axes, loads);
        _loop = new LinearizedLoop(assumed.Spec, axes, withLoad: loads.Radius > 0);
        _sum = new ImpulseSum(_loop.Flow);
        Laws = [.. axes.Select(axis => new LawBounds(assumed, axis))];
        _start = StartBounds();
        _echoes = [.. _loop.Flow.States.Except([.. _loop.Flow.Watched, _loop.Load]).Select(Echo)];
    }

    public int[] Axes => _loop.Axes;

    /// <summary>The law's bounds in the last cell that was tried.</summary>
    public LawBounds[] Laws { get; private set; }

    /// <summary>Proves the next cell. False if some claim fails, or no bounds are found; it cannot go on after that.</summary>
    /// <param name="time">When the cell is.</param>
    /// <param name="tube">The tube there, on every axis of the robot.</param>
    /// <param name="nominal">The nominal run there, on every axis of the robot.</param>
    public bool Advance(TimeCell time, TubeSpan[] tube, NominalBounds[] nominal)
    {
        LawBounds[] before = Laws;
        NominalBounds[] own = [.. Axes.Select(axis => nominal[axis])];
        double[] bounds = [.. (_last?.Bounds ?? _start).Select(bound => Slack * bound + Floor)],
            found = new double[bounds.Length];
        for (int round = 0; round < MostRounds; round++)
        {
            FillEchoes(time, bounds);
            Laws = [.. Axes.Select((axis, index) =>
                before[index].Next(time, tube[axis], own[index], _loop.Wires[index], bounds))];
            if (!Laws.All(law => law.Claims.All(claim => claim.Needed <= claim.Allowed)) || Describe(own, bounds) is not { } cell
                || Join(_last ?? cell, cell) is not { } block)
            {
                return false;
            }

            _blocks.Add(_last is null ? block with { States = _start } : block);
            _sum.Bound(_blocks, time.Length, found);
            if (_loop.Flow.Watched.All(node => found[node] < bounds[node]))
            {
                FillEchoes(time, found);
                _proved.Add(found);
                _last = cell with { Bounds = found };
                return true;
            }

            _blocks.RemoveAt(_blocks.Count - 1);
            bounds = [.. bounds.Zip(found, (bound, more) => Math.Max(bound, Slack * more + Floor))];
        }

        return false;
    }

    private double[] StartBounds()
    {
        Robot robot = _assumed.Spec.Robot;
        double[] start = new double[_loop.Flow.Nodes];
        foreach ((int axis, AxisLoop wires) in Axes.Zip(_loop.Wires))
        {
            double error = _assumed.StartError[axis];
            double speed = _assumed.StartSpeedError[axis];
            double integral = error + _assumed.PositionNoise + robot.ServoLag * (speed + _assumed.VelocityNoise)
                + robot.ServoLag * LawBounds.TakenForRest(_assumed.Spec, axis);
            foreach ((int node, double bound) in
                new[] { (wires.Position, error), (wires.Velocity, speed), (wires.Filter, speed), (wires.Integral, integral) }
                .Where(state => state.Item1 >= 0))
            {
                start[node] = bound;
            }

            // Until the first command arrives, a servo goes on as it was, and no effort acts.
            for (int node = wires.Acting; _loop.Flow.SourceOf(node) >= 0; node = _loop.Flow.SourceOf(node))
            {
                start[node] = robot.Command switch { CommandKind.Velocity => speed, CommandKind.Position => integral, _ => 0 };
            }
        }

        FillLoad(start);
        return start;
    }

    /// <summary>A state that is not watched holds an earlier value of a node that is.</summary>
    private (int State, int Source, int Steps) Echo(int state)
    {
        int source = state;
        int steps = 0;
        for (; !_loop.Flow.Watched.Contains(source); steps++)
        {
            source = _loop.Flow.SourceOf(source);
        }

        return (state, source, steps);
    }

    private void FillLoad(double[] bounds)
    {
        if (_loop.Load >= 0)
        {
            bounds[_loop.Load] = 1;
        }
    }

    private void FillEchoes(TimeCell time, double[] bounds)
    {
        FillLoad(bounds);
        foreach ((int state, int source, int steps) in _echoes)
        {
            bounds[state] = Math.Max(bounds[source], time.First < steps ? _start[state] : 0);
            for (int earlier = Math.Max(0, time.First - steps) / time.Length; earlier < _proved.Count; earlier++)
            {
                bounds[state] = Math.Max(bounds[state], _proved[earlier][source]);
            }
        }
    }

    private Cell? Describe(NominalBounds[] nominal, double[] bounds)
    {
        Robot robot = _assumed.Spec.Robot;
        Deviation[] departure = [.. Laws.Select(law => law.Departure)];
        PlantCell? plant = _assumed.TakesEffort ? _plant.Over(nominal, departure) : null;
        var cell = new Cell([.. _loop.Weights().Select(weight => (Interval)weight)], new double[bounds.Length], bounds, plant);
        for (int index = 0; index < Axes.Length; index++)
        {
            int axis = Axes[index];
            AxisLoop wires = _loop.Wires[index];
            LawBounds law = Laws[index];
            cell.Weights[wires.PositionGain] = law.PositionGain;
            cell.Inputs[wires.Sent] = law.Jitter;
            double disturbance = _assumed.Disturbance[axis];
            if (plant is not null)
            {
                cell.Weights[wires.VelocityGain] = law.VelocityGain;
                cell.Inputs[wires.Drive] = disturbance + _plant.Friction[axis] + plant.Effort[index];
                for (int other = 0, at = index * Axes.Length; other < Axes.Length; other++, at++)
                {
                    // The link carries the velocity at the step; what it gains within the period is an input.
                    cell.Weights[_loop.Drag[at]] = 0 - plant.Drag[at];
                    cell.Inputs[wires.Drive] +=
                        plant.Drag[at].Most * robot.Period
                            * (nominal[other].Acceleration.Most + bounds[_loop.Wires[other].Acceleration]);
                }

                if (wires.Weigh >= 0)
                {
                    cell.Weights[wires.Weigh] = -plant.Load[index];
                }

                if (wires.Bias >= 0)
                {
                    cell.Weights[wires.BiasGain] = law.BiasGain;
                    cell.Inputs[wires.NextBias] = law.BiasNoise;
                }
            }
            else if (!_assumed.TakesEffort && disturbance > 0)
            {
                double lag = robot.ServoLag, share = robot.ServoShare,
                drift = lag * disturbance / _plant.LeastOwnInertia(index, nominal, departure);
                if (robot.Command == CommandKind.Velocity)
                {
                    cell.Inputs[wires.Drive] = drift;
                    cell.Inputs[wires.NextVelocity] = share * drift;
                    cell.Inputs[wires.NextPosition] = (robot.Period - lag * share) * drift;
                }
                else
                {
                    cell.Inputs[wires.Drive] = 2 * drift;
                    cell.Inputs[wires.NextPosition] = lag * share * drift;
                }
            }
        }

        return _assumed.TakesEffort && plant is null ? null : cell;
    }

    /// <summary>
    /// One linear system for any steps of two neighbouring cells. Whatever it misses in either becomes an input.
    /// </summary>
    private FlowBlock? Join(Cell early, Cell late)
    {
        double[] weights = [.. early.Weights.Zip(late.Weights, (a, b) => a.With(b.Low).With(b.High).Middle)];
        double[] Missed(Cell cell)
        {
            double[] inputs = [.. cell.Inputs];
            for (int link = 0; link < weights.Length; link++)
            {
                (int from, int to) = _loop.Flow.Links[link];
                inputs[to] += (cell.Weights[link] - weights[link]).Most * cell.Bounds[from];
            }

            return inputs;
        }

        double[] first = Missed(early);
        double[] second = Missed(late);
        double[]? mass = late.Plant is null ? null : [.. early.Plant!.Mass.Zip(late.Plant.Mass, (a, b) => (a + b) / 2)];
        if (mass is not null)
        {
            AddMissedInertia(early, mass, first);
            AddMissedInertia(late, mass, second);
        }

        var block = new FlowBlock(weights, [.. first.Zip(second, Math.Max)], [.. early.Bounds.Zip(late.Bounds, Math.Max)]);
        return mass is null || SetMasses(block, mass, late.Plant!.Root) ? block : null;
    }

    private void AddMissedInertia(Cell cell, double[] mass, double[] inputs)
    {
        PlantCell plant = cell.Plant!;
        int n = Axes.Length;
        for (int row = 0; row < n; row++)
        {
            for (int mode = 0; mode < n; mode++)
            {
                double offset = 0;
                for (int column = 0; column < n; column++)
                {
                    offset += (plant.Mass[row * n + column] - mass[row * n + column]) * plant.Basis[column * n + mode];
                }

                inputs[_loop.Wires[row].Drive] += (Math.Abs(offset) + plant.Spread[row * n + mode])
                    * cell.Bounds[_loop.Wires[mode].Mode];
            }
        }
    }

    private bool SetMasses(FlowBlock block, double[] mass, double[] root)
    {
        int n = Axes.Length;
        double period = _assumed.Spec.Robot.Period;
        double[] inverse = new double[n * n];
        if (!Cholesky.Factor(mass, n))
        {
            return false;
        }

        Cholesky.Invert(mass, n, inverse);
        for (int at = 0; at < inverse.Length; at++)
        {
            block.Weights[_loop.InverseMass[at]] = inverse[at];
            if (_loop.Modes[at] >= 0)
            {
                block.Weights[_loop.Modes[at]] = root[at];
            }

            // An effort that changes within a period moves the position otherwise than its mean does.
            block.Inputs[_loop.Wires[at / n].NextPosition] += period * period / 4 * Math.Abs(
                inverse[at]) * block.Inputs[_loop.Wires[at % n].Drive];
        }

        return true;
    }

    /// <summary>
    /// The range of each link's weight, a bound on each node's input and on its value, and the plant if it takes efforts.
    /// </summary>
    private sealed record Cell(Interval[] Weights, double[] Inputs, double[] Bounds, PlantCell? Plant);
}
