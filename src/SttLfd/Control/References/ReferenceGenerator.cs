using SttLfd.Demonstrations;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// Decides what the law aims at in each cycle: the lead-in, the tube on its clock and aside from any obstacles, the hold at its
/// end, or a stop.
/// </summary>
internal sealed class ReferenceGenerator(ControllerSpec spec)
{
    // While it stops, the tube goes on by no more periods than this in one step, however far the caller's clock leaps.
    private const double LongestStoppingStep = 10;

    private readonly Tube _tube = spec.JointTube;
    private readonly TimeScaler _clock = new(spec.Gains);
    private LeadIn? _leadIn;
    private Mode _mode;
    private double _brakingSince;
    private bool _blocked, _hard, _underWay;

    private enum Mode
    {
        Running,
        SlowingClock,
        AboutToBrake,
        Braking,
    }

    public TubePoint Reference { get; } = new(spec.Robot.Axes);

    public Brake Brake { get; } = new(spec.Gains, spec.Robot.Tapers);

    /// <summary>What keeps or limits the force; null if neither is asked for.</summary>
    public ContactGuard? Contact { get; } = spec.WatchesForce ? new ContactGuard(spec) : null;

    /// <summary>The tool's side of the reference, for a tube of the tool.</summary>
    public ToolMap? Tool { get; } = spec.FollowsTool ? new ToolMap(spec) : null;

    public SpeedOverride Override { get; } = new(spec.Gains);

    public WaitScheduler Timetable { get; } = new(spec);

    /// <summary>What yields to obstacles; null unless asked for.</summary>
    public Avoider? Avoider { get; private set; }

    /// <summary>What moves the tube with corrected objects; null if it follows none.</summary>
    public ObjectFollower? Follower { get; } = spec.Tube.Objects is null ? null : new ObjectFollower(spec);

    public GraspCheck GraspCheck { get; } = new(spec.Tube);

    public bool GraspMissed { get; set; }

    /// <summary>How far the tube has run [s]; negative during the lead-in.</summary>
    public double TubeTime { get; private set; }

    public double LeadInDuration => _leadIn?.Duration ?? 0;

    public bool IsStopping => _mode != Mode.Running;

    /// <summary>Whether it waits or stops.</summary>
    public bool IsSlowed => IsStopping || _clock.Rate < 1;

    /// <summary>Whether a stop has come to its end.</summary>
    public bool HasStopped { get; private set; }

    private bool IsLeadingIn => TubeTime < 0 && _leadIn is not null;

    /// <summary>No surface is sought in a pause, nor before a wait mark that the clock can reach without it.</summary>
    private bool MaySearch => Override.Wanted > 0 && (!Timetable.IsWaiting || Contact is { Waits: true });

    /// <summary>Starts a run. One with a lead-in goes on avoiding obstacles; one without is as new.</summary>
    public void Reset(LeadIn? leadIn)
    {
        Avoider = leadIn is null ? null : Avoider?.Restarted(leadIn);
        _leadIn = leadIn;
        _mode = Mode.Running;
        _blocked = false;
        _hard = false;
        HasStopped = false;
        Contact?.Reset(keepsSensor: leadIn is not null);
        _clock.Reset(LeadInDuration);
        _underWay = false;
        Override.Restart();
        Timetable.Reset();
        Brake.Reset();
        Follower?.Reset();
        GraspMissed = false;
        TubeTime = -LeadInDuration;
        Follow();
    }

    /// <summary>Takes over again from a controller that has been reading the tube by itself, last at this time.</summary>
    public void Resume(double lastTime)
    {
        _clock.Resume(lastTime);
        _underWay = true;
    }

    public void Avoid(AvoidanceOptions options) => Avoider = Avoider is { IsAside: true } && !IsStopping
        ? throw new InputException(
            "The tube has moved aside for an obstacle, and would leap back. Stop, or begin again, " +
            "before changing how it avoids them.")
        : new Avoider(spec, options.Validated(), _leadIn);

    /// <summary>
    /// Stops along the tube by slowing its clock, or among obstacles in a straight line. Otherwise every axis stops as fast as it
    /// can, wherever the robot is at the next step.
    /// </summary>
    public void Stop(bool alongTube)
    {
        _mode = (Mode)Math.Max((int)_mode, (int)(alongTube && Avoider is null ? Mode.SlowingClock : Mode.AboutToBrake));
        _hard |= !alongTube;
    }

    /// <summary>Stops in a straight line because of obstacles, unless it is stopping already.</summary>
    public void Block()
    {
        if (!IsStopping)
        {
            _mode = Mode.AboutToBrake;
            _blocked = true;
        }
    }

