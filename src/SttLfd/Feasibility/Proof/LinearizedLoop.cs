using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

/// <summary>One axis's nodes and links in a <see cref="LinearizedLoop"/>; −1 for those that it does not have.</summary>
internal sealed class AxisLoop
{
    // Nodes. Drive is the net effort, or the speed that a servo heads for; Mode is a row of Lᵀ ẍ, where M = L Lᵀ.
    public int Position = -1, Velocity = -1, Bias = -1, Filter = -1, Integral = -1, Funnel = -1, Command = -1, Sent = -1,
        Acting = -1;
    public int Drive = -1, Acceleration = -1, Mode = -1, Gap = -1, NextPosition = -1, NextVelocity = -1, NextBias = -1;

    // Links, with the weights −∂v_r/∂x, ∂τ/∂v and ∂τ/∂b, and the effort of the unknown load.
    public int PositionGain = -1, VelocityGain = -1, BiasGain = -1, Weigh = -1;
}

/// <summary>
/// The sampled loop of some axes as a linear system in their departures from a nominal run: law, delay and plant.
/// </summary>
internal sealed class LinearizedLoop
{
    /// <summary>Each period of delay is a state on each axis; more than this are too many to work with.</summary>
    public const int MostDelay = 40;

    private readonly ControllerSpec _spec;
    private readonly List<double> _fixed = [];

    /// <param name="spec">The controller.</param>
    /// <param name="axes">Axes that no others act on.</param>
    /// <param name="withLoad">Whether the unknown load is a state.</param>
    public LinearizedLoop(ControllerSpec spec, int[] axes, bool withLoad = false)
    {
        _spec = spec;
        Axes = axes;
        Load = withLoad ? Flow.Add() : -1;
        if (withLoad)
        {
            Flow.Feed(Load, Load);
        }

        Wires = [.. axes.Select(axis => spec.Robot.Command == CommandKind.Effort ? WireLaw(axis) : WireServo())];
        if (spec.Robot.Command == CommandKind.Effort)
        {
            WireMasses();
        }
    }

    public SignalFlow Flow { get; } = new();

    public int[] Axes { get; }

    public AxisLoop[] Wires { get; }

    /// <summary>
    /// A state that never changes: where the load lies in its range, from −1 to 1. Or −1, if there is no such node.
    /// </summary>
    public int Load { get; }

    /// <summary>The links from each velocity to each net effort, row by row.</summary>
    public int[] Drag { get; private set; } = [];

    /// <summary>The links whose weights are M⁻¹, row by row.</summary>
    public int[] InverseMass { get; private set; } = [];

    /// <summary>The links whose weights are Lᵀ, row by row; −1 below the diagonal.</summary>
    public int[] Modes { get; private set; } = [];

    /// <summary>The weights that never change, and zero for the others.</summary>
    public double[] Weights() => [.. _fixed];

    /// <summary>All weights for small errors at one instant, once the funnel has narrowed.</summary>
    /// <param name="gains">With the bias rate that this was wired for.</param>
    /// <param name="halfWidth">Of every axis of the robot.</param>
    /// <param name="inverseMass">Of the whole robot, row by row; a servo needs none.</param>
    /// <param name="damping">The viscous friction of every axis of the robot.</param>
    public double[] Frozen(Gains gains, double[] halfWidth, double[] inverseMass, double[] damping)
    {
        double[] weights = Weights();
        foreach ((int axis, AxisLoop wires) in Axes.Zip(Wires))
        {
            weights[wires.PositionGain] = Stiffness.Bandwidth(gains, axis, halfWidth[axis]);
            if (wires.VelocityGain >= 0)
            {
                weights[wires.VelocityGain] = -Stiffness.Damping(gains, axis);
            }

            if (wires.BiasGain >= 0)
            {
                weights[wires.BiasGain] = 1;
            }
        }

        for (int at = 0; at < InverseMass.Length; at++)
        {
            int row = Axes[at / Axes.Length];
            int column = Axes[at % Axes.Length];
            weights[InverseMass[at]] = inverseMass[row * halfWidth.Length + column];
            weights[Drag[at]] = row == column ? -damping[row] : 0;
        }

        return weights;
    }

    /// <summary>The axes that move together: all those of a chain, and otherwise each alone.</summary>
    public static int[][] Groups(Robot robot) =>
        robot.Chain is null
            ? [.. Enumerable.Range(0, robot.Axes).Select(axis => new[] { axis })] : [[.. Enumerable.Range(0, robot.Axes)]];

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

