namespace SttLfd.Control;

/// <summary>
/// The state of a robot at one instant, in the order of its joints. The spans are borrowed: copy what you want to keep.
/// </summary>
/// <param name="position">[rad or m].</param>
/// <param name="velocity">[rad/s or m/s].</param>
public readonly ref struct Measurement(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
{
    /// <summary>Time since the run began [s]. The loop sets it, so a plant need not.</summary>
    public double Time { get; init; }

    /// <summary>For each axis [rad or m].</summary>
    public ReadOnlySpan<double> Position { get; } = position;

    /// <summary>For each axis [rad/s or m/s].</summary>
    public ReadOnlySpan<double> Velocity { get; } = velocity;

    /// <summary>
    /// The force [N], and perhaps the torque [N·m], that the tool exerts on its surroundings, in the tube's frame; or empty.
    /// </summary>
    public ReadOnlySpan<double> Wrench { get; init; }

    /// <summary>The moving obstacles as they are now, for a <see cref="Controller"/> to avoid; or empty.</summary>
    public ReadOnlySpan<MovingObstacle> Obstacles { get; init; }
}
