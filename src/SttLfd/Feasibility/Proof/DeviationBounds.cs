using SttLfd.Numerics;

namespace SttLfd.Feasibility;

/// <summary>
/// Bounds how far any run can be from a nominal one on a group of axes, cell by cell. It supposes bounds for the next cell, works
/// out the linear system and the inputs that follow from them, and accepts them once that system's response is strictly within
/// them.
/// </summary>
internal sealed class DeviationBounds
{
    // A supposition is so much above what was last found, and at most so much more for a bound that has been growing.
    private const double Slack = 1.03, MostGrowth = 1.1, Floor = 1e-10;
    private const int MostRounds = 50;

    private readonly LoopModel _model;
    private readonly ImpulseSum _sum;
    private readonly double[] _start;
    private readonly double _period;
    private readonly int _delay;
    private readonly int[] _watched;
    private readonly (int State, int Source, int Steps)[] _echoes;

    // As many of the last cells as a sum can look back through.
    private readonly List<FlowBlock> _blocks = [];
    private readonly List<LoopCell> _cells = [];
    private readonly Queue<NominalBounds[]> _recent = [];
    private LawBounds[] _proved;

    /// <param name="assumed">All the plants.</param>
    /// <param name="axes">Axes that no others act on.</param>
    /// <param name="loads">The part of their range, within 0 to 1.</param>
    /// <param name="toolAxes">The coordinates of an arm's tool that are watched.</param>
    public DeviationBounds(Assumptions assumed, int[] axes, Interval loads, int toolAxes)
    {
        _model = new LoopModel(assumed, axes, loads, toolAxes);
        _sum = new ImpulseSum(Loop.Flow);
        _period = assumed.Spec.Robot.Period;
        _delay = assumed.Spec.Robot.Delay;
        _start = _model.StartBounds();
        _watched = [.. Loop.Flow.Watched];
        _echoes = [.. Loop.Wires.SelectMany(Echoes)];
        _proved = [.. axes.Zip(Loop.Wires, (axis, wires) => new LawBounds(assumed, axis, wires))];
        Laws = _proved;
        Bounds = _start;
    }

    public LinearizedLoop Loop => _model.Loop;

    public PlantBounds Plant => _model.Plant;

    /// <summary>The law's bounds in the last cell that was tried.</summary>
    public LawBounds[] Laws { get; private set; }

    /// <summary>Each watched node's bound in the last cell that was tried.</summary>
    public double[] Bounds { get; private set; }

    /// <summary>How many cells the last sum looked back through.</summary>
    public int Depth { get; private set; }

    /// <summary>Proves the next cell. False if some claim fails, or no bounds are found; another may then be tried.</summary>
    /// <param name="time">The cell.</param>
    /// <param name="tool">The rates of the tool's coordinates by the joints, row by row.</param>
    public bool Advance(TimeCell time, double[] tool)
    {
        LoopCell? last = _cells.Count == 0 ? null : _cells[^1];
        if (!Place(time, last))
        {
            return false;
        }

        double[] bounds = Supposed(growing: true);
        if (!LawsHold(time, bounds))
        {
            bounds = Supposed(growing: false);
            LawsHold(time, bounds);
        }

        for (int round = 0; round < MostRounds && Array.TrueForAll(Laws, static law => law.Holds); round++)
        {
            LoopCell cell = _model.Describe(time, Laws, tool, bounds);
            FlowBlock block = LoopCell.Join(Loop, last is null ? [cell] : [last, cell], _period);
            _blocks.Add(last is null ? block with { States = _start } : block);
            if (IsWithin(_blocks, time, ref bounds))
            {
                Keep(time, cell with { Bounds = bounds });
                return true;
            }

            _blocks.RemoveAt(_blocks.Count - 1);
        }

        return false;
    }

