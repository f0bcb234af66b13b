namespace SttLfd.Adaptation;

/// <summary>
/// Decides who goes first at each crossing, by branch and bound. It schedules under the orders chosen so far, takes the first
/// crossing at which that schedule collides, and tries both orders there, the cheaper one first. An order only ever holds
/// robots up, so a schedule that already costs more than the best is dropped. Robots that never meet are never held up.
/// </summary>
/// <param name="crossings">All crossings; each has a possible order.</param>
/// <param name="schedule">Makes the schedule for some orders, or null if they cannot all be kept.</param>
/// <param name="cancellation">Ends the search with an exception.</param>
internal sealed class OrderSearch(
    List<Crossing> crossings, Func<List<CrossingOrder>, FleetSchedule?> schedule, CancellationToken cancellation)
{
    private readonly List<CrossingOrder> _orders = [];
    private readonly HashSet<Crossing> _decided = new(ReferenceEqualityComparer.Instance);
    private FleetSchedule? _best;
    private int _budget;

    /// <summary>A crossing at which neither order could be kept, if no schedule was found.</summary>
    public Crossing? Stuck { get; private set; }

    /// <summary>The best schedule found, or null.</summary>
    /// <param name="tries">
    /// How many decisions may be taken back. A count, and not a time, keeps the result the same everywhere.
    /// </param>
    public FleetSchedule? Run(int tries)
    {
        _budget = tries;
        if (schedule(_orders) is { } free)
        {
            Descend(free);
        }

        return _best;
    }

    private void Descend(FleetSchedule current)
    {
        cancellation.ThrowIfCancellationRequested();
        if (Next(current) is not { } crossing)
        {
            _best = current;
            return;
        }

        List<(CrossingOrder Order, FleetSchedule Schedule)> choices = [];
        foreach (CrossingOrder order in crossing.Orders)
        {
            _orders.Add(order);
            if (schedule(_orders) is { } kept)
            {
                choices.Insert(choices.Count > 0 && kept.Cost < choices[0].Schedule.Cost ? 0 : choices.Count, (order, kept));
            }

            _orders.RemoveAt(_orders.Count - 1);
        }

        Stuck ??= choices.Count == 0 ? crossing : null;
        _decided.Add(crossing);
        foreach ((CrossingOrder order, FleetSchedule kept) in choices)
        {
            if (_budget > 0 && (_best is null || kept.Cost < _best.Cost))
            {
                _orders.Add(order);
                Descend(kept);
                _orders.RemoveAt(_orders.Count - 1);
                _budget--;
            }
        }

        _decided.Remove(crossing);
    }

    /// <summary>
    /// The crossing to decide next: of those where the schedule collides, one with no choice, or else the earliest.
    /// </summary>
    private Crossing? Next(FleetSchedule current)
    {
        (Crossing? Crossing, double Time) next = (null, double.PositiveInfinity);
        foreach (Crossing crossing in crossings)
        {
            if (current.Keeps(crossing.Orders[0]) || current.Keeps(crossing.Orders[^1]) || _decided.Contains(crossing))
            {
                continue;
            }

            double time = crossing.Orders.Length == 1 ? -1
                : Math.Max(
                    current.TimeOf(crossing.First, crossing.Entry.First), current.TimeOf(crossing.Second, crossing.Entry.Second));
            next = time < next.Time ? (crossing, time) : next;
        }

        return next.Crossing;
    }
}
