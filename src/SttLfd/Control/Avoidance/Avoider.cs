using System.Numerics;
using SttLfd.Numerics;

namespace SttLfd.Control;

/// <summary>
/// Yields to moving obstacles for one run: it follows the best maneuver known, and says when the robot must stop instead. That
/// test starts from the measured position, and so holds however well or badly the robot has followed its reference.
/// </summary>
internal sealed class Avoider : IReferenceOffset
{
    private const double FreeAfter = 2;

    // When a collision is first forecast, the search gets this many more cycles before the robot stops.
    private readonly int _grace;
    private readonly ControllerSpec _spec;
    private readonly AvoidanceOptions _options;
    private readonly ObstacleField _field;
    private readonly CollisionPoint _place;
    private readonly PathLookahead _lookahead;
    private readonly ManeuverSearch _search;
    private readonly ToolOffsetMap? _arm;
    private readonly LinkProximity? _proximity;
    private RunProgress _progress;
    private Vector4 _acceleration;
    private double _elapsed, _heldFor, _freeFor;
    private int _cyclesInVain;

    /// <param name="spec">The controller.</param>
    /// <param name="options">Validated options.</param>
    /// <param name="plan">What the run follows.</param>
    /// <param name="field">The obstacles of an earlier run, which are still there; null for none.</param>
    public Avoider(ControllerSpec spec, AvoidanceOptions options, Reference plan, ObstacleField? field = null)
    {
        _spec = spec;
        _options = options;
        _place = new CollisionPoint(spec.Tube, spec.Robot);
        _lookahead = new PathLookahead(spec, plan);
        _field = field ?? new ObstacleField(options.Capacity, _place.Axes, options.Clearance);
        _arm = spec.Robot.Chain is null ? null : new ToolOffsetMap(spec.Robot);
        double giveWay = options.GiveWay ?? (spec.Tube.Channels is null && spec.Robot.Scene is null ? _lookahead.Reach : 0);
        if (giveWay > 0 && spec.Robot.Scene is not null)
        {
            throw new InputException(
                "A controller with a scene only waits for moving obstacles, since moving aside could take it into the scene. " +
                $"Leave out {Param.GiveWay}; or tune without {Param.Scene}, and give what stands there as obstacles too.");
        }

        bool quickLoop = spec.Robot.ControlRate >= 250;
        _grace = quickLoop ? 60 : 15;
        _proximity = _lookahead.Links is null ? null : new LinkProximity(spec, _grace * spec.Robot.Period);
        _search = new ManeuverSearch(_lookahead, _field, _place.Axes, (float)giveWay, quickLoop);
    }

    public double WantedRate { get; private set; } = 1;

    public bool DelaysEnd => IsAside;

    public Yielding Yielding => (_search.Best.Wait > 0 ? Yielding.Waiting : 0) | (IsAside ? Yielding.GivingWay : 0);

    /// <summary>How far the tube is from where it was taught [m].</summary>
    public double Aside => _progress.Offset.Length();

    /// <summary>Whether the tube is aside by more than a thousandth of the typical offset.</summary>
    public bool IsAside => Aside > 1e-3f * _lookahead.Reach;

    /// <summary>The same options and obstacles, for a new run.</summary>
    public Avoider Restarted(Reference plan) => new(_spec, _options, plan, _field);

    public bool Set(ReadOnlySpan<MovingObstacle> obstacles) => _field.Set(obstacles);

