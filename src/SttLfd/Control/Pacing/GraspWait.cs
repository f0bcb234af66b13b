using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// Holds the tube's clock short of a grasp or a release while a correction of its object is still being taken up. The correction
/// then needs a clock of its own, which pauses and stops with the run.
/// </summary>
internal sealed class GraspWait
{
    // What is left of a correction where waiting begins, and where it is complete [m]. A tracker's jitter stays below that.
    private const double Settled = 0.001, Unsettled = 0.005;

    // The clock slows from this long before the tool arrives, and stands from the second time on [s].
    private const double SlowFrom = 1, StandFrom = 0.5;

    // The fraction of the braking deceleration that slowing takes. The rest is for the correction.
    private const double BrakeFraction = 0.5;

    /// <summary>How fast the correction's own rate changes [1/s].</summary>
    private const double Slope = 4;

    private readonly Gains _gains;
    private readonly (int Visit, double Arrives, double Switches)[] _grasps;
    private double _ownRate;
    private bool _holds;

    public GraspWait(ControllerSpec spec)
    {
        Tube tube = spec.Tube;
        int VisitAt(double phase) => tube.Objects!.Visits.Count(visit => visit.From <= phase) - 1;
        _gains = spec.Gains;
        _grasps = [.. Grasps.Of(tube).Select(
            grasp => (VisitAt(grasp.Phase), tube.Timing.TimeOf(grasp.From), tube.Timing.TimeOf(grasp.Phase)))];
    }

    /// <summary>How much faster the correction's clock runs than the tube's.</summary>
    public double ExtraRate { get; private set; }

    public void Reset()
    {
        _ownRate = ExtraRate = 0;
        _holds = false;
    }

    /// <summary>The maximum rate that the tube's clock may have in this cycle.</summary>
    /// <param name="clock">The run's clock.</param>
    /// <param name="joints">The reference at full pace.</param>
    /// <param name="follower">Knows what is left of each correction.</param>
    public double MostRate(RunClock clock, TubePoint joints, ObjectFollower follower)
    {
        double rate = 1;
        foreach ((int visit, double arrives, double switches) in _grasps)
        {
            if (clock.TubeTime >= 0 && clock.TubeTime < switches)
            {
                double unsettled = Math.Clamp((follower.Remainder(visit) - Settled) / (Unsettled - Settled), 0, 1);
                double near = Math.Clamp((SlowFrom - (arrives - clock.TubeTime)) / (SlowFrom - StandFrom), 0, 1);
                rate = Math.Min(rate, 1 - unsettled * near);
            }
        }

        _holds = rate < 1;
        return _holds
            ? Math.Max(rate, clock.Scaler.Rate - BrakeFraction * TimeScaler.Limits(_gains, joints).Fall * clock.Scaler.Elapsed)
            : 1;
    }

    /// <summary>Chooses the correction's rate, once the tube's clock has chosen its own.</summary>
    public void Pace(RunClock clock)
    {
        double change = Slope * clock.Scaler.Elapsed * (_holds && !clock.IsStopping ? 1 : -1);
        _ownRate = Math.Max(clock.Scaler.Rate, Math.Min(clock.Override.Level, _ownRate + change));
        ExtraRate = _ownRate - clock.Scaler.Rate;
    }
}
