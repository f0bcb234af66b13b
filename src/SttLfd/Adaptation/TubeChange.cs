using System.Diagnostics.CodeAnalysis;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>What came of changing a tube: the new tube, or the reason why there is none.</summary>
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

    /// <summary>Doubts that did not stop the change.</summary>
    public ImmutableArray<string> Warnings { get; }

    internal static TubeChange Made(Tube tube, IEnumerable<string> warnings) => new(tube, null, warnings);

    internal static TubeChange Refused(string refusal, IEnumerable<string> warnings) => new(null, refusal, warnings);
}
