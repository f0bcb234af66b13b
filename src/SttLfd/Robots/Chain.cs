using SttLfd.Geometry;
using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>
/// The description of a serial arm: its moving joints from base to tip, and the links that they carry. Immutable.
/// </summary>
public sealed class Chain
{
    private readonly Lazy<Franka?> _franka;
    private readonly Lazy<SpeedTapers> _tapers;

    /// <param name="name">The robot's name.</param>
    /// <param name="joints">The moving joints. Fixed joints and side branches are already lumped into their links.</param>
    /// <param name="tip">The tip's frame in that of the last link.</param>
    internal Chain(string name, IEnumerable<Joint> joints, Frame tip)
    {
        Name = name;
        Joints = [.. joints];
        Tip = tip;
        _franka = new(() => Franka.In(this));
        _tapers = new(() => SpeedTapers.Of(this));
        if (Joints.IsEmpty)
        {
            throw new InputException($"The robot '{name}' has no moving joint between its base and its tip.");
        }

        if (!tip.Axes.IsFinite || !tip.Origin.IsFinite)
        {
            throw new InputException($"The tip of the robot '{name}' has a placement that is not finite.");
        }

        foreach (Joint joint in Joints)
        {
            joint.Validate();
        }
    }

    /// <summary>The robot's name.</summary>
    public string Name { get; }

    /// <summary>The names of the moving joints, from base to tip.</summary>
    public ImmutableArray<string> JointNames => [.. Joints.Select(joint => joint.Name)];

    internal ImmutableArray<Joint> Joints { get; }

    internal Frame Tip { get; }

    /// <summary>The other links of its description; null where only the chain is known.</summary>
    internal ArmLinks? Links { get; init; }

    /// <summary>The collision shapes of its description; null where it gives none.</summary>
    internal ArmShapes? Shapes { get; init; }

    internal int Count => Joints.Length;

    /// <summary>Whether any joint has a rotor inertia, which a URDF leaves out.</summary>
    internal bool HasRotors => Joints.Any(joint => joint.Armature > 0);

    /// <summary>The Franka among its joints, or null.</summary>
    internal Franka? Franka => _franka.Value;

    internal SpeedTapers Tapers => _tapers.Value;

    /// <summary>Its name and its joints.</summary>
    public override string ToString() => $"{Name} {Records.Print(JointNames)}";

    /// <summary>The positions that a joint can move to: its range, less the ends toward which it is allowed no speed.</summary>
    internal Interval Travel(int axis) => Tapers.Travel(axis, new(Joints[axis].Lower, Joints[axis].Upper));
}
