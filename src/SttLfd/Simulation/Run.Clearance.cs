using SttLfd.Robots;

namespace SttLfd.Simulation;

public sealed partial class Run
{
    private SweptClearance? _swept;

    /// <summary>The robot's least distance from its scene, between the steps too; null with no scene.</summary>
    public Clearance? Clearance => Swept.Least;

    /// <summary>Its first contact with its scene or with itself; null if there is none, or its shapes are not known.</summary>
    public Clearance? Hit => Swept.Hit;

    /// <summary>The motion in the steps that are held.</summary>
    internal JointMotion Motion() => new SampledMotion(
        Steps - FirstStep, Robot.Period, step => Position(FirstStep + step), step => Velocity(FirstStep + step),
        step => TubeTime(FirstStep + step));

    /// <summary>A robot that stands in for the controller's own, and has no scene, is in the controller's.</summary>
    private SweptClearance Swept =>
        _swept ??= CollisionPairs.IfKnown(Robot with { Scene = Robot.Scene ?? Spec?.Scene }) is { } pairs
        ? ClearanceSweep.Of(pairs, Motion()) : SweptClearance.None;
}
