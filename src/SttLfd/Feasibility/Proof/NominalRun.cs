using System.Numerics;
using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>
/// The run that a certificate measures all others from: the real law on one plant, from the start of the reference, with no
/// noise, friction, disturbance or rate limit. Under efforts its acceleration is constant over each period. It need not be a true
/// motion, since whatever it misses is counted as a disturbance.
/// </summary>
internal sealed class NominalRun
{
    private readonly Gains _gains;
    private readonly Robot _plant;
    private readonly Reference _reference;
    private readonly Mechanics _mechanics;
    private readonly FunnelLaw[] _laws;
    private readonly TubePoint _point;
    private readonly int[] _wrapping;
    private readonly double[] _position, _velocity, _filtered, _integral, _queue, _acceleration, _factor, _pivots;
    private readonly double _lead, _leashTime, _filter, _servoFraction, _slope;
    private LawStep[] _now, _next;
    private int _step;

    /// <param name="spec">The controller.</param>
    /// <param name="reference">What it follows.</param>
    /// <param name="plant">The robot with the servo lag that it really has.</param>
    /// <param name="mechanics">Its dynamics.</param>
    public NominalRun(ControllerSpec spec, Reference reference, Robot plant, Mechanics mechanics)
    {
        int axes = plant.Axes;
        _gains = spec.Gains;
        _plant = plant;
        _reference = reference;
        _mechanics = mechanics;
        _laws = [.. Enumerable.Range(0, Lanes.Blocks(axes)).Select(block => new FunnelLaw(_gains, plant.Period, block))];
        _point = reference.At(reference.Start);
        _wrapping = [.. Enumerable.Range(0, axes).Where(axis => spec.JointTube.Space[axis].Kind == AxisKind.Angle)];
        _position = [.. _point.Center];
        _velocity = [.. _point.Velocity];
        _filtered = [.. _point.Velocity];
        _integral = [.. _position.Zip(_velocity, spec.Robot.Coasting)];
        _queue = [.. Enumerable.Repeat(_integral, plant.Delay + 1).SelectMany(row => row)];
        _acceleration = new double[axes];
        _pivots = new double[axes];
        _factor = new double[axes * axes];
        _lead = ServoStage.Lead(spec.Robot, _gains);
        _leashTime = ServoStage.LeashTime(spec.Robot);
        _filter = _gains.FilterFraction(plant.Period);
        _servoFraction = plant.ServoFraction;
        _slope = Psi.Slope(_gains.Psi);
        _now = new LawStep[axes];
        _next = new LawStep[axes];
        Command(_now);
    }

    /// <summary>A cell that has no steps yet, for each axis.</summary>
    public NominalBounds[] Begin(int length)
    {
        var cell = new NominalBounds[_position.Length];
        for (int axis = 0; axis < cell.Length; axis++)
        {
            cell[axis] = new NominalBounds(length);
            NotePlace(cell[axis], _now[axis], _position[axis]);
            if (_step == 0)
            {
                cell[axis].FirstJump =
                    Math.Abs(_plant.Command == CommandKind.Effort ? _now[axis].Command : _now[axis].Aim - _velocity[axis]);
            }
        }

        return cell;
    }

