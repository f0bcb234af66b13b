using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// Keeps a robot inside its tube. Build it, then call <see cref="Step"/> once a control period, from one thread at a time.
/// It holds no model of the robot's dynamics, and never commands more effort than its limit.
/// </summary>
public sealed partial class Controller : IGuidedPolicy
{
    // The tube error before the first step, when the robot may be anywhere.
    private const double Unmeasured = -1;

    private readonly int _axes;
    private readonly double _duration, _filter;
    private readonly FunnelLaw[] _law;
    private readonly LaneTable _table;
    private readonly ReferenceGenerator _generator;
    private readonly StopClock _stopClock;
    private readonly ServoStage? _servo;
    private readonly Reference _tubeAlone;

    // Padded for vectors: the reference of the last step, and copies of what comes in and goes out.
    private readonly double[] _center, _halfWidth, _centerRate, _halfWidthRate, _position, _velocity, _output;

    // From this wall time on the tube alone is the reference; infinite when the reference generator is always needed.
    private double _directFrom;
    private double _leadIn;
    private bool _filterStarted;
    private Vector<double> _tubeError;

    /// <summary>Sizes every buffer, so that stepping allocates nothing.</summary>
    public Controller(ControllerSpec spec)
    {
        ArgumentNullException.ThrowIfNull(spec);
        Spec = spec;
        _axes = spec.Robot.Axes;
        _duration = spec.Tube.Duration;
        _law = [.. Enumerable.Range(0, Lanes.Blocks(_axes)).Select(block => new FunnelLaw(spec.Gains, spec.Robot.Period, block))];
        _table = new LaneTable(spec.JointTube);
        _generator = new ReferenceGenerator(spec);
        _tubeAlone = _generator.Plan;
        _grasps = new GraspCheck(spec.Tube);
        _stopClock = new StopClock(spec.Robot.Period);
        _servo = spec.Robot.Command == CommandKind.Effort ? null : new ServoStage(spec);
        _filter = spec.Gains.FilterFraction(spec.Robot.Period);
        double[] Padded() => new double[Lanes.Padded(_axes)];
        _center = Padded();
        _halfWidth = Padded();
        _centerRate = Padded();
        _halfWidthRate = Padded();
        _position = Padded();
        _velocity = Padded();
        _output = Padded();
        Restart(_tubeAlone);
    }

    /// <summary>What it was built from.</summary>
    public ControllerSpec Spec { get; }

    /// <summary>The number of values in a state and in a command.</summary>
    public int Axes => _axes;

    /// <summary>
    /// How long the run takes at full speed [s], with all its cycles and, once begun, the lead-in, and without any waiting.
    /// Infinite for a cycle that runs until it is stopped.
    /// </summary>
    public double Duration => _leadIn + _duration + _generator.Clock.Timetable.ExtraTime;

    /// <summary>
    /// How far the tube had run at the last step [s]; negative during the lead-in. Channels are read at this time.
    /// </summary>
    public double TubeTime { get; private set; }

    ReadOnlySpan<double> IGuidedPolicy.Center => _generator.Task.Tool is { } tool ? tool.Center : JointCenter;

    ReadOnlySpan<double> IGuidedPolicy.HalfWidth => _generator.Task.Tool is { } tool ? tool.HalfWidth : JointHalfWidth;

    /// <summary>What this run is planned to follow.</summary>
    internal Reference Reference => _generator.Plan;

    /// <summary>What the law aimed the joints at in the last step.</summary>
    internal ReadOnlySpan<double> JointCenter => _center.AsSpan(0, _axes);

    internal bool IsStopping => _generator.IsStopping;

    /// <summary>How far the tube has moved aside for obstacles [m].</summary>
    internal double Aside => _generator.Avoider?.Aside ?? 0;

    internal ReadOnlySpan<double> JointHalfWidth => _halfWidth.AsSpan(0, _axes);

    /// <summary>The distance from the centre at the last step, in half-widths, on the axis where it was largest.</summary>
    public double TubeError
    {
        get
        {
            double most = 0;
            for (int lane = 0; lane < Lanes.Width; lane++)
            {
                most = Math.Max(most, _tubeError[lane]);
            }

            return most;
        }
    }

    /// <summary>Makes the controller as new: full speed, and no lead-in, stop, obstacles or learned load.</summary>
    public void Reset()
    {
        foreach (ref FunnelLaw law in _law.AsSpan())
        {
            law.Reset();
        }

        _generator.Clock.Override.Wanted = 1;
        Restart(_tubeAlone);
    }

