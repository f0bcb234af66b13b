using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>
/// A motion that is known at even steps. Within a step it is taken to be off the chord by at most half the period, times the most
/// that the velocity at either end differs from the chord's. That is twice what a constant acceleration gives.
/// </summary>
internal sealed class SampledMotion : JointMotion
{
    // Steps are enclosed in blocks of this many, and a step is split into at most this many parts.
    private const int Block = 16, Parts = 64;

    // A simulation that has passed this position [rad or m] has diverged, and the motion ends there.
    private const double Diverged = 1e6;

    private readonly Sample _position, _velocity;
    private readonly Func<int, double> _time;
    private readonly double _period;
    private readonly int _axes, _last;
    private readonly Interval[] _blocks, _step;

    /// <param name="count">The number of samples, at least one.</param>
    /// <param name="period">The time between them [s].</param>
    /// <param name="position">The joints' positions at a sample.</param>
    /// <param name="velocity">Their velocities.</param>
    /// <param name="time">The time that is reported for it [s].</param>
    public SampledMotion(int count, double period, Sample position, Sample velocity, Func<int, double> time)
    {
        _position = position;
        _velocity = velocity;
        _time = time;
        _period = period;
        _axes = position(0).Length;
        _last = count - 1;
        _step = new Interval[_axes];
        _blocks = new Interval[(count / Block + 1) * _axes];
        _blocks.AsSpan().Fill(Interval.Empty);
        for (int step = 0; step < Length; step++)
        {
            if (!EncloseStep(step, 0, 1))
            {
                _last = step;
                EncloseStep(step, 0, 1);
            }

            Include(_blocks.AsSpan(step / Block * _axes, _axes), _step);
        }
    }

    public delegate ReadOnlySpan<double> Sample(int step);

    public override int Length => Math.Max(_last, 1);

    public override void Enclose(double from, double to, Span<Interval> box)
    {
        box.Fill(Interval.Empty);
        for (int step = (int)from; step < to;)
        {
            if (step % Block == 0 && step >= from && step + Block <= to)
            {
                Include(box, _blocks.AsSpan(step / Block * _axes, _axes));
                step += Block;
            }
            else
            {
                EncloseStep(step, Math.Max(from - step, 0), Math.Min(to - step, 1));
                Include(box, _step);
                step++;
            }
        }
    }

    public override double? Split(double from, double to) => (to - from) switch
    {
        >= 2 * Block => Block * Math.Floor((from + to) / 2 / Block),
        > 1 => Math.Floor((from + to) / 2),
        > 1.0 / Parts => (from + to) / 2,
        _ => null,
    };

    public override double At(double place, Span<double> position)
    {
        int step = Math.Min((int)place, _last), next = Math.Min(step + 1, _last);
        ReadOnlySpan<double> before = _position(step), after = _position(next);
        for (int axis = 0; axis < _axes; axis++)
        {
            position[axis] = double.Lerp(before[axis], after[axis], place - step);
        }

        return double.Lerp(_time(step), _time(next), place - step);
    }

    /// <summary>Encloses a part of one step, given by two fractions of it. False if the motion diverges there.</summary>
    private bool EncloseStep(int step, double from, double to)
    {
        int next = Math.Min(step + 1, _last);
        ReadOnlySpan<double> before = _position(step), after = _position(next);
        ReadOnlySpan<double> leaving = _velocity(step), arriving = _velocity(next);
        bool finite = true;
        for (int axis = 0; axis < _axes; axis++)
        {
            double chord = after[axis] - before[axis];
            double off = next == step
                ? 0 : double.MaxNative(Math.Abs(_period * leaving[axis] - chord), Math.Abs(_period * arriving[axis] - chord)) / 2;
            double first = before[axis] + from * chord, second = before[axis] + to * chord;
            _step[axis] = new(double.MinNative(first, second) - off, double.MaxNative(first, second) + off);
            finite &= Math.Abs(after[axis]) + Math.Abs(arriving[axis]) < Diverged;
        }

        return finite;
    }
}
