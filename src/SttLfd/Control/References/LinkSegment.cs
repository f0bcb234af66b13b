using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// A quintic from rest at one pose to another, at which it may arrive in motion. One that ends at rest is a straight line in the
/// axes. Its width eases from the first pose's to the second's.
/// </summary>
internal sealed record LinkSegment : ReferenceSegment
{
    private const int Order = 6;

    private readonly double[] _center, _halfWidth;

    public LinkSegment(TubePoint from, TubePoint to, double duration)
        : base(RunPart.LeadIn, 0, duration)
    {
        Axes = from.Center.Length;
        _center = new double[Order * Axes];
        _halfWidth = new double[Order * Axes];
        for (int axis = 0; axis < Axes; axis++)
        {
            Polynomial.Quintic(
                duration, (from.Center[axis], 0, 0), (to.Center[axis], to.Velocity[axis], 0), Powers(_center, axis));
            Polynomial.Quintic(duration, (from.HalfWidth[axis], 0, 0), (to.HalfWidth[axis], 0, 0), Powers(_halfWidth, axis));
        }
    }

    public int Axes { get; }

    public override void Evaluate(double time, TubePoint point)
    {
        double gone = Math.Clamp(time - Start, 0, Duration);
        for (int axis = 0; axis < Axes; axis++)
        {
            (point.Center[axis], point.Velocity[axis], point.Acceleration[axis]) =
                Polynomial.Evaluate(Powers(_center, axis), gone);
            (point.HalfWidth[axis], point.HalfWidthRate[axis], point.HalfWidthAcceleration[axis]) =
                Polynomial.Evaluate(Powers(_halfWidth, axis), gone);
        }
    }

    public override TubeSpan[] Bounds(double from, double to) => [.. Enumerable.Range(0, Axes).Select(axis =>
    {
        Interval Width(int derivative) => Polynomial.Bounds(Powers(_halfWidth, axis), derivative, from - Start, to - Start);
        Interval Center(int derivative) => CenterBounds(axis, derivative, from, to);
        return new TubeSpan(Center(0), Center(1), Center(2), Width(0), Width(1), Width(2).Most);
    })];

    /// <summary>Bounds on any derivative of one axis's centre between two times.</summary>
    public Interval CenterBounds(int axis, int derivative, double from, double to) =>
        Polynomial.Bounds(Powers(_center, axis), derivative, from - Start, to - Start);

    private static Span<double> Powers(double[] all, int axis) => all.AsSpan(Order * axis, Order);
}
