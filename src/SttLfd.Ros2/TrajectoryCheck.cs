using SttLfd.Adaptation;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Ros2;

/// <summary>
/// What a trajectory controller makes of a <see cref="JointTrajectory"/>. Between points that hold velocities and accelerations,
/// that of ros2_control runs a quintic. It is sampled eight times in each of those and in each piece of the tube.
/// </summary>
internal sealed class TrajectoryCheck
{
    /// <summary>The fraction of the half-width that interpolation may take. The rest is for the robot's own tracking.</summary>
    public const double Share = 0.5;

    private const int Samples = 8;

    private readonly Tube _tube;
    private readonly Robot? _robot;

    /// <param name="trajectory">The points.</param>
    /// <param name="tube">The tube that they were taken from.</param>
    /// <param name="robot">The robot whose limits they must keep, if it is known.</param>
    /// <param name="cancellation">Ends the work with an exception.</param>
    /// <exception cref="InputException">The axes would drive other joints of the robot than their names say.</exception>
    public TrajectoryCheck(JointTrajectory trajectory, Tube tube, Robot? robot, CancellationToken cancellation)
    {
        if (robot?.Chain is { } chain && TubeAxes.Contradiction(tube.Space, chain) is { } misbound)
        {
            throw new InputException(misbound);
        }

        _tube = tube;
        _robot = robot?.WithOwnLimits();
        var ofTube = new Queue<double>(SampleTimes.Of(tube, 2000, Samples));
        double span = tube.Duration / (trajectory.Points - 1);
        double[] powers = new double[6 * tube.Axes];
        var point = new TubePoint(tube.Axes);
        for (int piece = 0; piece < trajectory.Points - 1; piece++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int axis = 0; axis < tube.Axes; axis++)
            {
                Polynomial.Quintic(span, trajectory[piece, axis], trajectory[piece + 1, axis], powers.AsSpan(6 * axis, 6));
            }

            double start = piece * span;
            for (int sample = 0; sample < Samples; sample++)
            {
                Judge(powers, start, span * sample / Samples, point);
            }

            while (ofTube.TryPeek(out double time) && time <= start + span)
            {
                Judge(powers, start, ofTube.Dequeue() - start, point);
            }
        }
    }

    /// <summary>The furthest that it strays from the centre, in half-widths, on which axis and when [s].</summary>
    public (double Error, int Axis, double Time) Stray { get; private set; }

    public bool StaysInside => Stray.Error <= Share;

    /// <summary>A clause on the first joint that it takes out of its range; null if none.</summary>
    public string? OutOfRange { get; private set; }

    /// <summary>A clause on the first limit of speed, acceleration or jerk that it breaks; null if none.</summary>
    public string? TooFast { get; private set; }

    private void Judge(ReadOnlySpan<double> pieces, double start, double since, TubePoint point)
    {
        double time = start + since;
        _tube.Evaluate(time, point);
        for (int axis = 0; axis < _tube.Axes; axis++)
        {
            ReadOnlySpan<double> powers = pieces.Slice(6 * axis, 6);
            (double position, double velocity, double acceleration) = Polynomial.Evaluate(powers, since);
            double error = Math.Abs(position - point.Center[axis]) / point.HalfWidth[axis];
            Stray = error > Stray.Error ? (error, axis, time) : Stray;
            if (_robot is null)
            {
                continue;
            }

            string name = _tube.Space[axis].Name;
            if (_robot.Chain?.Travel(axis) is var (lower, upper) && (position < lower || position > upper))
            {
                OutOfRange ??= $"at {Brief(time)} s '{name}' goes out of its range of {Brief(lower)} to {Brief(upper)}";
            }

            string? Breach(string what, double value, double limit) => Math.Abs(value) <= limit ? null
                : $"the {what} of '{name}' reaches {Brief(Math.Abs(value))} at {Brief(time)} s, " +
                    $"above its limit of {Brief(limit)}";
            TooFast ??= Breach("speed", velocity, _robot.SpeedLimitAt(axis, position, velocity))
                ?? Breach("acceleration", acceleration, _robot.AccelerationLimit[axis])
                ?? Breach("jerk", Polynomial.Bounds(powers, 3, since, since).High, _robot.JerkLimit[axis]);
        }
    }
}
