using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>Every <see cref="SpeedTaper"/> of a robot, by axis. Immutable, and no question allocates.</summary>
internal sealed class SpeedTapers
{
    private readonly SpeedTaper[][] _axes;

    private SpeedTapers(SpeedTaper[][] axes) => _axes = axes;

    public static SpeedTapers None { get; } = new([]);

    /// <summary>Those that a description states, and for the other joints of a Franka, Franka's.</summary>
    public static SpeedTapers Of(Chain chain) => new([.. chain.Joints.Select((joint, axis) =>
        joint.Taper is { } stated ? [stated] : chain.Franka?.Tapers(axis) ?? [])]);

    /// <summary>The maximum speed at a position in the direction of a velocity; infinite where there is no taper.</summary>
    public double Speed(int axis, double position, double velocity)
    {
        double most = double.PositiveInfinity;
        foreach (ref readonly SpeedTaper taper in On(axis))
        {
            most = Math.Min(most, taper.Speed(position, velocity));
        }

        return most;
    }

    /// <summary>Whether a speed in the direction of a velocity is within <see cref="Speed"/>.</summary>
    public bool Allow(int axis, double position, double velocity, double speed)
    {
        foreach (ref readonly SpeedTaper taper in On(axis))
        {
            if (!taper.Allows(position, velocity, speed))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>An even deceleration that keeps an axis within its limit until it rests; 0 where there is no taper.</summary>
    public double Braking(int axis, double position, double velocity)
    {
        double most = 0;
        foreach (ref readonly SpeedTaper taper in On(axis))
        {
            most = Math.Max(most, taper.Braking(position, velocity));
        }

        return most;
    }

    /// <summary>
    /// A comparison of speeds, made tighter if need be by the worst of all states with such positions and velocities. The limit
    /// only falls toward the end that an axis moves to, so that state is a corner.
    /// </summary>
    public (double Needed, double Allowed) Tighten(
        (double Needed, double Allowed) worst, int axis, Interval positions, Interval velocities)
    {
        foreach ((double speed, double limit) in (ReadOnlySpan<(double, double)>)
            [(velocities.High, Speed(axis, positions.High, 1)), (-velocities.Low, Speed(axis, positions.Low, -1))])
        {
            worst = speed > 0 && (double.IsNaN(limit) || speed / limit > worst.Needed / worst.Allowed) ? (speed, limit) : worst;
        }

        return worst;
    }

    /// <summary>A range of positions, less the ends toward which no speed is allowed.</summary>
    public Interval Travel(int axis, Interval range)
    {
        foreach (ref readonly SpeedTaper taper in On(axis))
        {
            range = new(Math.Max(range.Low, taper.Lower + taper.Margin), Math.Min(range.High, taper.Upper - taper.Margin));
        }

        return range;
    }

    /// <summary><see cref="SpeedTaper.For"/> on every axis.</summary>
    public SpeedTapers For(Func<int, double> deceleration, double reaction) =>
        new([.. _axes.Select((tapers, axis) => Array.ConvertAll(tapers, taper => taper.For(deceleration(axis), reaction)))]);

    public ReadOnlySpan<SpeedTaper> On(int axis) => axis < _axes.Length ? _axes[axis] : default;
}
