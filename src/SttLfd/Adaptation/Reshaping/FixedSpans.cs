using SttLfd.Control;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>
/// The parts of a tube that a bend must leave where they are: all that is outside the span given for it, and every grasp and
/// release at which no point is asked for.
/// </summary>
internal sealed class FixedSpans
{
    /// <summary>A switch at more than this fraction of the peak speed is made in passing, and grasps nothing.</summary>
    private const double InPassing = 0.5;

    private readonly Tube _tube;
    private readonly List<(double From, double To)> _outside = [];
    private readonly ImmutableArray<(double From, double To)> _skills;
    private readonly Grasp[] _grasps;

    /// <exception cref="InputException">The span is not one of the tube, or a point lies outside it.</exception>
    public FixedSpans(Tube tube, AdaptOptions options, List<Waypoint> points, MotionRates own)
    {
        _tube = tube;
        _skills = options.Skills;
        ImmutableArray<double> during = options.During;
        if (!during.IsDefaultOrEmpty)
        {
            if (during is not [>= 0 and double from, double to] || !(to > from && from < tube.Duration))
            {
                throw new InputException(
                    $"{Param.During} takes two rising times, such as 2,5, within the tube's {Text.Exact(tube.Duration)} s.");
            }

            double first = tube.Timing.At(from).Phase;
            double last = tube.Timing.At(to).Phase;
            _outside.AddRange(from > 0 ? [(0, first)] : []);
            _outside.AddRange(to < tube.Duration ? [(last, 1)] : []);
            if (points.Find(point => _outside.Exists(part => point.Phase >= part.From && point.Phase <= part.To)) is { } beyond)
            {
                throw new InputException($"The {beyond.Name} is not within the span of {Param.During}. Widen the span.");
            }
        }

        _grasps = Array.FindAll(Grasps.Of(tube), grasp => own.SpeedFractionAt(tube.Timing.TimeOf(grasp.Phase)) < InPassing
            && !points.Exists(point => point.Phase >= grasp.From && point.Phase <= grasp.To));
    }

    /// <summary>A sentence on what stays, with a space before it; empty if nothing has to.</summary>
    public string Note => (_outside.Count > 0 ? $" Only the span of {Param.During} may change." : "") + (_grasps.Length == 0 ? ""
        : $" Where '{_tube.ChannelNames[_grasps[0].Channel]}' switches, at "
            + $"{string.Join(", ", _grasps.Select(grasp => Text.Brief(_tube.Timing.TimeOf(grasp.Phase))))} s, the tube stays; "
            + $"a {Param.Via} at such a time moves it.");

    /// <summary>
    /// Whether the control point of a <see cref="Bend"/> of this many pieces may move. It reaches two pieces, or three.
    /// </summary>
    public bool MayMove(double phase, int spans)
    {
        double reach = (phase is 0 or 1 ? 3.0 : 2.0) / spans;
        return _outside.Concat(_grasps.Select(grasp => (grasp.From, grasp.To)))
            .All(part => phase + reach <= part.From || phase - reach >= part.To);
    }

    /// <summary>
    /// What steering the whole robot must leave. At a grasp, at an object and where the tool presses, that is only the tool.
    /// </summary>
    /// <param name="points">The places that were asked for.</param>
    /// <param name="joints">Whether the tube is of the joints, so that a place is one of them all.</param>
    public IEnumerable<HeldSpan> ForArm(List<Waypoint> points, bool joints) =>
    [
        new("the start", 0, 0, joints),
        new("the goal", 1, 1, joints),
        .. points.Select(point => new HeldSpan($"the {point.Name}", point.Phase, point.Phase, joints)),
        .. _skills.Select(skill => new HeldSpan("each skill", skill.From, skill.To, joints)),
        .. _outside.Select(part => new HeldSpan($"what is outside {Param.During}", part.From, part.To, joints)),
        .. _grasps.Select(grasp => new HeldSpan("a grasp or a release", grasp.From, grasp.To, Joints: false)),
        .. VisitsWithoutGrasp().Select(visit => new HeldSpan("the work on an object", visit.From, visit.To, Joints: false)),
        .. Pressing().Select(part => new HeldSpan("a tool that presses", part.From, part.To, Joints: false)),
    ];

    /// <summary>Whether a tube was narrowed outside the span.</summary>
    public bool IsNarrowedOutside(Tube changed) =>
        _outside.Exists(part => Numerics.UniformSeries.Even(part.From, part.To, 1000).Any(
        phase => Enumerable.Range(0, _tube.Axes)
            .Any(axis => changed.Sigma.At(phase, axis).Value < 0.999 * _tube.Sigma.At(phase, axis).Value)));

    private IEnumerable<Visit> VisitsWithoutGrasp() => (_tube.Objects?.Visits ?? []).Where(visit =>
        visit.Owner != Visit.Fixed && !_grasps.Any(grasp => grasp.Phase >= visit.From && grasp.Phase <= visit.To));

    /// <summary>The runs of points at which the taught force is larger than its own spread.</summary>
    private IEnumerable<(double From, double To)> Pressing()
    {
        ForceTube? force = _tube.Force;
        bool Presses(int point) => point < force!.Points && force.ForceAt(point).Length > force.WidthAt(point).Length;
        for (int point = 0; point < force?.Points; point++)
        {
            int first = point;
            while (Presses(point))
            {
                point++;
            }

            if (point > first)
            {
                yield return (Math.Max(first - 1.0, 0) / (force.Points - 1), Math.Min(point / (force.Points - 1.0), 1));
            }
        }
    }
}
