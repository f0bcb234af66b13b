using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

/// <summary>One axis's nodes and links in a <see cref="LinearizedLoop"/>; −1 for those that it does not have.</summary>
internal sealed class AxisLoop
{
    // States, and the commands that are on their way, the newest first.
    public int Position = -1, Velocity = -1, Bias = -1, Filter = -1, Integral = -1;
    public int[] Queue = [];

    // Drive is the net effort, or the speed that a servo heads for; Mode is a row of Lᵀ ẍ, where M = L Lᵀ.
    public int Seen = -1, Funnel = -1, Command = -1, Sent = -1, Acting = -1, Drive = -1, Mode = -1, Acceleration = -1;
    public int NextPosition = -1, NextVelocity = -1, NextBias = -1;

    // Outputs: how fast v − v_r changes; a position command less the position; and a velocity command less the velocity.
    public int Rate = -1, Gap = -1, Behind = -1;

    // Links, with the weights of the same names in LawBounds.
    public int PositionGain = -1, StepGain = -1, VelocityGain = -1, BiasGain = -1;
}

/// <summary>Some nodes, and the links between them and one node of each axis, node by node.</summary>
internal sealed record Coupling(int[] Nodes, int[] Links)
{
    public static Coupling None { get; } = new([], []);
}

/// <summary>What a <see cref="LinearizedLoop"/> has besides the law and a known plant.</summary>
/// <param name="Parameters">The unknowns of the plant, from −1 to 1. The load is the first.</param>
/// <param name="LoadChanges">Whether the first of those may change.</param>
/// <param name="LoadPushes">Whether an unknown mass at one point of an arm resists its acceleration.</param>
/// <param name="ToolAxes">The coordinates of an arm's tool that are watched.</param>
internal readonly record struct LoopExtras(int Parameters, bool LoadChanges, bool LoadPushes, int ToolAxes);

/// <summary>
/// The sampled loop of some axes as a linear system in their departures from a nominal run: law, delay and plant.
/// </summary>
internal sealed class LinearizedLoop
{
    /// <summary>Each period of delay is a state on each axis; more than this are too many to work with.</summary>
    public const int MostDelay = 40;

    private readonly Gains _gains;
    private readonly Robot _plant;
    private readonly List<double> _fixed = [];

    /// <param name="gains">The law.</param>
    /// <param name="plant">The robot, with the servo lag that it really has.</param>
    /// <param name="axes">Axes that no others act on.</param>
    /// <param name="extras">For a robot that takes efforts.</param>
    public LinearizedLoop(Gains gains, Robot plant, int[] axes, LoopExtras extras = default)
    {
        _gains = gains;
        _plant = plant;
        Axes = axes;
        Wires = [.. axes.Select(axis => plant.Command == CommandKind.Effort ? WireLaw(axis) : WireServo())];
        if (plant.Command == CommandKind.Effort)
        {
            WireMasses(extras);
            WireOutputs(extras);
        }
    }

    public SignalFlow Flow { get; } = new();

    public int[] Axes { get; }

    public AxisLoop[] Wires { get; }

    /// <summary>From states that keep their value, to each net effort.</summary>
    public Coupling Parameters { get; private set; } = Coupling.None;

    /// <summary>From the force of the load's unknown inertia, to each net effort.</summary>
    public Coupling LoadForce { get; private set; } = Coupling.None;

    /// <summary>To the load's acceleration, from each axis's.</summary>
    public Coupling LoadAcceleration { get; private set; } = Coupling.None;

    /// <summary>To the tool's coordinates, from each position.</summary>
    public Coupling ToolPosition { get; private set; } = Coupling.None;

    /// <summary>To the tool point's velocity, from each velocity.</summary>
    public Coupling ToolVelocity { get; private set; } = Coupling.None;

    /// <summary>The links from each velocity to each net effort, row by row.</summary>
    public int[] Drag { get; private set; } = [];

    /// <summary>For each entry of L⁻¹ up to the diagonal: where it is, and the two links that have it as their weight.</summary>
    private (int At, int ToMode, int ToAcceleration)[] Inertia { get; set; } = [];

    /// <summary>The axes that move together: all those of a chain, and otherwise each alone.</summary>
    public static int[][] Groups(Robot robot) =>
        robot.Chain is null
            ? [.. Enumerable.Range(0, robot.Axes).Select(axis => new[] { axis })] : [[.. Enumerable.Range(0, robot.Axes)]];

    /// <summary>The weights that never change, and zero for the others.</summary>
    public double[] Weights() => [.. _fixed];

