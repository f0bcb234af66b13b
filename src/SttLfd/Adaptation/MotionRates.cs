using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>
/// How fast a tube's centre moves: the measure of a change when no robot is given. Axes of one unit share their peaks,
/// so that an axis which the demonstrations held still may move as the others do.
/// </summary>
internal sealed class MotionRates
{
    /// <summary>A minimum-jerk move's peak acceleration, in peak speeds per duration. A steady line is granted as much.</summary>
    private const double LeastAcceleration = 3;

    private readonly Tube _tube;

    public MotionRates(Tube tube)
    {
        _tube = tube;
        var point = new TubePoint(tube.Axes);
        double[] speed = new double[tube.Axes], acceleration = new double[tube.Axes];
        int samples = Math.Max(512, 2 * Math.Max(tube.Center.Segments, tube.Timing.Phase.Segments));
        for (int sample = 0; sample <= samples; sample++)
        {
            tube.Evaluate(tube.Duration * sample / samples, point);
            for (int axis = 0; axis < tube.Axes; axis++)
            {
                speed[axis] = Math.Max(speed[axis], Math.Abs(point.Velocity[axis]));
                acceleration[axis] = Math.Max(acceleration[axis], Math.Abs(point.Acceleration[axis]));
            }
        }

        double[] Shared(double[] peaks) =>
            [.. tube.Space.Axes.Select(axis => peaks.Where((_, other) => tube.Space[other].Unit == axis.Unit).Max())];
        Speed = Shared(speed);
        Acceleration =
            [.. Shared(acceleration).Select((peak, axis) => Math.Max(peak, LeastAcceleration * Speed[axis] / tube.Duration))];

        // An axis that does not move sets no limit.
        for (int axis = 0; axis < tube.Axes; axis++)
        {
            if (Speed[axis] * tube.Duration < 1e-6 * point.HalfWidth[axis])
            {
                Speed[axis] = Acceleration[axis] = double.PositiveInfinity;
            }
        }
    }

    public double[] Speed { get; }

    public double[] Acceleration { get; }

    /// <summary>The time in which the peak acceleration reaches the peak speed [s].</summary>
    public double RiseTime =>
        MovingAxes.Select(axis => Speed[axis] / Acceleration[axis]).DefaultIfEmpty(_tube.Duration / 100).Max();

    private IEnumerable<int> MovingAxes => Enumerable.Range(0, Speed.Length).Where(axis => double.IsFinite(Speed[axis]));

    /// <summary>
    /// Drops the peaks of every unit whose axes all move by less than the tube is wide. They measure noise, and a new goal for a
    /// heading that was only held would take hours at that pace.
    /// </summary>
    public MotionRates WithoutIdleAxes()
    {
        bool Idle(int axis) => _tube.Center.Bounds(axis, 0, 0, 1) is var (low, high)
            && high - low < 2 * TubeBoxes.MeanHalfWidth(_tube, axis);
        var pace = new MotionRates(_tube);
        foreach (int axis in Enumerable.Range(0, _tube.Axes).GroupBy(axis => _tube.Space[axis].Unit)
            .Where(unit => unit.All(Idle)).SelectMany(unit => unit))
        {
            pace.Speed[axis] = pace.Acceleration[axis] = double.PositiveInfinity;
        }

        return pace;
    }

    /// <summary>The tube's speed at a time, as a fraction of its peak.</summary>
    public double SpeedFractionAt(double time) =>
        _tube.At(time).Velocity.Select((speed, axis) => Math.Abs(speed) / Speed[axis]).Max();

    /// <summary>These peaks as multiples of another tube's, on the axis where that is most.</summary>
    public (double Speed, double Acceleration) Over(MotionRates other) => (
        MovingAxes.Select(axis => Speed[axis] / other.Speed[axis]).DefaultIfEmpty().Max(),
        MovingAxes.Select(axis => Acceleration[axis] / other.Acceleration[axis]).DefaultIfEmpty().Max());
}
