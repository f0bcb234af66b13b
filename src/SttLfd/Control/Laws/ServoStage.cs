using SttLfd.Demonstrations;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// Stage II for a robot with a servo of its own. The command is the reference velocity, led by the servo's lag and kept within
/// the speed and acceleration limits. A position command is its integral, which also takes up the sag of a soft servo.
/// For a robot that <see cref="Robot.ShapesCommands"/>, every command comes out of a <see cref="CommandShaper"/>: the first, the
/// resting one, and one that anti-windup limits.
/// </summary>
internal sealed class ServoStage
{
    // The fraction of its acceleration with which a servo plans to slow for the end of a joint's range.
    private const double TaperFraction = 0.9;

    // The bandwidth, as a fraction of 1/lag, with which a shaped position command is pulled back toward the robot: that of the
    // position loop.
    private const double DrawFraction = 0.4;

    private readonly Robot _robot;
    private readonly Gains _gains;
    private readonly double[] _velocity, _position;
    private readonly bool[] _wraps;
    private readonly CommandShaper[]? _shapers;
    private readonly SpeedTapers _tapers;
    private readonly double _lead, _lag, _leashTime, _drawRate;
    private bool _started;

    public ServoStage(ControllerSpec spec)
    {
        Robot robot = _robot = spec.Robot;
        Gains gains = _gains = spec.Gains;
        _velocity = new double[robot.Axes];
        _position = new double[robot.Axes];
        _wraps = [.. spec.JointTube.Space.Axes.Select(axis => axis.Kind == AxisKind.Angle)];
        int steps = CommandShaper.Steps(robot, gains);
        _shapers = robot.ShapesCommands
            ? [.. gains.ServoAcceleration.Select(most => new CommandShaper(most * robot.Period, steps))]
            : null;
        _tapers = Tapers(robot, gains);
        _lead = Lead(robot, gains);
        _lag = Lag(robot);
        _leashTime = LeashTime(robot);
        _drawRate = DrawFraction / (_lag + CommandShaper.Lag(robot, gains));
    }

    /// <summary>Whether more calls of <see cref="Rest"/> are needed before the command is one that may stand for ever.</summary>
    public bool IsSlowing => _started && _shapers is not null && !Array.TrueForAll(_shapers, static shaper => shaper.IsAtRest);

    /// <summary>From a change of state until the robot's motion answers it [s].</summary>
    public static double Lag(Robot robot) => robot.ServoLag + robot.LoopLag;

    // The proof reads the next five here, so that it and the run cannot drift apart.

    /// <summary>The time by which the command is led [s]. The published law knows nothing of the centre's motion.</summary>
    public static double Lead(Robot robot, Gains gains) =>
        gains.Law == ControlLaw.Published ? 0 : Lag(robot) + CommandShaper.Lag(robot, gains);

    /// <summary>
    /// A position command is no further from the robot than its speed and the return speed go in this time [s].
    /// </summary>
    public static double LeashTime(Robot robot) => 3 * Lag(robot);

    /// <summary>The maximum speed that is commanded.</summary>
    public static double Cap(Robot robot, Gains gains, int axis) => Math.Min(robot.SpeedLimit[axis], gains.SpeedCap[axis]);

    /// <summary>
    /// What a reference must keep to near the ends of the joints' ranges. Shaped commands are capped by it, at the last position
    /// commanded or else the measured one, early enough for the robot to keep its own limit.
    /// </summary>
    public static SpeedTapers Tapers(Robot robot, Gains gains)
    {
        // Near the end the cap is the distance over the reaction time. Such a loop overshoots unless that is four times its lag.
        double lag = CommandShaper.Lag(robot, gains) + (robot.Command == CommandKind.Velocity ? Lag(robot) : robot.Period);
        return !robot.ShapesCommands ? robot.Tapers
            : robot.Tapers.For(axis => TaperFraction * gains.ServoAcceleration[axis], 4 * lag);
    }

    /// <summary>
    /// A robot that is measured to move no faster than this is at rest, and its first shaped command starts from rest. Starting
    /// from the noise would be a jump.
    /// </summary>
    public static double Still(Robot robot, int axis) => !robot.ShapesCommands ? 0
        : Robot.NoiseBound * robot.VelocityNoise + (double.IsFinite(robot.SpeedLimit[axis]) ? 0.01 * robot.SpeedLimit[axis] : 0);

    public void Reset() => _started = false;

