namespace SttLfd.Control;

/// <summary>Why a <see cref="Supervisor"/> stopped its robot.</summary>
public enum StopReason
{
    /// <summary>It has not.</summary>
    None = 0,

    /// <summary><see cref="Supervisor.RequestStop"/> was called, as on Ctrl-C.</summary>
    Requested = 1,

    /// <summary>The state was too old.</summary>
    StaleState = 2,

    /// <summary>The state was not finite.</summary>
    InvalidState = 3,

    /// <summary>The robot was too far outside its tube.</summary>
    TooFarOutside = 4,

    /// <summary>An axis was measured to move faster than its speed limit where it is, by over 5 % and the noise.</summary>
    TooFast = 5,

    /// <summary>An obstacle could not be avoided.</summary>
    Blocked = 6,

    /// <summary>No signal came in time at a wait mark.</summary>
    NoSignal = 8,

    /// <summary>The force was over its limit, or the tool had given way to it as far as it may.</summary>
    TooMuchForce = 10,

    /// <summary>The wrench was missing, too old or not finite.</summary>
    NoWrench = 11,

    /// <summary>The search for a taught surface came to its end.</summary>
    SurfaceNotFound = 12,

    /// <summary>A surface that had been found fell away.</summary>
    SurfaceLost = 13,
}

/// <summary>
/// Steps a controller on a real robot, and stops it permanently at the first fault. While the state is bad it gives the resting
/// command; with a good state it brakes and holds. It says when the run is over, and keeps the last steps for a post-mortem. It
/// is not a certified safety function. Its stop outlasts <see cref="Controller.Begin"/> and <see cref="Controller.Reset"/>:
/// another run needs another supervisor.
/// </summary>
public sealed class Supervisor
{
    internal const int LogLength = 2000;

    // Measured speed is noisy, and a tube may use nearly all of the limit.
    private const double SpeedMargin = 1.05;

    // A run that is to end is given up when the robot has been outside its tube for this many times the run's duration.
    private const double Patience = 5;

    private readonly RunStateMachine _run;
    private readonly double _staleAfter, _stopBeyond, _noise;
    private readonly Robots.SpeedTapers _tapers;
    private readonly double[] _log, _mostSpeed;
    private readonly int _axes;
    private long _steps, _stepsOutside;
    private bool _brakedAtEnd;
    private volatile bool _stopRequested;

    /// <summary>Watches over a controller, which must from now on be stepped only through this.</summary>
    /// <param name="controller">The controller.</param>
    /// <param name="staleAfter">The oldest state that is used [s]; by default three control periods.</param>
    /// <param name="stopBeyond">
    /// The distance from the centre at which the robot is stopped, in half-widths; may be infinite.
    /// </param>
    public Supervisor(Controller controller, double? staleAfter = null, double stopBeyond = 3)
    {
        ArgumentNullException.ThrowIfNull(controller);
        Robots.Robot robot = controller.Spec.Robot;
        Controller = controller;
        _axes = controller.Axes;
        _staleAfter = Require.Positive(staleAfter ?? 3 * robot.Period, "The age at which a state is stale");
        _stopBeyond = Require.Limit(stopBeyond, "The distance at which to stop");
        _run = new RunStateMachine(controller.Spec.Tube.Duration, robot.Period, _staleAfter) { Hold = double.PositiveInfinity };
        _tapers = robot.Tapers;
        _noise = Robots.Robot.NoiseBound * robot.VelocityNoise;
        _mostSpeed = [.. robot.SpeedLimit.Select(limit => SpeedMargin * limit + _noise)];
        _log = new double[LogLength * RowLength];
        Array.Fill(_log, double.NaN);
    }

    /// <summary>The controller that it steps.</summary>
    public Controller Controller { get; }

    /// <summary>The first reason to stop.</summary>
    public StopReason Reason { get; private set; }

    /// <summary>
    /// How long the pose is held after the tube or a stop, before the run is over [s]. Default: for ever. A run that ends is
    /// braked if the robot is outside its tube after the hold, or has been for five times the run's duration.
    /// </summary>
    public double Hold
    {
        get => _run.Hold;
        set => _run.Hold = double.IsPositiveInfinity(value) ? value : Require.NotNegative(value, "The time to hold");
    }

    /// <summary>How far the run had come at the last step.</summary>
    public RunState State =>
        _run.State == RunState.Stopped && _brakedAtEnd && Reason == StopReason.None ? RunState.Finished : _run.State;

    /// <summary>
    /// Whether the loop may end: the <see cref="Hold"/> has passed, or steps have failed for as long as a state may be old.
    /// </summary>
    public bool IsOver => _run.IsOver;

    /// <summary>
    /// The largest measured distance from the centre, in half-widths: above 1 the robot left its tube. It leaves out a stop,
    /// unless that was for the distance itself.
    /// </summary>
    public double MaxTubeError { get; private set; }

