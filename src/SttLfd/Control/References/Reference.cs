using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// What a run is planned to follow, in the robot's own axes: any lead-in, the tube, and the hold after it. The controller steps
/// along it, and proofs and sweeps bound it. Times are the tube's, so the lead-in's are negative. Immutable.
/// </summary>
/// <remarks>
/// The centre and the width are continuous. Where two segments meet, the acceleration and the width's rate may jump. So does
/// the velocity at the end of a tube that ends in motion.
/// </remarks>
internal sealed class Reference
{
    private Reference(Tube tube, IReadOnlyList<ReferenceSegment> leadIn)
    {
        List<ReferenceSegment> segments = [new TubeSegment(tube), new HoldSegment(tube)];
        foreach (ReferenceSegment segment in leadIn.Reverse())
        {
            double end = segments[0].Start;
            segments.Insert(0, segment with { Start = end - segment.Duration, End = end });
        }

        Tube = tube;
        Segments = [.. segments];
    }

    public Tube Tube { get; }

    /// <summary>In the order of time, each from the end of the one before.</summary>
    public ImmutableArray<ReferenceSegment> Segments { get; }

    /// <summary>When the run begins [s]: 0, or earlier with a lead-in.</summary>
    public double Start => Segments[0].Start;

    /// <summary>When the tube ends and the hold begins [s].</summary>
    public double End => Tube.Duration;

    public double LeadInDuration => Math.Abs(Start);

    public bool HasLeadIn => Start < 0;

    /// <summary>The run of a robot that is on the tube's centre already.</summary>
    public static Reference Of(Tube tube) => new(tube, []);

    /// <summary>The run from a state.</summary>
    /// <param name="spec">The controller.</param>
    /// <param name="position">Where the robot is.</param>
    /// <param name="velocity">How it moves.</param>
    /// <param name="via">
    /// Poses at which the lead-in comes to rest on its way, with straight lines between them. Null for those that lead it round
    /// the scene and the robot itself.
    /// </param>
    /// <exception cref="InputException">
    /// The state is not finite, the way would pass a joint's limit, or none is clear.
    /// </exception>
    public static Reference From(
        ControllerSpec spec, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, IReadOnlyList<double[]>? via = null)
    {
        double[] from = [.. position], moving = [.. velocity];
        Reference Through(IReadOnlyList<double[]> poses) => new(spec.JointTube, LeadIn.Plan(spec, from, moving, poses));
        return via is null ? LeadInRouter.Route(spec, Through) : Through(via);
    }

    /// <summary>The segment that holds a time. Both ends of the tube belong to the tube.</summary>
    public ReferenceSegment SegmentAt(double time)
    {
        if (time > End)
        {
            return Segments[^1];
        }

        int index = Segments.Length - 2;
        while (index > 0 && time < Segments[index].Start)
        {
            index--;
        }

        return Segments[index];
    }

    /// <summary>Gives the centre, the width and their rates at a time. Does not allocate.</summary>
    public void Evaluate(double time, TubePoint point) => SegmentAt(time).Evaluate(time, point);

    /// <summary>A fresh <see cref="TubePoint"/> at one time.</summary>
    public TubePoint At(double time)
    {
        var point = new TubePoint(Tube.Axes);
        Evaluate(time, point);
        return point;
    }

    /// <summary>
    /// For each axis, bounds that hold from one time to a later one. Where an end of the span is also the end of a segment, only
    /// the side within the span counts. Times before <see cref="Start"/> count as that.
    /// </summary>
    public TubeSpan[] Bounds(double from, double to)
    {
        from = Math.Max(from, Start);
        if (to <= from)
        {
            return SegmentAt(from).Bounds(from, from);
        }

        return Segments.Where(segment => segment.Start < to && segment.End > from)
            .Select(segment => segment.Bounds(Math.Max(from, segment.Start), Math.Min(to, segment.End)))
            .Aggregate((earlier, later) => [.. earlier.Zip(later, TubeSpan.Hull)]);
    }
}
