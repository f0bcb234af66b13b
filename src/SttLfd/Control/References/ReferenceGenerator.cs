using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// Decides what the law aims at in each cycle: the planned <see cref="Reference"/> at the time of the <see cref="RunClock"/>,
/// moved by any offsets; or a brake.
/// </summary>
internal sealed class ReferenceGenerator
{
    private readonly ControllerSpec _spec;
    private readonly IReferenceOffset[] _offsets = new IReferenceOffset[2];
    private int _offsetCount;
    private Mode _mode;
    private double _brakingSince;
    private bool _blocked, _hard;

    public ReferenceGenerator(ControllerSpec spec)
    {
        _spec = spec;
        Plan = Reference.Of(spec.JointTube);
        Brake = new Brake(spec.Gains, spec.Robot.Tapers);
        Contact = spec.WatchesForce ? new ContactGuard(spec) : null;
        Task = TaskMap.For(spec);
        Clock = new RunClock(spec);
        Follower = spec.Tube.Objects is null ? null : new ObjectFollower(spec);
    }

    private enum Mode
    {
        Running,
        SlowingClock,
        AboutToBrake,
        Braking,
    }

    public Reference Plan { get; private set; }

    /// <summary>Holds this cycle's reference, in the robot's axes and in the tube's.</summary>
    public TaskMap Task { get; }

    public RunClock Clock { get; }

    public Brake Brake { get; }

    /// <summary>What keeps or limits the force; null if neither is asked for.</summary>
    public ContactGuard? Contact { get; }

    /// <summary>What yields to obstacles; null unless asked for.</summary>
    public Avoider? Avoider { get; private set; }

    /// <summary>What moves the tube with corrected objects; null if it follows none.</summary>
    public ObjectFollower? Follower { get; }

    public bool IsStopping => _mode != Mode.Running;

    /// <summary>Whether it waits or stops.</summary>
    public bool IsSlowed => IsStopping || Clock.Scaler.Rate < 1;

    /// <summary>Whether a stop has come to its end.</summary>
    public bool HasStopped { get; private set; }

    /// <summary>Whether a run that is begun now would follow its plan unchanged, on the caller's time.</summary>
    public bool IsPlain => _offsetCount == 0 && !Clock.IsPaced && Task.IsIdentity;

    /// <summary>Whether an offset keeps a run that is past the tube's end from being finished.</summary>
    public bool DelaysEnd
    {
        get
        {
            bool delays = false;
            foreach (IReferenceOffset offset in Offsets)
            {
                delays |= offset.DelaysEnd;
            }

            return delays;
        }
    }

    private ReadOnlySpan<IReferenceOffset> Offsets => _offsets.AsSpan(0, _offsetCount);

    /// <summary>Starts a run. One with a lead-in keeps its obstacles and its force sensor; one without is as new.</summary>
    public void Reset(Reference plan)
    {
        Use(plan.HasLeadIn ? Avoider?.Restarted(plan) : null);
        Plan = plan;
        _mode = Mode.Running;
        _blocked = _hard = HasStopped = false;
        Contact?.Reset(keepsSensor: plan.HasLeadIn);
        Clock.Reset(plan);
        Brake.Reset();
        Follower?.Reset();
        Plan.Evaluate(Clock.TubeTime, Task.Joints);
    }

    public void Avoid(AvoidanceOptions options) => Use(Avoider is { IsAside: true } && !IsStopping
        ? throw new InputException(
            "The tube has moved aside for an obstacle, and would jump back. Stop, or begin again, " +
            "before changing how it avoids them.")
        : new Avoider(_spec, options.Validated(), Plan));

    /// <summary>
    /// Stops along the tube by slowing its clock, or among obstacles in a straight line. Otherwise every axis stops as fast as it
    /// can, wherever the robot is at the next step.
    /// </summary>
    public void Stop(bool alongTube)
    {
        Mode least = alongTube && Avoider is null ? Mode.SlowingClock : Mode.AboutToBrake;
        Enter(_mode > least ? _mode : least);
        _hard |= !alongTube;
    }

    /// <summary>Stops in a straight line because of obstacles, unless it is stopping already.</summary>
    public void Block()
    {
        if (!IsStopping)
        {
            Enter(Mode.AboutToBrake);
            _blocked = true;
        }
    }

