using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Control;

/// <summary>
/// Finds a detour that takes a path of the joints clear of a scene and of the robot itself. An attempt follows the gradients of
/// the distances, a step at a time. That frees a link that grazes, but not one that goes through. So later attempts first move
/// each tight stretch along one of the straight ways out. The spare joints are tried alone before the tool may move.
/// </summary>
internal sealed class ArmDetourSearch
{
    private const int MostRounds = 24, FruitlessRounds = 5, Probes = 7;

    // In units of a shift: the most that one round changes, and the most in all for the tool and for the spare joints.
    private const double LongestStep = 0.75, FarthestTool = 8, FarthestSpare = 3;

    // A bump reaches over as much phase as the robot needs, on average, to travel this fraction of its size.
    private const double ReachTravel = 0.5;

    // A detour that is cheap is taken without trying others. While the best is costly, all attempts are made.
    private const double Cheap = 1.2, Dear = 6;

    // A usual bump of one unit has a sharpness of 14 over its reach squared. That costs a seventh of a unit.
    private const double SharpnessCost = 0.01;

    // What a detour that keeps only the least room costs more.
    private const double TightCost = 2;

    /// <summary>Each attempt's way out (−1 for none), and the length of its bumps beside the usual one.</summary>
    private static readonly (int Way, double Length)[]
        SpareAttempts = [(-1, 1), (0, 1), (1, 1)],
        ToolAttempts = [(-1, 1), (0, 1), (1, 1), (2, 1), (-1, 0.4), (0, 0.4), (3, 1), (1, 0.4), (0, 2), (2, 0.4)];

    // Once this many have been tried with the tool, the best so far is taken.
    private const int UsualAttempts = 3;

    // A detour is made again, with bumps of this fraction of their length, up to this many times.
    private const double Shortening = 0.6;
    private const int MostShortenings = 3;

    // A shorter one may move a joint this many times as far.
    private const double MostGrowth = 1.25;

    private readonly ArmShift _map;
    private readonly Spline _path;
    private readonly IReadOnlyList<HeldSpan> _held;
    private readonly ClearanceGoal _goal;
    private readonly PathClearance _proof;
    private readonly CancellationToken _cancellation;

    /// <param name="robot">A robot whose shapes are known, with its scene.</param>
    /// <param name="path">Its joints by phase.</param>
    /// <param name="held">What must stay.</param>
    /// <param name="margins">The distances.</param>
    /// <param name="cancellation">Ends the search with an exception.</param>
    public ArmDetourSearch(
        Robot robot, Spline path, IReadOnlyList<HeldSpan> held, SteeringMargins margins, CancellationToken cancellation)
    {
        var arm = new ArmClearance(robot);
        _map = new ArmShift(robot);
        _path = path;
        _held = held;
        _cancellation = cancellation;
        _goal = new ClearanceGoal(robot, arm, _map, path, margins);
        _proof = new PathClearance(arm, _ => (margins.Clearance, 0));
        if (!_goal.IsTightSomewhere && _proof.Along(path) is { } between)
        {
            _goal.Add(between.At);
        }
    }

    /// <summary>False if the path has room enough as it is.</summary>
    public bool IsNeeded => _goal.IsTightSomewhere;

    /// <summary>After a failed search: where the path is most in the way.</summary>
    public Obstruction? Stuck { get; private set; }

    /// <summary>Whether nothing that may move could have helped there.</summary>
    public bool IsHopeless { get; private set; }

    /// <summary>The held span that makes it so, if one does.</summary>
    public HeldSpan? StuckIn { get; private set; }

    /// <summary>
    /// The detour and the shift of each joint that it makes, proved to keep the clearance; null if none was found.
    /// </summary>
    public (ArmDetour Detour, Spline[] Shifts)? Find(bool toolMayMove)
    {
        const int MostRefinements = 4;
        for (int refinement = 0; refinement < MostRefinements && Best(toolMayMove) is { } detour; refinement++)
        {
            Spline[] shifts = ShiftsOf(detour);
            Interval[] Bounds(double from, double to) =>
                [.. shifts.Select((shift, axis) => (Interval)shift.Bounds(0, 0, from, to) + _path.Bounds(axis, 0, from, to))];
            if (_proof.Along(Bounds, 0, 1) is not { } missed)
            {
                return (detour, shifts);
            }

            Stuck ??= missed;
            _goal.Add(missed.At);
        }

        return null;
    }

    private static Spline[] ShiftsOf(ArmDetour detour) => detour.ChangeOf((phase, shift) => detour.PositionAt(phase, shift));

    private static double Peak(Spline curve, int axis, int derivative) => ((Interval)curve.Bounds(axis, derivative, 0, 1)).Most;

    private double Reach(double length) => length * Math.Clamp(ReachTravel * _map.Size / _goal.Travel, 1e-3, 0.5);

