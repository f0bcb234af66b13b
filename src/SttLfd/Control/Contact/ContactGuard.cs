using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// All that a run does about force: it keeps a taught one, stops at one that is too large or not known, and then relieves it.
/// </summary>
internal sealed class ContactGuard : IReferenceOffset
{
    private readonly ControllerSpec _spec;
    private readonly ToolKinematics _tool, _aim;
    private readonly ContactPlan? _plan;
    private readonly Admittance? _admittance;
    private readonly ForceRelief _relief;
    private readonly double[] _change;
    private readonly Vec3 _up;
    private Vec3 _heading, _taught;
    private int _point;
    private bool _started, _isGood, _mustUnload;

    public ContactGuard(ControllerSpec spec)
    {
        _spec = spec;
        _plan = PlanOf(spec);
        _admittance = _plan is null ? null : new Admittance(spec);
        _up = spec.Robot.BaseInTubeFrame().Axes.Z;
        _tool = new ToolKinematics(spec.Robot);
        _aim = new ToolKinematics(spec.Robot);
        _relief = new ForceRelief(spec.Robot.Period, spec.ForceLimit);
        _change = new double[spec.Robot.Axes];
        Sensor = new ForceSensor(spec);
    }

    public ForceSensor Sensor { get; }

    public StopReason Fault { get; private set; }

    /// <summary>Whether the clock is to stand until a surface is found.</summary>
    public bool Waits => _admittance is { Waits: true };

    public double WantedRate => Waits ? 0 : 1;

    public bool DelaysEnd => Waits;

    /// <summary>Whether any relief has come to its end.</summary>
    public bool HasSettled => _relief.HasSettled;

    /// <summary>The contacts of a controller's tube; null if it holds no force.</summary>
    /// <exception cref="InputException">
    /// It is not known how the robot's axes move its tool, or the taught force is invalid.
    /// </exception>
    public static ContactPlan? PlanOf(ControllerSpec spec)
    {
        if (spec.Robot is { Chain: null, IsBase: false }
            && (spec.Robot.Axes > 3 || spec.Tube.Space.Axes.Any(axis => axis.Unit == "rad")))
        {
            throw new InputException(
                $"To keep or to limit a force, it must be known how the joints move the tool. Tune with {Param.Robot:F.urdf}.");
        }

        return ContactPlan.For(spec.Tube, spec.JointTube, spec.Robot);
    }

    /// <summary>The part of a force that is more than the taught one, or has another direction. Less is no excess.</summary>
    public static Vec3 Excess(Vec3 force, Vec3 taught) =>
        taught == default ? force : force - Math.Clamp(force.Dot(taught) / taught.Dot(taught), 0, 1) * taught;

    public void Reset(bool keepsSensor)
    {
        Sensor.Reset(keepsSensor);
        _admittance?.Reset();
        _relief.Reset();
        _heading = _taught = default;
        _started = _mustUnload = false;
        Fault = StopReason.None;
    }

    /// <summary>Whether the run may take a step. It does not begin without the wrench that it needs.</summary>
    public bool Admits()
    {
        if (!_started)
        {
            _started = Sensor.IsGood;
            Fault = _started ? StopReason.None : StopReason.NoWrench;
            Sensor.DropInvalid();
        }

        return _started;
    }

    /// <summary>Takes this cycle's state. True if the robot must brake at once and relieve the force.</summary>
    public bool Trips(double tubeTime, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, bool stopping, bool stopped)
    {
        _tool.SetPose(position);
        _isGood = Sensor.Update(_tool, position, velocity);
        _point = _spec.Tube.Force?.PointAt(_spec.Tube.Timing.At(tubeTime).Phase) ?? 0;

        // A tube may begin with its whole force. On the way there no force is required, and away from its surface no force is
        // allowed.
        bool early = tubeTime < 0 && _plan?[0].Force > 0;
        Vec3 taught = _spec.Tube.Force?.ForceAt(_point) ?? default;
        _taught = early ? default : taught;
        if (_relief.IsActive || stopped)
        {
            return false;
        }

        Vec3 excess = Excess(Sensor.Quick, early && _plan!.LeadingIn(_tool.Pose.Origin).Contact == 0 ? default : taught);
        Fault = (_isGood, excess.Length > _spec.ForceLimit) switch
        {
            (false, _) => StopReason.NoWrench,
            (_, true) => StopReason.TooMuchForce,
            _ => _admittance?.Fault ?? StopReason.None,
        };

        // No stop leaves a taught force pressing.
        bool presses = stopping && _admittance is not null && Sensor.Smooth.Length > ContactPlan.LeastForce;
        if (Fault == StopReason.None && !presses)
        {
            return false;
        }

        _relief.Start(Sensor.Quick, _admittance?.Normal ?? _heading);
        _mustUnload = true;
        return true;
    }

