using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Adaptation;

/// <summary>Schedules several robots' tubes in one space so that they keep apart.</summary>
public static class Coordinator
{
    /// <summary>The fraction of its own peak acceleration that stopping and starting on the way may add to a tube's.</summary>
    private const double WaitAcceleration = 0.5;

    /// <summary>
    /// Cells in the longest tube. The finer cut is for passages so tight that the coarse one cannot tell them from blocked.
    /// </summary>
    private static readonly int[] Cuts = [256, 4096], CutsOfArms = [256, 768];

    /// <summary>
    /// Delays tubes, and where that cannot work lets them wait on the way, so that their boxes stay a clearance apart at every
    /// instant from a common start: also while one waits at its start or rests at its goal. Paths and widths do not change.
    /// </summary>
    /// <param name="tubes">Two or more tubes: in one frame, or each of an arm whose base is given.</param>
    /// <param name="clearance">
    /// The least distance between any two arms; or tubes, and then it must cover the robots' size [m].
    /// </param>
    /// <param name="options">Names, axes and the robot.</param>
    /// <param name="progress">Receives the fraction of the work that is done, 0 to 1.</param>
    /// <param name="cancellation">Ends the work with an exception.</param>
    /// <exception cref="InputException">The tubes do not share their axes, or a parameter is invalid.</exception>
    public static Coordination Coordinate(
        IReadOnlyList<Tube> tubes, double clearance, CoordinateOptions? options = null,
        IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        tubes = Require.List(tubes);
        options ??= new CoordinateOptions();
        Require.NotNegative(clearance, $"The clearance ({Param.Clearance})");
        foreach (Tube tube in tubes)
        {
            Cycles.Refuse(tube, "coordinate", "Learn the whole motion without that option.");
            WaitMark.Refuse(tube, "coordinate");
            if (tube.Force is not null)
            {
                throw new InputException(
                    $"A tube that keeps a force ({Param.Wrench}) waits for its surface and moves to meet it, so it cannot be "
                    + "proved to stay apart from another. Learn it without that option.");
            }
        }

        var fleet = new Fleet(tubes, options);
        if (fleet.Prepare(cancellation) is { } hopeless)
        {
            return new Coordination { Refusal = hopeless, Warnings = [.. fleet.Warnings] };
        }

        (int First, int Second)[] pairs = [.. Enumerable.Range(0, tubes.Count)
            .SelectMany(first => Enumerable.Range(first + 1, tubes.Count - first - 1).Select(second => (first, second)))];
        Coordination Refused(int first, int second, string cause) => new()
        {
            Refusal = $"{fleet.Names[first]} and {fleet.Names[second]} {cause}",
            Pair = (first, second),
            Warnings = [.. fleet.Warnings],
        };

        // The proof looks only at finished tubes, and so depends on no assumption of the search.
        Coordination Proved(Tube[] timed)
        {
            TubeCells[] cut = fleet.Cut(timed, timed.Max(tube => tube.Duration) / Cuts[0]);
            double least = double.PositiveInfinity, enough = Math.Max(clearance, double.Epsilon);
            foreach ((int first, int second) in pairs)
            {
                least = Math.Min(least, cut[first].LeastGap(cut[second], enough));
                if (!(least >= enough))
                {
                    return Refused(
                        first, second,
                            $"could not be proved to stay {Brief(clearance)} apart. Change {Param.Clearance} a little.");
                }
            }

            return new Coordination
            {
                Tubes = [.. timed.Select(Marked)],
                LeastGap = least,
                Warnings = [.. fleet.Warnings],
                Axes = fleet.Axes,
                Cells = cut,
            };
        }

        if (Proved(fleet.Tubes) is { Succeeded: true } asTheyAre)
        {
            return asTheyAre;
        }

        fleet.Ease();
        Coordination? outcome = null;
        foreach (int cut in options.Bases.IsEmpty ? Cuts : CutsOfArms)
        {
            double longest = fleet.Tubes.Max(tube => tube.Duration);
            TubeCells[] cells =
                fleet.Cut(fleet.Tubes, Math.Clamp(4 * fleet.Tubes.Min(tube => tube.Duration), longest / 4, longest) / cut);
            List<Crossing> crossings = [];
            foreach ((int index, (int first, int second)) in pairs.Index())
            {
                cancellation.ThrowIfCancellationRequested();
                if (CloseAtAnEnd(cells[first], cells[second], clearance) is { } cause)
                {
                    return Refused(first, second, cause);
                }

                crossings.AddRange(Crossing.Between(cells, first, second, clearance));
                progress?.Report(0.8 * index / pairs.Length);
            }

            if (crossings.Find(crossing => crossing.Orders.Length == 0) is { } blocked)
            {
                outcome = Refused(blocked.First, blocked.Second,
                    $"cannot stay {Brief(clearance)} apart: whichever goes first, the other is in its way, moving or at an " +
                    $"end. Lower {Param.Clearance}, or move a path with {Verb.Adapt}.");
                continue;
            }

            (FleetSchedule? schedule, Crossing? stuck) = Search(cells, crossings, cancellation);
            if (schedule is null)
            {
                outcome = Refused((stuck ?? crossings[0]).First, (stuck ?? crossings[0]).Second,
                    $"could not be kept {Brief(clearance)} apart: in every order tried, robots end up waiting for each other. " +
                    $"Lower {Param.Clearance}, or move a start or a goal off the others' paths with {Verb.Adapt}.");
                continue;
            }

            outcome = Proved(fleet.Timed(schedule));
            if (outcome.Succeeded)
            {
                break;
            }
        }

        progress?.Report(1);
        return outcome!;
    }

