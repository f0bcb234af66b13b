using System.Runtime.CompilerServices;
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
    private readonly Wave[] _waves;
    private readonly SeededRandom _random;
    private readonly Mechanics? _mechanics;
    private readonly TubePoint _point;
    private readonly int _axes;
    private readonly double _period;
    private readonly bool _pumps;

    // For each of the plan's waves: its sign, and that times its bound.
    private readonly double[] _sign, _value;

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
        _random = new SeededRandom(plan.Seed, -1);
        _point = new TubePoint(_axes);
        _mechanics = plan.Waves.Any(wave => wave.Tactic == SignStrategy.Hinder) ? assumed.MechanicsAt(plan.Load) : null;
        double[] bounds = [.. DisturbanceAt(assumed, plan.Load)
            .Concat(Enumerable.Repeat(assumed.PositionNoise, _axes)).Concat(Enumerable.Repeat(assumed.VelocityNoise, _axes))
            .Select(bound => plan.Overload * bound)];
        _waves = [.. plan.Waves.Select((pattern, at) => new Wave(plan, at, bounds[at], responseTimes[pattern.Axis]))
            .Where(wave => wave.At < _axes || wave.Bound != 0)];
        _pumps = Array.Exists(_waves, wave => wave.Tactic == SignStrategy.Pump);
        _sign = new double[bounds.Length];
        _value = new double[bounds.Length];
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
        for (int axis = 0; axis < _axes && _pumps; axis++)
        {
            double error = state.Position[axis] - state.Center[axis];
            _errorRate[axis] = _step == 0 ? 0 : (error - _error[axis]) / _period;
            _error[axis] = error;
        }

        if (_step++ % StepsPerLoad == 0 && _mechanics is not null)
        {
            Reference.Evaluate(state.Time + Reference.Start, _point);
            _mechanics.Effort(_point.Center, _point.Velocity, _point.Acceleration, _load);
            for (int axis = 0; axis < _axes; axis++)
            {
                _load[axis] += Math.Sign(_point.Velocity[axis]) * _mechanics.Friction[axis];
            }
        }

        Choose(state.Time + Reference.Start);
        for (int axis = 0; axis < _axes; axis++)
        {
            effort[axis] += _waves[axis].Tactic == SignStrategy.Noise ? 0 : _value[axis];
        }
    }

    /// <summary>A low reading makes the controller push upward, so an error has the opposite of its wave's sign.</summary>
    public void Measure(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, Span<double> seenX, Span<double> seenV)
    {
        for (int axis = 0; axis < _axes; axis++)
        {
            seenX[axis] = position[axis] - _value[_axes + axis];
            seenV[axis] = velocity[axis] - _value[2 * _axes + axis];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double SignOf(double value) => value < 0 ? -1 : 1;

    private void Choose(double time)
    {
        double since = _step == 0 ? 0 : time - double.MaxNative(_plan.From, 0);
        bool isEarly = time < _plan.From, isLate = time > _plan.Until;
        foreach (Wave wave in _waves)
        {
            double sign = wave.Tactic switch
            {
                SignStrategy.WithPush => wave.Lean * _sign[wave.Axis],
                SignStrategy.Steady => _plan.Side * wave.Lean,
                SignStrategy.Chatter => _step % 2 == 0 ? 1 : -1,
                SignStrategy.Noise => Math.Clamp(_random.Normal() / Robot.NoiseBound, -1, 1),
                _ when isEarly => -_plan.Side * wave.Lean,
                _ when isLate => _sign[wave.At],
                SignStrategy.Hinder => -SignOf(wave.Cos * _load[wave.Axis]),
                SignStrategy.Pump => SignOf(wave.Cos * _errorRate[wave.Axis] + wave.Sin * wave.Frequency * _error[wave.Axis]),
                SignStrategy.Square => _plan.Side * wave.Square(since),
                _ => Switched(wave, time),
            };
            foreach (Pulse pulse in wave.Pulses)
            {
                sign = time >= pulse.From && time < pulse.To ? pulse.Sign : sign;
            }

            _sign[wave.At] = sign;
            _value[wave.At] = sign * wave.Bound;
        }
    }

    private double Switched(Wave wave, double time)
    {
        double sign = _sign[wave.At];
        if (time < wave.TurnAt && sign != 0)
        {
            return sign;
        }

        wave.TurnAt = time + _period * Math.Pow(1000, _random.Uniform());
        return sign == 0 ? SignOf(_random.Uniform(-1, 1)) : -sign;
    }

    /// <summary>One of a plan's waves, with all that is the same at every step. A sensor that has no error has none.</summary>
    private sealed class Wave(TrialPlan plan, int at, double bound, double responseTime)
    {
        private readonly double _phase = plan.Waves[at].Phase;

        public int At => at;

        public double Bound => bound;

        public SignStrategy Tactic { get; } = plan.Waves[at].Tactic;

        public int Axis { get; } = plan.Waves[at].Axis;

        public double Frequency { get; } = plan.Pace / responseTime;

        public double Sin { get; } = Math.Sin(plan.Waves[at].Phase);

        public double Cos { get; } = Math.Cos(plan.Waves[at].Phase);

        public double Lean { get; } = SignOf(Math.Cos(plan.Waves[at].Phase));

        public Pulse[] Pulses { get; } = [.. plan.Pulses.Where(pulse => pulse.Wave == at)];

        /// <summary>When a random wave turns round next [s].</summary>
        public double TurnAt { get; set; }

        public int Square(double since) =>
            1 - 2 * (int)(double.ConvertToIntegerNative<long>(Math.Floor((Frequency * since - _phase) / Math.PI)) & 1);
    }
}