    /// <summary>The velocity to brake from. After a trip it lacks the part that goes into the contact.</summary>
    public ReadOnlySpan<double> BrakingFrom(ReadOnlySpan<double> velocity)
    {
        velocity.CopyTo(_change);
        if (_relief.IsActive)
        {
            _tool.AddMotion(-Math.Max(_tool.Velocity(velocity).Dot(_relief.Direction), 0) * _relief.Direction, _change);
        }

        return _change;
    }

    /// <summary>Moves a brake, and the reference that it has just given, out of the contact.</summary>
    public void Relieve(Brake brake, TubePoint joints)
    {
        if (!_relief.IsActive)
        {
            return;
        }

        Array.Clear(_change);
        _tool.AddMotion(_relief.Advance(_isGood ? Sensor.Quick : null), _change);
        for (int axis = 0; axis < _change.Length; axis++)
        {
            double step = Within(axis, joints.Center[axis], _spec.Robot.Period * _change[axis]);
            brake.Move(axis, step);
            joints.Velocity[axis] += step * _spec.Robot.ControlRate;
        }
    }

    /// <summary>Once after a trip: writes the efforts with which the learned load presses on the contact.</summary>
    public bool TakePressing(Span<double> effort)
    {
        if (!_mustUnload)
        {
            return false;
        }

        _mustUnload = false;
        Vec3 force = Math.Max(Sensor.Carried.Dot(_relief.Direction), 0) * _relief.Direction;
        for (int axis = 0; axis < effort.Length; axis++)
        {
            effort[axis] = EffortOf(force, axis);
        }

        return true;
    }

    /// <summary>The effort with which an axis's learned load exerts a taught force. A relief has taken it out already.</summary>
    public double TaughtEffort(int axis)
    {
        Vec3 force = Sensor.Carried;
        if (_relief.IsActive || (_admittance?.Normal is null && _taught.Length <= ContactPlan.LeastForce))
        {
            return 0;
        }

        // Off a surface, a force that points up may be what holds a load.
        return EffortOf(_admittance!.Normal is null ? force - Math.Max(force.Dot(_up), 0) * _up : force, axis);
    }

    /// <summary>Moves the centres by the offset that keeps the force.</summary>
    public void ShiftCenter(TaskMap task)
    {
        TubePoint joints = task.Joints;
        if (_admittance is null)
        {
            return;
        }

        _aim.SetPose(joints.Center);
        Array.Clear(_change);
        _aim.AddMotion(_admittance.Offset, _change);
        for (int axis = 0; axis < _change.Length; axis++)
        {
            joints.Center[axis] += Within(axis, joints.Center[axis], _change[axis]);
        }

        Add(_admittance.Offset, task.Tool?.Center);
    }

    /// <summary>After the reference has been slowed to the clock's pace: moves the offset on, and adds its velocity.</summary>
    public void ShiftVelocity(TaskMap task, RunClock clock)
    {
        // Once it has stopped, nothing watches the wrench or bounds the offset, so the offset stands.
        if (clock.HasStopped)
        {
            return;
        }

        // No surface is sought in a pause, nor before a wait mark that the clock can reach without it.
        bool maySearch = clock.Override.Wanted > 0 && (!clock.Timetable.IsWaiting || Waits);
        bool presses = !clock.IsLeadingIn && !clock.IsStopping;
        TubePoint joints = task.Joints;
        _heading = (_admittance is null ? _tool : _aim).Velocity(joints.Velocity);
        if (_admittance is not null)
        {
            ContactPoint here = clock.IsLeadingIn ? _plan!.LeadingIn(_aim.Pose.Origin) : _plan![_point];
            here = clock.IsStopping ? default : here;
            Vec3 velocity = _admittance.Advance(here, _taught, presses, maySearch, _heading, Sensor, _tool);
            _aim.AddMotion(velocity, joints.Velocity);
            Add(velocity, task.Tool?.Velocity);
        }
    }

    private static void Add(Vec3 change, double[]? point)
    {
        for (int axis = 0; point is not null && axis < 3; axis++)
        {
            point[axis] += change[axis];
        }
    }

    private double EffortOf(Vec3 force, int axis) =>
        (_spec.Robot.Chain is null ? _spec.Robot.InertiaPerKilogram : 1) * _tool[axis].Dot(force);

    /// <summary>As much of a step as takes a joint no nearer to the end of its range than a plan may go.</summary>
    private double Within(int axis, double center, double step) => _spec.Robot.Chain is not { } chain ? step
        : Math.Clamp(JointPlan.Within(chain.Joints[axis], center + step) - center, Math.Min(step, 0), Math.Max(step, 0));
}
