using System.Diagnostics.CodeAnalysis;
using System.Text;

namespace SttLfd.Control;

/// <summary>
/// The control laws. With centre c, half-width h and tube error ε = (x − c)/h, each asks for a velocity v_r and then for an
/// effort τ from p = Ψ((v − v_r)/ρ(t)).
/// </summary>
public enum ControlLaw
{
    /// <summary>
    /// As <see cref="Feedforward"/>, but τ = b (1 − p²) − τ̄ p within ±τ̄, where ḃ = ω_b (τ − b) learns the slow unknown load.
    /// </summary>
    Adaptive,

    /// <summary>v_r = ċ + clamp(ε) ḣ − κ Ψ(γε), and τ = −τ̄ p.</summary>
    Feedforward,

    /// <summary>The paper's: v_r = −v̄ Ψ(ε), and τ = −τ̄ p.</summary>
    Published,
}

/// <summary>The shape of Ψ between the walls. Each is odd, rises, and is exactly ±1 at ±1.</summary>
public enum PsiShape
{
    /// <summary>The paper's tanh(5s), divided by tanh(5).</summary>
    Tanh,

    /// <summary>The line s.</summary>
    Line,
}

/// <summary>
/// Everything that a running controller knows besides its tube. Each array takes one value, or one for each axis.
/// </summary>
public sealed record Gains
{
    /// <summary>The fraction of the speed limit that tuning takes for <see cref="SpeedCap"/>.</summary>
    internal const double CapFraction = 0.95;

    internal Gains()
    {
    }

    /// <summary>The control law.</summary>
    public ControlLaw Law { get; init; }

    /// <summary>The shape of Ψ between the walls.</summary>
    public PsiShape Psi { get; init; }

    /// <summary>
    /// Whether Ψ falls to zero beyond the walls, where it otherwise saturates. An axis that is two half-widths from the centre,
    /// or two funnel widths from its reference velocity, then gets no effort at all, and forgets the load that it had learned.
    /// </summary>
    public bool Zeroing { get; init; }

    /// <summary>The effort on the funnel's wall, τ̄, which is never exceeded [N·m, N or m/s²].</summary>
    public ImmutableArray<double> Effort { get; init => field = value.OrEmpty(); } = [];

    /// <summary>
    /// The maximum speed asked for to return to the centre: the paper's v̄, and κ in the other laws [rad/s or m/s].
    /// </summary>
    public ImmutableArray<double> ReturnSpeed { get; init => field = value.OrEmpty(); } = [];

    /// <summary>γ: the return speed is reached at 1/γ half-widths. The published law has 1.</summary>
    public ImmutableArray<double> Sharpness { get; init => field = value.OrEmpty(); } = [1];

    /// <summary>
    /// h₀: where the tube's half-width is less, the robot is pulled back as if it were this, so that its stiffness rises no
    /// further [rad or m]. The published law has 0.
    /// </summary>
    public ImmutableArray<double> FirmWidth { get; init => field = value.OrEmpty(); } = [0];

