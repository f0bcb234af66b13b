using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>
/// A short stretch of the tube, on which plans are tried quickly: from a fresh controller, and with coarser dynamics. What it
/// finds is only a candidate, which a whole trial must confirm.
/// </summary>
internal sealed class TrialWindow
{
    // In response times: the stretch before and after the spot, and how long a fresh controller is given to learn its load.
    private const double Before = 20, After = 4, Settling = 6;

    private const double LooksPerResponse = 10;

    // The dynamics are worked out once in this many steps of the plant, and a period has no more than this many.
    private const int Stride = 10, MostSubsteps = 3;

    private readonly TrialRunner _rig;
    private readonly ControllerSpec _spec;
    private readonly Controller _controller;
    private readonly TaskMap _task;
    private readonly bool _ofLimits;
    private readonly int _first, _judgedFrom, _judgedEvery, _last;

    // Most plans have the load of the one before.
    private (double Load, Mechanics? Mechanics) _loaded = (double.NaN, null);

    /// <param name="rig">The controller and its assumptions.</param>
    /// <param name="joint">The axis that is attacked; null for any.</param>
    /// <param name="time">The spot [s].</param>
    /// <param name="ofLimits">Whether speed and position limits are judged, or else the tube.</param>
    public TrialWindow(TrialRunner rig, int? joint, double time, bool ofLimits)
    {
        _ofLimits = ofLimits;
        _rig = rig;
        _spec = rig.Assumed.Spec;
        Joint = joint;
        Time = time;
        _controller = new Controller(_spec);
        _task = TaskMap.For(_spec);
        _controller.RunThrough();
        Response = joint is { } axis ? rig.ResponseTimes[axis] : rig.ResponseTimes.Max();
        double rate = _spec.Robot.ControlRate, slowest = _spec.Robot.Chain is null ? Response : rig.ResponseTimes.Max();
        double start = Math.Max(0, time - Math.Max(Before * Response, (Settling + After) * slowest));
        _first = (int)(start * rate);
        _judgedFrom = _first == 0 ? 0 : (int)((start + Settling * slowest) * rate);
        _judgedEvery = 1 + (int)(rig.ResponseTimes.Min() * rate / LooksPerResponse);
        _last = (int)Math.Min((time + After * Response) * rate, _spec.Tube.Duration * rate + TrialRunner.HoldSteps);
    }

    public int? Joint { get; }

    public double Time { get; }

    /// <summary>The response time of what is judged [s].</summary>
    public double Response { get; }

    public int Steps => _last - _first + 1;

    /// <summary>
    /// The earliest that a plan's waves may begin [s]. Before that the push is steady, here and in a whole trial, so that both
    /// come to about the same state.
    /// </summary>
    public double Earliest => HoldsStart ? double.NegativeInfinity : (_first + _judgedFrom) / 2 * _spec.Robot.Period;

    public bool HoldsStart => _first == 0;

    /// <summary>How much of the room between the centre and a limit is taken: 1 at the limit.</summary>
    public static double Taken(double value, double center, double limit) =>
        limit > center ? (value - center) / (limit - center) : 0;

    /// <summary>
    /// The largest fraction that a plan takes of the tube, or of the room to a speed or position limit, and when.
    /// </summary>
    public (double Taken, double Time) Try(TrialPlan plan)
    {
        Robot robot = _spec.Robot;
        IPlant plant = HoldsStart ? _rig.AtCorner(PlantFor(plan), plan) : PlantFor(plan);
        TubePoint center = _spec.JointTube.At(_first * robot.Period);
        plant.Reset(center.Center, center.Velocity);
        _controller.Reset();
        var adversary = new Adversary(_rig.Assumed, plan, _rig.ResponseTimes);
        var actuator = new Actuator(robot, new Scenario(), [.. center.Center.Zip(center.Velocity, robot.Coasting)]);
        double[] position = new double[robot.Axes], velocity = new double[robot.Axes];
        double[] command = new double[robot.Axes], outside = new double[robot.Axes];
        (double Taken, double Time) worst = (0, Time);
        for (int step = _first; step <= _last; step++)
        {
            double time = step * robot.Period;
            Measurement truth = plant.State;
            adversary.Measure(truth.Position, truth.Velocity, position, velocity);
            if (_controller.Step(time, position, velocity, command) < 0)
            {
                return (double.PositiveInfinity, time);
            }

            var state = new LoopState
            {
                Time = time,
                Position = truth.Position,
                Velocity = truth.Velocity,
                Center = _controller.JointCenter,
                HalfWidth = _controller.JointHalfWidth,
            };
            double taken;
            if (step >= _judgedFrom && step % _judgedEvery == 0)
            {
                taken = _ofLimits ? OfLimits(state, center) : OfTube(state);
            }
            else
            {
                taken = 0;
            }

            worst = taken > worst.Taken ? (taken, time) : worst;
            Array.Clear(outside);
            Vec3 push = default;
            adversary.Act(state, outside, ref push);
            plant.Advance(actuator.Pass(command), outside, push);
        }

        return worst;
    }

    /// <summary>A differential drive stands in as a plain servo, since its heading here is not known.</summary>
    private IPlant PlantFor(TrialPlan plan)
    {
        Robot robot = _rig.Assumed.PlantAt(plan.Load).Robot;
        if (_loaded.Load != plan.Load)
        {
            _loaded = (plan.Load, new Mechanics(robot, _rig.Assumed.LoadAt(plan.Load)) { Stride = Stride });
        }

        Mechanics mechanics = _loaded.Mechanics!;
        mechanics.BeginStride();
        return robot.Command == CommandKind.Effort
            ? new RigidPlant(mechanics, robot.Period, plan.Friction, MostSubsteps) : new ServoPlant(robot, mechanics);
    }

    /// <summary>An attack on one joint of an arm may hurt another most; other axes move apart from each other.</summary>
    private bool IsJudged(int axis) => Joint is null || Joint == axis || _spec.Robot.Chain is not null;

    private double OfTube(in LoopState state)
    {
        if (_controller.TubeTime > _spec.Tube.Duration)
        {
            return 0;
        }

        _task.Measure(_controller.TubeTime, state.Position, state.Velocity);
        ReadOnlySpan<double> position = _task.Position;
        ReadOnlySpan<double> center = _task.Tool is { } tool ? tool.Center : state.Center;
        ReadOnlySpan<double> halfWidth = _task.Tool is { } own ? own.HalfWidth : state.HalfWidth;
        double worst = 0;
        for (int axis = 0; axis < position.Length; axis++)
        {
            worst = IsJudged(axis) ? Math.Max(worst, Math.Abs(position[axis] - center[axis]) / halfWidth[axis]) : worst;
        }

        return worst;
    }

    private double OfLimits(in LoopState state, TubePoint center)
    {
        Robot robot = _spec.Robot;
        _spec.JointTube.Evaluate(_controller.TubeTime, center);
        double worst = 0;
        for (int axis = 0; axis < robot.Axes; axis++)
        {
            double position = state.Position[axis];
            double velocity = state.Velocity[axis];
            double aim = state.Center[axis];

            // A position servo keeps to its speed limit by itself.
            if (IsJudged(axis) && robot.Command != CommandKind.Position)
            {
                double limit = robot.SpeedLimitAt(axis, position, velocity);
                worst = Math.Max(worst, Taken(Math.Abs(velocity), Math.Abs(center.Velocity[axis]), limit));
            }

            if (robot.Chain?.Travel(axis) is { } travel)
            {
                worst = Math.Max(worst, Math.Max(Taken(position, aim, travel.High), Taken(-position, -aim, -travel.Low)));
            }
        }

        return worst;
    }
}