    private ArmDetour New(double length, bool toolMayMove) => new(_path, _map, _held, Reach(length), toolMayMove);

    private ArmDetour? Best(bool toolMayMove)
    {
        if (!IsNeeded)
        {
            return New(1, toolMayMove: false);
        }

        ArmDetour none = New(1, toolMayMove);
        _goal.Samples.ForEach(sample => sample.IsToolFree = none.FreedomAt(sample.Phase).Tool > 0.5);
        Obstruction? earlier = Stuck;
        Stuck = _goal.Samples.Select(sample => _goal.Immovable(sample, none)).FirstOrDefault(stuck => stuck is not null);
        if (Stuck is { At: var phase })
        {
            IsHopeless = true;
            StuckIn = _held.FirstOrDefault(span => span.From <= phase && phase <= span.To);
            return null;
        }

        Stuck = _goal.Samples.Where(sample => sample.IsTight).Select(sample => _goal.Judge(sample, sample.Position, none, null))
            .MaxBy(shortfall => shortfall.Missing).Worst ?? earlier;
        return Cheapest(toolMayMove) is { } found ? Shortened(found) : null;
    }

    private Candidate? Cheapest(bool toolMayMove)
    {
        Candidate? best = null;
        double Cost() => best?.Cost ?? double.PositiveInfinity;
        foreach ((int way, double length) in SpareAttempts)
        {
            Candidate? found = Attempt(way, length, toolMayMove: false);
            if (found is { IsRoomy: true })
            {
                return found;
            }

            best = found?.Cost < Cost() ? found : best;
        }

        for (int attempt = 0; attempt < ToolAttempts.Length && toolMayMove && Cost() > Cheap; attempt++)
        {
            if (attempt >= UsualAttempts && Cost() < Dear)
            {
                break;
            }

            Candidate? found = Attempt(ToolAttempts[attempt].Way, ToolAttempts[attempt].Length, toolMayMove: true);
            best = found?.Cost < Cost() ? found : best;
        }

        return best;
    }

    /// <summary>
    /// The same detour over as short a stretch as it can have, with no more acceleration than the path's busiest joint has.
    /// Long bumps find a way most surely, but would change a motion far from what it goes round.
    /// </summary>
    private ArmDetour Shortened(Candidate found)
    {
        double own = Enumerable.Range(0, _path.Axes).Max(axis => Peak(_path, axis, 2));
        double Harshness(Spline[] shifts) => shifts.Max(shift => Peak(shift, 0, 2)) / own;
        static double Size(Spline[] shifts) => shifts.Max(shift => Peak(shift, 0, 0));

        Spline[] shifts = ShiftsOf(found.Detour);
        double largest = MostGrowth * Size(shifts);
        for (int turn = 0; turn < MostShortenings && Harshness(shifts) < Shortening; turn++)
        {
            Candidate? shorter = Attempt(found.Way, Shortening * found.Length, found.Detour.MovesTool);
            if (shorter is null || (found.IsRoomy && !shorter.IsRoomy))
            {
                break;
            }

            shifts = ShiftsOf(shorter.Detour);
            if (Harshness(shifts) > 1 || Size(shifts) > largest)
            {
                break;
            }

            found = shorter;
        }

        return found.Detour;
    }

    /// <summary>Shapes a detour; null if that fails.</summary>
    private Candidate? Attempt(int way, double length, bool toolMayMove)
    {
        ArmDetour detour = New(length, toolMayMove);
        if (way >= 0 && !Escape(detour, way))
        {
            return null;
        }

        double least = double.PositiveInfinity;
        for (int round = 0, fruitless = 0; ; round++)
        {
            _cancellation.ThrowIfCancellationRequested();
            List<DetourDemand> demands = [];
            double missing = 0, tool = 0, spare = 0;
            bool passes = true;
            foreach (ClearanceGoal.Sample sample in _goal.Samples)
            {
                double[] shift = detour.ShiftAt(sample.Phase);
                if (sample.Rooms.Count > 0 || shift.AsSpan().ContainsAnyExcept(0))
                {
                    Shortfall shortfall = _goal.Judge(sample, detour.PositionAt(sample.Phase, shift), detour, demands);
                    missing += shortfall.Missing;
                    passes &= shortfall.Passes;
                    tool = Math.Max(tool, ArmDetour.Length(shift.AsSpan(0, ArmShift.ToolAxes)));
                    spare = Math.Max(spare, ArmDetour.Length(shift.AsSpan(ArmShift.ToolAxes)));
                }
            }

            if (!(tool <= FarthestTool && spare <= FarthestSpare))
            {
                return null;
            }

            fruitless = missing < 0.9 * least ? 0 : fruitless + 1;
            least = Math.Min(least, missing);
            double Cost() => tool + spare / 2 + SharpnessCost * Reach(1) * Reach(1) * detour.Sharpness();
            if (missing == 0)
            {
                return new(detour, way, length, Cost(), IsRoomy: true);
            }

            if (round == MostRounds || fruitless == FruitlessRounds || (passes && fruitless > 0))
            {
                return passes ? new(detour, way, length, Cost() + TightCost, IsRoomy: false) : null;
            }

            detour.Meet(demands, LongestStep);
        }
    }

