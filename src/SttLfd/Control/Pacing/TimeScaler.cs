using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// The clock that a tube runs on. It keeps pace with the wall clock until it is asked to slow, and changes its rate no faster
/// than the robot can follow. Time that it loses stays lost: it never runs fast to catch up.
/// </summary>
internal sealed class TimeScaler(Gains gains)
{
    // Waiting begins when the robot trails the centre by this many half-widths, and is complete at the second value.
    private const double WaitFrom = 0.4, WaitFully = 0.8;

    // However slow the tube, going on again takes at least half a second.
    private const double QuickestRise = 2;

    private double _lastTime = double.NaN;

    /// <summary>Wall time from the cycle before to this one [s].</summary>
    public double Elapsed { get; private set; }

    /// <summary>Wall time minus tube time: the lead-in, and all the waiting so far [s].</summary>
    public double Behind { get; private set; }

    /// <summary>Tube seconds for each second, 0 to 1.</summary>
    public double Rate { get; private set; } = 1;

    public void Reset(double leadIn)
    {
        Behind = leadIn;
        Rate = 1;
        _lastTime = double.NaN;
    }

    /// <summary>Takes a rate at once, which is smooth only for a reference at rest.</summary>
    public void StartAt(double rate) => Rate = rate;

    /// <summary>Sets the tube's time back [s].</summary>
    public void SetBack(double time) => Behind += time;

    /// <summary>After cycles at full rate in which it was not advanced, the last of them at this time.</summary>
    public void Resume(double lastTime) => _lastTime = lastTime;

    /// <summary>Moves on to a wall time, and gives the tube's, which passes by no more than a longest step [s].</summary>
    public double Advance(double time, double longestStep = double.PositiveInfinity)
    {
        Elapsed = time > _lastTime ? double.MinNative(time - _lastTime, 1e9) : 0;
        if (Rate == 0 && time < _lastTime)
        {
            // A clock that stands does so even if the caller's starts again.
            Behind += Math.Max(time - _lastTime, -1e9);
        }

        _lastTime = time;
        if (Rate != 1 || Elapsed > longestStep)
        {
            Behind += (1 - Rate) * Elapsed + Rate * Math.Max(Elapsed - longestStep, 0);
        }

        return time - Behind;
    }

    /// <summary>How fast the rate may fall and rise [1/s], given the reference at full pace.</summary>
    public static (double Fall, double Rise) Limits(Gains gains, TubePoint reference)
    {
        double fall = double.MaxValue, rise = QuickestRise;
        for (int axis = 0; axis < reference.Velocity.Length; axis++)
        {
            double speed = Math.Abs(reference.Velocity[axis]);
            fall = Math.Min(fall, gains.BrakeAcceleration[axis] / speed);
            rise = Math.Min(rise, gains.ApproachAcceleration[axis] / speed);
        }

        return (fall, rise);
    }

    /// <summary>Changes the rate toward a wanted one, given the reference at full pace.</summary>
    public void Steer(double wanted, TubePoint reference)
    {
        if (wanted == Rate)
        {
            return;
        }

        (double fall, double rise) = Limits(gains, reference);
        Rate = Math.Clamp(wanted, Rate - fall * Elapsed, Rate + rise * Elapsed);
    }

    /// <summary>Slows a reference at full pace to this clock's.</summary>
    public void Pace(TubePoint reference)
    {
        for (int axis = 0; axis < reference.Velocity.Length && Rate != 1; axis++)
        {
            reference.Velocity[axis] *= Rate;
            reference.HalfWidthRate[axis] *= Rate;
            reference.Acceleration[axis] *= Rate * Rate;
        }
    }

    /// <summary>
    /// The rate that waits for a robot that is held back. If it has been slowed already, the clock follows at once.
    /// </summary>
    public double WaitFor(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, TubePoint reference)
    {
        double trailing = 0, along = 0, square = 0;
        for (int axis = 0; axis < position.Length; axis++)
        {
            double width = reference.HalfWidth[axis], speed = reference.Velocity[axis] / width;
            double error = Math.Clamp((position[axis] - reference.Center[axis]) / width, -1e6, 1e6);

            // A robot that is ahead is best helped by going on, unless it is outside altogether.
            trailing = Math.Max(trailing, error * speed < 0 || Math.Abs(error) > 1 ? Math.Abs(error) : 0);
            along += Math.Clamp(velocity[axis] / width, -1e100, 1e100) * speed;
            square += speed * speed;
        }

        double fraction = Math.Clamp((WaitFully - trailing) / (WaitFully - WaitFrom), 0, 1),
            wanted = fraction * fraction * (3 - 2 * fraction);
        Rate = Math.Min(Rate, Math.Max(wanted, square > 0 ? along / square : 0));
        return wanted;
    }
}