    /// <summary>Every tube is marked, since the others also depend on the timing of the one that goes first.</summary>
    private static Tube Marked(Tube tube) => tube.WithOrigin(
        tube.Origin with { History = tube.Origin.History.Add("Timed to keep clear of other tubes."), Coordinated = true });

    /// <summary>A warning about changing a tube, if others count on it as it is.</summary>
    internal static IEnumerable<string> IfCoordinated(Tube tube) =>
        tube.Origin.Coordinated
            ? ["This tube was timed to keep clear of others, and may not stay clear once it is changed. "
                + $"Run {Verb.Coordinate} on all of them again."]
            : [];

    private static (FleetSchedule? Schedule, Crossing? Stuck) Search(
        TubeCells[] cells, List<Crossing> crossings, CancellationToken cancellation)
    {
        // A mere delay keeps each robot's speeds and efforts, and so whatever was found out about them.
        if (new OrderSearch(crossings, orders => DelaySchedule.For(cells, orders), cancellation).Run(2000) is { } delays)
        {
            return (delays, null);
        }

        // A schedule with waits is stepped through cell by cell, so the finer the cut, the fewer are tried.
        double[] gains = [.. cells.Select(own => WaitAcceleration * own.Step / new MotionRates(own.Tube).RiseTime)];
        var search = new OrderSearch(crossings, orders => WaitSchedule.For(cells, gains, orders), cancellation);
        return (search.Run(Math.Max(25, 400 * Cuts[0] / cells.Max(own => own.Count))), search.Stuck);
    }

    private static string? CloseAtAnEnd(TubeCells first, TubeCells second, double clearance)
    {
        double start = first.GapAt(0, second, 0);
        double goal = first.GapAt(first.Tube.Duration, second, second.Tube.Duration);
        (double gap, string verb, Param end) = start <= goal ? (start, "start", Param.Start) : (goal, "end", Param.Goal);
        return gap >= clearance && gap > 0 ? null
            : $"{verb} {(gap > 0 ? $"only {Brief(gap)} apart" : "in the same place")}, and no timing gives them the clearance " +
            $"of {Brief(clearance)}. Move one with {Verb.Adapt.With(end)}{(gap > 0 ? $", or lower {Param.Clearance}" : "")}.";
    }
}
