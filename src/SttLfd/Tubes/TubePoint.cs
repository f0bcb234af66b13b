namespace SttLfd.Tubes;

/// <summary>A tube at one instant, with two derivatives by time. It is a reusable buffer.</summary>
internal sealed class TubePoint(int axes)
{
    public double[] Center { get; } = new double[axes];

    public double[] Velocity { get; } = new double[axes];

    public double[] Acceleration { get; } = new double[axes];

    public double[] HalfWidth { get; } = new double[axes];

    public double[] HalfWidthRate { get; } = new double[axes];

    public double[] HalfWidthAcceleration { get; } = new double[axes];
}