    /// <summary>
    /// Plans a lead-in from this state to the tube's start, and counts time from 0 again. The load learned so far is kept,
    /// and so are any obstacles. It allocates, so call it before the loop.
    /// </summary>
    /// <exception cref="InputException">
    /// The state is not finite, or the way would pass a joint's limit. Nothing has changed.
    /// </exception>
    public void Begin(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity) =>
        Follow(Reference.From(Spec, position, velocity));

    /// <summary>
    /// Brings the robot to rest over the next steps and holds it there: along the tube if it is inside, else as fast as it can
    /// from where it is. Keep stepping, at any times. Only <see cref="Begin"/> or <see cref="Reset"/> ends the stop.
    /// </summary>
    public void Stop() => Stop(alongTube: _tubeError[0] != Unmeasured && TubeError <= 1);

    /// <summary>Computes one cycle's command. Never allocates or throws.</summary>
    /// <param name="time">Time since the run began, t [s].</param>
    /// <param name="position">Measured position per axis, x [rad or m].</param>
    /// <param name="velocity">Measured velocity per axis, v [rad/s or m/s].</param>
    /// <param name="command">
    /// Receives the effort τ, with no gravity term added; or the velocity or position, if the robot takes that.
    /// </param>
    /// <returns>
    /// On <see cref="StepStatus.InvalidInput"/> the run has not moved on, and the caller stops the robot. The command is then the
    /// resting one: the effort that has been carrying the load, zero velocity, or the last position (left unwritten before there
    /// is one). A servo goes on from rest after it. One with an acceleration or jerk limit slows by one period in each such step,
    /// so keep stepping until its command no longer moves.
    /// </returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public StepStatus Step(double time, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, Span<double> command)
    {
        int axes = _axes;
        return time >= _directFrom && axes >= Lanes.Width && position.Length == axes && velocity.Length == axes
            && command.Length == axes && !command.Overlaps(position) && !command.Overlaps(velocity)
            ? StepInPlace(time, ref MemoryMarshal.GetReference(position), ref MemoryMarshal.GetReference(velocity),
                ref MemoryMarshal.GetReference(command))
            : StepOnCopies(time, position, velocity, command);
    }

    StepStatus IPolicy.Step(in Measurement measurement, in RobotCommand command)
    {
        if (!measurement.Wrench.IsEmpty)
        {
            SetWrench(measurement.Wrench);
        }

        if (!measurement.Obstacles.IsEmpty)
        {
            SetObstacles(measurement.Obstacles);
        }

        StepStatus status = Step(measurement.Time, measurement.Position, measurement.Velocity, command.Values);
        if (!command.Channels.IsEmpty)
        {
            Spec.Tube.EvaluateChannels(TubeTime, command.Channels);
        }

        return status;
    }

    /// <summary>Begins a run that has been planned for <see cref="Spec"/>.</summary>
    internal void Follow(Reference plan)
    {
        UnloadTaughtForce();
        Restart(plan);
    }

    internal void Stop(bool alongTube)
    {
        _generator.Stop(alongTube);
        LeaveToGuide();
    }

