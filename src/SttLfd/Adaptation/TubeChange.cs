using System.Diagnostics.CodeAnalysis;
using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>What the trials of a check showed of a steered tube.</summary>
/// <param name="Spec">The controller that was tried. Its scene holds all that the robot had to miss.</param>
/// <param name="Least">The least clearance of a moving link; null if nothing in the scene counts.</param>
internal sealed record ClearanceTrial(ControllerSpec Spec, Clearance? Least);

/// <summary>The result of changing a tube: the new tube, or the reason why there is none.</summary>
public sealed class TubeChange
{
    private TubeChange(Tube? tube, string? refusal, IEnumerable<string> warnings)
    {
        Tube = tube;
        Refusal = refusal;
        Warnings = [.. warnings.Distinct()];
    }

    /// <summary>Whether the change could be made.</summary>
    [MemberNotNullWhen(true, nameof(Tube))]
    [MemberNotNullWhen(false, nameof(Refusal))]
    public bool Succeeded => Tube is not null;

    /// <summary>The changed tube, with its axes in the order of the old one.</summary>
    public Tube? Tube { get; }

    /// <summary>Why the change cannot be made, and what would help.</summary>
    public string? Refusal { get; }

    /// <summary>Warnings that did not stop the change.</summary>
    public ImmutableArray<string> Warnings { get; }

    /// <summary>How near the whole robot came in the trials of the changed tube; null if it had nothing to miss.</summary>
    internal ClearanceTrial? Tried { get; private init; }

    internal TubeChange With(ClearanceTrial trial) => new(Tube, Refusal, Warnings) { Tried = trial };

    /// <summary>The same, with the warnings of an earlier step.</summary>
    internal TubeChange After(IEnumerable<string> warnings) => new(Tube, Refusal, [.. warnings, .. Warnings]) { Tried = Tried };

    internal static TubeChange Made(Tube tube, IEnumerable<string> warnings) => new(tube, null, warnings);

    internal static TubeChange Refused(string refusal, IEnumerable<string> warnings) => new(null, refusal, warnings);
}