    /// <summary>Moves on to this cycle, which the task map has measured already. False when the robot must stop.</summary>
    public bool Update(double time, RunClock run, TaskMap task, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        TimeScaler clock = run.Scaler;
        double tubeTime = run.TubeTime, topRate = run.Override.Level;

        // After a gap in the calls the offset goes on from where it was, and does not leap.
        _elapsed = Math.Min(clock.Elapsed, 5 * _spec.Robot.Period);
        _progress.Time = (float)Math.Clamp(tubeTime, -1e9, 1e9);
        _progress.Rate = (float)clock.Rate;
        _progress.Withheld = (float)(1 - topRate);
        ref readonly PathSample at = ref _lookahead.At(_progress.Time, out _);
        Move(at, clock.Rate);
        _field.Advance(time, _lookahead.Origin);
        _search.Improve(_progress, (float)_elapsed);

        // A robot that waits creeps on now and then, so only a stretch at full pace shows that it is no longer held up.
        double lost = 0;
        if (tubeTime > _spec.Tube.Duration)
        {
            lost = (IsAside ? 1 : 0);
        }
        else if (_search.Best.Wait > 0 || _heldFor > 0)
        {
            lost = Math.Max(topRate - clock.Rate, 0);
        }

        _freeFor = lost == 0 && clock.Rate >= topRate ? _freeFor + clock.Elapsed : 0;
        _heldFor = _freeFor > FreeAfter ? 0 : _heldFor + lost * clock.Elapsed;
        if (_heldFor > _options.Patience || _field.Age > _options.StaleAfter)
        {
            return false;
        }

        Vec3 place = task.Tool is null ? _place.At(position) : task.PointAt(task.Position);
        Vec3 error = place - _lookahead.Origin - CollisionPoint.Widen(_search.Forecast.Start);
        double noise = Robots.Robot.NoiseBound * _spec.Robot.PositionNoise;
        float doubt = 0.1f * _search.Buffer + (float)(noise * (_arm is null ? 1 : position.Length));
        Vector4 halfWidth = Vector4.Min(Vector4.Abs(CollisionPoint.Narrow(error)), new(1e12f)) + new Vector4(doubt);
        float soon = (float)(_grace * _spec.Robot.Period + StoppingTime(velocity));
        _cyclesInVain = Touches(halfWidth, doubt, soon, position, velocity) ? _cyclesInVain + 1 : 0;

        // The forecast's first leg starts at the robot, so a robot that touches now is never given more cycles.
        return _cyclesInVain == 0 || (_cyclesInVain <= _grace && !Touches(halfWidth, doubt, 0, position, velocity));
    }

    public void ShiftCenter(TaskMap task)
    {
        _arm?.ShiftCenter(task.Joints, CollisionPoint.Widen(_progress.Offset), _elapsed);
        Add(_progress.Offset, _arm is null ? task.Joints.Center : task.Tool?.Center);
    }

    public void ShiftVelocity(TaskMap task, RunClock clock)
    {
        _arm?.ShiftVelocity(task.Joints, CollisionPoint.Widen(_progress.Velocity));
        Add(_progress.Velocity, _arm is null ? task.Joints.Velocity : task.Tool?.Velocity);
        Add(_acceleration, _arm is null ? task.Joints.Acceleration : null);
    }

    private bool Touches(
        Vector4 halfWidth, float doubt, float within, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity) =>
        _field.Touches(_search.Forecast, halfWidth, within)
        || (_field.Count > 0 && _search.Forecast.Links is { } links
            && _field.Touches(links, _lookahead.Links!.Measure(position), doubt, within)
            && !_proximity!.IsClear(_field, position, velocity, within + 2 * _spec.Robot.Period));

    private void Add(Vector4 change, double[]? values)
    {
        for (int axis = 0; axis < _place.Axes && values is not null; axis++)
        {
            values[axis] += change[axis];
        }
    }

    /// <summary>Follows the maneuver over the time that has passed. The clock keeps its own time and rate.</summary>
    private void Move(in PathSample at, double rate)
    {
        AvoidanceManeuver maneuver = _search.Best;
        WantedRate = maneuver.Wait > 0 ? Math.Max(rate - at.Fall * _elapsed, 0) : 1;
        RunProgress next = _progress;
        next.Advance(_lookahead, at, maneuver.Offset, maneuver.Wait > 0 ? 0 : 1, (float)_elapsed);
        _acceleration = _elapsed > 1e-9
            ? (next.Velocity - _progress.Velocity + (next.Rate - _progress.Rate) * at.Velocity) / (float)_elapsed : default;
        bool home = maneuver.Offset == default
            && next.Offset.Length() + _lookahead.Horizon * next.Velocity.Length() < 1e-6f * _lookahead.Reach;
        (_progress.Offset, _progress.Velocity) = home ? default : (next.Offset, next.Velocity);
    }

    /// <summary>From now until a stop that begins in the next cycle has ended, with a fifth to spare [s].</summary>
    private double StoppingTime(ReadOnlySpan<double> velocity)
    {
        double braking = 0;
        for (int axis = 0; axis < velocity.Length; axis++)
        {
            braking = Math.Max(braking, Math.Abs(velocity[axis]) / _spec.Gains.BrakeAcceleration[axis]);
        }

        Robots.Robot robot = _spec.Robot;
        return 1.2 * braking + (robot.Delay + 2) * robot.Period
            + (robot.Command == Robots.CommandKind.Effort ? 0 : robot.ServoLag);
    }
}
