using SttLfd.Numerics;

namespace SttLfd.Robots;

internal enum JointKind
{
    /// <summary>Turns about its axis. A continuous joint is one without position limits.</summary>
    Revolute,

    /// <summary>Slides along its axis.</summary>
    Prismatic,
}

/// <summary>A moving joint and the link that it carries. Units are SI; a limit that is not known is infinite.</summary>
/// <param name="Name">The joint's name.</param>
/// <param name="Kind">Whether it turns or slides.</param>
/// <param name="Placement">
/// The link's frame, at joint position 0, in the previous link's frame (the base's for the first).
/// </param>
/// <param name="Axis">The unit axis, in the link's frame.</param>
/// <param name="Link">The link's mass, in its own frame.</param>
internal sealed record Joint(string Name, JointKind Kind, Frame Placement, Vec3 Axis, Body Link)
{
    public double Lower { get; init; } = double.NegativeInfinity;

    public double Upper { get; init; } = double.PositiveInfinity;

    public double SpeedLimit { get; init; } = double.PositiveInfinity;

    /// <summary>How its description says that the speed limit falls toward the ends of its range; null if it does not.</summary>
    public SpeedTaper? Taper { get; init; }

    public double AccelerationLimit { get; init; } = double.PositiveInfinity;

    public double JerkLimit { get; init; } = double.PositiveInfinity;

    public double EffortLimit { get; init; } = double.PositiveInfinity;

    /// <summary>The rotor's inertia as felt at the joint.</summary>
    public double Armature { get; init; }

    /// <summary>Viscous friction: effort for each unit of speed.</summary>
    public double Damping { get; init; }

    /// <summary>Coulomb friction: the effort that it takes to move at all.</summary>
    public double Friction { get; init; }

    public void Validate()
    {
        Require.NotNegative(Link.Mass, $"The mass carried by joint '{Name}'");
        Require.NotNegative(Armature, $"The rotor inertia ({Param.Armature}) of joint '{Name}'");
        Require.NotNegative(Damping, $"The damping of joint '{Name}'");
        Require.NotNegative(Friction, $"The friction of joint '{Name}'");
        string? fault = null;
        if (!(Placement.Axes.IsFinite && Placement.Origin.IsFinite && Link.Center.IsFinite && Link.Inertia.IsFinite))
        {
            fault = "a placement or an inertia that is not finite";
        }
        else if (Link.HasNegativeInertia)
        {
            fault = "a link with a negative inertia about some axis";
        }
        else if (Link.HasAsymmetricInertia)
        {
            fault = "a link whose inertia is not symmetric";
        }
        else if (!(Math.Abs(Axis.Length - 1) < 1e-9))
        {
            fault = "an axis that is not of unit length";
        }
        else if (!(Lower <= Upper))
        {
            fault = "a lower limit above its upper one";
        }
        else if (!(SpeedLimit > 0 && EffortLimit > 0))
        {
            fault = "a speed or effort limit that is not positive";
        }
        else if (!(AccelerationLimit > 0 && JerkLimit > 0))
        {
            fault = "an acceleration or jerk limit that is not positive";
        }
        else if (Taper is { IsValid: false })
        {
            fault = "position-based velocity limits with no range, no deceleration or no room to move";
        }

        if (fault is not null)
        {
            throw new InputException($"Joint '{Name}' has {fault}.");
        }
    }
}
