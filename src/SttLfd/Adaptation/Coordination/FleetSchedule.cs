using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>When each robot is where on its own path, given who goes first at some crossings.</summary>
internal abstract class FleetSchedule
{
    /// <summary>When the last robot ends, and a little for when the others do [cells].</summary>
    public double Cost { get; private set; }

    /// <summary>Whether the follower stays behind its barrier throughout.</summary>
    public abstract bool Keeps(CrossingOrder passing);

    /// <summary>When a robot enters one of its cells [cells].</summary>
    public abstract double TimeOf(int robot, int cell);

    /// <summary>A robot's new clock, or its old one if nothing holds it up.</summary>
    public abstract PhaseMap Clock(int robot);

    protected void SetCost(ReadOnlySpan<int> ends)
    {
        int last = 0;
        double sum = 0;
        foreach (int end in ends)
        {
            last = Math.Max(last, end);
            sum = sum + end;
        }

        Cost = last + 0.1 * sum / ends.Length;
    }
}

/// <summary>Each robot starts late by a whole number of cells, and then runs as it always did.</summary>
internal sealed class DelaySchedule : FleetSchedule
{
    private readonly TubeCells[] _cells;
    private readonly int[] _delays;

    private DelaySchedule(TubeCells[] cells, int[] delays)
    {
        _cells = cells;
        _delays = delays;
        SetCost([.. delays.Select((delay, robot) => delay + cells[robot].Count)]);
    }

    /// <summary>The least delays, as longest paths by Bellman and Ford; null if the orders go round in a circle.</summary>
    public static FleetSchedule? For(TubeCells[] cells, List<CrossingOrder> orders)
    {
        int[] delays = new int[cells.Length];
        for (int pass = 0; pass <= cells.Length; pass++)
        {
            bool changed = false;
            foreach (CrossingOrder order in orders)
            {
                if (delays[order.Follower] < delays[order.Leader] + order.Lead)
                {
                    delays[order.Follower] = delays[order.Leader] + order.Lead;
                    changed = true;
                }
            }

            if (!changed)
            {
                return new DelaySchedule(cells, delays);
            }
        }

        return null;
    }

    public override bool Keeps(CrossingOrder passing) => _delays[passing.Follower] >= _delays[passing.Leader] + passing.Lead;

    public override double TimeOf(int robot, int cell) => _delays[robot] + cell;

    /// <summary>The start is rounded within the first cell, which the robot is taken to fill from the beginning anyway.</summary>
    public override PhaseMap Clock(int robot) => _delays[robot] == 0
        ? _cells[robot].Tube.Timing
        : PhaseMapBuilder.Delayed(_cells[robot].Tube.Timing, _delays[robot] * _cells[robot].Step, _cells[robot].Step);
}
