using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Simulation;

/// <summary>A simulated run: the true state at every control step, and its metrics.</summary>
public sealed partial class Run
{
    // A run that is watched as it goes holds this many steps at a time.
    private const int StretchSteps = 2048;

    private readonly TaskMap _task;
    private readonly int _axes;
    private readonly Action<Run>? _watch;
    private StepTable _table;
    private Func<Run>? _again;
    private (double Rms, double Max)? _toolError;
    private double? _effortChange;
    private (string, string)[]? _limitsPassed;

    /// <param name="tube">What it is judged by.</param>
    /// <param name="robot">The robot.</param>
    /// <param name="scenario">What it meets.</param>
    /// <param name="expectedSteps">About how many steps it will have.</param>
    /// <param name="watch">
    /// Null to keep every step. Else it is shown the run stretch by stretch, from <see cref="FirstStep"/> on, and no step is
    /// kept after that. The stretches overlap.
    /// </param>
    internal Run(Tube tube, Robot robot, Scenario scenario, int expectedSteps, Action<Run>? watch = null)
    {
        Tube = tube;
        Robot = robot;
        Scenario = scenario;
        _task = TaskMap.For(tube, robot);
        _axes = robot.Axes;
        _watch = watch;
        int capacity = watch is null ? expectedSteps : LookBack + Math.Min(expectedSteps, StretchSteps);
        _table = new StepTable(TubeColumn(3) + 2, capacity, isRented: watch is not null);
        _peakTubeError = new double[tube.Axes];
        _peakEffort = new double[_axes];
        _peakSpeed = new double[_axes];
    }

    /// <summary>Whether it finished, inside its tube and the robot's limits throughout, and touched no obstacle.</summary>
    public bool Succeeded =>
        Inside && Finished && WithinLimits && Collision is null && Contact is not { Fault: not StopReason.None } && Hit is null;

    /// <summary>Whether every axis was inside the tube at every step that was taken. The run may have ended early.</summary>
    public bool Inside => Exit is null;

    /// <summary>Whether every joint kept to its speed and position limits.</summary>
    public bool WithinLimits => LimitsPassed().Count == 0;

    /// <summary>Whether the run reached the tube's end: it did not stop, fail, or wait for ever.</summary>
    public bool Finished { get; internal set; }

    /// <summary>The first exit from the tube, or null.</summary>
    public TubeExit? Exit => Tallied()._exit;

    /// <summary>The first time that the robot's true place came nearer to an obstacle than the clearance, or null.</summary>
    public Collision? Collision => Encounter?.Collision;

    /// <summary>When the controller stopped for an obstacle [s], or null.</summary>
    public double? BlockedAt => Encounter?.BlockedAt;

    /// <summary>The largest distance from the centre, in half-widths: above 1 is outside.</summary>
    public double MaxTubeError => PeakTubeError.Max();

    /// <summary>The largest command that acted on any axis; effort is net of gravity compensation.</summary>
    public double MaxEffort => PeakEffort.Max();

    /// <summary>The tool's RMS distance from where the tube's centre would put it [m].</summary>
    public double RmsToolError => (_toolError ??= MeasureToolError()).Rms;

    /// <summary>The number of control steps. Step k is at k periods.</summary>
    public int Steps => _table.End;

    /// <summary>The first step that is held: 0, unless the run is watched as it goes.</summary>
    internal int FirstStep => _table.First;

    /// <summary>The memory that its steps take.</summary>
    internal long Bytes => _table.Bytes;

    internal Tube Tube { get; }

    internal Robot Robot { get; }

    internal Scenario Scenario { get; }

    /// <summary>The controller that ran; null for another policy.</summary>
    internal ControllerSpec? Spec { get; init; }

    /// <summary>Whether a policy ran in the controller's place, so that no tuning or verdict is about the run.</summary>
    internal bool OfOtherPolicy { get; init; }

    /// <summary>The obstacles and how near they came; null where there were none.</summary>
    internal ObstacleSimulation? Encounter { get; init; }

    /// <summary>Null unless the controller keeps or limits a force.</summary>
    internal ContactSimulation? Contact { get; init; }

    /// <summary>The maximum effort that the policy would command, where it has a limit of its own.</summary>
    internal IReadOnlyList<double>? WallEffort { get; init; }

    /// <summary>The largest |ε| of each of the tube's axes.</summary>
    internal double[] PeakTubeError => Tallied()._peakTubeError;

    /// <summary>The tool's largest distance from where the tube's centre would put it [m].</summary>
    internal double MaxToolError => (_toolError ??= MeasureToolError()).Max;

    internal double[] PeakEffort => Tallied()._peakEffort;

    internal double[] PeakSpeed => Tallied()._peakSpeed;

    /// <summary>The names of the robot's axes, which go with positions, velocities and efforts.</summary>
    internal ImmutableArray<string> JointNames => _task.JointNames;

    /// <summary>The RMS change of the command from one step to the next, over all axes.</summary>
    internal double RmsEffortChange => _effortChange ??= MeasureEffortChange();

    /// <summary>The tube's time is in the first lane.</summary>
    internal StepLanes TubeTimeLanes => Table.Lanes(TubeColumn(3));

    private StepTable Table => _again is null ? _table : RunAgain();