    /// <summary>Writes the command for when the state is not known.</summary>
    internal void Rest(Span<double> command)
    {
        command = command[..Math.Min(command.Length, _axes)];
        if (_servo is not null)
        {
            _servo.Rest(command);
            return;
        }

        for (int block = 0; block < _law.Length; block++)
        {
            _law[block].Resting().CopyTo(_output, Lanes.Start(block, _output.Length));
        }

        _output.AsSpan(0, command.Length).CopyTo(command);
        LeaveOutTaughtForce(command);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static bool IsFinite(ReadOnlySpan<double> values)
    {
        if (values.Length >= Lanes.Width)
        {
            Vector<double> zeros = default;
            for (int next = 0; next < values.Length; next += Lanes.Width)
            {
                zeros += Vector<double>.Zero * new Vector<double>(values[Math.Min(next, values.Length - Lanes.Width)..]);
            }

            return zeros == Vector<double>.Zero;
        }

        double zero = 0;
        foreach (double value in values)
        {
            zero += 0 * value;
        }

        return zero == 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static StepStatus Judge(StepStatus progress, Vector<double> tubeError, Vector<double> funnelError)
    {
        if (progress > StepStatus.Finished)
        {
            return progress;
        }

        if (Vector.GreaterThanAny(tubeError, Vector<double>.One))
        {
            return StepStatus.OutsideTube;
        }

        if (progress == StepStatus.Ok && Vector.GreaterThanOrEqualAny(funnelError, Vector<double>.One))
        {
            return StepStatus.OutsideFunnel;
        }

        return progress;
    }

    private bool IsState(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity) =>
        position.Length == _axes && velocity.Length == _axes && IsFinite(position) && IsFinite(velocity);

    /// <summary>Tells the brake how far from the centre each axis sagged at the last step.</summary>
    private void KeepSag()
    {
        for (int axis = 0; axis < _axes; axis++)
        {
            int block = axis / Lanes.Width;
            double error = _law[block].TubeError[axis - Lanes.Start(block, _center.Length)];
            _generator.Brake.Hang(axis, Math.Clamp(error, -1, 1) * _halfWidth[axis]);
        }
    }

    private void LeaveToGuide()
    {
        if (double.IsFinite(_directFrom))
        {
            if (_tubeError[0] != Unmeasured)
            {
                _generator.Clock.Resume(_stopClock.Advance(TubeTime + _leadIn, stopping: false));
            }

            _directFrom = double.PositiveInfinity;
        }
    }

    private void Restart(Reference plan)
    {
        _generator.Reset(plan);
        GraspMissed = false;
        _stopClock.Reset();
        _servo?.Reset();
        _leadIn = plan.LeadInDuration;
        TubeTime = _generator.Clock.TubeTime;
        _tubeError = new(Unmeasured);
        _filterStarted = false;
        _directFrom = _generator.IsPlain && _servo is null && _filter >= 1 ? _leadIn : double.PositiveInfinity;
    }

    /// <summary>
    /// The usual step, from the table to the effort without leaving the vector registers. The arrays are padded and apart.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private StepStatus StepInPlace(double time, ref double position, ref double velocity, ref double command)
    {
        FunnelLaw[] laws = _law;
        int padded = _center.Length;
        Vector<double> zero = new(0 * time);
        for (int block = 0; block < laws.Length; block++)
        {
            nuint at = (nuint)Lanes.Start(block, padded);
            zero += Lanes.Fma(Vector<double>.Zero, Vector.LoadUnsafe(ref position, at),
                Vector<double>.Zero * Vector.LoadUnsafe(ref velocity, at));
        }

        if (!(time >= _directFrom && zero == Vector<double>.Zero))
        {
            return StepOnCopies(
                time, MemoryMarshal.CreateSpan(ref position, _axes), MemoryMarshal.CreateSpan(ref velocity, _axes),
                MemoryMarshal.CreateSpan(ref command, _axes));
        }

        double tubeTime = TubeTime = time - _leadIn;
        ref Vector<double> powers = ref _table.Locate(tubeTime, out double offset, out double rate);

        // Each stage is a long chain of dependent operations. Taking all blocks through one stage before the next lets those
        // chains overlap.
        Vector<double> mostTubeError = default, mostFunnelError = default;
        for (int block = 0; block < laws.Length; block++)
        {
            nuint at = (nuint)Lanes.Start(block, padded);
            LaneTable.Evaluate(
                ref Unsafe.Add(ref powers, block * LaneTable.Stride), new(offset), new(rate), out ReferenceLanes reference);
            reference.Center.StoreUnsafe(ref MemoryMarshal.GetArrayDataReference(_center), at);
            reference.HalfWidth.StoreUnsafe(ref MemoryMarshal.GetArrayDataReference(_halfWidth), at);
            mostTubeError = Vector.MaxNative(
                mostTubeError, Vector.Abs(laws[block].Measure(Vector.LoadUnsafe(ref position, at), reference)));
        }

        foreach (ref FunnelLaw law in laws.AsSpan())
        {
            law.AskForVelocity();
        }

        for (int block = 0; block < laws.Length; block++)
        {
            nuint at = (nuint)Lanes.Start(block, padded);
            laws[block].Effort(time, Vector.LoadUnsafe(ref velocity, at), out Vector<double> funnelError)
                .StoreUnsafe(ref command, at);
            mostFunnelError = Vector.MaxNative(mostFunnelError, Vector.Abs(funnelError));
        }

        _tubeError = mostTubeError;
        return Judge(tubeTime > _duration ? StepStatus.Finished : StepStatus.Ok, mostTubeError, mostFunnelError);
    }

    /// <summary>Every other step: bad input, few axes, or a run that needs the reference generator.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private StepStatus StepOnCopies(
        double time, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, Span<double> command)
    {
        if (!double.IsFinite(time) || !IsState(position, velocity) || command.Length != _axes
            || _generator.Contact?.Admits() == false)
        {
            Rest(command);
            return StepStatus.InvalidInput;
        }

        Lanes.Pad(position, _position);
        Filter(velocity);
        StepStatus status = time >= _directFrom
            ? StepInPlace(time, ref _position[0], ref _velocity[0], ref _output[0]) : StepGuided(time);
        Lanes.Pad(_output.AsSpan(0, _axes), command);
        return status;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Filter(ReadOnlySpan<double> velocity)
    {
        const double Most = 1e300;
        double fraction = _filterStarted ? _filter : 1;
        double[] filtered = _velocity;
        _filterStarted = true;
        if (fraction == 1 && velocity.Length >= Lanes.Width)
        {
            for (int block = 0; block < _law.Length; block++)
            {
                int at = Lanes.Start(block, velocity.Length);
                Lanes.Within(new(velocity[at..]), new(Most)).CopyTo(filtered, at);
            }

            return;
        }

        for (int lane = 0; lane < filtered.Length; lane++)
        {
            double measured = double.ClampNative(velocity[Math.Min(lane, velocity.Length - 1)], -Most, Most);
            filtered[lane] = (1 - fraction) * filtered[lane] + fraction * measured;
        }
    }

    private StepStatus StepGuided(double time)
    {
        ReadOnlySpan<double> position = _position.AsSpan(0, _axes), velocity = _velocity.AsSpan(0, _axes);
        if (_servo is null && _tubeError[0] != Unmeasured && (IsStopping || _generator.Avoider is not null))
        {
            KeepSag();
        }

        time = _stopClock.Advance(time, IsStopping);
        StepStatus progress = _generator.Update(time, position, velocity);
        if (_generator.Contact is not null)
        {
            UnloadContact();
        }

        TubePoint aim = _generator.Task.Joints;
        TubeTime = _generator.Clock.TubeTime;
        bool isShort = _axes < Lanes.Width;
        if (isShort)
        {
            Lanes.Pad(aim.Center, _center);
            Lanes.Pad(aim.Velocity, _centerRate);
            Lanes.Pad(aim.HalfWidth, _halfWidth);
            Lanes.Pad(aim.HalfWidthRate, _halfWidthRate);
        }

        // Stage by stage, as in the usual step.
        FunnelLaw[] laws = _law;
        int padded = _center.Length;
        Vector<double> mostTubeError = default, mostFunnelError = default;
        for (int block = 0; block < laws.Length; block++)
        {
            int at = Lanes.Start(block, padded);
            var reference = new ReferenceLanes
            {
                Center = new(isShort ? _center : aim.Center, at),
                Velocity = new(isShort ? _centerRate : aim.Velocity, at),
                HalfWidth = new(isShort ? _halfWidth : aim.HalfWidth, at),
                HalfWidthRate = new(isShort ? _halfWidthRate : aim.HalfWidthRate, at),
            };
            reference.Center.CopyTo(_center, at);
            reference.HalfWidth.CopyTo(_halfWidth, at);
            mostTubeError = Vector.MaxNative(mostTubeError, Vector.Abs(laws[block].Measure(new(_position, at), reference)));
        }

        for (int block = 0; block < laws.Length; block++)
        {
            laws[block].AskForVelocity().CopyTo(_output, Lanes.Start(block, padded));
        }

        for (int block = 0; block < laws.Length && _servo is null; block++)
        {
            int at = Lanes.Start(block, padded);
            laws[block].Effort(time, new(_velocity, at), out Vector<double> funnelError).CopyTo(_output, at);
            mostFunnelError = Vector.MaxNative(mostFunnelError, Vector.Abs(funnelError));
        }

        _tubeError = _generator.Task is ToolMap tool ? new(tool.Error) : mostTubeError;
        _generator.Contact?.Sensor.Commanded(_output);
        bool leads = !(Spec.Gains.Zeroing && TubeError > 1);
        _servo?.Command(
            position, velocity, _output, aim, leads, held: TubeError > 1 || _generator.IsSlowed, _output.AsSpan(0, _axes));
        return Judge(progress, _tubeError, mostFunnelError);
    }
}