    /// <summary>Sets <see cref="Reference"/> for this cycle, and says how far the run has come.</summary>
    public StepStatus Update(double time, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        if (_mode != Mode.Braking)
        {
            TubeTime = _clock.Advance(time, IsStopping ? LongestStoppingStep * spec.Robot.Period : double.PositiveInfinity);
            KeepTimetable();
            Follow();
        }

        Tool?.Measure(TubeTime, position, velocity);
        if (_mode != Mode.Braking)
        {
            Follower?.Shift(TubeTime, Tool?.Reference ?? Reference, Reference);
        }

        if (!IsStopping && Avoider?.Update(time, TubeTime, _clock, Override.Level, position, velocity, Tool) == false)
        {
            Block();
        }

        if (Contact?.Trips(TubeTime, position, velocity, IsStopping, HasStopped) == true)
        {
            _mode = Mode.AboutToBrake;
            _hard = true;
        }

        if (_mode == Mode.AboutToBrake)
        {
            Brake.Plan(position, Contact is null ? velocity : Contact.BrakingFrom(velocity), _hard);
            _mode = Mode.Braking;
            _brakingSince = time;
            HasStopped = false;
        }

        if (_mode == Mode.Braking)
        {
            Brake.Evaluate(time - _brakingSince, Reference);
            TurnToward(position);
            bool dragged = _hard && Brake.Drag(position, Reference);
            Contact?.Relieve(Brake, Reference);
            HasStopped |= !dragged && time - _brakingSince >= Brake.Duration && Contact is not { HasSettled: false };
            Tool?.Trail(Reference);
        }
        else
        {
            Proceed(position, velocity);
            HasStopped = IsStopping && _clock.Rate <= 0;
        }

        if (_blocked)
        {
            return StepStatus.Blocked;
        }

        if (IsStopping)
        {
            return (HasStopped ? StepStatus.Stopped : StepStatus.Stopping);
        }

        if (TubeTime > _tube.Duration && Avoider is not { IsAside: true } && Contact is not { Waits: true })
        {
            return StepStatus.Finished;
        }

        return StepStatus.Ok;
    }

    /// <summary>Takes the reference at full pace aside, steers the clock by it, and then slows it to the clock's pace.</summary>
    private void Proceed(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        Avoider? avoider = IsStopping ? null : Avoider;
        TurnToward(position);
        avoider?.ShiftCenter(Reference, Tool?.Reference);
        Contact?.ShiftCenter(Reference, Tool?.Reference);
        if (IsLeadingIn)
        {
            Tool?.Trail(Reference);
        }

        double wanted;
        if (!spec.WaitWhenHeld)
        {
            wanted = 1;
        }
        else if (Tool is null)
        {
            wanted = _clock.WaitFor(position, velocity, Reference);
        }
        else
        {
            wanted = _clock.WaitFor(Tool.Position, Tool.Velocity, Tool.Reference);
        }

        wanted = IsStopping ? 0 : Math.Min(Math.Min(wanted, AllowedRate()), avoider?.WantedRate ?? 1);
        wanted = Contact is { Waits: true } ? 0 : wanted;
        _clock.Steer(AccelerationLimits.RateWithin(spec, _clock, wanted, Reference), Reference);
        _clock.Pace(Reference);
        if (Tool is not null)
        {
            _clock.Pace(Tool.Reference);
        }

        avoider?.ShiftVelocity(Reference, Tool?.Reference);

        // Once it has stopped, nothing watches the wrench or bounds the offset, so the offset stands.
        if (!HasStopped)
        {
            Contact?.ShiftVelocity(Reference, Tool?.Reference, presses: !IsLeadingIn && !IsStopping, MaySearch);
        }

        if (!IsLeadingIn)
        {
            Tool?.Resolve(position, Reference);
        }
    }

    private void KeepTimetable()
    {
        if (!Timetable.IsEmpty)
        {
            TubeTime = Timetable.Keep(_clock, TubeTime, IsStopping);
            if (Timetable.TimedOut)
            {
                Stop(alongTube: true);
            }
        }
    }

    /// <summary>The rate that the speed override and the next wait mark allow in this cycle.</summary>
    private double AllowedRate()
    {
        double ceiling = Timetable.Ceiling;
        if (!_underWay)
        {
            Override.Start(_clock, Reference, ceiling);
            _underWay = true;
        }

        return Override.Advance(_clock.Elapsed, Reference, ceiling);
    }

    private void Follow()
    {
        if (IsLeadingIn)
        {
            _leadIn!.Evaluate(TubeTime + _leadIn.Duration, Reference);
        }
        else
        {
            _tube.Evaluate(TubeTime, Reference);
        }
    }

    /// <summary>Moves the centre of each axis that wraps by whole turns, to the one nearest the robot.</summary>
    private void TurnToward(ReadOnlySpan<double> position)
    {
        for (int axis = 0; axis < _tube.Axes; axis++)
        {
            if (_tube.Space[axis].Kind == AxisKind.Angle)
            {
                double apart =
                    Math.IEEERemainder(position[axis], Math.Tau) - Math.IEEERemainder(Reference.Center[axis], Math.Tau);
                Reference.Center[axis] = position[axis] - Math.IEEERemainder(apart, Math.Tau);
            }
        }
    }
}
