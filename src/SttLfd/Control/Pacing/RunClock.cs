using System.Runtime.CompilerServices;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// Turns the caller's time into the tube's. It slows for the speed override, a wait mark, a robot that is held back and a stop,
/// and goes back to repeat a cycle.
/// </summary>
internal sealed class RunClock(ControllerSpec spec)
{
    // While it stops, the tube goes on by no more periods than this in one step, however far the caller's clock leaps.
    private const double LongestStoppingStep = 10;

    private bool _hasLeadIn, _underWay, _cameToRest;

    public TimeScaler Scaler { get; } = new(spec.Gains);

    public SpeedOverride Override { get; } = new(spec.Gains);

    public WaitScheduler Timetable { get; } = new(spec);

    /// <summary>How far the tube has run [s]; negative during the lead-in.</summary>
    public double TubeTime { get; private set; }

    public bool IsLeadingIn
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => TubeTime < 0 && _hasLeadIn;
    }

    /// <summary>Whether it slows to rest permanently.</summary>
    public bool IsStopping { get; private set; }

    /// <summary>Whether a stop had brought it to rest by the end of the last cycle.</summary>
    public bool HasStopped { get; private set; }

    /// <summary>Whether the tube's time may differ from the caller's by more than the lead-in.</summary>
    public bool IsPaced => spec.WaitWhenHeld || Override.Wanted < 1 || !Timetable.IsEmpty;

    public void Reset(Reference plan)
    {
        Scaler.Reset(plan.LeadInDuration);
        Override.Restart();
        Timetable.Reset();
        TubeTime = plan.Start;
        _hasLeadIn = plan.HasLeadIn;
        _underWay = _cameToRest = IsStopping = HasStopped = false;
    }

    /// <summary>Takes over again from a controller that has been reading the tube by itself, last at this time.</summary>
    public void Resume(double lastTime)
    {
        Scaler.Resume(lastTime);
        _underWay = true;
    }

    public void Stop() => IsStopping = true;

    /// <summary>Moves on to the caller's time.</summary>
    public void Advance(double time)
    {
        HasStopped = _cameToRest;
        TubeTime = Scaler.Advance(time, IsStopping ? LongestStoppingStep * spec.Robot.Period : double.PositiveInfinity);
        if (!Timetable.IsEmpty)
        {
            TubeTime = Timetable.Keep(Scaler, TubeTime, IsStopping);
        }
    }

    /// <summary>Chooses the rate for this cycle, and slows a reference at full pace to it.</summary>
    /// <param name="task">The reference, and the measured state.</param>
    /// <param name="mostRate">A bound from elsewhere.</param>
    public void Pace(TaskMap task, double mostRate)
    {
        TubePoint joints = task.Joints;
        double wanted = spec.WaitWhenHeld ? Scaler.WaitFor(task.Position, task.Velocity, task.Reference) : 1;
        wanted = IsStopping ? 0 : Math.Min(Math.Min(wanted, AllowedRate(joints)), mostRate);
        Scaler.Steer(AccelerationLimits.RateWithin(spec, Scaler, wanted, joints), joints);
        Scaler.Pace(joints);
        if (task.Tool is { } tool)
        {
            Scaler.Pace(tool);
        }

        _cameToRest = IsStopping && Scaler.Rate <= 0;
    }

    /// <summary>The rate that the speed override and the next wait mark allow in this cycle.</summary>
    private double AllowedRate(TubePoint reference)
    {
        double ceiling = Timetable.Ceiling;
        if (!_underWay)
        {
            Override.Start(Scaler, reference, ceiling);
            _underWay = true;
        }

        return Override.Advance(Scaler.Elapsed, reference, ceiling);
    }
}