    /// <param name="position">Measured.</param>
    /// <param name="velocity">Measured.</param>
    /// <param name="wanted">The reference velocity, v_r.</param>
    /// <param name="aim">The reference that it came from.</param>
    /// <param name="leads">Whether to lead by the centre's acceleration.</param>
    /// <param name="held">Whether the robot may be held back: it is outside its tube, or its clock has slowed.</param>
    /// <param name="command">Receives velocities or positions.</param>
    public void Command(
        ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, ReadOnlySpan<double> wanted, TubePoint aim,
        bool leads, bool held,
        Span<double> command)
    {
        for (int axis = 0; axis < command.Length; axis++)
        {
            if (!_started)
            {
                Start(axis, position[axis], velocity[axis]);
            }

            double cap = Math.Min(Cap(_robot, _gains, axis), 1e100);
            double target = Math.Clamp(wanted[axis] + (leads ? _lead * aim.Acceleration[axis] : 0), -cap, cap);

            // Anti-windup: the integral stops at a maximum distance from the robot, called the leash. For a robot that may be
            // held the leash is only what its motion needs, so that it does not leap when let go, and is drawn in no faster than
            // the return speed, so that one bad measurement cannot jerk it.
            double gap = _position[axis] - position[axis];
            gap = _wraps[axis] ? Math.IEEERemainder(gap, Math.Tau) : gap;
            double? shortLeash =
                held ? 2 * _lag * Math.Max(Math.Abs(velocity[axis]), Math.Abs(aim.Velocity[axis])) + aim.HalfWidth[axis] : null;
            if (_shapers is null)
            {
                Follow(axis, target, gap, shortLeash);
            }
            else if (_robot.Command == CommandKind.Velocity)
            {
                Shape(axis, target, position[axis]);
            }
            else
            {
                Shape(axis, Math.Clamp(OnLeash(axis, target, gap, shortLeash), -cap, cap), _position[axis]);
            }

            command[axis] = _robot.Command == CommandKind.Velocity ? _velocity[axis] : _position[axis];
        }

        _started = true;
    }

    /// <summary>
    /// Zero velocity, or the last position commanded. Before there is one, no position is safe, and nothing is written.
    /// Shaped commands come to that as fast as their limits allow, by one period in each call.
    /// </summary>
    public void Rest(Span<double> command)
    {
        // Either command stops the robot, so the next one must start from rest.
        Array.Clear(_velocity);
        for (int axis = 0; axis < _velocity.Length && _started && _shapers is not null; axis++)
        {
            Shape(axis, 0, _position[axis]);
        }

        if (_started || _robot.Command == CommandKind.Velocity)
        {
            (_robot.Command == CommandKind.Velocity ? _velocity : _position).AsSpan(0, command.Length).CopyTo(command);
        }
    }

    private void Start(int axis, double position, double velocity)
    {
        double limit = Math.Min(_robot.SpeedLimit[axis], 1e100);
        _velocity[axis] = Math.Abs(velocity) < Still(_robot, axis) ? 0 : Math.Clamp(velocity, -limit, limit);
        _position[axis] = _robot.Coasting(position, _velocity[axis]);
        _shapers?[axis].Reset(_velocity[axis]);
    }

    private double Leash(int axis, double velocity, double? shortLeash) =>
        Math.Min(_leashTime * (Math.Abs(velocity) + _gains.ReturnSpeed[axis]), shortLeash ?? double.PositiveInfinity);

    /// <summary>For a robot that takes any command: the leash acts on the position itself.</summary>
    private void Follow(int axis, double target, double gap, double? shortLeash)
    {
        double change = _gains.ServoAcceleration[axis] * _robot.Period;
        _velocity[axis] += Math.Clamp(target - _velocity[axis], -change, change);
        double leash = Leash(axis, _velocity[axis], shortLeash), step = _robot.Period * _velocity[axis];
        if (shortLeash is not null)
        {
            _position[axis] -= Math.Sign(gap) * Math.Clamp(Math.Abs(gap) - leash, 0, _robot.Period * _gains.ReturnSpeed[axis]);
        }

        _position[axis] += step == 0 || gap * Math.Sign(step) < leash ? step : 0;
    }

    /// <summary>For shaped commands the leash acts on the velocity to head for, so that it breaks no limit.</summary>
    private double OnLeash(int axis, double target, double gap, double? shortLeash)
    {
        double leash = Leash(axis, target, shortLeash);
        double draw = shortLeash is null ? 0 : Math.Clamp(_drawRate * (Math.Abs(gap) - leash), 0, _gains.ReturnSpeed[axis]);
        return (gap * Math.Sign(target) < leash ? target : 0) - Math.Sign(gap) * draw;
    }

    private void Shape(int axis, double target, double position)
    {
        double cap = _tapers.Speed(axis, position, target);
        _velocity[axis] = _shapers![axis].Next(Math.Clamp(target, -cap, cap));
        _position[axis] += _robot.Period * _velocity[axis];
    }
}
