using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>The parts of a planned run.</summary>
internal enum RunPart
{
    LeadIn,
    Tube,
    Hold,
}

/// <summary>One smooth piece of a <see cref="Reference"/>. Times are the tube's [s].</summary>
internal abstract record ReferenceSegment
{
    protected ReferenceSegment(RunPart part, double start, double duration)
    {
        Part = part;
        Start = start;
        End = start + duration;
        Duration = duration;
    }

    public RunPart Part { get; }

    public double Start { get; init; }

    public double End { get; init; }

    public double Duration { get; }

    /// <summary>Gives the centre, the width and their rates at a time. Does not allocate.</summary>
    public abstract void Evaluate(double time, TubePoint point);

    /// <summary>For each axis, bounds that hold at every instant between two times within the segment.</summary>
    public abstract TubeSpan[] Bounds(double from, double to);
}

/// <summary>The taught motion.</summary>
internal sealed record TubeSegment(Tube Tube) : ReferenceSegment(RunPart.Tube, 0, Tube.Duration)
{
    public override void Evaluate(double time, TubePoint point) => Tube.Evaluate(time, point);

    public override TubeSpan[] Bounds(double from, double to) => TubeSpan.Of(Tube, from, to);
}

/// <summary>The tube's last pose and width, for ever.</summary>
internal sealed record HoldSegment(Tube Tube) : ReferenceSegment(RunPart.Hold, Tube.Duration, double.PositiveInfinity)
{
    public override void Evaluate(double time, TubePoint point) => Tube.Evaluate(double.PositiveInfinity, point);

    public override TubeSpan[] Bounds(double from, double to)
    {
        TubePoint last = Tube.At(double.PositiveInfinity);
        return [.. last.Center.Zip(last.HalfWidth, (center, halfWidth) => new TubeSpan(center, 0, 0, halfWidth, 0, 0))];
    }
}

/// <summary>The start of a lead-in from a state in motion: even braking, at a constant width.</summary>
internal sealed record BrakeSegment(Brake Brake, double[] HalfWidth) : ReferenceSegment(RunPart.LeadIn, 0, Brake.Duration)
{
    public override void Evaluate(double time, TubePoint point)
    {
        Brake.Evaluate(time - Start, point);
        HalfWidth.CopyTo(point.HalfWidth, 0);
        Array.Clear(point.HalfWidthAcceleration);
    }

    /// <summary>Position, velocity and acceleration each change one way only, so their ends bound them.</summary>
    public override TubeSpan[] Bounds(double from, double to)
    {
        TubePoint first = new(HalfWidth.Length), last = new(HalfWidth.Length);
        Evaluate(from, first);
        Evaluate(to, last);
        return [.. HalfWidth.Select((halfWidth, axis) => new TubeSpan(
            Between(first.Center[axis], last.Center[axis]), Between(first.Velocity[axis], last.Velocity[axis]),
            Between(first.Acceleration[axis], last.Acceleration[axis]), halfWidth, 0, 0))];
    }

    private static Interval Between(double one, double other) => Interval.Empty.With(one).With(other);
}
