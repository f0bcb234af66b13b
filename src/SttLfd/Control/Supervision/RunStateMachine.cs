namespace SttLfd.Control;

/// <summary>
/// Follows a run through its states, from the outcome of each step. It alone decides when a run is over, for a
/// <see cref="Supervisor"/> on a real robot and for the simulator.
/// </summary>
/// <param name="duration">The tube's [s].</param>
/// <param name="period">The control period [s].</param>
/// <param name="failureTimeout">How long steps may fail in a row before the run is over [s].</param>
internal sealed class RunStateMachine(double duration, double period, double failureTimeout)
{
    // A step covers the period that follows it, so the last one comes up to this long before an end [s].
    private readonly double _lastStep = period * (1 - 1e-6);

    private double _now = double.NaN, _ahead;
    private double _endedAt = double.PositiveInfinity, _stoppedAt = double.PositiveInfinity;
    private long _failedSteps;

    /// <summary>How long the pose is held after the tube or a stop, before the run is over [s]; may be infinite.</summary>
    public double Hold { get; set; }

    public RunState State { get; private set; }

    public bool IsOver => State >= RunState.Finished;

    /// <summary>Takes the outcome of a step. Does not allocate.</summary>
    /// <param name="time">The caller's time [s].</param>
    /// <param name="status">What the step returned.</param>
    /// <param name="tubeTime">How far the tube has run [s].</param>
    /// <param name="controller">What took the step; null for another policy.</param>
    public void Advance(double time, StepStatus status, double tubeTime, Controller? controller)
    {
        Tick(time);
        _failedSteps = status < StepStatus.Ok ? _failedSteps + 1 : 0;
        if (status is < StepStatus.Ok or >= StepStatus.Stopping || controller is { IsStopping: true })
        {
            State = AfterStop(status, controller);
        }
        else
        {
            _stoppedAt = double.PositiveInfinity;
            State = OnPlan(tubeTime, controller);
        }
    }

    /// <summary>For a stop that was begun after the last step.</summary>
    public void BeginStop() => State = RunState.Stopping;

    /// <summary>Keeps a time that moves on even if the caller's freezes, starts again or is not finite.</summary>
    private void Tick(double time)
    {
        double next = time + _ahead;
        if (double.IsFinite(next) && !(next <= _now))
        {
            _now = next;
            return;
        }

        _now = double.IsNaN(_now) ? 0 : _now + period;
        _ahead = double.IsFinite(time) ? _now - time : _ahead;
    }

    private RunState AfterStop(StepStatus status, Controller? controller)
    {
        bool atRest = status == StepStatus.Stopped || (status == StepStatus.Blocked && controller is not { HasStopped: false });
        bool blind = _failedSteps > 0 && _failedSteps * period >= failureTimeout * (1 - 1e-9);
        _stoppedAt = atRest ? Math.Min(_stoppedAt, _now) : double.PositiveInfinity;
        return blind || _now >= _stoppedAt + Hold ? RunState.Stopped : RunState.Stopping;
    }

    private RunState OnPlan(double tubeTime, Controller? controller)
    {
        bool atEnd = tubeTime >= duration - _lastStep;
        _endedAt = atEnd ? Math.Min(_endedAt, _now - (tubeTime - duration)) : double.PositiveInfinity;
        return controller switch
        {
            { IsWaiting: true } => RunState.AwaitingSignal,
            not { DelaysEnd: true } when atEnd => _now >= _endedAt + Hold - _lastStep ? RunState.Finished : RunState.Holding,
            { IsPaused: true } => RunState.Paused,
            _ => tubeTime < 0 ? RunState.LeadIn : RunState.Running,
        };
    }
}