    internal int RowLength => 3 + 3 * _axes;

    internal int LoggedSteps => (int)Math.Min(_steps, LogLength);

    /// <summary>Asks for a controlled stop. It may be called from any thread, or from a signal handler.</summary>
    public void RequestStop() => _stopRequested = true;

    /// <summary>
    /// As <see cref="Controller.Step"/>. Call it every period, whether or not a new state has come. Never allocates or throws.
    /// </summary>
    /// <param name="time">Time since the run began [s].</param>
    /// <param name="stateAge">Time since the state was measured [s].</param>
    /// <param name="position">The latest measured position.</param>
    /// <param name="velocity">The latest measured velocity.</param>
    /// <param name="command">Receives the command.</param>
    public StepStatus Step(
        double time, double stateAge, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, Span<double> command)
    {
        Reason = _stopRequested && Reason == StopReason.None ? StopReason.Requested : Reason;
        if (Reason != StopReason.None && !Controller.IsStopping)
        {
            Controller.Stop();
        }

        StepStatus status = StepStatus.StaleState;
        if (Math.Abs(stateAge) <= _staleAfter)
        {
            status = Controller.Step(time, position, velocity, command);
        }
        else
        {
            Controller.Rest(command);
        }

        Reason = Controller.TimedOut && Reason == StopReason.None ? StopReason.NoSignal : Reason;
        StopReason fault = status switch
        {
            StepStatus.StaleState => StopReason.StaleState,
            StepStatus.InvalidInput => StopReason.InvalidState,
            StepStatus.Blocked => StopReason.Blocked,
            _ when Controller.TubeError > _stopBeyond || HasLostPatience(status) => StopReason.TooFarOutside,
            _ when IsTooFast(position, velocity) => StopReason.TooFast,
            _ => StopReason.None,
        };
        fault = Controller.ContactFault == StopReason.None ? fault : Controller.ContactFault;
        if (fault != StopReason.None)
        {
            Reason = Reason == StopReason.None ? fault : Reason;
            Controller.Stop(alongTube: false);
            status = status is >= StepStatus.Ok and < StepStatus.Stopping ? StepStatus.Stopping : status;
        }

        Advance(time, status);
        Span<double> row = _log.AsSpan((int)(_steps++ % LogLength) * RowLength, RowLength);
        row[0] = time;
        row[1] = stateAge;
        row[2] = (double)status;
        Keep(position, row.Slice(3, _axes));
        Keep(velocity, row.Slice(3 + _axes, _axes));
        Keep(command, row.Slice(3 + 2 * _axes, _axes));
        return status;
    }

    /// <summary>Up to the last 2,000 steps, oldest first. It allocates, so call it after the loop.</summary>
    public ImmutableArray<LoggedStep> LastSteps() =>
        [.. Enumerable.Range(0, LoggedSteps).Select(index => new LoggedStep(Row(index)))];

    /// <summary>One logged step, counted from the oldest: time, age, status, positions, velocities, commands.</summary>
    internal ReadOnlySpan<double> Row(int index) =>
        _log.AsSpan((int)((_steps - LoggedSteps + index) % LogLength) * RowLength, RowLength);

    private static void Keep(ReadOnlySpan<double> values, Span<double> row)
    {
        if (values.Length != row.Length || !values.TryCopyTo(row))
        {
            row.Fill(double.NaN);
        }
    }

    private void Advance(double time, StepStatus status)
    {
        if (Reason is StopReason.None or StopReason.TooFarOutside)
        {
            MaxTubeError = Math.Max(MaxTubeError, Controller.TubeError);
        }

        _run.Advance(time, status, Controller.TubeTime, Controller);

        // A robot that is outside may still be moving, so it is not handed back as it is.
        if (_run.State == RunState.Finished && status == StepStatus.OutsideTube)
        {
            Controller.Stop(alongTube: false);
            _run.BeginStop();
            _brakedAtEnd = true;
        }
    }

    /// <summary>A clock that waits for a robot that is held outside its tube would wait for ever.</summary>
    private bool HasLostPatience(StepStatus status)
    {
        _stepsOutside = status == StepStatus.OutsideTube ? _stepsOutside + 1 : 0;
        return _stepsOutside > 0 && double.IsFinite(Hold)
            && _stepsOutside * Controller.Spec.Robot.Period > Patience * Controller.Duration;
    }

    private bool IsTooFast(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        for (int axis = 0; axis < _axes; axis++)
        {
            double speed = Math.Abs(velocity[axis]);
            if (speed > _mostSpeed[axis]
                || !_tapers.Allow(axis, position[axis], velocity[axis], (speed - _noise) * (1 / SpeedMargin)))
            {
                return true;
            }
        }

        return false;
    }
}
