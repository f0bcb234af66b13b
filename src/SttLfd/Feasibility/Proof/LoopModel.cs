using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

/// <summary>The weights and inputs of a group's <see cref="LinearizedLoop"/> that follow from bounds on its signals.</summary>
internal sealed class LoopModel
{
    private readonly Assumptions _assumed;
    private readonly Robot _middle;
    private readonly Interval _lags;
    private readonly Interval[] _fixed;
    private readonly double[] _friction;

    /// <param name="assumed">All the plants.</param>
    /// <param name="axes">Axes that no others act on.</param>
    /// <param name="loads">The part of their range, within 0 to 1.</param>
    /// <param name="toolAxes">The coordinates of an arm's tool that are watched.</param>
    public LoopModel(Assumptions assumed, int[] axes, Interval loads, int toolAxes)
    {
        Robot robot = assumed.Spec.Robot;
        _assumed = assumed;
        _middle = assumed.PlantAt(loads.Middle).Robot;
        _lags = new(assumed.PlantAt(loads.Low).Robot.ServoLag, assumed.PlantAt(loads.High).Robot.ServoLag);
        _friction = [.. axes.Select(axis => robot.Chain?.Joints[axis].Friction ?? 0)];

        // A servo holds any weight, and a push moves the lightest furthest.
        Plant = PlantBounds.For(assumed, axes, assumed.TakesEffort ? loads : 0);
        var extras = new LoopExtras(
            Plant.Parameters, assumed.Loads.Changes && Plant.Parameters > 0, Plant is ArmBounds { Model.Payload.Radius: > 0 },
            toolAxes);
        Loop = new LinearizedLoop(assumed.Spec.Gains, _middle, axes, extras);
        _fixed = [.. Loop.Weights().Select(weight => (Interval)weight)];
    }

    public LinearizedLoop Loop { get; }

    public PlantBounds Plant { get; }

    /// <summary>Bounds on the states at the first step.</summary>
    public double[] StartBounds()
    {
        Robot robot = _assumed.Spec.Robot;
        double[] start = new double[Loop.Flow.Nodes];
        Array.ForEach(Loop.Parameters.Nodes, parameter => start[parameter] = 1);
        foreach ((int axis, AxisLoop wires) in Loop.Axes.Zip(Loop.Wires))
        {
            double error = _assumed.StartError[axis], speed = _assumed.StartSpeedError[axis];
            double integral = error + _assumed.PositionNoise
                + robot.ServoLag * (speed + _assumed.VelocityNoise + LawBounds.TakenForRest(_assumed, axis));
            Set(start, wires.Position, error);
            Set(start, wires.Velocity, speed);
            Set(start, wires.Filter, speed);
            Set(start, wires.Integral, integral);

            // Until the first command arrives, a servo goes on as it was, and no effort acts.
            double coasting = robot.Command switch
            {
                CommandKind.Velocity => speed,
                CommandKind.Position =>
                    integral + (_lags - robot.ServoLag).Most * (speed + Math.Abs(_assumed.Start.Velocity[axis])),
                _ => 0,
            };
            Array.ForEach(wires.Queue, state => start[state] = coasting);
        }

        return start;
    }

    /// <summary>Bounds each acceleration by the modes.</summary>
    public void FillAccelerations(double[] bounds)
    {
        double[] modes = _assumed.TakesEffort ? Modes(bounds) : [];
        for (int index = 0; index < modes.Length; index++)
        {
            bounds[Loop.Wires[index].Acceleration] = Plant.Basis!.Acceleration(index, modes);
        }
    }

    /// <summary>Bounds each effort that is sent by its terms.</summary>
    public void FillSent(LawBounds[] laws, double[] bounds)
    {
        for (int index = 0; index < laws.Length && _assumed.TakesEffort; index++)
        {
            AxisLoop wires = Loop.Wires[index];
            bounds[wires.Sent] = laws[index].VelocityGain.Most * bounds[wires.Funnel] + (wires.Bias < 0 ? 0 : bounds[wires.Bias])
                + laws[index].Jitter + laws[index].Lag.Peak;
        }
    }

    /// <param name="time">The cell, on which the plant has been placed.</param>
    /// <param name="laws">The law of each axis there.</param>
    /// <param name="tool">The rates of the tool's coordinates by the joints, row by row.</param>
    /// <param name="bounds">Supposed for every signal. Those of the load's force are filled in.</param>
    public LoopCell Describe(TimeCell time, LawBounds[] laws, double[] tool, double[] bounds)
    {
        Deviation[] departure = Array.ConvertAll(laws, law => law.Departure);
        PlantCell? plant = !_assumed.TakesEffort ? null
            : Plant.Over(departure, Modes(bounds), Array.ConvertAll(Loop.LoadAcceleration.Nodes, node => bounds[node]));
        int window = Loop.Flow.Changing < 0 ? FlowBlock.NoWindow
            : _assumed.Loads.WindowOf(time.Time.Low - _middle.Period, time.Time.High);
        Burst[] bursts = [];
        for (int index = 0; index < laws.Length; index++)
        {
            RateLag lag = laws[index].Lag;
            bursts = lag.Peak == 0 ? bursts : [.. bursts, new(Loop.Wires[index].Sent, lag.Peak, lag.Total)];
        }

        var cell = new LoopCell([.. _fixed], new double[bounds.Length], bounds, bursts, window, plant);
        double[]? inertia = plant is null && _assumed.Disturbance.Max() > 0 ? Plant.LeastOwnInertia(departure) : null;
        for (int index = 0; index < laws.Length; index++)
        {
            cell.Weights[Loop.Wires[index].PositionGain] = laws[index].PositionGain;
            cell.Inputs[Loop.Wires[index].Sent] = laws[index].Jitter;
            double disturbance = _assumed.Disturbance[Loop.Axes[index]];
            if (plant is not null)
            {
                DescribeEffort(cell, index, laws[index], time.Nominal);
            }
            else
            {
                DescribeServo(cell, index, time.Nominal[Loop.Axes[index]], disturbance > 0 ? disturbance / inertia![index] : 0);
            }
        }

        if (plant is not null)
        {
            DescribeCouplings(cell, plant, tool);
        }

        return cell;
    }

