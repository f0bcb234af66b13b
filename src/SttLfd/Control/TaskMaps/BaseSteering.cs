using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>Where a base stands in its odometry frame [m], and which way it faces [rad].</summary>
internal readonly record struct PlanarPose(double X, double Y, double Heading);

/// <summary>A base's velocity in its own frame [m/s and rad/s].</summary>
internal readonly record struct PlanarTwist(double Forward, double Left, double Turn);

/// <summary>
/// Translates between a mobile base and a tube of x, y and perhaps heading. A differential drive cannot move sideways, but a
/// point ahead of its axle can, so that point follows the tube. Nothing allocates.
/// </summary>
internal sealed class BaseSteering(Robot robot)
{
    // The tube's frame is the odometry frame turned by this heading and then shifted by this x and y.
    private PlanarPose _frame;

    /// <summary>The direction in which a tube first moves by more than its width.</summary>
    public static double StartHeading(Tube tube)
    {
        TubePoint start = tube.At(0), later = tube.At(0);
        double X() => later.Center[0] - start.Center[0];
        double Y() => later.Center[1] - start.Center[1];
        for (int step = 1; step <= 200 && double.Hypot(X(), Y()) < start.HalfWidth[0] + start.HalfWidth[1]; step++)
        {
            tube.Evaluate(tube.Duration * step / 200, later);
        }

        return Math.Atan2(Y(), X());
    }

    /// <summary>
    /// Replays relative to where the base stands: this pose becomes the tube's start. The motion turns with the base if the tube
    /// has a heading, and for a differential drive, which then sets off forwards; else it is only shifted.
    /// </summary>
    public void Anchor(Tube tube, PlanarPose pose)
    {
        double[] start = tube.At(0).Center;
        double turn = robot switch
        {
            { Axes: 3 } => start[2] - pose.Heading,
            { LookAhead: > 0 } => StartHeading(tube) - pose.Heading,
            _ => 0,
        };
        _frame = new(0, 0, turn);
        Span<double> position = stackalloc double[robot.Axes], velocity = stackalloc double[robot.Axes];
        ToState(pose, default, position, velocity);
        _frame = _frame with { X = start[0] - position[0], Y = start[1] - position[1] };
    }

    /// <summary>The base's state in the tube's axes.</summary>
    public void ToState(PlanarPose pose, PlanarTwist twist, Span<double> position, Span<double> velocity)
    {
        double heading = pose.Heading + _frame.Heading;
        (double x, double y) = Turned(pose.X, pose.Y, _frame.Heading);
        (double aheadX, double aheadY) = Turned(robot.LookAhead, 0, heading);
        position[0] = x + aheadX + _frame.X;
        position[1] = y + aheadY + _frame.Y;
        (velocity[0], velocity[1]) = Turned(twist.Forward, twist.Left + robot.LookAhead * twist.Turn, heading);
        if (robot.Axes == 3)
        {
            position[2] = heading;
            velocity[2] = twist.Turn;
        }
    }

    /// <summary>The twist that gives a velocity in the tube's axes.</summary>
    public PlanarTwist ToTwist(PlanarPose pose, ReadOnlySpan<double> velocity)
    {
        (double forward, double left) = Turned(velocity[0], velocity[1], -pose.Heading - _frame.Heading);
        return robot.LookAhead > 0
            ? new(forward, 0, left / robot.LookAhead) : new(forward, left, robot.Axes == 3 ? velocity[2] : 0);
    }

    private static (double X, double Y) Turned(double x, double y, double angle)
    {
        (double sin, double cos) = Math.SinCos(angle);
        return (cos * x - sin * y, sin * x + cos * y);
    }
}
