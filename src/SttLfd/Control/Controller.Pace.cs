namespace SttLfd.Control;

// What a controller offers to change its pace: the speed override, and waiting for a signal. The reference generator does the
// work.
public sealed partial class Controller
{
    /// <summary>The fraction of the taught pace that was last asked for.</summary>
    public double Speed => _generator.Clock.Override.Wanted;

    /// <summary>Whether the run slows for a wait mark or stands at it, so that <see cref="Signal"/> would let it go on.</summary>
    public bool IsWaiting => _generator.Clock.Timetable.IsWaiting && !IsStopping;

    /// <summary>Whether the run has stopped because no signal came in time. It lasts until the run is begun again.</summary>
    public bool TimedOut => _generator.Clock.Timetable.TimedOut;

    internal double LeadInDuration => _leadIn;

    /// <summary>Whether a speed of 0 has brought the reference to rest.</summary>
    internal bool IsPaused => Speed == 0 && _generator.Clock.Override.Level == 0;

    /// <summary>How much of <see cref="Duration"/> the run has done, 0 to 1.</summary>
    internal double Progress => (_leadIn + TubeTime + _generator.Clock.Timetable.TimeRepeated) / Duration;

    /// <summary>
    /// Runs at a fraction of the taught pace, reached smoothly and along the tube. 0 pauses: the channels and the learned load
    /// stay as they are. It slows the lead-in too, outlasts <see cref="Begin"/>, and ends no stop. Never allocates or throws.
    /// </summary>
    /// <returns>False, with nothing changed, if it is not from 0 to 1.</returns>
    public bool SetSpeed(double fraction)
    {
        if (fraction is not (>= 0 and <= 1))
        {
            return false;
        }

        _generator.Clock.Override.Wanted = fraction;
        if (fraction < 1)
        {
            LeaveToGuide();
        }

        return true;
    }

    /// <summary>Lets the run pass the wait mark that it slows for or stands at. Never allocates or throws.</summary>
    /// <returns>False if it does neither. Such a signal is not kept, so an old one cannot open a later mark.</returns>
    public bool Signal() => IsWaiting && _generator.Clock.Timetable.Signal();

    /// <summary>For a simulation: runs the tube once through, and goes on from each wait mark as soon as it stands.</summary>
    internal void RunThrough() => _generator.Clock.Timetable.RunsThrough = true;
}
