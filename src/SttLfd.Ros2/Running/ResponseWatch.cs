using SttLfd.Control;
using SttLfd.Robots;

namespace SttLfd.Ros2.Running;

/// <summary>
/// Tells a robot that does not answer its commands from one that lags: it has not moved at all, while its tube has left it
/// behind. Its controller is then inactive, or its states are old ones under fresh stamps.
/// </summary>
internal sealed class ResponseWatch
{
    // A robot this far from the centre is asked for a clear motion; a clock that waits stands at 0.8 [half-widths].
    private const double LeftBehind = 0.6;

    // The time that it then gets to start, beyond five times its lag. It covers a base's dead band and static friction [s].
    private const double Patience = 0.4;

    // The least motion that is not noise [m or rad].
    private const double LeastMotion = 1e-4;

    private readonly double[] _start, _last;
    private readonly double _noise, _patience;
    private readonly bool _mayBeHeld;
    private double _behindSince = double.PositiveInfinity, _changedAt;
    private bool _hasMoved;

    /// <param name="spec">The controller.</param>
    /// <param name="start">Where the robot stands.</param>
    /// <param name="jitter">How much its positions varied while it stood.</param>
    public ResponseWatch(ControllerSpec spec, double[] start, double jitter)
    {
        _start = [.. start];
        _last = [.. start];
        _noise = Math.Max(LeastMotion, 2 * jitter);
        _patience = Patience + 5 * (spec.Robot.Command == CommandKind.Effort ? spec.Robot.LoopLag : ServoStage.Lag(spec.Robot));
        _mayBeHeld = spec.WaitWhenHeld;
    }

    /// <summary>What is wrong, as a clause with its fix; null while the robot answers.</summary>
    /// <param name="time">The run's time [s].</param>
    /// <param name="position">Measured.</param>
    /// <param name="tubeError">Its distance from the centre [half-widths].</param>
    /// <param name="isLost">Whether that distance has stopped the run already.</param>
    public string? Fault(double time, ReadOnlySpan<double> position, double tubeError, bool isLost)
    {
        for (int axis = 0; axis < position.Length; axis++)
        {
            _hasMoved |= Math.Abs(position[axis] - _start[axis]) > _noise;
            _changedAt = position[axis] == _last[axis] ? _changedAt : time;
            _last[axis] = position[axis];
        }

        // Once it has moved, only positions that repeat to the last bit count, and not where it may be held on purpose.
        bool isBehind = _hasMoved ? !_mayBeHeld && _changedAt < time && tubeError > 1 : tubeError > LeftBehind;
        _behindSince = isBehind ? Math.Min(_behindSince, time) : double.PositiveInfinity;
        if (time - _behindSince < (isLost ? _patience / 10 : _patience))
        {
            return null;
        }

        return _hasMoved
            ? "the robot has stood perfectly still against its commands. Its controller was switched off, or its states are "
                + "old ones under fresh stamps. Look at `ros2 control list_controllers`, and at the robot's own screen"
            : "the robot has not moved at all, though it was commanded to. Its controller may be inactive: look at "
                + "`ros2 control list_controllers`, and activate it with `ros2 control switch_controllers`. Or its states "
                + $"are old ones under fresh stamps: take the driver's own with {Param.StateTopic}";
    }
}
