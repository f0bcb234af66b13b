namespace SttLfd.Robots;

/// <summary>
/// A speed limit that falls toward the ends of a joint's range, in the form that Franka publishes:
/// max(0, √(2 · deceleration · distance) − offset), for the distance to the end that the joint moves toward.
/// </summary>
/// <param name="Lower">The end that distances are measured to when moving down [rad or m].</param>
/// <param name="Upper">The same when moving up.</param>
/// <param name="Deceleration">[rad/s² or m/s²].</param>
/// <param name="Offset">[rad/s or m/s].</param>
internal readonly record struct SpeedTaper(double Lower, double Upper, double Deceleration, double Offset)
{
    /// <summary>How far short of each end the limit reaches zero.</summary>
    public double Margin => Offset * Offset / (2 * Deceleration);

    public bool IsValid =>
        double.IsFinite(Lower + Upper + Deceleration + Offset) && Deceleration > 0 && Offset >= 0 && Upper - Lower > 2 * Margin;

    /// <summary>The maximum speed at a position, in the direction of a velocity.</summary>
    public double Speed(double position, double velocity) =>
        Math.Max(0, Math.Sqrt(2 * Deceleration * Math.Max(0, Distance(position, velocity))) - Offset);

    /// <summary>Whether a speed is within <see cref="Speed"/>. It takes no root, since a control step asks.</summary>
    public bool Allows(double position, double velocity, double speed) =>
        speed <= 0 || (speed + Offset) * (speed + Offset) <= 2 * Deceleration * Distance(position, velocity);

    /// <summary>
    /// An even deceleration that keeps a joint within the limit until it rests. With w the limit where it is, the limit itself
    /// falls by d w / (w + offset) there and by less further on, and a slower joint needs that times (v / w)².
    /// </summary>
    public double Braking(double position, double velocity)
    {
        double limit = Speed(position, velocity);
        return velocity == 0 ? 0 : Deceleration * velocity * velocity / (limit * (limit + Offset));
    }

    /// <summary>
    /// The lower limit that keeps a joint within this one, if it reacts after a time and then slows by at most a deceleration.
    /// A speed v needs the distance v²/2d + v · offset/d to where the limit is zero, so offset/d is a reaction time too.
    /// </summary>
    public SpeedTaper For(double deceleration, double reaction)
    {
        deceleration = Math.Min(deceleration, Deceleration);
        var slower = new SpeedTaper(0, 0, deceleration, deceleration * (Offset / Deceleration + reaction));
        return slower with { Lower = Lower + Margin - slower.Margin, Upper = Upper - Margin + slower.Margin };
    }

    private double Distance(double position, double velocity) => velocity > 0 ? Upper - position : position - Lower;
}
