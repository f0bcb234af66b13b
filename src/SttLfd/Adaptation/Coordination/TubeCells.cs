using System.Numerics;
using System.Runtime.CompilerServices;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>
/// A tube cut into even stretches of time, each with a box that holds all of it, and a binary tree of boxes over those.
/// The first cell also stands for the wait before the tube begins, and the last for the rest after its end.
/// </summary>
internal sealed class TubeCells
{
    private readonly int[] _axes;
    private readonly int _leaves;
    private readonly ArmClearance? _arm;

    /// <summary>Node n's children are 2n and 2n + 1. Each has its centre and then its half-widths.</summary>
    private readonly double[] _boxes;

    /// <param name="tube">The tube.</param>
    /// <param name="axes">Those of its axes in which distance is measured.</param>
    /// <param name="step">The length of a cell [s].</param>
    /// <param name="arm">The arm whose joints those axes are, if distance is measured between links.</param>
    public TubeCells(Tube tube, int[] axes, double step, ArmClearance? arm = null)
    {
        _arm = arm;
        Tube = tube;
        _axes = axes;
        Step = step;
        Count = Math.Max(2, (int)Math.Ceiling(tube.Duration / step - 1e-9));
        _leaves = (int)BitOperations.RoundUpToPowerOf2((uint)Count);
        _boxes = new double[4 * _leaves * axes.Length];
        for (int cell = 0; cell < _leaves; cell++)
        {
            int shown = Math.Min(cell, Count - 1);
            Hull(shown * step, shown == Count - 1 ? double.PositiveInfinity : (shown + 1) * step, Box(_leaves + cell));
        }

        for (int node = _leaves - 1, size = axes.Length; node > 0; node--)
        {
            Span<double> box = Box(node), left = Box(2 * node), right = Box(2 * node + 1);
            for (int axis = 0; axis < size; axis++)
            {
                double low = Math.Min(left[axis] - left[size + axis], right[axis] - right[size + axis]);
                double high = Math.Max(left[axis] + left[size + axis], right[axis] + right[size + axis]);
                box[axis] = (low + high) / 2;
                box[size + axis] = (high - low) / 2;
            }
        }
    }

    public Tube Tube { get; }

    public double Step { get; }

    public int Count { get; }

    /// <summary>The runs of this tube's cells that come within the clearance of one cell of another, in rising order.</summary>
    public void Near(TubeCells other, int cell, double clearance, List<(int First, int Last)> runs)
    {
        runs.Clear();
        if (other._arm is { } arm)
        {
            other.Pose(other.Box(other._leaves + cell));
            Near(arm, 1, clearance, runs);
        }
        else
        {
            Near(other.Box(other._leaves + cell), 1, clearance, runs);
        }
    }

    /// <summary>A lower bound on the distance between two tubes at every instant, before and after both included.</summary>
    /// <param name="other">A tube cut at the same step.</param>
    /// <param name="enough">The bound is refined where it is below this, and given up where it stays below.</param>
    public double LeastGap(TubeCells other, double enough)
    {
        double least = double.PositiveInfinity;
        for (int cell = 0; cell < Math.Max(Count, other.Count) && least >= enough; cell++)
        {
            double gap =
                Gap(Box(_leaves + Math.Min(cell, Count - 1)), other, other.Box(other._leaves + Math.Min(cell, other.Count - 1)));
            least = Math.Min(least, gap >= enough ? gap : LeastGap(other, cell * Step, (cell + 1) * Step, enough, 10));
        }

        return least;
    }

    /// <summary>The distance between this tube at one time and another at another.</summary>
    public double GapAt(double time, TubeCells other, double otherTime) => Gap(time, time, other, otherTime, otherTime);

    private void Pose(ReadOnlySpan<double> box) => _arm!.SetBox(box[.._axes.Length], box[_axes.Length..]);

