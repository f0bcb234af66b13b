using System.Diagnostics.CodeAnalysis;
using System.Text;
using SttLfd.Control;

namespace SttLfd.Feasibility;

/// <summary>What a controller must withstand, and any preferences for its gains. Everything has a default.</summary>
public sealed record TuneOptions
{
    /// <summary>The control law.</summary>
    public ControlLaw Law { get; init; }

    /// <summary>The maximum load at the tool [kg]. The running controller is not told of it.</summary>
    public double Payload { get; init; }

    /// <summary>The maximum outside effort: one value, or one for each axis.</summary>
    public ImmutableArray<double> Disturbance { get; init => field = value.OrEmpty(); } = [0];

    /// <summary>
    /// Gains for a real arm, with flexible joints and filtered commands. False gives the stiffer ones of a rigid arm.
    /// </summary>
    public bool Hardware { get; init; } = true;

    /// <summary>The softest gains that keep the tube under the declared payload and disturbance.</summary>
    public bool Gentle { get; init; }

    /// <summary>
    /// Whether to prefer gains that can be certified to those that track best; null to do so when a disturbance or
    /// <see cref="Terms"/> are declared.
    /// </summary>
    public bool? Certify { get; init; }

    /// <summary>The start, and the bounds of a robot with no model. The controller keeps them for its check.</summary>
    public Terms Terms { get; init => field = Require.NotNull(value); } = new();

    /// <summary>Whether the tube's clock waits while the robot is held back.</summary>
    public bool WaitWhenHeld { get; init; }

    /// <summary>The run stops when the force at the tool is this much more than was taught [N]; infinite for no limit.</summary>
    public double ForceLimit { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// How often a tube that was learned as a cycle runs; 0 for until it is stopped. Null keeps a controller's count, or gives 1.
    /// </summary>
    public int? Cycles { get; init; }

    /// <summary>
    /// Times of the tube, or of each cycle, at which the run stands until <see cref="Controller.Signal"/> [s]. They replace any
    /// that the tube has; empty keeps those.
    /// </summary>
    public ImmutableArray<double> WaitAt { get; init => field = value.OrEmpty(); } = [];

    /// <summary>
    /// How long the run waits for a signal before it stops permanently [s]. Null keeps the tube's, or gives 60.
    /// </summary>
    public double? WaitTimeout { get; init; }

    /// <summary>The shape of Ψ; null lets tuning choose.</summary>
    public PsiShape? Psi { get; init; }

    /// <summary>
    /// The corner of a filter on measured velocity [Hz], for one that comes from differenced encoders; infinite for none.
    /// </summary>
    public double VelocityFilter { get; init; } = double.PositiveInfinity;

    /// <summary>The velocity loop's bandwidth, ω_v [rad/s]: one value, or one for each axis. Empty lets tuning choose.</summary>
    public ImmutableArray<double> VelocityBandwidths { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The same for the position loop where the tube is narrowest, ω_x [rad/s].</summary>
    public ImmutableArray<double> PositionBandwidths { get; init => field = value.OrEmpty(); } = [];

    /// <summary><see cref="VelocityBandwidths"/> as one value for all axes; null if it is not that.</summary>
    public double? VelocityBandwidth
    {
        get => VelocityBandwidths is [var all] ? all : null;
        init => VelocityBandwidths = value is { } all ? [all] : [];
    }

    /// <summary><see cref="PositionBandwidths"/> as one value for all axes; null if it is not that.</summary>
    public double? PositionBandwidth
    {
        get => PositionBandwidths is [var all] ? all : null;
        init => PositionBandwidths = value is { } all ? [all] : [];
    }

    /// <summary>Sets gains by hand, after tuning has chosen the rest: <c>gains => gains with { ReturnSpeed = [6] }</c>.</summary>
    public Func<Gains, Gains>? Adjust { get; init; }

    /// <summary>Whether a real arm may get firm gains.</summary>
    internal bool Firm { get; init; } = true;

    /// <summary>The controller that is being tuned again, whose choices stand where these options leave them open.</summary>
    internal ControllerSpec? Earlier { get; init; }

    /// <summary>Where the tube is a path that was planned for the joints: the tube of the tool, which a proof is about.</summary>
    internal (Tubes.Tube Tube, Robots.TaskKind Task)? Tool { get; init; }

    /// <summary>Shared by the tunings of one tool path on several clocks, which then plan the joints' path once.</summary>
    internal JointPlan.Memory? Paths { get; init; }

    /// <summary>Whether the caller reads no warnings, so that the motion need not be sampled for them.</summary>
    internal bool Quiet { get; init; }

    /// <summary>Whether a motion that the arm cannot follow still gets gains, for a caller that judges it by itself.</summary>
    internal bool Lenient { get; init; }

    /// <summary>Whether the motion is that of a controller that keeps or limits a force, which no proof covers.</summary>
    internal bool HasForce { get; init; }

    /// <summary>Whether it only matters that there is a proof, and not how tight that is.</summary>
    internal bool AnyProof { get; init; }

    [SuppressMessage("Style", "IDE0051", Justification = Records.CalledByToString)]
    private bool PrintMembers(StringBuilder builder) => Records.PrintMembers(this, builder);
}
