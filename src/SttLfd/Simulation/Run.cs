using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Simulation;

/// <summary>A simulated run: the true state at every control step, and its metrics.</summary>
public sealed partial class Run
{
    private const double SaturatedFraction = 0.98;
    private readonly int _width;
    private readonly TaskMap _task;
    private double[] _rows;
    private Func<Run>? _again;
    private (double Rms, double Max)? _toolError;
    private double? _effortChange;
    private (string, string)[]? _limitsPassed;

    internal Run(Tube tube, Robot robot, Scenario scenario, int expectedSteps)
    {
        Tube = tube;
        Robot = robot;
        Scenario = scenario;
        _task = TaskMap.For(tube, robot);
        _width = 3 * robot.Axes + 3 * tube.Axes + 2;
        _rows = GC.AllocateUninitializedArray<double>(expectedSteps * _width);
        PeakTubeError = new double[tube.Axes];
        PeakEffort = new double[robot.Axes];
        PeakSpeed = new double[robot.Axes];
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
    public TubeExit? Exit { get; private set; }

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
    public int Steps { get; private set; }

    internal Tube Tube { get; }

    internal Robot Robot { get; }

    internal Scenario Scenario { get; }

    /// <summary>The controller that ran; null for another policy.</summary>
    internal ControllerSpec? Spec { get; init; }

    /// <summary>The obstacles and how near they came; null where there were none.</summary>
    internal ObstacleSimulation? Encounter { get; init; }

    /// <summary>Null unless the controller keeps or limits a force.</summary>
    internal ContactSimulation? Contact { get; init; }

    /// <summary>The maximum effort that the policy would command, where it has a limit of its own.</summary>
    internal IReadOnlyList<double>? WallEffort { get; init; }

    /// <summary>The largest |ε| of each of the tube's axes.</summary>
    internal double[] PeakTubeError { get; }

    /// <summary>The tool's largest distance from where the tube's centre would put it [m].</summary>
    internal double MaxToolError => (_toolError ??= MeasureToolError()).Max;

    internal double[] PeakEffort { get; }

    internal double[] PeakSpeed { get; }

    /// <summary>The names of the robot's axes, which go with positions, velocities and efforts.</summary>
    internal ImmutableArray<string> JointNames => _task.JointNames;

    /// <summary>The RMS change of the command from one step to the next, over all axes.</summary>
    internal double RmsEffortChange => _effortChange ??= MeasureEffortChange();

    /// <summary>The time of a step [s].</summary>
    public double Time(int step) => step * Robot.Period;

    /// <summary>The robot's true position at a step [rad or m].</summary>
    public ReadOnlySpan<double> Position(int step) => Row(step)[..Robot.Axes];

    /// <summary>The robot's true velocity at a step [rad/s or m/s].</summary>
    public ReadOnlySpan<double> Velocity(int step) => Row(step).Slice(Robot.Axes, Robot.Axes);

    /// <summary>The command that acts from a step until the next, after delay and limits.</summary>
    public ReadOnlySpan<double> Effort(int step) => Row(step).Slice(2 * Robot.Axes, Robot.Axes);

    /// <summary>The robot's position in the tube's axes.</summary>
    internal ReadOnlySpan<double> InTube(int step) => TubeColumn(step, 0);

    /// <summary>The centre aimed at, which is the tube's own unless the controller led in, waited or gave way.</summary>
    internal ReadOnlySpan<double> Center(int step) => TubeColumn(step, 1);

    internal ReadOnlySpan<double> HalfWidth(int step) => TubeColumn(step, 2);

    internal double TubeTime(int step) => Row(step)[^2];

    internal StepStatus Status(int step) => (StepStatus)Row(step)[^1];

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
        _rows = again is null ? _rows : [];
        _again = again;
    }

    internal void Add(in LoopState state, double tubeTime, ReadOnlySpan<double> effort, StepStatus status)
    {
        if ((Steps + 1) * _width > _rows.Length)
        {
            Array.Resize(ref _rows, (Steps + Steps / 2 + 1) * _width);
        }

        int step = Steps++;
        Span<double> row = Row(step);
        for (int axis = 0, count = Robot.Axes; axis < count; axis++)
        {
            row[axis] = state.Position[axis];
            row[count + axis] = state.Velocity[axis];
            row[2 * count + axis] = effort[axis];
            PeakEffort[axis] = Math.Max(PeakEffort[axis], Math.Abs(effort[axis]));
            PeakSpeed[axis] = Math.Max(PeakSpeed[axis], Math.Abs(state.Velocity[axis]));
        }

        _task.Locate(state.Position, state.Center, TubeColumn(step, 0));
        state.Center.CopyTo(TubeColumn(step, 1));
        state.HalfWidth.CopyTo(TubeColumn(step, 2));
        row[^2] = tubeTime;
        row[^1] = (double)status;
        Judge(step);
    }

    private void Judge(int step)
    {
        ReadOnlySpan<double> position = InTube(step), center = Center(step), halfWidth = HalfWidth(step);
        for (int axis = 0; axis < position.Length; axis++)
        {
            // A state that is no longer finite is as far outside as can be.
            double error = Math.Abs(position[axis] - center[axis]) / halfWidth[axis];
            error = double.IsFinite(error) ? error : double.MaxValue;
            PeakTubeError[axis] = Math.Max(PeakTubeError[axis], error);
            if (error > 1)
            {
                Exit ??= ExitAt(axis, step);
            }
        }
    }

    private TubeExit ExitAt(int axis, int step) => new(
        Tube.Space[axis].Name, Tube.JointOf(axis, Robot), Time(step),
        Enumerable.Range(0, Robot.Axes).Any(joint => _task.Moves(joint, axis) && WasSaturated(joint, step)));

    private bool WasSaturated(int axis, int step)
    {
        int first = Math.Max(0, step - (int)(0.25 * Robot.ControlRate));
        return Robot.Command == CommandKind.Effort && Enumerable.Range(first, step - first + 1)
            .Any(earlier => Math.Abs(Effort(earlier)[axis]) >= SaturatedFraction * Math.Min(
                Robot.EffortLimit[axis], WallEffort?[axis] ?? double.MaxValue));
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

    private Span<double> Row(int step)
    {
        if (_again is not null)
        {
            _rows = _again()._rows;
            _again = null;
        }

        return _rows.AsSpan(0, Steps * _width).Slice(step * _width, _width);
    }

    private Span<double> TubeColumn(int step, int column) => Row(step).Slice(3 * Robot.Axes + column * Tube.Axes, Tube.Axes);
}
