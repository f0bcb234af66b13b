using SttLfd.Numerics;

namespace SttLfd.Feasibility;

/// <summary>A <see cref="LinearizedLoop"/> over one cell of time, for every run within some bounds.</summary>
/// <param name="Weights">The range of each link's weight, but for those of the inertia.</param>
/// <param name="Inputs">A bound on each node's input.</param>
/// <param name="Bounds">A bound on each node's value, where that is needed.</param>
/// <param name="Bursts">Inputs that last only some of the steps.</param>
/// <param name="Window">The window in which the load may change, as <see cref="FlowBlock.Window"/>.</param>
/// <param name="Plant">The plant, if it takes efforts.</param>
internal sealed record LoopCell(
    Interval[] Weights, double[] Inputs, double[] Bounds, Burst[] Bursts, int Window, PlantCell? Plant)
{
    /// <summary>
    /// One linear system for any steps of some cells in a row, whose outputs are those of the last. Whatever it misses in any of
    /// them becomes an input.
    /// </summary>
    public static FlowBlock Join(LinearizedLoop loop, ReadOnlySpan<LoopCell> cells, double period)
    {
        SignalFlow flow = loop.Flow;
        LoopCell last = cells[^1];
        double[] weights = new double[last.Weights.Length], inputs = new double[flow.Nodes], states = new double[flow.Nodes];
        for (int link = 0; link < weights.Length; link++)
        {
            Interval range = last.Weights[link];
            foreach (LoopCell cell in flow.IsOutput(flow.Links[link].To) ? [] : cells[..^1])
            {
                range = range.With(cell.Weights[link].Low).With(cell.Weights[link].High);
            }

            weights[link] = range.Middle;
        }

        int window = FlowBlock.NoWindow;
        Burst[] bursts = [];
        foreach (LoopCell cell in cells)
        {
            double[] missed = cell.Missed(loop, weights, last.Plant?.Basis);
            for (int node = 0; node < inputs.Length; node++)
            {
                inputs[node] = flow.IsOutput(node) ? missed[node] : Math.Max(inputs[node], missed[node]);
                states[node] = Math.Max(states[node], cell.Bounds[node]);
            }

            window = FlowBlock.BothWindows(window, cell.Window);
            bursts = cell.Bursts.Length == 0 ? bursts : [.. bursts.Concat(cell.Bursts).GroupBy(burst => burst.Node)
                .Select(same => new Burst(same.Key, same.Max(burst => burst.Peak), same.Sum(burst => burst.Total)))];
        }

        var block = new FlowBlock(weights, inputs, states) { Bursts = bursts, Window = window };
        if (last.Plant is { Basis: var basis })
        {
            loop.SetInertia(weights, basis);
            AddWithinPeriod(loop, block, basis, period);
        }

        return block;
    }

    /// <summary>This cell with each burst at its peak throughout.</summary>
    public LoopCell WithSteadyBursts()
    {
        double[] inputs = [.. Inputs];
        Array.ForEach(Bursts, burst => inputs[burst.Node] += burst.Peak);
        return this with { Inputs = inputs, Bursts = [] };
    }

    /// <summary>An effort that changes within a period moves the position otherwise than its mean does.</summary>
    private static void AddWithinPeriod(LinearizedLoop loop, FlowBlock block, ModeBasis basis, double period)
    {
        int n = basis.Size;
        double[] efforts = new double[n], modes = new double[n];
        for (int axis = 0; axis < n; axis++)
        {
            modes[axis] = block.Inputs[loop.Wires[axis].Mode];
            efforts[axis] = block.Inputs[loop.Wires[axis].Drive];
            efforts[axis] += block.Window == FlowBlock.NoWindow ? 0 : Math.Abs(block.Weights[loop.Parameters.Links[axis]]);
        }

        for (int at = 0; at < loop.LoadForce.Links.Length; at++)
        {
            efforts[at % n] += Math.Abs(block.Weights[loop.LoadForce.Links[at]]) * block.Inputs[loop.LoadForce.Nodes[at / n]];
        }

        for (int axis = 0; axis < n; axis++)
        {
            double acceleration = basis.Acceleration(axis, modes);
            for (int other = 0; other < n; other++)
            {
                acceleration += Math.Abs(basis.InverseMass(axis, other)) * efforts[other];
            }

            block.Inputs[loop.Wires[axis].NextPosition] += period * period / 4 * acceleration;
        }
    }

    /// <summary>The inputs that stand for this cell in a system with fixed weights and a fixed inertia.</summary>
    private double[] Missed(LinearizedLoop loop, double[] weights, ModeBasis? basis)
    {
        double[] inputs = [.. Inputs];
        for (int link = 0; link < weights.Length; link++)
        {
            (int from, int to) = loop.Flow.Links[link];
            double miss = (Weights[link] - weights[link]).Most;
            inputs[to] += miss == 0 ? 0 : miss * Bounds[from];
        }

        if (basis is null)
        {
            return inputs;
        }

        int n = basis.Size;
        double[] difference = new double[n * n];
        for (int at = 0; at < difference.Length; at++)
        {
            difference[at] = Plant!.Mass[at] - basis.Mass[at];
        }

        double[] offset = basis.Between(difference, Plant!.Basis), turned = basis.Left(Plant.Basis.Root);
        for (int at = 0; at < offset.Length; at++)
        {
            (int row, int mode) = Math.DivRem(at, n);
            inputs[loop.Wires[row].Mode] +=
                Math.Abs(offset[at]) * Bounds[loop.Wires[mode].Mode] + Math.Abs(turned[at]) * Plant.Modes[mode];
        }

        return inputs;
    }
}
