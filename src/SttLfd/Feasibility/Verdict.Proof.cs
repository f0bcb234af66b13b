namespace SttLfd.Feasibility;

// What a certificate adds to a verdict. All of it is empty for one that is not certified.
public sealed partial class Verdict
{
    /// <summary>The parts of the run that are proved, of <c>lead-in</c>, <c>tube</c> and <c>hold</c>.</summary>
    public ImmutableArray<string> Covers => Proved is not { } proof ? []
        : [.. proof.Cells[0].From < 0 ? ["lead-in"] : (string[])[], "tube", .. proof.CoversHold ? ["hold"] : (string[])[]];

    /// <summary>
    /// The proved bound on the tool's distance from where the centre puts it, along the tube [m]. Null unless it is certified,
    /// and for a robot with no tool.
    /// </summary>
    public double? ToolError => Proved?.ToolError;

    /// <summary>The proved bound on the tool's speed in all that is covered [m/s]; null as <see cref="ToolError"/>.</summary>
    public double? ToolSpeed => Proved?.ToolSpeed;

    /// <summary>What is proved of each span of time.</summary>
    internal ImmutableArray<ProvedCell> Cells => Proved?.Cells ?? [];

    /// <summary>How far the tube itself lets the tool stray, where it is narrowest and where widest [m].</summary>
    internal (double Least, double Most)? TubeAllows => TubeAllowance.Of(Spec);

    /// <summary>What the judged run follows, with any lead-in; null where that is not known.</summary>
    internal Control.Reference? Plan { get; init; }

    internal Certificate? Proof { private get; init; }

    private Certificate? Proved => Kind == VerdictKind.Certified ? Proof : null;
}