    /// <summary>
    /// Proves all the time after the last cell, with one system for that time and for some cells before it. Every later step then
    /// has the same sum. Whether or not it succeeds, the next cell may still be proved.
    /// </summary>
    /// <param name="time">The last cell, made endless.</param>
    /// <param name="tool">The rates of the tool's coordinates by the joints, row by row.</param>
    /// <param name="before">How many cells before it.</param>
    public bool Close(TimeCell time, double[] tool, int before)
    {
        if (!Place(time, null))
        {
            return false;
        }

        LoopCell[] cells = [.. _cells.TakeLast(before).Select(cell => cell.WithSteadyBursts()), null!];
        double[] bounds = Supposed(growing: true);
        LawsHold(time, bounds);
        for (int round = 0; round < MostRounds && Array.TrueForAll(Laws, static law => law.Holds); round++)
        {
            cells[^1] = _model.Describe(time, Laws, tool, bounds);
            _model.AddPuttingBack(cells[^1], _recent);
            if (IsWithin([.. Enumerable.Repeat(LoopCell.Join(Loop, cells, _period), cells.Length - 1)], time, ref bounds))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>States that are not watched hold an earlier value of a node that has a bound.</summary>
    private IEnumerable<(int State, int Source, int Steps)> Echoes(AxisLoop wires) => wires.Queue
        .Select((state, age) => (state, Loop.Flow.SourceOf(wires.Queue[0]), age + 1))
        .Concat(new[] { wires.Filter, wires.Integral }.Where(state => state >= 0)
            .Select(state => (state, Loop.Flow.SourceOf(state), 1)));

    private bool Place(TimeCell time, LoopCell? last)
    {
        Laws = _proved;
        Plant.Place(Array.ConvertAll(Loop.Axes, axis => time.Nominal[axis]), last?.Plant?.Mass);
        return Plant.Basis is not null || Loop.Wires[0].Mode < 0;
    }

    private double[] Supposed(bool growing)
    {
        double[] last = _cells.Count > 0 ? _cells[^1].Bounds : _start, earlier = _cells.Count > 1 ? _cells[^2].Bounds : last;
        double[] bounds = [.. last];
        foreach (int node in _watched)
        {
            double growth = Slack * Math.Clamp((last[node] + Floor) / (earlier[node] + Floor), 1, MostGrowth);
            bounds[node] = (growing ? growth * last[node] : last[node]) + Floor;
        }

        return bounds;
    }

    /// <summary>Sets <see cref="Laws"/> for bounds on the watched nodes, and bounds the other nodes by those.</summary>
    private bool LawsHold(TimeCell time, double[] bounds)
    {
        _model.FillAccelerations(bounds);
        Bounds = bounds;
        Laws = Array.ConvertAll(_proved, law => law.Next(time, bounds));
        _model.FillSent(Laws, bounds);
        foreach ((int state, int source, int steps) in _echoes)
        {
            bounds[state] = Math.Max(bounds[source], time.First < steps ? _start[state] : 0);
            for (int back = 1; back <= _cells.Count && (back - 1) * time.Length < steps; back++)
            {
                bounds[state] = Math.Max(bounds[state], _cells[^back].Bounds[source]);
            }
        }

        return Array.TrueForAll(Laws, static law => law.Holds);
    }

    /// <summary>Whether the sums are strictly within the bounds, which then become the sums. Else they become larger.</summary>
    private bool IsWithin(IReadOnlyList<FlowBlock> blocks, TimeCell time, ref double[] bounds)
    {
        double[] found = [.. bounds], supposed = bounds;
        Depth = _sum.Bound(blocks, time.Length, found);
        bool within = Array.TrueForAll(_watched, node => found[node] < supposed[node]);
        foreach (int node in within ? [] : _watched)
        {
            found[node] = Math.Max(supposed[node], Slack * found[node] + Floor);
        }

        bounds = found;
        LawsHold(time, bounds);
        return within;
    }

    private void Keep(TimeCell time, LoopCell cell)
    {
        _proved = Laws;
        _cells.Add(cell);
        _recent.Enqueue(time.Nominal);
        if ((_recent.Count - 1) * time.Length >= _delay + 2)
        {
            _recent.Dequeue();
        }

        int needed = ImpulseSum.MostSteps / time.Length + 2;
        if (_cells.Count >= 2 * needed)
        {
            _cells.RemoveRange(0, needed);
            _blocks.RemoveRange(0, needed);
        }
    }
}
