namespace SttLfd.Control;

// What the loops that drive a robot need before a run and at its end.
public sealed partial class Controller
{
    /// <summary>
    /// Whether a servo's command still moves, and would come to rest over several resting commands because of the robot's
    /// acceleration or jerk limit. Whoever ends a run sends one each period until this is false.
    /// </summary>
    internal bool IsSlowing => _servo is { IsSlowing: true };

    /// <summary>Whether the tube is aside for an obstacle, or a surface is sought, so that its end is not the run's.</summary>
    internal bool DelaysEnd => _generator.DelaysEnd;

    /// <summary>Whether it is as a check assumes: at full speed, with no learned load, correction or moving obstacle.</summary>
    internal bool IsAsTuned => Speed == 1 && !IsAvoiding && _generator.Follower is not { IsActive: true }
        && Array.TrueForAll(_law, law => law.Bias == default);

    /// <summary>
    /// Takes a spare controller through every kind of step and resets it, so that no step of a real one waits for its code to be
    /// compiled or paged in.
    /// </summary>
    internal void WarmUp(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, Span<double> command)
    {
        double end = _leadIn + _duration;
        foreach (double time in (ReadOnlySpan<double>)[double.NaN, -1, 0, end / 2, 2 * end])
        {
            SetWrench([0, 0, 0]);
            Step(time, position, velocity, command);
        }

        foreach (Tubes.TubeObject one in Spec.Tube.Objects?.Objects ?? [])
        {
            CorrectObject(one.Name, one.Pose.Numbers());
        }

        Step(end, position, velocity, command);
        SetSpeed(0.5);
        Step(0, position, velocity, command);
        Signal();
        Stop(alongTube: false);
        Step(0, position, velocity, command);
        Reset();
    }
}
