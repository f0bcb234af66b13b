using SttLfd.Numerics;

namespace SttLfd.Control;

/// <summary>After a stop in contact, backs the tool off in a straight line until the force is gone, by a bounded way.</summary>
internal sealed class ForceRelief(double period, double forceLimit)
{
    /// <summary>The furthest that it goes [m].</summary>
    public const double MostTravel = 0.02;

    // The speed for each newton [m/s/N], and at most [m/s].
    private const double Gain = 0.01, MostSpeed = 0.05;

    // With no force to go by, the surface is taken to be this soft [N/m].
    private const double BlindStiffness = 4000;

    // It has settled after this long without force, and in any case after the longer time [s].
    private const double Quiet = 0.15, Longest = 1;

    private readonly double _rest = Math.Min(forceLimit / 4, 2);
    private double _force, _travel, _time, _quietFor;

    public bool IsActive { get; private set; }

    /// <summary>The unit direction into the contact; zero if the tool only holds.</summary>
    public Vec3 Direction { get; private set; }

    public bool HasSettled => !IsActive || _quietFor >= Quiet || _time >= Longest;

    public void Reset() => IsActive = false;

    /// <param name="force">The force that the tool exerts.</param>
    /// <param name="heading">The velocity that it was to have, or the direction in which it was to press.</param>
    public void Start(Vec3 force, Vec3 heading)
    {
        // A force from behind, or a sensor of the wrong sign, must not send the tool on along its way.
        bool onward = heading.Length > Tubes.ContactPlan.Still && force.Dot(heading) < -0.5 * force.Length * heading.Length;
        Direction = force.Length > _rest && !onward ? force.Normalized() : default;
        _force = force.Dot(Direction);
        _travel = _time = _quietFor = 0;
        IsActive = true;
    }

    /// <summary>The tool's velocity for this period.</summary>
    /// <param name="force">The force that it exerts; null if that is not known.</param>
    public Vec3 Advance(Vec3? force)
    {
        _force = force?.Dot(Direction) ?? _force;
        double speed = Math.Clamp(Gain * (_force - _rest), 0, Math.Clamp((MostTravel - _travel) / period, 0, MostSpeed));
        _force -= BlindStiffness * speed * period;
        _travel += speed * period;
        _time += period;
        _quietFor = speed > Gain * _rest / 2 ? 0 : _quietFor + period;
        return -speed * Direction;
    }
}