    /// <summary>Moves each tight stretch along its straight way out of a given rank. False if none has this many.</summary>
    private bool Escape(ArmDetour detour, int rank)
    {
        List<DetourDemand> demands = [];
        bool isNew = false;
        foreach (List<ClearanceGoal.Sample> stretch in TightStretches())
        {
            _cancellation.ThrowIfCancellationRequested();
            ClearanceGoal.Sample[] probes =
                [.. Enumerable.Range(0, Probes).Select(probe => stretch[(stretch.Count - 1) * probe / (Probes - 1)]).Distinct()];
            List<(double[] Way, double Length)> ways = [];
            foreach ((double[] candidate, double length) in Ways(detour, stretch[stretch.Count / 2])
                .Select(way => (Way: way, Length: WayOut(detour, probes, way))).Where(way => double.IsFinite(way.Length))
                .OrderBy(way => way.Length))
            {
                if (!ways.Exists(known => ArmDetour.Dot(known.Way, candidate) > 0.6))
                {
                    ways.Add((candidate, length));
                }
            }

            if (ways.Count > 0)
            {
                isNew |= rank < ways.Count;
                (double[] way, double length) = ways[Math.Min(rank, ways.Count - 1)];

                // These demands are on the sum of the bumps, which the freedom then scales as it did in the search for the way.
                demands.AddRange(stretch.Select(sample =>
                    new DetourDemand(sample.Phase, ArmDetour.Scaled(way, _map.Unit), length * _map.Unit)));
            }
        }

        detour.Meet(demands, double.PositiveInfinity);
        return isNew;
    }

    private IEnumerable<List<ClearanceGoal.Sample>> TightStretches()
    {
        List<ClearanceGoal.Sample> stretch = [];
        foreach (ClearanceGoal.Sample sample in _goal.Samples)
        {
            if (sample.IsTight)
            {
                stretch.Add(sample);
            }

            if (stretch.Count > 0 && (!sample.IsTight || sample.Phase == 1))
            {
                yield return stretch;
                stretch = [];
            }
        }
    }

    /// <summary>Unit shifts: each way that the spare joints can go, and the tool's 26 ways to the cells round it.</summary>
    private List<double[]> Ways(ArmDetour detour, ClearanceGoal.Sample at)
    {
        List<double[]> ways = [];
        double[][] spare = _map.ColumnsAt(at.Position)[ArmShift.ToolAxes..];
        foreach (double[] column in spare.OrderByDescending(one => ArmDetour.Length(one)))
        {
            double[] way = [.. new double[ArmShift.ToolAxes], .. ArmDetour.Scaled(column, 1 / ArmDetour.Length(column))];
            if (ArmDetour.Length(column) > 0.1 && !ways.Exists(known => ArmDetour.Dot(known, way) > 0.9))
            {
                ways.AddRange(way, ArmDetour.Scaled(way, -1));
            }
        }

        for (int cell = 0; cell < 27 && detour.MovesTool; cell++)
        {
            double[] way = [cell % 3 - 1, cell / 3 % 3 - 1, cell / 9 - 1, .. new double[_map.Axes - 3]];
            if (cell != 13)
            {
                ways.Add(ArmDetour.Scaled(way, 1 / ArmDetour.Length(way)));
            }
        }

        return ways;
    }

    /// <summary>How many units along a way all the probes pass; infinite if they never do.</summary>
    private double WayOut(ArmDetour detour, ClearanceGoal.Sample[] probes, double[] way)
    {
        double farthest = way.AsSpan(0, ArmShift.ToolAxes).ContainsAnyExcept(0) ? FarthestTool : FarthestSpare;
        for (double length = 0.25; length < farthest; length = 1.2 * length + 0.1)
        {
            bool Passes(ClearanceGoal.Sample probe) => _goal.Judge(
                probe, detour.PositionAt(probe.Phase, detour.Freed(probe.Phase, ArmDetour.Scaled(way, length))), detour,
                    null).Passes;
            if (Passes(probes[probes.Length / 2]) && Array.TrueForAll(probes, Passes))
            {
                return length;
            }
        }

        return double.PositiveInfinity;
    }

    /// <summary>A detour, the attempt that made it, and whether it has all the room that was aimed for.</summary>
    private sealed record Candidate(ArmDetour Detour, int Way, double Length, double Cost, bool IsRoomy);
}