    private AxisLoop WireLaw(int axis)
    {
        var wires = new AxisLoop { Position = Flow.Add(watched: true), Velocity = Flow.Add(watched: true) };
        double filter = _spec.Gains.FilterShare(_spec.Robot.Period);
        double learning = FunnelLaw.Learning(_spec.Gains.BiasRate[axis], _spec.Robot.Period);
        int seen = wires.Velocity;
        if (filter < 1)
        {
            wires.Filter = Flow.Add();
            Flow.Feed(wires.Filter, seen = Sum(watched: true, (wires.Filter, 1 - filter), (wires.Velocity, filter)));
        }

        wires.Bias = learning > 0 ? Flow.Add(watched: true) : -1;
        wires.Funnel = Sum(watched: true, (seen, 1));
        wires.PositionGain = Link(wires.Position, wires.Funnel);
        wires.Command = Flow.Add();
        wires.VelocityGain = Link(wires.Funnel, wires.Command);
        if (learning > 0)
        {
            wires.BiasGain = Link(wires.Bias, wires.Command);
            Flow.Feed(wires.Bias, wires.NextBias = Sum(watched: false, (wires.Bias, 1 - learning), (wires.Command, learning)));
        }

        wires.Sent = Sum(watched: _spec.Robot.Delay > 0, (wires.Command, 1));
        wires.Acting = Flow.Delayed(wires.Sent, _spec.Robot.Delay);
        return wires;
    }

    private void WireMasses()
    {
        double period = _spec.Robot.Period;
        foreach (AxisLoop wires in Wires)
        {
            wires.Drive = Sum(watched: false, (wires.Acting, 1));
            wires.Weigh = Load < 0 ? -1 : Link(Load, wires.Drive);
        }

        Drag = [.. Wires.SelectMany(row => Wires.Select(column => Link(column.Velocity, row.Drive)))];
        foreach (AxisLoop wires in Wires)
        {
            wires.Acceleration = Flow.Add(watched: true);
            Flow.Feed(
                wires.Velocity, wires.NextVelocity = Sum(watched: false, (wires.Velocity, 1), (wires.Acceleration, period)));
            Flow.Feed(wires.Position, wires.NextPosition =
                Sum(watched: false, (wires.Position, 1), (wires.Velocity, period), (wires.Acceleration, period * period / 2)));
        }

        Array.ForEach(Wires, wires => wires.Mode = Flow.Add(watched: true));
        InverseMass = [.. Wires.SelectMany(row => Wires.Select(column => Link(column.Drive, row.Acceleration)))];
        Modes = [.. Wires.SelectMany(
            (row, first) => Wires.Select((column, index) => index < first ? -1 : Link(column.Acceleration, row.Mode)))];
    }

    private AxisLoop WireServo()
    {
        Robot robot = _spec.Robot;
        double period = robot.Period, lag = robot.ServoLag, share = robot.ServoShare;
        var wires = new AxisLoop { Position = Flow.Add(watched: true), Command = Flow.Add() };
        wires.PositionGain = Link(wires.Position, wires.Command);
        wires.Sent = Sum(watched: true, (wires.Command, -1));
        if (robot.Command == CommandKind.Velocity)
        {
            wires.Acting = Flow.Delayed(wires.Sent, robot.Delay);
            wires.Velocity = Flow.Add(watched: true);
            wires.Drive = Sum(watched: true, (wires.Acting, 1));
            wires.NextVelocity = Sum(watched: false, (wires.Velocity, 1 - share), (wires.Acting, share));
            wires.NextPosition =
                Sum(watched: false, (wires.Position, 1), (wires.Velocity, lag * share), (wires.Acting, period - lag * share));
            Flow.Feed(wires.Velocity, wires.NextVelocity);
        }
        else
        {
            wires.Integral = Flow.Add();
            int command = Sum(watched: true, (wires.Integral, 1), (wires.Sent, period));
            Flow.Feed(wires.Integral, command);
            wires.Acting = Flow.Delayed(command, robot.Delay);
            wires.Gap = Sum(watched: true, (wires.Integral, 1), (wires.Position, -1));
            wires.Drive = Sum(watched: true, (wires.Acting, 1 / lag), (wires.Position, -1 / lag));
            wires.NextPosition = Sum(watched: false, (wires.Position, 1 - share), (wires.Acting, share));
        }

        Flow.Feed(wires.Position, wires.NextPosition);
        return wires;
    }
}