    private double Gap(ReadOnlySpan<double> a, TubeCells other, ReadOnlySpan<double> b)
    {
        if (_arm is not null)
        {
            Pose(a);
            other.Pose(b);
            return _arm.ToArm(other._arm!).Distance;
        }

        int size = a.Length / 2;
        return Obstacle.Distance(a[..size], a[size..], b[..size], b[size..], 0);
    }

    private double Gap(double from, double to, TubeCells other, double otherFrom, double otherTo)
    {
        Span<double> mine = stackalloc double[2 * _axes.Length], theirs = stackalloc double[mine.Length];
        Hull(from, to, mine);
        other.Hull(otherFrom, otherTo, theirs);
        return Gap(mine, other, theirs);
    }

    private double LeastGap(TubeCells other, double from, double to, double enough, int halvings)
    {
        double gap = Gap(from, to, other, from, to), middle = (from + to) / 2;
        if (gap >= enough || halvings == 0)
        {
            return gap;
        }

        if (LeastGap(other, from, middle, enough, halvings - 1) is double early && early < enough)
        {
            return early;
        }

        return Math.Min(early, LeastGap(other, middle, to, enough, halvings - 1));
    }

    private void Hull(double from, double to, Span<double> box) =>
        TubeBoxes.Hull(Tube, _axes, Tube.Timing.At(from).Phase, Tube.Timing.At(to).Phase, box[.._axes.Length],
            box[_axes.Length..]);

    private Span<double> Box(int node) => _boxes.AsSpan(2 * node * _axes.Length, 2 * _axes.Length);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Near(ReadOnlySpan<double> box, int node, double clearance, List<(int First, int Last)> runs)
    {
        // A node whose every point is within the clearance needs no looking into.
        ReadOnlySpan<double> mine = Box(node);
        double nearest = 0, farthest = 0;
        for (int axis = 0, size = _axes.Length; axis < size; axis++)
        {
            double offset = Math.Abs(mine[axis] - box[axis]) - box[size + axis];
            double near = offset - mine[size + axis], far = offset + mine[size + axis];
            nearest += near > 0 ? near * near : 0;
            farthest += far > 0 ? far * far : 0;
        }

        if (nearest > clearance * clearance)
        {
            return;
        }

        if (node < _leaves && farthest > clearance * clearance)
        {
            Near(box, 2 * node, clearance, runs);
            Near(box, 2 * node + 1, clearance, runs);
            return;
        }

        AddRun(node, runs);
    }

    private void Near(ArmClearance other, int node, double clearance, List<(int First, int Last)> runs)
    {
        // A few cells that are too near at their middle are all taken to be, which spares most of the work.
        const int FewCells = 4;
        Pose(Box(node));
        if (!IsWithin(other, clearance))
        {
            return;
        }

        bool whole = node >= _leaves;
        if (!whole && node * FewCells >= _leaves)
        {
            _arm!.SetPose(Box(node)[.._axes.Length]);
            whole = IsWithin(other, clearance / 2);
        }

        if (whole)
        {
            AddRun(node, runs);
            return;
        }

        Near(other, 2 * node, clearance, runs);
        Near(other, 2 * node + 1, clearance, runs);
    }

    /// <summary>Outer links are the likeliest to meet, and are asked first.</summary>
    private bool IsWithin(ArmClearance other, double distance)
    {
        for (int shape = _arm!.Shapes.Length - 1; shape >= 0; shape--)
        {
            for (int theirs = other.Shapes.Length - 1; theirs >= 0; theirs--)
            {
                if (_arm.ToArm(shape, other, theirs, distance + double.Epsilon).Exists)
                {
                    return true;
                }
            }
        }

        return false;
    }

    private void AddRun(int node, List<(int First, int Last)> runs)
    {
        int width = _leaves >> BitOperations.Log2((uint)node);
        int first = node * width - _leaves, last = Math.Min(first + width, Count) - 1;
        if (first <= last && runs.Count > 0 && runs[^1].Last == first - 1)
        {
            runs[^1] = (runs[^1].First, last);
        }
        else if (first <= last)
        {
            runs.Add((first, last));
        }
    }
}
