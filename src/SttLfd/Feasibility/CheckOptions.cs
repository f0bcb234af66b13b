using System.Diagnostics.CodeAnalysis;
using System.Text;

namespace SttLfd.Feasibility;

/// <summary>How a controller is checked. What it is checked against is in its <see cref="Control.ControllerSpec"/>.</summary>
public sealed record CheckOptions
{
    /// <summary>
    /// The number of trials. The first 12 look for the worst case and are run whatever this is; the rest are seeded random ones.
    /// </summary>
    public int Trials { get; init; } = Feasibility.Trials.Fewest;

    /// <summary>The seed of the trials' noise and disturbances.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>Whether to search for the value of each remedy, which takes most of the time when the answer is no.</summary>
    public bool FindRemedies { get; init; } = true;

    /// <summary>
    /// Where the robot stands at rest [rad or m]: the whole run is judged from there, its lead-in included. Empty for a run that
    /// starts on the tube's centre.
    /// </summary>
    public ImmutableArray<double> From { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The very run that a controller was begun on. It stands in for <see cref="From"/>.</summary>
    internal Control.Reference? Plan { get; init; }

    /// <summary>Why no proof covers the real run, where the controller that is checked does not show that; else null.</summary>
    internal (string Cause, string Remedy)? Gap { get; init; }

    [SuppressMessage("Style", "IDE0051", Justification = Records.CalledByToString)]
    private bool PrintMembers(StringBuilder builder) => Records.PrintMembers(this, builder);
}
