using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Tubes;

/// <summary>Where a tube came from, and what it was recorded against. Every change of a tube keeps it.</summary>
/// <param name="History">A sentence for each thing that was done to make the tube, the first one first.</param>
/// <param name="Generated">Whether the demonstrations were generated and not recorded.</param>
/// <param name="Demonstrations">Enough of each demonstration to draw it.</param>
/// <param name="SensorNoise">The standard deviation of each axis's noise in the recordings; empty where unknown.</param>
internal sealed record TubeOrigin(
    ImmutableArray<string> History, bool Generated, ImmutableArray<DemonstrationPreview> Demonstrations,
    ImmutableArray<double> SensorNoise)
{
    public static TubeOrigin Unknown { get; } = new([], false, [], []);

    /// <summary>What learning found; null if there was nothing to report, or the file did not keep it.</summary>
    public LearningFindings? Findings { get; init; }

    /// <summary>Whether it was timed to keep clear of other robots' tubes.</summary>
    public bool Coordinated { get; init; }

    /// <summary>Whether it was shifted or narrowed to miss obstacles. It keeps nothing else of them.</summary>
    public bool AvoidsObstacles { get; init; }

    /// <summary>Whether it was steered clear of a scene, which it does not keep either.</summary>
    public bool AvoidsScene { get; init; }

    /// <summary>The force that was taught beside the motion, if any.</summary>
    public ForceTube? Force { get; init; }

    /// <summary>How the tube repeats; null if it does not.</summary>
    public Cycle? Cycle { get; init; }

    /// <summary>Where a run waits for a signal, in order.</summary>
    public ImmutableArray<WaitMark> Waits { get; init; } = [];

    /// <summary>The frames that the recordings named.</summary>
    public PoseFrames Frames { get; init; } = PoseFrames.Unstated;

    /// <summary>The units of the recordings and the arm that made them; null if they were in metres and radians.</summary>
    public RecordingFacts? Recording { get; init; }

    /// <summary>The objects that the tube follows, if any.</summary>
    public TubeObjects? Objects { get; init; }

    /// <summary>
    /// For a tube of the tool, the path of the joints by phase with which it was found clear. Tuning keeps to it where it still
    /// fits the arm and the centre.
    /// </summary>
    public Spline? JointGuide { get; init; }

    /// <summary>The same with the values of every demonstration changed, as when the tube's axes are.</summary>
    public TubeOrigin WithPreviews(Func<ImmutableArray<float>, ImmutableArray<float>> change) => this with
    {
        Demonstrations = [.. Demonstrations.Select(one => one with { Raw = change(one.Raw), Aligned = change(one.Aligned) })],
        Findings = Findings is null ? null
            : Findings with { LeftOut = [.. Findings.LeftOut.Select(one => one with { Raw = change(one.Raw) })] },
    };
}

/// <summary>A demonstration at the resolution of a plot, in the tube's axes. Arrays are <c>[point * axes + axis]</c>.</summary>
/// <param name="Name">The demonstration's name.</param>
/// <param name="Duration">Its length as recorded [s].</param>
/// <param name="Raw">Its values at even times from 0 to that length.</param>
/// <param name="Aligned">Its values after alignment, at even phases from 0 to 1.</param>
internal sealed record DemonstrationPreview(string Name, double Duration, ImmutableArray<float> Raw,
    ImmutableArray<float> Aligned);
