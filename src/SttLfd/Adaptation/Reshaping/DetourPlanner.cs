using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>
/// Shifts a centre until the tube, at its narrowest, misses every obstacle. Each stretch in contact picks the direction in
/// which it gets free soonest, and asks for that much; the smoothest bend that meets all such pushes is laid over the
/// centre; and whatever that runs into is dealt with in the next round. Outside a window about each stretch nothing moves.
/// </summary>
/// <param name="tube">The tube.</param>
/// <param name="scene">The obstacles.</param>
/// <param name="widthFraction">The fraction of its width that the tube can be narrowed to.</param>
/// <param name="pins">Phases at which the centre must stay where it is.</param>
/// <param name="held">Whole parts that must stay.</param>
/// <param name="range">The joints' limits.</param>
/// <param name="own">The tube's own pace, which sets how early it starts to give way.</param>
internal sealed class DetourPlanner(
    Tube tube, KeepoutSet scene, double widthFraction, double[] pins, FixedSpans held, JointRange range, MotionRates own)
{
    /// <summary>The margins that the shifted tube keeps, and those that a push aims for.</summary>
    public const double KeptMargins = 3, AimedMargins = 6;

    private const int Spans = 256, Rounds = 40, Attempts = 4;

    /// <summary>The multiple of the tube's peak acceleration below which no gentler detour is looked for.</summary>
    private const double GentleEnough = 3;

    /// <summary>The maximum phase over which a detour is led in or out, however steady the motion.</summary>
    private const double MostReach = 0.2;

    /// <summary>
    /// The longest shift that still leaves the motion what it was: twice its own size, or for an arm 1.5 rad, beyond which a
    /// direction of the joints no longer moves the tool the same way.
    /// </summary>
    private readonly double _farthest = scene.Keepouts.Any(keepout => keepout is ToolKeepout) ? 1.5 : 2 * Size(tube, scene.Axes);

    private readonly List<BendConstraint> _pushes = [];
    private readonly List<(double From, double To)> _windows = [];

    /// <summary>Where the search gave up.</summary>
    public (double Phase, Keepout Keepout) Stuck { get; private set; }

    /// <summary>The shifted tube, which is the tube itself if narrowing is enough; null if no way was found.</summary>
    public Tube? Find(CancellationToken cancellation)
    {
        (Tube? Tube, double Harshness) best = (null, double.PositiveInfinity);
        for (int attempt = 0; attempt <= Attempts && best.Harshness > GentleEnough; attempt++)
        {
            if (Find(attempt, cancellation) is { } found)
            {
                double harshness = new MotionRates(found).Over(new MotionRates(tube)).Acceleration;
                best = best.Tube is null || harshness < 0.8 * best.Harshness ? (found, harshness) : best;
            }
        }

        return best.Tube;
    }

    /// <param name="attempt">
    /// How many of the best directions to pass over in the first round. The last attempt draws loops back.
    /// </param>
    /// <param name="cancellation">Stops the search.</param>
    private Tube? Find(int attempt, CancellationToken cancellation)
    {
        _pushes.Clear();
        _windows.Clear();
        for (int axis = 0; axis < tube.Axes; axis++)
        {
            double[] along = [.. Enumerable.Range(0, tube.Axes).Select(other => other == axis ? 1.0 : 0)];
            _pushes.AddRange(range.Fences(tube, axis, along, []));
            _pushes.AddRange(pins.Where(pin => pin is > 0 and < 1).Select(pin => new BendConstraint(pin, along, 0, Exact: true)));
        }

        Tube shifted = tube;
        for (int round = 0; round < Rounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            List<List<(double Phase, Keepout Keepout)>> stretches = Stretches(shifted);
            if (stretches.Count == 0)
            {
                return shifted;
            }

            Stuck = attempt + round == 0 ? stretches[0][stretches[0].Count / 2] : Stuck;
            bool pushed = round == 0 && attempt == Attempts ? DrawBack(stretches)
                : stretches.TrueForAll(stretch => PushClear(shifted, stretch, round == 0 ? attempt : 0));
            if (!pushed)
            {
                return null;
            }

            bool MayMove(double phase) => phase is > 0 and < 1 && held.MayMove(phase, Spans)
                && _windows.Exists(window => phase > window.From && phase < window.To);
            if (new Bend(Spans, 0.2, MayMove, _ => 1).Solve(_pushes, tube.Axes) is not Spline[] shifts)
            {
                return null;
            }

            shifted = TubeReshaper.Avoiding(TubeReshaper.Shifted(tube, shifts, pins, "Shifted to miss an obstacle."));
        }

        return null;
    }

    /// <summary>The runs of neighbouring cells in contact.</summary>
    private List<List<(double Phase, Keepout Keepout)>> Stretches(Tube shifted)
    {
        List<List<(double, Keepout)>> stretches = [];
        for (int cell = 0, last = -2; cell < KeepoutSet.Cells; cell++)
        {
            if (scene.Contact(shifted, cell, widthFraction, KeptMargins) is { } contact)
            {
                if (cell > last + 1)
                {
                    stretches.Add([]);
                }

                stretches[^1].Add(contact);
                last = cell;
            }
        }

        return stretches;
    }

    private bool PushClear(Tube shifted, List<(double Phase, Keepout Keepout)> stretch, int passOver)
    {
        double from = stretch[0].Phase;
        double to = stretch[^1].Phase;
        double[] probes = [.. Enumerable.Range(0, 9).Select(probe => stretch[(stretch.Count - 1) * probe / 8].Phase).Distinct()];
        double[][] path =
            [.. probes.Prepend(from - 1.0 / KeepoutSet.Cells).Append(to + 1.0 / KeepoutSet.Cells).Select(
                at => Center(shifted, at))];

        // Of two equally short ways, that along which the demonstrations varied more is the safer guess.
        double Unfamiliar(double[] way) =>
            Math.Pow(way.Select((part, axis) => Math.Pow(part / tube.Sigma.At((from + to) / 2, axis).Value, 2)).Sum(), 0.1);
        List<double[]> ways = [];
        foreach ((double[] candidate, _) in stretch.Select(contact => contact.Keepout).Distinct()
            .SelectMany(keepout => keepout.WaysPast(path))
            .Select(way => (Way: way, Cost: probes.Max(phase => Escape(shifted, phase, way)) * Unfamiliar(way)))
            .Where(choice => double.IsFinite(choice.Cost)).OrderBy(choice => choice.Cost))
        {
            ways.AddRange(ways.Exists(known => known.Zip(candidate, (a, b) => a * b).Sum() > 0.9) ? [] : [candidate]);
        }

        if (ways.Count == 0)
        {
            return false;
        }

        double[] way = ways[passOver % ways.Count];
        double most = 0;
        foreach ((double phase, _) in stretch)
        {
            double already = Center(shifted, phase).Zip(Center(tube, phase), way).Sum(at => (at.First - at.Second) * at.Third);
            if (Escape(shifted, phase, way) is < double.PositiveInfinity and double escape)
            {
                _pushes.Add(new BendConstraint(phase, way, already + escape));
                most = Math.Max(most, Math.Abs(already + escape));
            }
        }

        OpenWindow(from, to, way, most);
        return true;
    }

    /// <summary>
    /// A loop that goes through a wall and comes back has no way round at either crossing, but it can stay on the near side.
    /// All of it is pushed back to the level at which it was last clear.
    /// </summary>
    private bool DrawBack(List<List<(double Phase, Keepout Keepout)>> stretches)
    {
        bool any = false;
        for (int index = 1; index < stretches.Count; index++)
        {
            (double from, Keepout wall) = stretches[index - 1][0];
            (double to, Keepout other) = stretches[index][^1];
            double[] entry = Center(tube, from - 1.0 / KeepoutSet.Cells), way = wall.Away(entry);
            double Along(double[] position) => position.Zip(way, (x, part) => x * part).Sum();
            if (wall == other && Along(wall.Away(Center(tube, to + 1.0 / KeepoutSet.Cells))) > 0.5)
            {
                BendConstraint[] pushes = [.. Enumerable.Range(0, 65).Select(step => double.Lerp(from, to, step / 64.0))
                    .Select(phase => new BendConstraint(phase, way, Along(entry) - Along(Center(tube, phase))))];
                _pushes.AddRange(pushes);
                OpenWindow(from, to, way, Math.Max(0, pushes.Max(push => push.Amount)));
                any = true;
                index = index + 1;
            }
        }

        return any;
    }

    /// <summary>Lets the centre move from long enough before a stretch until long enough after it.</summary>
    private void OpenWindow(double from, double to, double[] way, double most)
    {
        // A clamped beam that rises by A over a time T peaks at 1.5 A/T and 6 A/T². Those are held to the tube's own pace.
        double seconds = way.Select((part, axis) => Math.Max(
            2 * most * Math.Abs(part) / own.Speed[axis], Math.Sqrt(6 * most * Math.Abs(part) / own.Acceleration[axis]))).Max();
        double start = tube.Timing.TimeOf(from);
        double end = tube.Timing.TimeOf(to);
        double lead = Math.Max(0.6 * seconds, seconds - (end - start) / 2), least = 5.0 / Spans;
        _windows.Add((
            from - Math.Clamp(from - tube.Timing.At(start - lead).Phase, least, MostReach),
            to + Math.Clamp(tube.Timing.At(end + lead).Phase - to, least, MostReach)));
    }

    /// <summary>
    /// How far the narrowest box at a phase must go along a way to be clear of everything; infinite if it never is.
    /// </summary>
    private double Escape(Tube shifted, double phase, double[] way)
    {
        double[] center = Center(shifted, phase), moved = new double[tube.Axes];
        double[] halfWidth = [.. tube.Lambda.Select((lambda, axis) => widthFraction * lambda * tube.Sigma.At(phase, axis).Value)];
        bool IsClear(double distance)
        {
            for (int axis = 0; axis < moved.Length; axis++)
            {
                moved[axis] = center[axis] + distance * way[axis];
            }

            return scene.Touching(moved, halfWidth, AimedMargins) is null;
        }

        double near = 0, far = scene.Margin;
        for (; !IsClear(far); far = 1.15 * far + scene.Margin)
        {
            near = far;
            if (far > _farthest)
            {
                return double.PositiveInfinity;
            }
        }

        while (far - near > scene.Margin / 4)
        {
            double middle = (near + far) / 2;
            if (IsClear(middle))
            {
                far = middle;
            }
            else
            {
                near = middle;
            }
        }

        return Enumerable.Range(0, tube.Axes)
            .All(axis => range.Holds(axis, center[axis] + far * way[axis]) || !range.Holds(axis, center[axis]))
            ? far
            : double.PositiveInfinity;
    }

    /// <summary>The longest side of the box that holds a whole tube.</summary>
    private static double Size(Tube of, int[] axes)
    {
        double[] halfWidth = new double[axes.Length];
        TubeBoxes.Hull(of, axes, 0, 1, new double[axes.Length], halfWidth);
        return 2 * halfWidth.Max();
    }

    private static double[] Center(Tube of, double phase)
    {
        double[] center = new double[of.Axes];
        of.Center.Evaluate(phase, center);
        return center;
    }
}
