namespace SttLfd.Adaptation;

/// <summary>One order in which two robots can take a crossing.</summary>
/// <param name="Leader">The robot that goes first.</param>
/// <param name="Follower">The robot that gives way.</param>
/// <param name="Barrier">For each of the leader's cells, the first that the follower may not yet enter.</param>
/// <param name="Lead">The least number of cells by which the follower must start later, if neither waits on the way.</param>
internal sealed record CrossingOrder(int Leader, int Follower, int[] Barrier, int Lead)
{
    public const int Open = int.MaxValue;
}

/// <summary>
/// A place where two tubes come too near: a connected set of pairs of cells, one of each. Any schedule passes wholly on one
/// side of it, so one robot leads and the other gives way. A robot cannot lead if it ends there or the other starts there.
/// </summary>
/// <param name="First">The earlier robot in the list.</param>
/// <param name="Second">The later one.</param>
/// <param name="Entry">The cells of each at which it begins.</param>
/// <param name="Orders">The orders that are possible: none, one or both.</param>
internal sealed record Crossing(int First, int Second, (int First, int Second) Entry, CrossingOrder[] Orders)
{
    /// <summary>The crossings of two tubes.</summary>
    public static IEnumerable<Crossing> Between(TubeCells[] cells, int first, int second, double clearance)
    {
        // Runs that touch one in the row before, even at a corner, are joined to it.
        List<(int Row, int First, int Last)> all = [];
        List<(int First, int Last)> runs = [];
        List<int> parents = [];
        int Root(int run)
        {
            while (parents[run] != run)
            {
                run = parents[run] = parents[parents[run]];
            }

            return run;
        }

        for (int row = 0, rowBefore = 0; row < cells[first].Count; row++)
        {
            cells[second].Near(cells[first], row, clearance, runs);
            int rowStart = all.Count;
            foreach ((int from, int to) in runs)
            {
                parents.Add(all.Count);
                for (int earlier = rowBefore; earlier < rowStart; earlier++)
                {
                    if (all[earlier].First <= to + 1 && all[earlier].Last >= from - 1)
                    {
                        parents[Root(earlier)] = Root(all.Count);
                    }
                }

                all.Add((row, from, to));
            }

            rowBefore = rowStart;
        }

        return Enumerable.Range(0, all.Count).GroupBy(Root, run => all[run]).Select(region =>
            Of(cells, first, second, [.. region]));
    }

    private static Crossing Of(TubeCells[] cells, int first, int second, (int Row, int First, int Last)[] runs)
    {
        int[] ahead = new int[cells[first].Count], behind = new int[cells[second].Count];
        Array.Fill(ahead, CrossingOrder.Open);
        Array.Fill(behind, CrossingOrder.Open);
        foreach ((int row, int from, int to) in runs)
        {
            ahead[row] = Math.Min(ahead[row], from);
            behind[to] = Math.Min(behind[to], row);
        }

        CrossingOrder?[] orders = [Order(first, second, ahead), Order(second, first, behind)];
        return new Crossing(first, second, (behind[0], ahead[0]), [.. orders.OfType<CrossingOrder>()]);
    }

    /// <summary>Turns the cells at which the crossing begins into barriers: what is barred later is barred now too.</summary>
    private static CrossingOrder? Order(int leader, int follower, int[] barrier)
    {
        int lead = int.MinValue;
        for (int cell = barrier.Length - 2; cell >= 0; cell--)
        {
            barrier[cell] = Math.Min(barrier[cell], barrier[cell + 1]);
            lead = barrier[cell] == CrossingOrder.Open ? lead : Math.Max(lead, cell - barrier[cell] + 1);
        }

        return barrier[^1] == CrossingOrder.Open && barrier[0] > 0 ? new CrossingOrder(leader, follower, barrier, lead) : null;
    }
}