    public void SetInertia(double[] weights, ModeBasis basis)
    {
        foreach ((int at, int toMode, int toAcceleration) in Inertia)
        {
            weights[toMode] = basis.Inverse[at];
            weights[toAcceleration] = basis.Inverse[at];
        }
    }

    /// <summary>All weights for small errors at one instant, once the funnel has narrowed.</summary>
    /// <param name="gains">With the bias rate that this was wired for.</param>
    /// <param name="halfWidth">Of every axis of the robot.</param>
    /// <param name="inverseMass">Of the whole robot, row by row; a servo needs none.</param>
    /// <param name="damping">The viscous friction of every axis of the robot.</param>
    public double[] Frozen(Gains gains, double[] halfWidth, double[] inverseMass, double[] damping)
    {
        int n = Axes.Length;
        double[] weights = Weights();
        foreach ((int index, AxisLoop wires) in Wires.Index())
        {
            int axis = Axes[index];
            weights[wires.PositionGain] = Stiffness.Bandwidth(gains, axis, halfWidth[axis]);
            if (wires.VelocityGain >= 0)
            {
                weights[wires.StepGain] = weights[wires.PositionGain];
                weights[wires.VelocityGain] = -Stiffness.Damping(gains, axis);
                weights[Drag[index * (n + 1)]] = -damping[axis];
            }

            if (wires.BiasGain >= 0)
            {
                weights[wires.BiasGain] = 1;
            }
        }

        if (_plant.Command == CommandKind.Effort)
        {
            double[] own = [.. Axes.SelectMany(row => Axes.Select(column => inverseMass[row * halfWidth.Length + column]))];
            double[] mass = new double[n * n];
            Cholesky.Factor(own, n);
            Cholesky.Invert(own, n, mass);
            if (ModeBasis.Of(mass, n) is { } basis)
            {
                SetInertia(weights, basis);
            }
        }

        return weights;
    }

    private int Link(int from, int to, double weight = 0)
    {
        _fixed.Add(weight);
        return Flow.Link(from, to);
    }

    private int Sum(bool watched, params ReadOnlySpan<(int Node, double Weight)> terms)
    {
        int sum = Flow.Add(watched);
        foreach ((int node, double weight) in terms)
        {
            Link(node, sum, weight);
        }

        return sum;
    }

    private int[] Nodes(int count, bool watched) => [.. Enumerable.Range(0, count).Select(_ => Flow.Add(watched))];

    /// <summary>An axis's first states. Each of the queue comes before what feeds it, which spares the sum a copy.</summary>
    private AxisLoop Begin() => new() { Position = Flow.Add(watched: true), Queue = [.. Nodes(_plant.Delay, false).Reverse()] };

    private void Delay(AxisLoop wires, int command)
    {
        wires.Acting = command;
        foreach (int state in wires.Queue)
        {
            Flow.Feed(state, wires.Acting);
            wires.Acting = state;
        }
    }

    private AxisLoop WireLaw(int axis)
    {
        double filter = _gains.FilterFraction(_plant.Period), learning = FunnelLaw.Learning(_gains.BiasRate[axis], _plant.Period);
        AxisLoop wires = Begin();
        wires.Seen = wires.Velocity = Flow.Add(watched: true);
        if (filter < 1)
        {
            wires.Filter = Flow.Add();
            wires.Seen = Sum(watched: true, (wires.Filter, 1 - filter), (wires.Velocity, filter));
            Flow.Feed(wires.Filter, wires.Seen);
        }

        wires.Bias = learning > 0 ? Flow.Add(watched: true) : -1;
        wires.Funnel = Sum(watched: true, (wires.Seen, 1));
        wires.PositionGain = Link(wires.Position, wires.Funnel);
        wires.Sent = wires.Command = Flow.Add();
        wires.VelocityGain = Link(wires.Funnel, wires.Command);
        if (learning > 0)
        {
            wires.BiasGain = Link(wires.Bias, wires.Command);
            Flow.Feed(wires.Bias, wires.NextBias = Sum(watched: false, (wires.Bias, 1 - learning), (wires.Command, learning)));
            wires.Sent = Sum(watched: false, (wires.Command, 1));
        }

        Delay(wires, wires.Sent);
        return wires;
    }

