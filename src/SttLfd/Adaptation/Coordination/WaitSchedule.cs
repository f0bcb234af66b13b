using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>
/// Robots slow down and wait on the way. In steps of one cell's time, each runs as fast as it can while it could still stop
/// before its nearest barrier. Barriers only ever move on, so a robot that could stop in time always can.
/// </summary>
internal sealed class WaitSchedule : FleetSchedule
{
    /// <summary>What each robot keeps in reserve for the smoothing of its clock [cells].</summary>
    private const double Slack = 0.25;

    private readonly TubeCells[] _cells;

    /// <summary>At each step, how far each robot has come [cells]. It counts on past the end.</summary>
    private readonly List<double[]> _progress;
    private readonly int[] _ends;

    private WaitSchedule(TubeCells[] cells, List<double[]> progress)
    {
        _cells = cells;
        _progress = progress;
        _ends = [.. cells.Select((own, robot) => progress.FindIndex(step => step[robot] * own.Step >= own.Tube.Duration))];
        SetCost(_ends);
    }

    /// <summary>Null if the robots end up waiting for each other.</summary>
    /// <param name="cells">The tubes.</param>
    /// <param name="gains">How much each robot's rate, 0 to 1, may change in a step.</param>
    /// <param name="orders">Who goes first where.</param>
    public static FleetSchedule? For(TubeCells[] cells, double[] gains, List<CrossingOrder> orders)
    {
        List<double[]> progress = [new double[cells.Length]];
        double[] rates = new double[cells.Length], room = new double[cells.Length];
        for (bool done = false; !done;)
        {
            double[] now = progress[^1], next = [.. now];
            Array.Fill(room, double.PositiveInfinity);
            foreach (CrossingOrder order in orders)
            {
                room[order.Follower] = Math.Min(room[order.Follower], Limit(order, now) - now[order.Follower]);
            }

            bool moved = false;
            done = true;
            for (int robot = 0; robot < cells.Length; robot++)
            {
                // From rate r, shedding g a step, a robot covers r²/2g + r/2. A tube starts from rest, so its clock may start at
                // speed.
                double gain = gains[robot], free = Math.Max(0, room[robot]);
                double stoppable = Math.Min(free, Math.Sqrt(gain * gain / 4 + 2 * gain * free) - gain / 2);
                rates[robot] = Math.Min(Math.Min(1, stoppable), progress.Count == 1 ? 1 : rates[robot] + gain);
                next[robot] += rates[robot];
                bool ended = now[robot] >= cells[robot].Count + 1;
                done = done && ended;
                moved = moved || (!ended && rates[robot] > 1e-9);
            }

            if (!moved && !done)
            {
                return null;
            }

            progress.Add(next);
        }

        return new WaitSchedule(cells, progress);
    }

    public override bool Keeps(CrossingOrder passing)
    {
        for (int step = 1; step < _progress.Count; step++)
        {
            if (_progress[step][passing.Follower] > Limit(passing, _progress[step - 1]) + 1e-9)
            {
                return false;
            }
        }

        return true;
    }

    public override double TimeOf(int robot, int cell) => _progress.FindIndex(step => step[robot] >= cell);

    public override PhaseMap Clock(int robot)
    {
        // Every clock starts from rest, and so with the same extra step in front.
        TubeCells own = _cells[robot];
        double[] phases = [.. _progress.Take(_ends[robot]).Select(step => own.Tube.Timing.At(step[robot] * own.Step).Phase), 1];
        for (int step = 1; step < phases.Length; step++)
        {
            phases[step] = Math.Max(phases[step], phases[step - 1]);
        }

        return PhaseMapBuilder.Through(phases, own.Step, fromRest: true, toRest: true);
    }

    /// <summary>How far the follower may be at the next step [cells].</summary>
    private static double Limit(CrossingOrder order, double[] progress) =>
        order.Barrier[Math.Clamp((int)(progress[order.Leader] - Slack), 0, order.Barrier.Length - 1)] - Slack;
}
