using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// The fraction of the taught pace that a run may take. It follows the one asked for along an S-curve, so that the robot's
/// acceleration does not step.
/// </summary>
internal sealed class SpeedOverride(Gains gains)
{
    // The maximum slope of the fraction [1/s], and the maximum change of that slope [1/s²]. A pause then takes 0.7 s or more.
    private const double MostSlope = 2, MostBend = 10;

    // The fraction of the braking deceleration that slowing takes. The rest is for the tube's own acceleration.
    private const double BrakeFraction = 0.5;

    // A reference that could brake in this time counts as at rest, and a longer gap between steps counts as this long [s].
    private const double Moment = 0.05;

    private double _slope;

    /// <summary>The fraction asked for, 0 to 1.</summary>
    public double Wanted { get; set; } = 1;

    /// <summary>The fraction reached.</summary>
    public double Level { get; private set; } = 1;

    /// <summary>How fast the fraction may fall [1/s], given the reference at full pace.</summary>
    public static double Fall(Gains gains, TubePoint reference) =>
        Math.Min(BrakeFraction * TimeScaler.Limits(gains, reference).Fall, MostSlope);

    public void Restart()
    {
        Level = 1;
        _slope = 0;
    }

    /// <summary>At a run's first step. One that starts at rest takes its pace at once, so a paused one does not move.</summary>
    public void Start(TimeScaler clock, TubePoint reference, double ceiling)
    {
        if (Math.Min(Wanted, ceiling) < 1 && TimeScaler.Limits(gains, reference).Fall * Moment >= 1)
        {
            Level = Math.Min(Wanted, ceiling);
            clock.StartAt(Level);
        }
    }

    /// <summary>Moves on by a step, and gives the fraction.</summary>
    /// <param name="elapsed">The time since the last step [s].</param>
    /// <param name="reference">At full pace.</param>
    /// <param name="ceiling">A bound from elsewhere, from which the fraction rises smoothly once it is lifted.</param>
    public double Advance(double elapsed, TubePoint reference, double ceiling)
    {
        double gap = Wanted - Level, step = Math.Min(elapsed, Moment);
        if (gap != 0)
        {
            // The slope from which it can level out in the gap that is left, with half of the bend to spare.
            double most = gap > 0 ? TimeScaler.Limits(gains, reference).Rise : Fall(gains, reference);
            double slope = Math.CopySign(Math.Min(most, Math.Sqrt(MostBend * Math.Abs(gap))), gap);
            _slope = Math.Clamp(slope, _slope - MostBend * step, _slope + MostBend * step);
            Level = _slope * step / gap >= 1 ? Wanted : Math.Clamp(Level + _slope * step, 0, 1);
        }

        _slope = Level == Wanted || Level > ceiling ? 0 : _slope;
        return Level = Math.Min(Level, ceiling);
    }
}
