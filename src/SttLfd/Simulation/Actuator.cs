using SttLfd.Robots;

namespace SttLfd.Simulation;

/// <summary>What lies between a controller and a plant: the delay, and for efforts their limit and rate limit.</summary>
internal sealed class Actuator
{
    private readonly Robot _robot;
    private readonly double[] _queue, _acting;
    private readonly double _mostChange;
    private int _oldest;

    /// <param name="robot">A validated robot.</param>
    /// <param name="scenario">It may take the delay and the rate limit away.</param>
    /// <param name="first">What acts until the first command arrives.</param>
    public Actuator(Robot robot, Scenario scenario, ReadOnlySpan<double> first)
    {
        _robot = robot;
        _acting = first.ToArray();
        _queue = [.. Enumerable.Repeat(_acting, 1 + (scenario.Ideal ? 0 : robot.Delay)).SelectMany(row => row)];
        _mostChange = scenario.Ideal ? double.PositiveInfinity : robot.EffortRateLimit * robot.Period;
    }

    /// <summary>Takes this cycle's command, and gives the one that acts now.</summary>
    public Span<double> Pass(ReadOnlySpan<double> command)
    {
        command.CopyTo(_queue.AsSpan(_oldest));
        _oldest = _oldest + command.Length < _queue.Length ? _oldest + command.Length : 0;
        Span<double> acting = _acting;
        ReadOnlySpan<double> wanted = _queue.AsSpan(_oldest, acting.Length), limits = _robot.EffortLimit.AsSpan();
        if (_robot.Command != CommandKind.Effort)
        {
            wanted.CopyTo(acting);
            return acting;
        }

        for (int axis = 0; axis < acting.Length; axis++)
        {
            double reached = Within(wanted[axis], acting[axis] - _mostChange, acting[axis] + _mostChange);
            acting[axis] = Within(reached, -limits[axis], limits[axis]);
        }

        return acting;
    }

    private static double Within(double value, double low, double high)
    {
        if (value < low)
        {
            return low;
        }

        return value > high ? high : value;
    }
}
