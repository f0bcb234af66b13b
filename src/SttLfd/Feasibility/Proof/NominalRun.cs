using System.Numerics;
using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>What one axis of a <see cref="NominalRun"/> does over some steps.</summary>
internal sealed class NominalBounds
{
    // Position, velocity and acceleration hold at every instant; the law's figures at the steps.
    public Interval Position = Interval.Empty, Velocity = Interval.Empty, Acceleration = Interval.Empty;
    public Interval TubeError = Interval.Empty, FunnelError = Interval.Empty;

    // The largest |x − c| at a step, and |v − ċ| with ċ as it was at the last step.
    public double Error, Slip;

    // The largest |b| and |v_r|, and the largest change of lead c̈ from a step to the next.
    public double Bias, Wanted, LeadChange;

    // The most by which a position command is further from the robot than its speed alone allows.
    public double Leash = double.NegativeInfinity;

    // v_r + lead c̈, with its sign; and the most by which a position command is from the robot.
    public Interval Aims = Interval.Empty;
    public double Gap;

    // By how much the run's first command departs from what acted before it.
    public double FirstJump;
}

/// <summary>
/// The run that a certificate measures all others from: the real law on one plant, from the tube's centre, with no noise,
/// friction, disturbance or rate limit. Under efforts its acceleration is constant over each period. It need not be a true
/// motion, since whatever it misses is counted as a disturbance.
/// </summary>
internal sealed class NominalRun
{
    private readonly ControllerSpec _spec;
    private readonly Robot _robot;
    private readonly Mechanics _mechanics;
    private readonly FunnelLaw[] _laws;
    private readonly double[] _position, _velocity, _filtered, _integral, _queue, _command, _acceleration, _factor, _pivots;
    private readonly double _lead;
    private TubePoint _now, _next;
    private int _step;

    public NominalRun(ControllerSpec spec, Mechanics mechanics)
    {
        _spec = spec;
        _robot = spec.Robot;
        _mechanics = mechanics;
        int axes = _robot.Axes;
        _laws = [.. Enumerable.Range(0, Lanes.Blocks(axes)).Select(block => new FunnelLaw(spec.Gains, _robot.Period, block))];
        _now = new TubePoint(axes);
        _next = spec.Tube.At(0);
        _position = [.. _next.Center];
        _velocity = [.. _next.Velocity];
        _filtered = [.. _next.Velocity];
        _integral = [.. _position.Zip(_velocity, _robot.Coasting)];
        _queue = [.. Enumerable.Repeat(_integral, _robot.Delay + 1).SelectMany(row => row)];
        _command = new double[axes];
        _acceleration = new double[axes];
        _pivots = new double[axes];
        _factor = new double[axes * axes];
        _lead = ServoStage.Lead(_robot, spec.Gains);
    }

    public NominalBounds[] Advance(int steps)
    {
        NominalBounds[] stretches = [.. _position.Select(_ => new NominalBounds())];
        int axes = _robot.Axes, rows = _robot.Delay + 1;
        for (int last = _step + steps; _step < last; _step++)
        {
            (_now, _next) = (_next, _now);
            _spec.Tube.Evaluate(Math.Min((_step + 1) * _robot.Period, _spec.Tube.Duration), _next);
            Command(stretches);
            _command.CopyTo(_queue, _step % rows * axes);
            Move(_queue.AsSpan((_step + 1) % rows * axes, axes), stretches);
        }

        return stretches;
    }

    private static Vector<double> Block(double[] values, int block)
    {
        if (values.Length >= Lanes.Width)
        {
            return new Vector<double>(values, Lanes.Start(block, values.Length));
        }

        Span<double> padded = stackalloc double[Lanes.Width];
        Lanes.Pad(values, padded);
        return new Vector<double>(padded);
    }

