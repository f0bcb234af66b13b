using SttLfd.Numerics;

namespace SttLfd.Feasibility;

/// <summary>
/// Bounds how far any run can be from a nominal one on a group of axes, cell by cell. It supposes bounds for the next cell, works
/// out the linear system and the inputs that follow from them, and accepts them once that system's response is strictly within
/// them.
/// </summary>
internal sealed class DeviationBounds
{
    // A supposed bound is this factor above the last one found, and at most the second factor more for a bound that has been
    // growing. Where a claim would fail with that, the least slack is tried.
    private const double Slack = 1.03, LeastSlack = 1.004, MostGrowth = 1.1, Floor = 1e-10;
    private const int MostRounds = 50;

    private readonly LoopModel _model;
    private readonly ImpulseSum _sum;
    private readonly double[] _start;
    private readonly double _period;
    private readonly int _delay;
    private readonly int[] _watched;
    private readonly (int State, int Source, int Steps)[] _echoes;
    private readonly CellHistory _cells;
    private LawBounds[] _proved;

    /// <param name="assumed">All the plants.</param>
    /// <param name="axes">Axes that no others act on.</param>
    /// <param name="loads">The part of their range, within 0 to 1.</param>
    /// <param name="toolAxes">The coordinates of an arm's tool that are watched.</param>
    /// <param name="longest">The most steps in any cell.</param>
    public DeviationBounds(Assumptions assumed, int[] axes, Interval loads, int toolAxes, int longest)
    {
        _model = new LoopModel(assumed, axes, loads, toolAxes);
        _sum = new ImpulseSum(Loop.Flow);
        _period = assumed.Spec.Robot.Period;
        _delay = assumed.Spec.Robot.Delay;
        _start = _model.StartBounds();
        _cells = new(Loop, _start, _period, longest);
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
            if (IsWithin(_cells.Until(time, cell), time, ref bounds))
            {
                // The sums are proved now, and are less than was supposed. Later cells gain by that.
                _cells.Add(time, _model.Describe(time, Laws, tool, bounds));
                _proved = Laws;
                return true;
            }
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

        int end = time.First + time.Length;
        LoopCell[] earlier = [.. _cells.Since(end - before * time.Length).Select(each => each.Cell.WithSteadyBursts())];
        NominalBounds[][] recent = [.. _cells.Since(end - _delay - 2).Select(each => each.Time.Nominal)];
        double[] bounds = Supposed(growing: true);
        LawsHold(time, bounds);
        for (int round = 0; round < MostRounds && Array.TrueForAll(Laws, static law => law.Holds); round++)
        {
            LoopCell endless = _model.Describe(time, Laws, tool, bounds);
            _model.AddPuttingBack(endless, recent);
            FlowBlock block = LoopCell.Join(Loop, [.. earlier, endless], _period);
            if (IsWithin(new(earlier.Length, time.Length, _ => block), time, ref bounds))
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
            foreach ((_, LoopCell earlier) in _cells.Since(time.First - steps))
            {
                bounds[state] = Math.Max(bounds[state], earlier.Bounds[source]);
            }
        }

        return Array.TrueForAll(Laws, static law => law.Holds);
    }

    /// <summary>Whether the sums are strictly within the bounds, which then become the sums. Else they become larger.</summary>
    private bool IsWithin(FlowPast past, TimeCell time, ref double[] bounds)
    {
        double[] found = [.. bounds], supposed = bounds;
        Depth = _sum.Bound(past, found);
        if (Array.TrueForAll(_watched, node => found[node] < supposed[node]))
        {
            bounds = found;
            LawsHold(time, bounds);
            return true;
        }

        bounds = [.. found];
        foreach (int node in _watched)
        {
            bounds[node] = Math.Max(supposed[node], Slack * found[node] + Floor);
        }

        if (!LawsHold(time, bounds))
        {
            bounds = [.. found];
            foreach (int node in _watched)
            {
                bounds[node] = LeastSlack * found[node] + Floor;
            }

            LawsHold(time, bounds);
        }

        return false;
    }
}
