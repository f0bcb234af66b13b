using SttLfd.Numerics;

namespace SttLfd.Tubes;

/// <summary>Bounds on one axis of a tube that hold at every instant of a span of time.</summary>
/// <param name="Center">c.</param>
/// <param name="Velocity">ċ.</param>
/// <param name="Acceleration">c̈.</param>
/// <param name="HalfWidth">h.</param>
/// <param name="HalfWidthRate">ḣ.</param>
/// <param name="MostHalfWidthAcceleration">|ḧ|.</param>
internal readonly record struct TubeSpan(
    Interval Center, Interval Velocity, Interval Acceleration, Interval HalfWidth, Interval HalfWidthRate,
    double MostHalfWidthAcceleration)
{
    /// <summary>|c̈|.</summary>
    public double MostAcceleration => Acceleration.Most;

    /// <summary>Every axis between two times, which are clamped to the tube's.</summary>
    public static TubeSpan[] Of(Tube tube, double from, double to)
    {
        Interval rate = tube.Timing.Phase.Bounds(0, 1, from, to), acceleration = tube.Timing.Phase.Bounds(0, 2, from, to);
        Interval phase = tube.Timing.Phase.Bounds(0, 0, from, to);
        Interval Bounds(Spline curve, int axis, int derivative) => curve.Bounds(axis, derivative, phase.Low, phase.High);
        return [.. tube.Lambda.Select((lambda, axis) =>
        {
            Interval slope = Bounds(tube.Center, axis, 1), widening = Bounds(tube.Sigma, axis, 1);
            return new TubeSpan(
                Bounds(tube.Center, axis, 0), slope * rate, Bounds(tube.Center, axis, 2) * rate * rate + slope * acceleration,
                lambda * Bounds(tube.Sigma, axis, 0), lambda * widening * rate,
                lambda * (Bounds(tube.Sigma, axis, 2) * rate * rate + widening * acceleration).Most);
        })];
    }

    /// <summary>Bounds that hold wherever either does.</summary>
    public static TubeSpan Hull(TubeSpan one, TubeSpan other)
    {
        static Interval Both(Interval a, Interval b) => a.With(b.Low).With(b.High);
        return new(
            Both(one.Center, other.Center), Both(one.Velocity, other.Velocity), Both(one.Acceleration, other.Acceleration),
            Both(one.HalfWidth, other.HalfWidth), Both(one.HalfWidthRate, other.HalfWidthRate),
            Math.Max(one.MostHalfWidthAcceleration, other.MostHalfWidthAcceleration));
    }
}