    private void Command(NominalBounds[] stretches)
    {
        int axes = _robot.Axes;
        double share = _spec.Gains.FilterShare(_robot.Period);
        for (int axis = 0; axis < axes; axis++)
        {
            _filtered[axis] = (1 - share) * _filtered[axis] + share * _velocity[axis];
        }

        for (int block = 0; block < _laws.Length; block++)
        {
            ref FunnelLaw law = ref _laws[block];
            var reference = new ReferenceLanes
            {
                Center = Block(_now.Center, block),
                Velocity = Block(_now.Velocity, block),
                HalfWidth = Block(_now.HalfWidth, block),
                HalfWidthRate = Block(_now.HalfWidthRate, block),
            };
            Vector<double> tubeError = law.Measure(Block(_position, block), reference), wanted = law.AskForVelocity(),
                bias = law.Bias;
            Vector<double> effort = law.Effort(_step * _robot.Period, Block(_filtered, block), out Vector<double> funnelError);
            for (int axis = block * Lanes.Width; axis < Math.Min(axes, (block + 1) * Lanes.Width); axis++)
            {
                int lane = axis - Lanes.Start(block, Lanes.Padded(axes));
                NominalBounds stretch = stretches[axis];
                stretch.TubeError = stretch.TubeError.With(tubeError[lane]);
                stretch.FunnelError = stretch.FunnelError.With(funnelError[lane]);
                stretch.Bias = Math.Max(stretch.Bias, Math.Abs(bias[lane]));
                stretch.Wanted = Math.Max(stretch.Wanted, Math.Abs(wanted[lane]));
                _command[axis] = _robot.Command == CommandKind.Effort ? effort[lane] : ServoCommand(axis, wanted[lane], stretch);
                if (_step == 0 && _robot.Command == CommandKind.Effort)
                {
                    stretch.FirstJump = Math.Abs(effort[lane]);
                }
            }
        }
    }

    private double ServoCommand(int axis, double wanted, NominalBounds stretch)
    {
        double aim = wanted + _lead * _now.Acceleration[axis];
        stretch.FirstJump = _step == 0 ? Math.Abs(aim - _velocity[axis]) : stretch.FirstJump;
        stretch.Aims = stretch.Aims.With(aim);
        stretch.Gap = Math.Max(stretch.Gap, Math.Abs(_integral[axis] - _position[axis]));
        stretch.LeadChange = Math.Max(stretch.LeadChange, _lead * Math.Abs(_next.Acceleration[axis] - _now.Acceleration[axis]));
        stretch.Leash = Math.Max(
            stretch.Leash, Math.Abs(_integral[axis] - _position[axis]) - ServoStage.LeashTime(_robot) * Math.Abs(aim));
        _integral[axis] += _robot.Period * aim;
        return _robot.Command == CommandKind.Velocity ? aim : _integral[axis];
    }

    private void Move(ReadOnlySpan<double> acting, NominalBounds[] stretches)
    {
        double period = _robot.Period, lag = _robot.ServoLag, closed = _robot.ServoShare;
        if (_robot.Command == CommandKind.Effort)
        {
            Accelerate(acting);
        }

        for (int axis = 0; axis < _position.Length; axis++)
        {
            double x = _position[axis], v = _robot.Command == CommandKind.Position ? (acting[axis] - x) / lag : _velocity[axis];
            double a = _acceleration[axis], gap = acting[axis] - v;
            (_position[axis], _velocity[axis]) = _robot.Command switch
            {
                CommandKind.Effort => (x + period * (v + period * a / 2), v + period * a),
                CommandKind.Velocity => (x + period * acting[axis] - lag * closed * gap, v + closed * gap),
                _ => (x + lag * closed * v, (1 - closed) * v),
            };

            // Within a period the velocity moves one way only, so its ends bound it.
            Interval velocity = Interval.Empty.With(v).With(_velocity[axis]);
            NominalBounds stretch = stretches[axis];
            stretch.Position = stretch.Position.With(x).With(x + period * velocity.Low).With(x + period * velocity.High);
            stretch.Velocity = stretch.Velocity.With(velocity.Low).With(velocity.High);
            stretch.Acceleration = stretch.Acceleration.With(a);
            stretch.Error = Math.Max(stretch.Error, Math.Abs(x - _now.Center[axis]));
            stretch.Slip = Math.Max(stretch.Slip, (velocity - _now.Velocity[axis]).Most);
        }
    }

    private void Accelerate(ReadOnlySpan<double> acting)
    {
        Mechanics mechanics = _mechanics;
        int axes = _position.Length;
        mechanics.Evaluate(_position, _velocity);
        for (int axis = 0; axis < axes; axis++)
        {
            double net =
                acting[axis] - mechanics.Coriolis[axis] - mechanics.Weight[axis] - mechanics.Damping[axis] * _velocity[axis];
            _acceleration[axis] = _robot.Chain is null ? net / mechanics.Mass[axis * (axes + 1)] : net;
        }

        if (_robot.Chain is not null)
        {
            mechanics.Mass.CopyTo(_factor, 0);
            if (!Cholesky.SolveOnce(_factor, _acceleration, _pivots))
            {
                Array.Fill(_acceleration, double.NaN);
            }
        }
    }
}
