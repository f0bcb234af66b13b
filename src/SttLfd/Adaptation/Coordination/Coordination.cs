using System.Diagnostics.CodeAnalysis;
using System.Text;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>What is known of the robots to be coordinated. Everything has a default.</summary>
public sealed record CoordinateOptions
{
    /// <summary>What messages call each tube; empty for "tube 1", "tube 2" and so on.</summary>
    public ImmutableArray<string> Names { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The names of the axes in which distance is measured; empty for all that are not angles.</summary>
    public ImmutableArray<string> AxisNames { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The robot that runs every tube, whose limits must hold; null to stay near each tube's own pace.</summary>
    public Robot? Robot { get; init; }

    /// <summary>
    /// For each tube, where the base of its arm stands: x, y, z and perhaps qx, qy, qz, qw, all in one frame. Each tube is then
    /// in its own arm's terms, and distance is measured between the arms' links. Empty to measure it between the tubes.
    /// </summary>
    public ImmutableArray<ImmutableArray<double>> Bases { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The payload and disturbance that the robot must withstand, and its controller.</summary>
    public TuneOptions Tuning { get; init => field = Require.NotNull(value); } = new();

    [SuppressMessage("Style", "IDE0051", Justification = Records.CalledByToString)]
    private bool PrintMembers(StringBuilder builder) => Records.PrintMembers(this, builder);
}

/// <summary>Tubes that stay apart when they are started together, or the reason why there are none.</summary>
public sealed class Coordination
{
    internal Coordination()
    {
    }

    /// <summary>Whether a schedule was found.</summary>
    public bool Succeeded => Refusal is null;

    /// <summary>
    /// The tubes in the order given, each with its old path and widths on a new clock; empty if there is no schedule.
    /// </summary>
    public ImmutableArray<Tube> Tubes { get; internal init; } = [];

    /// <summary>A proved lower bound on the distance between any two tubes, or arms, at any instant [m].</summary>
    public double LeastGap { get; internal init; } = double.NaN;

    /// <summary>Why there is no schedule, and what would help.</summary>
    public string? Refusal { get; internal init; }

    /// <summary>The indices of the two tubes that could not be kept apart, if that is the reason.</summary>
    public (int First, int Second)? Pair { get; internal init; }

    /// <summary>Warnings that did not stop the work.</summary>
    public ImmutableArray<string> Warnings { get; internal init; } = [];

    /// <summary>For each tube, its axes in which distance was measured.</summary>
    internal int[][] Axes { get; init; } = [];

    /// <summary>The finished tubes as the proof saw them, which give the distance between two at any time.</summary>
    internal TubeCells[] Cells { get; init; } = [];
}
