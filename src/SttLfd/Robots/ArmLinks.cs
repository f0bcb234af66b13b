using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>
/// What a description names beyond the chain itself. Tuning uses it to place a tube on the arm, and stores only the result.
/// </summary>
/// <param name="Base">The link that the arm's base frame belongs to.</param>
/// <param name="Tip">The link at which the chain ends.</param>
/// <param name="Fixed">Each link that no joint moves, in the base frame.</param>
/// <param name="Carried">Each link that is rigid with the tip, in the tip's frame.</param>
internal sealed record ArmLinks(
    string Base, string Tip, IReadOnlyDictionary<string, Frame> Fixed, IReadOnlyDictionary<string, Frame> Carried)
{
    /// <summary>The Franka Hand's tool point in the flange's frame, as Franka's own description has it.</summary>
    public static Frame FrankaHand { get; } = new(Mat3.FromRollPitchYaw(0, 0, -Math.PI / 4), new(0, 0, 0.1034));

    public static ArmLinks Fr3 { get; } = new(
        "fr3_link0", "fr3_link8",
        new Dictionary<string, Frame> { ["fr3_link0"] = Frame.Identity },
        new Dictionary<string, Frame>
        {
            ["fr3_link8"] = Frame.Identity,
            ["fr3_hand"] = FrankaHand with { Origin = default },
            ["fr3_hand_tcp"] = FrankaHand,
        });

    /// <summary>The link that carries the first joint, in the base frame. Its x–y plane is what the arm stands on.</summary>
    public Frame Mount { get; init; } = Frame.Identity;

    /// <summary>The links that move, but not with the tip.</summary>
    public ImmutableArray<string> Others { get; init; } = [];

    /// <summary>The joints that are described as continuous, and do not merely lack their limits.</summary>
    public ImmutableArray<string> Continuous { get; init; } = [];

    /// <summary>Whether the description is MJCF, in which an effort need have no limit.</summary>
    public bool IsMjcf { get; init; }

    /// <summary>Whether the user named the tip.</summary>
    public bool TipIsStated { get; init; }

    /// <summary>Whether fingers hang on the last link.</summary>
    public bool HasGripper { get; init; }
}
