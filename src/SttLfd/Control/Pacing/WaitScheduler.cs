using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>Holds a run's clock at each wait mark until it is signalled, and sets it back to repeat a cycle.</summary>
internal sealed class WaitScheduler
{
    // The clock is at a mark when it is this near [s].
    private const double Arrived = 1e-7;

    // The steepest slope of a smooth step, over its mean.
    private const double Steepest = 1.5;

    private readonly ImmutableArray<WaitMark> _marks;
    private readonly double[] _times;
    private readonly double _slowing, _repeatAt, _period, _extraLaps;
    private int _next;
    private double _toMark, _waited, _repeated;

    public WaitScheduler(ControllerSpec spec)
    {
        Tube tube = spec.JointTube;
        _marks = spec.Tube.Origin.Waits;
        _times = [.. _marks.Select(mark => tube.Timing.TimeOf(mark.Phase))];
        _slowing = _marks.IsEmpty ? 0 : Steepest / UniformSeries.Even(0, tube.Duration, 2 * tube.Center.Segments + 1)
            .Min(time => SpeedOverride.Fall(spec.Gains, tube.At(time)));
        _extraLaps = spec.Tube.Origin.Cycle?.ExtraLaps ?? 0;
        if (_extraLaps > 0)
        {
            (double from, _repeatAt) = Cycles.Repeated(tube);
            _period = _repeatAt - from;
        }
    }

    /// <summary>Whether there is nothing to do: no mark, and no cycle to repeat.</summary>
    public bool IsEmpty => _marks.IsEmpty && _extraLaps == 0;

    /// <summary>For a simulation: no cycle is repeated, and each signal comes as soon as the run stands.</summary>
    public bool RunsThrough { get; set; }

    /// <summary>How long the repeats take that the tube does not hold [s]; may be infinite.</summary>
    public double ExtraTime => _extraLaps * _period;

    /// <summary>How far the clock has been set back [s].</summary>
    public double TimeRepeated => _repeated * _period;

    /// <summary>Whether the run slows for a mark, or stands at it.</summary>
    public bool IsWaiting => _toMark < _slowing / 2;

    public bool TimedOut { get; private set; }

    /// <summary>The highest rate from which the clock comes smoothly to rest at the next mark.</summary>
    public double Ceiling
    {
        get
        {
            if (!IsWaiting || _toMark < Arrived)
            {
                return IsWaiting ? 0 : 1;
            }

            // With u of the slowing time T left, the rate is 3u² − 2u³, and the clock has T (u³ − u⁴/2) to go. That is convex,
            // and the first guess is below the root, so Newton's method closes in from above after one step.
            double distance = _toMark / _slowing, u = Math.Cbrt(distance);
            for (int round = 0; round < 5; round++)
            {
                u = Math.Min(u - (u * u * u * (1 - u / 2) - distance) / (u * u * (3 - 2 * u)), 1);
            }

            return u * u * (3 - 2 * u);
        }
    }

    public void Reset()
    {
        _next = 0;
        _toMark = double.PositiveInfinity;
        _waited = _repeated = 0;
        TimedOut = false;
    }

    /// <summary>Lets the run pass the mark that it waits for. False if it waits for none.</summary>
    public bool Signal()
    {
        if (!IsWaiting)
        {
            return false;
        }

        _next++;
        _waited = 0;
        _toMark = double.PositiveInfinity;
        return true;
    }

    /// <summary>Takes the tube's time as the clock has just given it, and gives the one to use.</summary>
    public double Keep(TimeScaler clock, double tubeTime, bool stopping)
    {
        _toMark = _next < _times.Length ? _times[_next] - tubeTime : double.PositiveInfinity;
        double back = Math.Max(-_toMark, 0);
        if (_toMark < Arrived && !stopping)
        {
            _waited += clock.Elapsed;
            TimedOut = !(RunsThrough && Signal()) && _waited > _marks[_next].Timeout;
        }

        if (_extraLaps > 0 && !RunsThrough)
        {
            double laps = Math.Clamp(Math.Ceiling((tubeTime - back - _repeatAt) / _period), -_repeated, _extraLaps - _repeated);
            _repeated += laps;
            _next -= (int)(laps * (_marks.Length / Cycle.RepeatingLaps));
            back += laps * _period;
        }

        clock.SetBack(back);
        return tubeTime - back;
    }
}
