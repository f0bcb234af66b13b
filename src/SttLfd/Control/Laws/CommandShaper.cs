using SttLfd.Robots;

namespace SttLfd.Control;

/// <summary>
/// Keeps one axis's commanded velocity within an acceleration and a jerk. It limits the change in each period, and then takes the
/// mean of the last N values. The mean's acceleration is at most a, its jerk at most 2a/(N T), and it never overshoots.
/// </summary>
/// <param name="change">The maximum change of velocity in a period, a T.</param>
/// <param name="steps">N.</param>
internal sealed class CommandShaper(double change, int steps)
{
    // A robot refuses a jerk that is at its limit.
    private const double Fraction = 0.999;

    private readonly double[] _last = new double[steps];
    private double _limited, _sum;
    private int _oldest, _unchanged;

    /// <summary>Whether the last command was zero, with nothing more to come of earlier ones.</summary>
    public bool IsAtRest => _limited == 0 && _unchanged >= steps;

    /// <summary>The least N that keeps a robot's jerk limits under these gains. All axes share it, and so lag alike.</summary>
    public static int Steps(Robot robot, Gains gains)
    {
        double window = robot.JerkLimit.Zip(gains.ServoAcceleration, (jerk, most) => 2 * most / (Fraction * jerk)).Max();
        return robot.ShapesCommands ? Math.Max(1, (int)Math.Ceiling(window / robot.Period)) : 1;
    }

    /// <summary>The time by which the mean lags [s].</summary>
    public static double Lag(Robot robot, Gains gains) => (Steps(robot, gains) - 1) * robot.Period / 2;

    /// <summary>Starts as if this velocity had always been commanded.</summary>
    public void Reset(double velocity)
    {
        Array.Fill(_last, velocity);
        _limited = velocity;
        _sum = steps * velocity;
        _unchanged = steps;
    }

    /// <summary>This period's command.</summary>
    public double Next(double target)
    {
        double limited = Math.Clamp(target, _limited - change, _limited + change);
        _unchanged = limited == _limited ? Math.Min(_unchanged + 1, steps) : 0;
        _limited = limited;

        // A steady value clears the rounding that the running sum has gathered, so that a rest is exact.
        _sum = _unchanged >= steps - 1 ? steps * limited : _sum + (limited - _last[_oldest]);
        _last[_oldest] = limited;
        _oldest = (_oldest + 1) % steps;
        return _sum / steps;
    }
}
