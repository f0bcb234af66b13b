using System.Diagnostics.CodeAnalysis;
using System.Text;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>A place that a tube's centre must pass.</summary>
/// <param name="time">When, on the tube's clock [s].</param>
/// <param name="position">Where: one value for each of the tube's axes [m or rad].</param>
public sealed class ViaPoint(double time, IReadOnlyList<double> position)
{
    /// <summary>When, on the tube's clock [s].</summary>
    public double Time { get; } = time;

    /// <summary>Where [m or rad].</summary>
    public ImmutableArray<double> Position { get; } = [.. Require.List(position)];

    /// <summary>Its place and time.</summary>
    public override string ToString() => $"{Records.Print(Position)} at {Text.Exact(Time)} s";
}

/// <summary>How a tube is to change. Positions have one value for each of the tube's axes, in its order [m or rad].</summary>
public sealed record AdaptOptions
{
    /// <summary>New places for objects that the tube follows. The other changes are made to the tube so placed.</summary>
    public ImmutableArray<ObjectPose> Objects { get; init => field = value.OrEmpty(); } = [];

    /// <summary>Two times [s]: points and obstacles change the path only between them. Empty for the whole tube.</summary>
    public ImmutableArray<double> During { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The new start; empty keeps the old one.</summary>
    public ImmutableArray<double> Start { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The new goal; empty keeps the old one.</summary>
    public ImmutableArray<double> Goal { get; init => field = value.OrEmpty(); } = [];

    /// <summary>Places to pass on the way. Their times are kept, so with any of them the clock does not change.</summary>
    public ImmutableArray<ViaPoint> Vias { get; init => field = value.OrEmpty(); } = [];

    /// <summary>
    /// What no point of the tube may touch. An obstacle is in all the tube's axes, or in those that are not angles; for x, y
    /// and a heading, only the latter.
    /// One in three axes beside a tube of another number of joints counts among the <see cref="ToolObstacles"/>.
    /// </summary>
    public ImmutableArray<Obstacle> Obstacles { get; init => field = value.OrEmpty(); } = [];

    /// <summary>
    /// What <see cref="Robot"/> may not touch, in x, y, z of its base [m]: with its tool point anywhere in the tube, and with its
    /// links, if their shapes are known, on the centre.
    /// </summary>
    public ImmutableArray<Obstacle> ToolObstacles { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The distance to keep from every obstacle, such as the radius of a base or a tool [m or rad].</summary>
    public double Clearance { get; init; }

    /// <summary>
    /// The fraction of its width, above 0 and up to 1, that the tube always keeps. Where that is too wide to pass, it shifts.
    /// </summary>
    public double KeptWidth { get; init; } = 1.0 / 3;

    /// <summary>
    /// The robot whose limits must hold, and which must miss its scene; null to stay near the tube's own pace instead.
    /// </summary>
    public Robot? Robot { get; init; }

    /// <summary>The payload and disturbance that the robot must withstand, and its controller.</summary>
    public TuneOptions Tuning { get; init => field = Require.NotNull(value); } = new();

    /// <summary>Whether the clock stays as it is even where the changed path needs a slower one.</summary>
    public bool KeepClock { get; init; }

    /// <summary>For a joined tube, the phases of its skills. Only the ways between them may change.</summary>
    internal ImmutableArray<(double From, double To)> Skills { get; init; } = [];

    [SuppressMessage("Style", "IDE0051", Justification = Records.CalledByToString)]
    private bool PrintMembers(StringBuilder builder) => Records.PrintMembers(this, builder);
}
