using SttLfd.Numerics;

namespace SttLfd.Geometry;

/// <summary>One convex part of a robot. The parts of one link share its name.</summary>
/// <param name="Name">The name of the link, the tool or the load.</param>
/// <param name="Link">The index of the joint that carries it; <see cref="Fixed"/> if none does.</param>
/// <param name="Shape">In the frame that the description gives that joint's link, or in the base frame.</param>
internal sealed record LinkShape(string Name, int Link, Shape Shape)
{
    public const int Fixed = -1;
}

/// <summary>A link that is drawn or has mass, but has no collision shape; and the joint that carries it.</summary>
internal sealed record ShapelessLink(string Name, int Link);

/// <summary>
/// Two links that lie on each other in a pose in which an arm rests, or by which it unfolds from there. They may touch only while
/// every joint between them is near such a pose.
/// </summary>
internal sealed record RestingContact(string Outer, string Inner, ImmutableArray<double> Pose)
{
    /// <summary>How far a joint may be from the pose [rad].</summary>
    public const double Near = 0.15;

    /// <summary>Says which links may touch, and where.</summary>
    public static string Clause(IEnumerable<RestingContact> contacts) =>
        $"these links may touch within {Text.Exact(Near)} rad of the recorded poses in which they do, near the start and "
        + "the end: " + string.Join("; ", contacts.Select(contact => $"'{contact.Outer}' and '{contact.Inner}'").Distinct());
}

/// <summary>The collision shapes that an arm's description gives.</summary>
internal sealed record ArmShapes(ImmutableArray<LinkShape> Links)
{
    /// <summary>The meshes that could not be used, each with why. With any, nothing is said of clearance.</summary>
    public ImmutableArray<string> Missing { get; init; } = [];

    /// <summary>The links on joints that are neither the arm's nor its gripper's. They are taken to stand at rest.</summary>
    public ImmutableArray<string> AtRest { get; init; } = [];

    public ImmutableArray<ShapelessLink> Shapeless { get; init; } = [];

    /// <summary>The pairs of links that the description lets touch.</summary>
    public ImmutableArray<AllowedContact> Allowed { get; init; } = [];

    public ImmutableArray<RestingContact> Resting { get; init; } = [];

    /// <summary>The link that carries the first joint, in the base frame. Its x–y plane is what the arm stands on.</summary>
    public Frame Mount { get; init; } = Frame.Identity;
}