    /// <summary>The time of a step [s].</summary>
    public double Time(int step) => step * Robot.Period;

    /// <summary>The robot's true position at a step [rad or m].</summary>
    public ReadOnlySpan<double> Position(int step) => Row(step)[.._axes];

    /// <summary>The robot's true velocity at a step [rad/s or m/s].</summary>
    public ReadOnlySpan<double> Velocity(int step) => Row(step).Slice(_axes, _axes);

    /// <summary>The command that acts from a step until the next, after delay and limits.</summary>
    public ReadOnlySpan<double> Effort(int step) => Row(step).Slice(2 * _axes, _axes);

    /// <summary>The robot's position in the tube's axes.</summary>
    internal ReadOnlySpan<double> InTube(int step) => Row(step).Slice(TubeColumn(0), Tube.Axes);

    /// <summary>The centre aimed at, which is the tube's own unless the controller led in, waited or gave way.</summary>
    internal ReadOnlySpan<double> Center(int step) => Row(step).Slice(TubeColumn(1), Tube.Axes);

    internal ReadOnlySpan<double> HalfWidth(int step) => Row(step).Slice(TubeColumn(2), Tube.Axes);

    internal double TubeTime(int step) => Row(step)[^2];

    internal StepStatus Status(int step) => (StepStatus)Row(step)[^1];

    internal StepLanes PositionLanes(int firstAxis) => Table.Lanes(firstAxis);

    internal StepLanes VelocityLanes(int firstAxis) => Table.Lanes(_axes + firstAxis);

    internal StepLanes EffortLanes(int firstAxis) => Table.Lanes(2 * _axes + firstAxis);

    internal StepLanes InTubeLanes(int firstAxis) => Table.Lanes(TubeColumn(0) + firstAxis);

    internal StepLanes CenterLanes(int firstAxis) => Table.Lanes(TubeColumn(1) + firstAxis);

    internal StepLanes HalfWidthLanes(int firstAxis) => Table.Lanes(TubeColumn(2) + firstAxis);

    /// <summary>The tool point, and where the centre would put it, at every <paramref name="stride"/>-th step.</summary>
    internal IEnumerable<(Vec3 Tool, Vec3 Wanted)> ToolPath(int stride = 1)
    {
        var task = TaskMap.For(Tube, Robot);
        for (int step = 0; step < Steps; step += stride)
        {
            yield return (task.PointAt(InTube(step)), task.PointAt(Center(step)));
        }
    }

    /// <summary>
    /// For each of the robot's limits that it passed, a key that names it and a sentence that says by how much.
    /// </summary>
    internal IReadOnlyList<(string Limit, string Sentence)> LimitsPassed() => _limitsPassed ??= [.. RunLimits.PassedBy(this)];

    /// <summary>
    /// Computes the metrics now. Given a way to repeat the run, it frees the steps until they are asked for.
    /// </summary>
    internal void Summarise(Func<Run>? again)
    {
        _ = (RmsToolError, RmsEffortChange, LimitsPassed(), Swept);
        _again = again;
        if (again is not null)
        {
            _table.Release();
        }
    }

    internal void Add(in LoopState state, double tubeTime, ReadOnlySpan<double> effort, StepStatus status)
    {
        if (_watch is not null && _table.IsFull)
        {
            _watch(Tallied());
            _table.KeepLast(LookBack);
        }

        Span<double> row = _table.Add();
        state.Position.CopyTo(row);
        state.Velocity.CopyTo(row[_axes..]);
        effort.CopyTo(row[(2 * _axes)..]);
        _task.Locate(state.Position, state.Center, row.Slice(TubeColumn(0), Tube.Axes));
        state.Center.CopyTo(row[TubeColumn(1)..]);
        state.HalfWidth.CopyTo(row[TubeColumn(2)..]);
        row[^2] = tubeTime;
        row[^1] = (double)status;
    }

    /// <summary>After the last step.</summary>
    internal void End()
    {
        Tallied();
        if (_watch is not null)
        {
            _watch(this);
            _table.Release();
        }
    }

    private (double Rms, double Max) MeasureToolError()
    {
        double sum = 0;
        double most = 0;
        foreach ((Vec3 tool, Vec3 wanted) in ToolPath())
        {
            double square = (tool - wanted).Dot(tool - wanted);
            sum += square;
            most = Math.Max(most, square);
        }

        return (Math.Sqrt(sum / Steps), Math.Sqrt(most));
    }

    private double MeasureEffortChange()
    {
        double sum = 0;
        for (int step = 1; step < Steps; step++)
        {
            ReadOnlySpan<double> now = Effort(step), before = Effort(step - 1);
            for (int axis = 0; axis < now.Length; axis++)
            {
                sum += (now[axis] - before[axis]) * (now[axis] - before[axis]);
            }
        }

        return Math.Sqrt(sum / (Math.Max(1, Steps - 1) * Robot.Axes));
    }

    private StepTable RunAgain()
    {
        _table = _again!()._table;
        _again = null;
        return _table;
    }

    private Span<double> Row(int step) => Table.Row(step);

    /// <summary>Where a row has the robot in the tube's axes, the centre and the half-width; and then the tube's time.</summary>
    private int TubeColumn(int figure) => 3 * _axes + figure * Tube.Axes;
}
