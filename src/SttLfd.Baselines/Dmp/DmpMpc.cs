using System.Collections.Concurrent;
using SttLfd.Baselines.Algebra;
using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Baselines.Dmp;

/// <summary>
/// DMP+MPC (Hu et al. 2019), adapted from a wheeled robot to efforts: a movement primitive plans, and an MPC on the nominal
/// model follows it. The MPC solves once for each of its steps of 10 ms, and holds the first input.
/// </summary>
internal sealed class DmpMpc : Baseline
{
    private const double Interval = 0.01;
    private readonly ConcurrentDictionary<int, PhaseTable> _plans = new();
    private readonly TrainingSet _training;
    private readonly bool _observed;

    /// <param name="training">The demonstrations.</param>
    /// <param name="robot">A validated robot.</param>
    /// <param name="observed">Whether a disturbance observer adds what it has seen to the model.</param>
    public DmpMpc(TrainingSet training, Robot robot, bool observed = false)
        : base(robot)
    {
        _training = training;
        _observed = observed;
        Plan(Hyperparameters[2].Authors);
    }

    public override IReadOnlyList<Hyperparameter> Hyperparameters { get; } =
    [
        new("Q position", 1e4, 10) { Confirmed = false },
        new("Q velocity", 100, 10) { Confirmed = false },
        new("weights", 50, 2, 25, 100) { Confirmed = false },
    ];

    public override string Note(IReadOnlyList<double> settings) =>
        "An adaptation of a method for wheeled robots: its starting settings are ours, and not its authors'.";

    protected override IPolicy EffortPolicy(IReadOnlyList<double> settings, bool precompute) =>
        new Tracker(this, Plan(settings[2]), settings[0], settings[1], precompute);

    private PhaseTable Plan(double weights) =>
        _plans.GetOrAdd((int)weights, count => MovementPrimitive.Fit(_training, count).Unroll(_training.Duration));

    private sealed class Tracker(DmpMpc owner, PhaseTable plan, double positionWeight, double velocityWeight, bool precompute)
        : IPolicy
    {
        private const double ObserverFraction = 0.15;
        private readonly Robot _robot = owner.Robot;
        private readonly Mechanics _model = new(owner.Robot);
        private readonly int _periods = Math.Max(1, (int)Math.Round(Interval * owner.Robot.ControlRate));
        private readonly double[] _held = new double[owner.Robot.Axes], _unmodelled = new double[owner.Robot.Axes];
        private double[]? _lastVelocity;
        private int[] _active = [];
        private int _ticks;

        public StepStatus Step(in Measurement measurement, in RobotCommand command)
        {
            bool solved = (precompute && _ticks++ % _periods != 0)
                || Solve(measurement.Time, [.. measurement.Position, .. measurement.Velocity]);
            _held.CopyTo(command.Values);
            return solved ? StepStatus.Ok : StepStatus.InvalidInput;
        }

        private bool Solve(double time, double[] state)
        {
            int axes = _robot.Axes;
            if (!Array.TrueForAll(state, double.IsFinite))
            {
                return false;
            }

            double interval = _periods * _robot.Period, delay = _robot.Delay * _robot.Period;
            double[] bias = new double[axes], velocity = state[axes..];
            Matrix mass = new(axes, axes), inverseMass = new(axes, axes);
            _model.InverseDynamics(state.AsSpan(0, axes), velocity, new double[axes], bias);
            _model.InvertMass(inverseMass.Values);
            _model.Mass.CopyTo(mass.Values, 0);
            Observe(mass, bias, velocity, interval);

            // The input starts to act after the delay, so the problem starts from the state predicted for then.
            double[] acceleration = inverseMass * _held.Zip(bias, (held, needed) => held - needed).ToArray();
            VectorOps.AddScaled([.. velocity, .. acceleration], delay, state);
            double[] PlanAt(double steps) => plan.At((time + delay + steps * interval) / owner._training.Duration);
            VectorOps.AddScaled(PlanAt(0).AsSpan(0, 2 * axes), -1, state);
            var room =
                new InputMargins(new double[Horizon.Steps][], new double[Horizon.Steps][], _robot.EffortLimit, _robot.SpeedLimit);
            for (int step = 0; step < Horizon.Steps; step++)
            {
                room.Effort[step] = mass * PlanAt(step + 0.5).AsSpan(2 * axes);
                room.Velocity[step] = PlanAt(step + 1)[axes..(2 * axes)];
                VectorOps.AddScaled(bias, 1, room.Effort[step]);
            }

            var horizon = new Horizon(inverseMass, interval, positionWeight, velocityWeight);
            double[]? input = (precompute ? horizon.Unconstrained(state, room) : null) ?? Constrained(horizon, state, room);
            for (int axis = 0; axis < axes && input is not null; axis++)
            {
                _held[axis] = room.Effort[0][axis] + input[axis];
            }

            return input is not null;
        }

        private double[]? Constrained(Horizon horizon, double[] error, InputMargins room)
        {
            (Matrix hessian, double[] gradient, Matrix rows, double[] bounds) = horizon.Condense(error, room);
            var program = new QuadraticProgram(hessian, gradient, rows, bounds);
            double[]? solution = program.Solve(_active);
            _active = [.. program.Active];
            return solution;
        }

        /// <summary>Filters the effort that the last step took beyond the model's, and adds it to the model's.</summary>
        private void Observe(Matrix mass, double[] bias, double[] velocity, double interval)
        {
            if (owner._observed && _lastVelocity is not null)
            {
                double[] inertial = mass * velocity.Zip(_lastVelocity, (now, before) => (now - before) / interval).ToArray();
                for (int axis = 0; axis < bias.Length; axis++)
                {
                    _unmodelled[axis] =
                        double.Lerp(_unmodelled[axis], _held[axis] - bias[axis] - inertial[axis], ObserverFraction);
                    bias[axis] += _unmodelled[axis];
                }
            }

            _lastVelocity = velocity;
        }
    }
}
