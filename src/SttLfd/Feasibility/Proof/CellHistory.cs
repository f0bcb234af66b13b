using SttLfd.Numerics;

namespace SttLfd.Feasibility;

/// <summary>
/// The last cells of a proof, as many as a sum can look back through. For a cell of K steps it gives the past as fixed systems of
/// K steps each, whatever the cells there: system i stands for all that hold a step from (i − 1) K to (i + 1) K.
/// </summary>
/// <param name="loop">The wiring of every cell.</param>
/// <param name="start">Bounds on the states at the first step.</param>
/// <param name="period">The control period [s].</param>
/// <param name="longest">The most steps in any cell.</param>
internal sealed class CellHistory(LinearizedLoop loop, double[] start, double period, int longest)
{
    private readonly List<(TimeCell Time, LoopCell Cell)> _cells = [];
    private readonly Dictionary<(int Length, int Index), FlowBlock> _blocks = [];

    public int Count => _cells.Count;

    public LoopCell this[Index index] => _cells[index].Cell;

    /// <summary>The cells that hold any step from one on, the last first.</summary>
    public IEnumerable<(TimeCell Time, LoopCell Cell)> Since(int step)
    {
        for (int at = _cells.Count - 1; at >= 0 && _cells[at].Time.First + _cells[at].Time.Length > step; at--)
        {
            yield return _cells[at];
        }
    }

    /// <summary>The systems until the end of the next cell, each of the earlier ones made when it is first asked for.</summary>
    public FlowPast Until(TimeCell time, LoopCell next)
    {
        int length = time.Length, last = time.First / length;
        FlowBlock latest = Join(length, last, [next]);
        FlowBlock Earlier(int index) => _blocks.TryGetValue((length, index), out FlowBlock? known) ? known
            : _blocks[(length, index)] = Join(length, index, []);
        return new(last + 1, length, index => index == last ? latest : Earlier(index));
    }

    public void Add(TimeCell time, LoopCell cell)
    {
        _cells.Add((time, cell));
        int needed = ImpulseSum.MostSteps + 4 * longest;
        if (_cells[0].Time.First < time.First - 2 * needed)
        {
            _cells.RemoveRange(0, _cells.Count - Since(time.First - needed).Count());
            _blocks.Clear();
        }
    }

    private FlowBlock Join(int length, int index, LoopCell[] later)
    {
        IEnumerable<LoopCell> earlier = Since((index - 1) * length).Where(each => each.Time.First < (index + 1) * length)
            .Select(each => each.Cell).Reverse();
        FlowBlock block = LoopCell.Join(loop, [.. earlier, .. later], period);
        return index == 0 ? block with { States = start } : block;
    }
}
