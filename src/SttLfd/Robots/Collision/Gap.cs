using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>How near one shape of a robot is to something else, in the frame of the scene.</summary>
/// <param name="Distance">Never above the true distance; below zero where they overlap [m].</param>
/// <param name="Shape">The index of the robot's shape.</param>
/// <param name="Other">The index of the obstacle, or of the other shape.</param>
/// <param name="OnArm">The nearest, or the deepest, point of the robot's shape.</param>
/// <param name="OnOther">That of the other.</param>
/// <param name="Normal">The unit direction in which the robot's shape gains distance.</param>
internal readonly record struct Gap(double Distance, int Shape, int Other, Vec3 OnArm, Vec3 OnOther, Vec3 Normal)
{
    /// <summary>Nothing is as near as was asked.</summary>
    public static Gap None => new(double.PositiveInfinity, -1, -1, default, default, default);

    public bool Exists => Shape >= 0;
}
