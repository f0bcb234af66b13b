using SttLfd.Numerics;

namespace SttLfd.Control;

/// <summary>What a robot is told to do for one control period. A policy writes it, and a plant reads it.</summary>
/// <param name="values">A place for each axis.</param>
public readonly ref struct RobotCommand(Span<double> values)
{
    /// <summary>
    /// For each axis, what the robot accepts: an effort on top of its own gravity compensation, a velocity or a position.
    /// </summary>
    public Span<double> Values { get; } = values;

    /// <summary>
    /// A value for each of the tube's channels, such as a gripper's. A policy finds the taught ones here, and may change them.
    /// </summary>
    public Span<double> Channels { get; init; }

    /// <summary>For our own plants: an outside effort on each axis.</summary>
    internal ReadOnlySpan<double> Disturbance { get; init; }

    /// <summary>For our own plants: an outside force at the tool, in the base frame [N].</summary>
    internal Vec3 Push { get; init; }
}