    /// <summary>In an endless cell the nominal run is put back after each step, which is an input on every state.</summary>
    /// <param name="cell">That cell.</param>
    /// <param name="recent">The nominal run of every axis, in enough cells to hold all the commands on their way.</param>
    public void AddPuttingBack(LoopCell cell, IReadOnlyCollection<NominalBounds[]> recent)
    {
        foreach ((int axis, AxisLoop wires) in Loop.Axes.Zip(Loop.Wires))
        {
            double Most(Func<NominalBounds, double> change) => recent.Max(nominal => change(nominal[axis]));
            Set(cell.Inputs, wires.Position, _middle.Period * Most(nominal => nominal.Velocity.Most));
            Set(cell.Inputs, wires.Velocity, Most(nominal => nominal.VelocityChange));
            Set(cell.Inputs, wires.Filter, Most(nominal => nominal.FilterChange));
            Set(cell.Inputs, wires.Bias, Most(nominal => nominal.BiasChange));
            double command = Most(nominal => nominal.CommandChange);
            Set(cell.Inputs, wires.Integral, command);
            Array.ForEach(wires.Queue, state => cell.Inputs[state] = command);
        }
    }

    private static void Set(double[] figures, int node, double figure)
    {
        if (node >= 0)
        {
            figures[node] = figure;
        }
    }

    private double[] Modes(double[] bounds) => Array.ConvertAll(Loop.Wires, wires => bounds[wires.Mode]);

    private void DescribeEffort(LoopCell cell, int index, LawBounds law, NominalBounds[] nominal)
    {
        int n = Loop.Axes.Length;
        AxisLoop wires = Loop.Wires[index];
        double period = _middle.Period;
        cell.Weights[wires.VelocityGain] = law.VelocityGain;
        cell.Weights[wires.StepGain] = law.StepGain;
        cell.Inputs[wires.Drive] = _assumed.Disturbance[Loop.Axes[index]] + _friction[index] + cell.Plant!.Effort[index];

        // Each link carries the velocity at the step; what that gains within the period is an input.
        cell.Inputs[wires.Rate] = law.StepGain.Most * period / 2 * cell.Bounds[wires.Acceleration];
        for (int other = 0, at = index * n; other < n; other++, at++)
        {
            cell.Weights[Loop.Drag[at]] = 0 - cell.Plant.Drag[at];
            cell.Inputs[wires.Drive] += cell.Plant.Drag[at].Most * period
                * (nominal[Loop.Axes[other]].Acceleration.Most + cell.Bounds[Loop.Wires[other].Acceleration]);
        }

        if (wires.Bias >= 0)
        {
            cell.Weights[wires.BiasGain] = law.BiasGain;
            cell.Inputs[wires.NextBias] = law.BiasNoise;
        }
    }

    private void DescribeCouplings(LoopCell cell, PlantCell plant, double[] tool)
    {
        void Weigh(Coupling coupling, double[] weights, int sign)
        {
            for (int at = 0; at < coupling.Links.Length; at++)
            {
                cell.Weights[coupling.Links[at]] = sign * weights[at];
            }
        }

        Weigh(Loop.Parameters, plant.Columns, -1);
        Weigh(Loop.LoadForce, plant.Jacobian, -1);
        Weigh(Loop.LoadAcceleration, plant.Jacobian, 1);
        Weigh(Loop.ToolPosition, tool, 1);
        Weigh(Loop.ToolVelocity, tool, 1);
        for (int axis = 0; axis < plant.Force.Length; axis++)
        {
            cell.Inputs[Loop.LoadForce.Nodes[axis]] = plant.Force[axis];
            cell.Bounds[Loop.LoadForce.Nodes[axis]] = plant.Force[axis];
        }
    }

    /// <summary>A push, and a lag that is not the middle one, both add to the speed that a servo heads for.</summary>
    private void DescribeServo(LoopCell cell, int index, NominalBounds nominal, double pushed)
    {
        AxisLoop wires = Loop.Wires[index];
        double lag = _middle.ServoLag, fraction = _middle.ServoFraction, wrong = (lag / _lags - 1).Most;
        if (_middle.Command == CommandKind.Velocity)
        {
            double drift = lag * pushed + wrong * Math.Max(nominal.Behind + cell.Bounds[wires.Behind], _lags.High * pushed);
            cell.Inputs[wires.Drive] = drift;
            cell.Inputs[wires.NextVelocity] = fraction * drift;
            cell.Inputs[wires.NextPosition] = (_middle.Period - lag * fraction) * drift;
        }
        else
        {
            double speed = Math.Max(nominal.Velocity.Most + cell.Bounds[wires.Drive], _lags.High * _lags.High * pushed / lag);
            double drift = _lags.High * pushed + wrong * speed;
            cell.Inputs[wires.Drive] = 2 * drift;
            cell.Inputs[wires.NextPosition] = lag * fraction * drift;
        }
    }
}
