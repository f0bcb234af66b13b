using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>Plays a trial's plan: a disturbance and sensor errors, each at its declared bound. It sees the true state.</summary>
internal sealed class Adversary : IDisturbance, ISensors
{
    private const int StepsPerLoad = 10;

    private readonly TrialPlan _plan;
    private readonly SignPattern[] _waves;
    private readonly SeededRandom _random;
    private readonly Mechanics? _mechanics;
    private readonly TubePoint _point;
    private readonly int _axes;
    private readonly double _period;

    // For each wave.
    private readonly double[] _bound, _sign, _frequency, _turnAt;
    private readonly Pulse[][] _pulses;
    private readonly (double Sin, double Cos)[] _phase;

    // For each axis.
    private readonly double[] _error, _errorRate, _load;
    private int _step;

    /// <param name="assumed">The bounds.</param>
    /// <param name="plan">What to do within them.</param>
    /// <param name="responseTimes">Of each axis's loop [s].</param>
    public Adversary(Assumptions assumed, TrialPlan plan, double[] responseTimes)
    {
        _plan = plan;
        Reference = Reference.Of(assumed.Spec.JointTube);
        _axes = plan.Axes;
        _period = assumed.Spec.Robot.Period;
        _waves = [.. plan.Waves];
        _random = new SeededRandom(plan.Seed, -1);
        _point = new TubePoint(_axes);
        _mechanics = Array.Exists(_waves, wave => wave.Tactic == SignStrategy.Hinder) ? assumed.MechanicsAt(plan.Load) : null;
        _bound = [.. DisturbanceAt(assumed, plan.Load)
            .Concat(Enumerable.Repeat(assumed.PositionNoise, _axes)).Concat(Enumerable.Repeat(assumed.VelocityNoise, _axes))
            .Select(bound => plan.Overload * bound)];
        _frequency = [.. _waves.Select(wave => plan.Pace / responseTimes[wave.Axis])];
        _phase = [.. _waves.Select(wave => Math.SinCos(wave.Phase))];
        _pulses = [.. _waves.Select((_, at) => plan.Pulses.Where(pulse => pulse.Wave == at).ToArray())];
        _sign = new double[_waves.Length];
        _turnAt = new double[_waves.Length];
        _error = new double[_axes];
        _errorRate = new double[_axes];
        _load = new double[_axes];
        Choose(-_period);
    }

    /// <summary>What the run follows. A plan's times are the tube's, and so negative in a lead-in.</summary>
    public Reference Reference { get; init; }

    /// <summary>The declared disturbance, and the effort that gives the plant at this load its drift.</summary>
    public static ImmutableArray<double> DisturbanceAt(Assumptions assumed, double load) => !assumed.HasBounds
        ? assumed.Spec.Disturbance
        : [.. assumed.PlantAt(load).Robot.Inertia.Select((mass, axis) =>
            assumed.Spec.Disturbance[axis] + mass * assumed.Drift[axis])];

    public void Act(in LoopState state, Span<double> effort, ref Vec3 push)
    {
        for (int axis = 0; axis < _axes; axis++)
        {
            double error = state.Position[axis] - state.Center[axis];
            _errorRate[axis] = _step == 0 ? 0 : (error - _error[axis]) / _period;
            _error[axis] = error;
        }

        if (_step++ % StepsPerLoad == 0 && _mechanics is not null)
        {
            Reference.Evaluate(state.Time + Reference.Start, _point);
            _mechanics.InverseDynamics(_point.Center, _point.Velocity, _point.Acceleration, _load);
            for (int axis = 0; axis < _axes; axis++)
            {
                _load[axis] += Math.Sign(_point.Velocity[axis]) * _mechanics.Friction[axis];
            }
        }

        Choose(state.Time + Reference.Start);
        for (int axis = 0; axis < _axes; axis++)
        {
            effort[axis] += _waves[axis].Tactic == SignStrategy.Noise ? 0 : _sign[axis] * _bound[axis];
        }
    }

    /// <summary>A low reading makes the controller push upward, so an error has the opposite of its wave's sign.</summary>
    public void Measure(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, Span<double> seenX, Span<double> seenV)
    {
        for (int axis = 0; axis < _axes; axis++)
        {
            seenX[axis] = position[axis] - _sign[_axes + axis] * _bound[_axes + axis];
            seenV[axis] = velocity[axis] - _sign[2 * _axes + axis] * _bound[2 * _axes + axis];
        }
    }

    private static double SignOf(double value) => value < 0 ? -1 : 1;

    private void Choose(double time)
    {
        double since = time - Math.Max(_plan.From, 0);
        since = _step == 0 ? 0 : since;
        for (int at = 0; at < _waves.Length; at++)
        {
            (SignStrategy tactic, int axis, double phase) = _waves[at];
            (double sin, double cos) = _phase[at];
            _sign[at] = tactic switch
            {
                _ when at >= _axes && _bound[at] == 0 => 0,
                SignStrategy.WithPush => SignOf(cos) * _sign[axis],
                SignStrategy.Steady => _plan.Side * SignOf(cos),
                SignStrategy.Chatter => _step % 2 == 0 ? 1 : -1,
                SignStrategy.Noise => Math.Clamp(_random.Normal() / Robot.NoiseBound, -1, 1),
                _ when time < _plan.From => -_plan.Side * SignOf(cos),
                _ when time > _plan.Until => _sign[at],
                SignStrategy.Hinder => -SignOf(cos * _load[axis]),
                SignStrategy.Pump => SignOf(cos * _errorRate[axis] + sin * _frequency[at] * _error[axis]),
                SignStrategy.Square =>
                    _plan.Side * (((long)Math.Floor((_frequency[at] * since - phase) / Math.PI) & 1) == 0 ? 1 : -1),
                _ => Switched(at, time),
            };
            foreach (Pulse pulse in _pulses[at])
            {
                _sign[at] = time >= pulse.From && time < pulse.To ? pulse.Sign : _sign[at];
            }
        }
    }

    private double Switched(int at, double time)
    {
        if (time < _turnAt[at] && _sign[at] != 0)
        {
            return _sign[at];
        }

        _turnAt[at] = time + _period * Math.Pow(1000, _random.Uniform());
        return _sign[at] == 0 ? SignOf(_random.Uniform(-1, 1)) : -_sign[at];
    }
}