    /// <summary>Sets the reference in <see cref="Task"/> for this cycle, and says how far the run has come.</summary>
    public StepStatus Update(double time, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        if (_mode == Mode.Braking)
        {
            Task.Measure(Clock.TubeTime, position, velocity);
        }
        else
        {
            ReadPlan(time, position, velocity);
        }

        Watch(time, position, velocity);
        if (_mode >= Mode.AboutToBrake)
        {
            FollowBrake(time, position, velocity);
        }
        else
        {
            FollowPlan(position);
        }

        return Progress();
    }

    private void Use(Avoider? avoider)
    {
        Avoider = avoider;
        _offsetCount = 0;
        foreach (IReferenceOffset? offset in (ReadOnlySpan<IReferenceOffset?>)[avoider, Contact])
        {
            if (offset is not null)
            {
                _offsets[_offsetCount++] = offset;
            }
        }
    }

    private void Enter(Mode stopping)
    {
        _mode = stopping;
        Clock.Stop();
    }

    /// <summary>Moves the clock on, and reads the plan there at full pace, with its objects where they are now.</summary>
    private void ReadPlan(double time, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        Clock.Advance(time);
        if (Clock.Timetable.TimedOut)
        {
            Stop(alongTube: true);
        }

        Plan.Evaluate(Clock.TubeTime, Task.Joints);
        Task.Measure(Clock.TubeTime, position, velocity);
        Follower?.Shift(Clock, Task.Reference, Task.Joints);
    }

    /// <summary>Brakes for an obstacle or a force.</summary>
    private void Watch(double time, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        if (!IsStopping && Avoider?.Update(time, Clock, Task, position, velocity) == false)
        {
            Block();
        }

        if (Contact?.Trips(Clock.TubeTime, position, velocity, IsStopping, HasStopped) == true)
        {
            Enter(Mode.AboutToBrake);
            _hard = true;
        }
    }

    /// <summary>Moves the reference at full pace aside, steers the clock by it, and then slows it to the clock's pace.</summary>
    private void FollowPlan(ReadOnlySpan<double> position)
    {
        Task.TurnToward(position);
        double mostRate = Follower?.MostRate(Clock, Task.Joints) ?? 1;
        foreach (IReferenceOffset offset in Offsets)
        {
            offset.ShiftCenter(Task);
            mostRate = Math.Min(mostRate, offset.WantedRate);
        }

        if (Clock.IsLeadingIn)
        {
            Task.Trail();
        }

        Clock.Pace(Task, mostRate);
        Follower?.CatchUp(Clock, Task.Reference);
        foreach (IReferenceOffset offset in Offsets)
        {
            offset.ShiftVelocity(Task, Clock);
        }

        // What shifts the tool's reference leaves it to the task map to bring the joints along.
        bool isShifted = _offsetCount > 0 || Follower is { IsActive: true };
        if (!Clock.IsLeadingIn && _spec.Gains.FollowsPlan && !isShifted)
        {
            Task.Judge();
        }
        else if (!Clock.IsLeadingIn)
        {
            Task.Resolve(position);
        }

        HasStopped = IsStopping && Clock.Scaler.Rate <= 0 && Follower is not { IsCatchingUp: true };
    }

    private void FollowBrake(double time, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        if (_mode == Mode.AboutToBrake)
        {
            Brake.Plan(position, Contact is null ? velocity : Contact.BrakingFrom(velocity), _hard);
            _mode = Mode.Braking;
            _brakingSince = time;
            HasStopped = false;
        }

        TubePoint joints = Task.Joints;
        Brake.Evaluate(time - _brakingSince, joints);
        Task.TurnToward(position);
        bool dragged = _hard && Brake.Drag(position, joints);
        Contact?.Relieve(Brake, joints);
        HasStopped |= !dragged && time - _brakingSince >= Brake.Duration && Contact is not { HasSettled: false };
        Task.Trail();
    }

    private StepStatus Progress()
    {
        if (_blocked)
        {
            return StepStatus.Blocked;
        }

        if (IsStopping)
        {
            return HasStopped ? StepStatus.Stopped : StepStatus.Stopping;
        }

        return Clock.TubeTime > Plan.End && !DelaysEnd ? StepStatus.Finished : StepStatus.Ok;
    }
}