    /// <summary>The funnel's width at first, p_v, in ρ(t) = (p_v − q_v) exp(−μ_v t) + q_v [rad/s or m/s].</summary>
    public ImmutableArray<double> FunnelStart { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The funnel's width in the end, q_v [rad/s or m/s].</summary>
    public ImmutableArray<double> FunnelEnd { get; init => field = value.OrEmpty(); } = [];

    /// <summary>How fast the funnel narrows, μ_v [1/s].</summary>
    public ImmutableArray<double> FunnelDecay { get; init => field = value.OrEmpty(); } = [1];

    /// <summary>How fast the adaptive law learns the load, ω_b [1/s]. The other laws have 0.</summary>
    public ImmutableArray<double> BiasRate { get; init => field = value.OrEmpty(); } = [0];

    /// <summary>Whether the learned load fades with p² only while it works against the feedback, and else stays whole.</summary>
    public bool OneSidedFade { get; init; }

    /// <summary>
    /// For a tube of the tool: whether the joints follow their planned path as it is, which a proof needs. Otherwise the tool's
    /// measured error corrects it, and the spare joints are softer.
    /// </summary>
    public bool FollowsPlan { get; init; }

    /// <summary>
    /// The most by which effort departs from the learned load, so that a rate-limited drive can follow; may be infinite.
    /// </summary>
    public ImmutableArray<double> EffortSwing { get; init => field = value.OrEmpty(); } = [double.PositiveInfinity];

    /// <summary>The maximum reference velocity, |v_r| [rad/s or m/s]; may be infinite.</summary>
    public ImmutableArray<double> SpeedCap { get; init => field = value.OrEmpty(); } = [double.PositiveInfinity];

    /// <summary>The corner of a first-order filter on the measured velocity [Hz]; infinite for none.</summary>
    public double VelocityFilter { get; init; } = double.PositiveInfinity;

    /// <summary>The maximum speed of a lead-in [rad/s or m/s].</summary>
    public ImmutableArray<double> ApproachSpeed { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The maximum acceleration of a lead-in, and of a clock that goes on after waiting [rad/s² or m/s²].</summary>
    public ImmutableArray<double> ApproachAcceleration { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The deceleration of a controlled stop [rad/s² or m/s²].</summary>
    public ImmutableArray<double> BrakeAcceleration { get; init => field = value.OrEmpty(); } = [];

    /// <summary>
    /// The deceleration of a hard stop, and the most by which a servo's commanded velocity changes [rad/s² or m/s²].
    /// </summary>
    public ImmutableArray<double> ServoAcceleration { get; init => field = value.OrEmpty(); } = [];

    /// <summary>The fraction of a new measurement in the filtered velocity.</summary>
    internal double FilterFraction(double period) => FunnelLaw.Learning(Math.Tau * VelocityFilter, period);

    /// <summary>γ as it acts on the tube error at a half-width.</summary>
    internal double SharpnessAt(int axis, double halfWidth) =>
        halfWidth < FirmWidth[axis] ? Sharpness[axis] * halfWidth / FirmWidth[axis] : Sharpness[axis];

    /// <summary>These gains checked, with one value for each axis.</summary>
    internal Gains Validated(int axes)
    {
        ImmutableArray<double> Positive(ImmutableArray<double> values, string what) =>
            Require.PerAxis(values, axes, what, Require.Positive);
        Gains gains = this with
        {
            Effort = Positive(Effort, $"The effort gain ({Param.WallEffort})"),
            ReturnSpeed = Positive(ReturnSpeed, $"The return speed ({Param.ReturnSpeed})"),
            Sharpness = Positive(Sharpness, $"The sharpness ({Param.Sharpness})"),
            FirmWidth = Require.PerAxis(FirmWidth, axes, "The firm width", Require.NotNegative),
            FunnelStart = Positive(FunnelStart, $"The funnel's initial width ({Param.FunnelStart})"),
            FunnelEnd = Positive(FunnelEnd, $"The funnel's final width ({Param.FunnelEnd})"),
            FunnelDecay = Positive(FunnelDecay, $"The funnel's decay ({Param.FunnelDecay})"),
            BiasRate = Require.PerAxis(BiasRate, axes, $"The bias rate ({Param.BiasRate})", Require.NotNegative),
            EffortSwing = Require.PerAxis(EffortSwing, axes, $"The effort swing ({Param.EffortSwing})", Require.Limit),
            SpeedCap = Require.PerAxis(SpeedCap, axes, $"The speed cap ({Param.SpeedCap})", Require.Limit),
            VelocityFilter = Require.Limit(VelocityFilter, $"The velocity filter ({Param.VelocityFilter})"),
            ApproachSpeed = Positive(ApproachSpeed, $"The lead-in's speed ({Param.ApproachSpeed})"),
            ApproachAcceleration = Positive(ApproachAcceleration, $"The lead-in's acceleration ({Param.ApproachAcceleration})"),
            BrakeAcceleration = Positive(BrakeAcceleration, $"The braking deceleration ({Param.BrakeAcceleration})"),
            ServoAcceleration = Positive(ServoAcceleration, $"The servo's acceleration ({Param.ServoAcceleration})"),
        };

        // Bounds far beyond any robot keep every product and quotient in a step finite.
        string? fault = null;
        if (!Enum.IsDefined(Law) || !Enum.IsDefined(Psi))
        {
            fault = "The law or the shape of Ψ is unknown.";
        }
        else if (gains.Effort.Concat(gains.ReturnSpeed).Concat(gains.Sharpness).Concat(gains.FunnelStart).Concat(gains.FunnelEnd)
            .Any(gain => gain is < 1e-100 or > 1e100))
        {
            fault = "A gain is too large or too small to compute with.";
        }
        else if (gains.FunnelStart.Zip(gains.FunnelEnd).Any(funnel => funnel.First < funnel.Second))
        {
            fault = $"The funnel must not widen: {Param.FunnelStart} is below {Param.FunnelEnd}.";
        }
        else if (Law != ControlLaw.Adaptive && gains.BiasRate.Any(rate => rate != 0))
        {
            fault = $"Only the adaptive law has a bias rate ({Param.BiasRate}).";
        }
        else if (Law == ControlLaw.Published && gains.Sharpness.Any(sharpness => sharpness != 1))
        {
            fault = $"The published law has no sharpness ({Param.Sharpness}).";
        }
        else if (Law == ControlLaw.Published && gains.FirmWidth.Max() > 0)
        {
            fault = "The published law has no firm width.";
        }

        return fault is null ? gains : throw new InputException(fault);
    }

    [SuppressMessage("Style", "IDE0051", Justification = Records.CalledByToString)]
    private bool PrintMembers(StringBuilder builder) => Records.PrintMembers(this, builder);
}