    /// <summary>Goes on until the cell has this many steps.</summary>
    public void Advance(NominalBounds[] cell, int steps)
    {
        int axes = _plant.Axes, rows = _plant.Delay + 1;
        while (cell[0].Steps < steps)
        {
            for (int axis = 0; axis < axes; axis++)
            {
                _queue[_step % rows * axes + axis] = _now[axis].Command;
            }

            Move(_queue.AsSpan(++_step % rows * axes, axes), cell);
            Command(_next);
            for (int axis = 0; axis < axes; axis++)
            {
                Note(cell[axis], axis, _now[axis], _next[axis]);
            }

            (_now, _next) = (_next, _now);
        }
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

    private static void NotePlace(NominalBounds bounds, in LawStep step, double position)
    {
        bounds.Path[bounds.Steps] = position;
        bounds.Error = bounds.Error.With(step.Error);
        bounds.TubeError = bounds.TubeError.With(step.Error * step.PerWidth);
        bounds.Pull = bounds.Pull.With(step.Error * step.Sharpness);
    }

    private void Note(NominalBounds bounds, int axis, in LawStep now, in LawStep next)
    {
        static void Raise(ref double most, double value) => most = Math.Max(most, Math.Abs(value));
        bounds.FunnelError = bounds.FunnelError.With(now.FunnelError);
        bounds.Aims = bounds.Aims.With(now.Aim);
        bounds.Leash = Math.Max(bounds.Leash, now.Gap - _leashTime * Math.Abs(now.Aim));
        Raise(ref bounds.Bias, now.Bias);
        Raise(ref bounds.Wanted, now.Wanted);
        Raise(ref bounds.Gap, now.Gap);
        Raise(ref bounds.Slip, (now.Speeds - Interval.Empty.With(now.CenterRate).With(next.CenterRate)).Most);
        Raise(ref bounds.PullChange, next.Error * next.Sharpness - now.Error * now.Sharpness);
        Raise(ref bounds.WideningChange, next.Widening * (next.Error * next.PerWidth - now.Error * now.PerWidth));
        Raise(ref bounds.FilterChange, next.Filtered - now.Filtered);
        Raise(ref bounds.BiasChange, next.Bias - now.Bias);
        Raise(ref bounds.CommandChange, next.Command - now.Command);
        bounds.Change[bounds.Steps] = Math.Abs(_plant.Command == CommandKind.Effort
            ? next.Filtered - next.Wanted - (now.Filtered - now.Wanted) : next.Aim - now.Aim);
        bounds.GainChange[bounds.Steps] = _gains.ReturnSpeed[axis] * _slope * Math.Abs(next.Sharpness - now.Sharpness)
            + Math.Abs(next.Widening * (next.PerWidth - now.PerWidth)) + Math.Abs(next.Widening - now.Widening) * now.PerWidth;
        bounds.Steps++;
        NotePlace(bounds, next, _position[axis]);
    }

    private void Command(LawStep[] steps)
    {
        int axes = _plant.Axes;
        double time = _step * _plant.Period;
        _reference.Evaluate(time + _reference.Start, _point);
        foreach (int axis in _wrapping)
        {
            _point.Center[axis] = Angles.Nearest(_point.Center[axis], _position[axis]);
        }

        for (int axis = 0; axis < axes; axis++)
        {
            _filtered[axis] = (1 - _filter) * _filtered[axis] + _filter * _velocity[axis];
        }

        for (int block = 0; block < _laws.Length; block++)
        {
            ref FunnelLaw law = ref _laws[block];
            law.Measure(Block(_position, block), new ReferenceLanes
            {
                Center = Block(_point.Center, block),
                Velocity = Block(_point.Velocity, block),
                HalfWidth = Block(_point.HalfWidth, block),
                HalfWidthRate = Block(_point.HalfWidthRate, block),
            });
            Vector<double> wanted = law.AskForVelocity(), bias = law.Bias;
            Vector<double> effort = law.Effort(time, Block(_filtered, block), out Vector<double> funnelError);
            for (int axis = block * Lanes.Width; axis < Math.Min(axes, (block + 1) * Lanes.Width); axis++)
            {
                int lane = axis - Lanes.Start(block, Lanes.Padded(axes));
                ref LawStep step = ref steps[axis];
                step.Error = _position[axis] - _point.Center[axis];
                step.PerWidth = 1 / _point.HalfWidth[axis];
                step.Sharpness = _gains.Sharpness[axis] / Math.Max(_point.HalfWidth[axis], _gains.FirmWidth[axis]);
                step.CenterRate = _point.Velocity[axis];
                step.Widening = _gains.Law == ControlLaw.Published ? 0 : _point.HalfWidthRate[axis];
                step.Wanted = wanted[lane];
                step.Filtered = _filtered[axis];
                step.FunnelError = funnelError[lane];
                step.Bias = bias[lane];
                step.Command = _plant.Command == CommandKind.Effort ? effort[lane] : ServoCommand(axis, ref step);
            }
        }
    }

    private double ServoCommand(int axis, ref LawStep step)
    {
        step.Aim = step.Wanted + _lead * _point.Acceleration[axis];
        step.Gap = Math.Abs(_integral[axis] - _position[axis]);
        _integral[axis] += _plant.Period * step.Aim;
        return _plant.Command == CommandKind.Velocity ? step.Aim : _integral[axis];
    }

    private void Move(ReadOnlySpan<double> acting, NominalBounds[] cell)
    {
        double period = _plant.Period, lag = _plant.ServoLag, closed = _servoFraction;
        if (_plant.Command == CommandKind.Effort)
        {
            Accelerate(acting);
        }

        for (int axis = 0; axis < _position.Length; axis++)
        {
            double x = _position[axis], v = _plant.Command == CommandKind.Position ? (acting[axis] - x) / lag : _velocity[axis];
            double a = _acceleration[axis], gap = acting[axis] - v;
            (_position[axis], _velocity[axis]) = _plant.Command switch
            {
                CommandKind.Effort => (x + period * (v + period * a / 2), v + period * a),
                CommandKind.Velocity => (x + period * acting[axis] - lag * closed * gap, v + closed * gap),
                _ => (x + lag * closed * v, (1 - closed) * v),
            };

            // Within a period the velocity moves one way only, so its ends bound it.
            Interval velocity = _now[axis].Speeds = Interval.Empty.With(v).With(_velocity[axis]);
            NominalBounds bounds = cell[axis];
            bounds.Position = bounds.Position.With(x).With(x + period * velocity.Low).With(x + period * velocity.High);
            bounds.Velocity = bounds.Velocity.With(velocity.Low).With(velocity.High);
            bounds.Acceleration = bounds.Acceleration.With(a);
            bounds.VelocityChange = Math.Max(bounds.VelocityChange, velocity.High - velocity.Low);
            bounds.Behind = Math.Max(bounds.Behind, Math.Abs(gap));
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
            _acceleration[axis] = _plant.Chain is null ? net / mechanics.Mass[axis * (axes + 1)] : net;
        }

        if (_plant.Chain is not null)
        {
            mechanics.Mass.CopyTo(_factor, 0);
            if (!Cholesky.SolveOnce(_factor, _acceleration, _pivots))
            {
                Array.Fill(_acceleration, double.NaN);
            }
        }
    }

    /// <summary>The law of one axis at one step.</summary>
    private struct LawStep
    {
        // x − c, 1/h, γ/max(h, h₀), ċ, and ḣ as the law uses it.
        public double Error, PerWidth, Sharpness, CenterRate, Widening;
        public double Wanted, Filtered, FunnelError, Bias, Aim, Gap, Command;

        // The velocities over the period that follows.
        public Interval Speeds;
    }
}