    private void WireMasses(LoopExtras extras)
    {
        int n = Wires.Length;
        double period = _plant.Period;
        int[] parameters = Nodes(extras.Parameters, watched: false), force = Nodes(extras.LoadPushes ? 3 : 0, watched: false);
        Array.ForEach(parameters, parameter => Flow.Feed(parameter, parameter));
        Flow.Changing = extras.LoadChanges ? parameters[0] : -1;
        Array.ForEach(Wires, wires => wires.Drive = Sum(watched: false, (wires.Acting, 1)));
        Coupling ToDrives(int[] nodes) => new(nodes, [.. nodes.SelectMany(node => Wires.Select(to => Link(node, to.Drive)))]);
        Parameters = ToDrives(parameters);
        LoadForce = ToDrives(force);
        Drag = [.. Wires.SelectMany(row => Wires.Select(column => Link(column.Velocity, row.Drive)))];
        Array.ForEach(Wires, wires => wires.Mode = Flow.Add(watched: true));
        foreach (AxisLoop wires in Wires)
        {
            wires.Acceleration = Flow.Add();
            wires.NextVelocity = Sum(watched: false, (wires.Velocity, 1), (wires.Acceleration, period));
            wires.NextPosition =
                Sum(watched: false, (wires.Position, 1), (wires.Velocity, period), (wires.Acceleration, period * period / 2));
            Flow.Feed(wires.Velocity, wires.NextVelocity);
            Flow.Feed(wires.Position, wires.NextPosition);
        }

        Inertia = [.. Wires.SelectMany((mode, row) => Wires.Take(row + 1).Select((axis, column) =>
            (row * n + column, Link(axis.Drive, mode.Mode), Link(mode.Mode, axis.Acceleration))))];
    }

    private void WireOutputs(LoopExtras extras)
    {
        double filter = _gains.FilterFraction(_plant.Period), rate = filter * _plant.ControlRate;
        foreach (AxisLoop wires in Wires)
        {
            wires.Rate = filter < 1
                ? Sum(watched: true, (wires.Acceleration, filter), (wires.Velocity, rate), (wires.Seen, -rate))
                : Sum(watched: true, (wires.Acceleration, 1));
            wires.StepGain = Link(wires.Velocity, wires.Rate);
        }

        Coupling Outputs(int count, Func<AxisLoop, int> from)
        {
            int[] nodes = Nodes(count, watched: true);
            return new(nodes, [.. nodes.SelectMany(node => Wires.Select(wires => Link(from(wires), node)))]);
        }

        LoadAcceleration = Outputs(LoadForce.Nodes.Length, wires => wires.Acceleration);
        ToolPosition = Outputs(extras.ToolAxes, wires => wires.Position);
        ToolVelocity = Outputs(Math.Min(extras.ToolAxes, 3), wires => wires.Velocity);
        Flow.ExpectQuick(Wires.SelectMany(wires => (int[])[wires.Mode, wires.Rate]));
        Flow.ExpectQuick([.. LoadAcceleration.Nodes, .. ToolVelocity.Nodes]);
    }

    private AxisLoop WireServo()
    {
        double period = _plant.Period, lag = _plant.ServoLag, fraction = _plant.ServoFraction;
        AxisLoop wires = Begin();
        wires.Command = Flow.Add();
        wires.PositionGain = Link(wires.Position, wires.Command);
        wires.Sent = Sum(watched: true, (wires.Command, -1));
        if (_plant.Command == CommandKind.Velocity)
        {
            Delay(wires, wires.Sent);
            wires.Velocity = Flow.Add(watched: true);
            wires.Drive = Sum(watched: true, (wires.Acting, 1));
            wires.Behind = Sum(watched: true, (wires.Acting, 1), (wires.Velocity, -1));
            wires.NextVelocity = Sum(watched: false, (wires.Velocity, 1 - fraction), (wires.Acting, fraction));
            wires.NextPosition = Sum(
                watched: false, (wires.Position, 1), (wires.Velocity, lag * fraction), (wires.Acting, period - lag * fraction));
            Flow.Feed(wires.Velocity, wires.NextVelocity);
        }
        else
        {
            wires.Integral = Flow.Add();
            int command = Sum(watched: true, (wires.Integral, 1), (wires.Sent, period));
            Flow.Feed(wires.Integral, command);
            Delay(wires, command);
            wires.Gap = Sum(watched: true, (wires.Integral, 1), (wires.Position, -1));
            wires.Drive = Sum(watched: true, (wires.Acting, 1 / lag), (wires.Position, -1 / lag));
            wires.NextPosition = Sum(watched: false, (wires.Position, 1 - fraction), (wires.Acting, fraction));
        }

        Flow.Feed(wires.Position, wires.NextPosition);
        return wires;
    }
}
