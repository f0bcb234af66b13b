namespace SttLfd.Tubes;

/// <summary>A tube at one instant, with two derivatives by time. It is a reusable buffer.</summary>
internal sealed class TubePoint(int axes)
{
    /// <summary>Where the last point lay in a clock and in a curve. They only spare a search for the next.</summary>
    public int ClockSegment, CurveSegment;

    public double[] Center { get; } = new double[axes];

    public double[] Velocity { get; } = new double[axes];

    public double[] Acceleration { get; } = new double[axes];

    public double[] HalfWidth { get; } = new double[axes];

    public double[] HalfWidthRate { get; } = new double[axes];

    public double[] HalfWidthAcceleration { get; } = new double[axes];
}
