using SttLfd.Control;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

/// <summary>Factors on the bandwidths that <see cref="GainDesign"/> would choose.</summary>
/// <param name="Velocity">On each axis's ω_v.</param>
/// <param name="Position">On each axis's ω_x.</param>
/// <param name="Bias">On ω_b.</param>
internal sealed record BandwidthScaling(ImmutableArray<double> Velocity, ImmutableArray<double> Position, double Bias = 1)
{
    /// <summary>A proof may ask for a position loop that is so much quicker than the usual one.</summary>
    public const double MostPosition = 1.5;

    /// <summary>Whether the law is one spring and one damper, however wide the tube and up to the whole declared load.</summary>
    public bool Uniform { get; init; }

    public bool IsNone => Bias == 1 && !Uniform && Velocity.Concat(Position).All(factor => factor == 1);

    public static BandwidthScaling None(int axes) => new([.. Enumerable.Repeat(1.0, axes)], [.. Enumerable.Repeat(1.0, axes)]);
}

/// <summary>
/// The gains that follow from bandwidths, limits and a rough inertia. <c>docs/control.md</c> gives each rule's reason.
/// </summary>
/// <param name="robot">A validated robot.</param>
/// <param name="survey">What it meets along the tube.</param>
/// <param name="options">The law, and the bandwidths if they are not to be chosen.</param>
internal sealed class GainDesign(Robot robot, TubeExtremes survey, TuneOptions options)
{
    private const double RigidBandwidth = 150, HardwareBandwidth = 40, MostPositionBandwidth = 30, HardwareBiasRate = 10;

    // Firm gains keep their full stiffness until the tube is this many times as wide as at its narrowest.
    private const double FirmUpTo = 2;

    // Uniform gains keep it up to this half-width, which no lead-in's corridor passes [rad or m].
    private const double UniformUpTo = 10;

    // Their spring stays straight up to this many times the effort that the motion takes.
    private const double UniformRoom = 2;

    private readonly Franka? _franka = robot.Chain?.Franka;

    /// <summary>From a change of state until the command answers it, on average [s].</summary>
    public double Lag => robot.LoopLag
        + 1 / (Math.Tau * Require.Limit(options.VelocityFilter, $"The velocity filter ({Param.VelocityFilter})"));

    private bool SoftensArm => options.Hardware && !robot.IsBase;

    public Gains Make(BandwidthScaling scaling)
    {
        // A real arm's gains are capped, so they must give all that they can: see "Firm gains" in docs/control.md.
        bool firm = SoftensArm && robot.Command == CommandKind.Effort && scaling.IsNone
            && options is { Firm: true, Gentle: false, Psi: null, Law: not ControlLaw.Published };
        double FirmWidth(int axis) => firm ? FirmUpTo * survey.LeastHalfWidth[axis] : 0;
        Gains gains = WithMotionLimits(new Gains
        {
            Law = options.Law,
            Psi = options.Psi ?? (firm ? PsiShape.Line : PsiShape.Tanh),
            Effort = Each(axis => SoftensArm && _franka is not null && robot.GravityCompensation
                ? Math.Min(robot.EffortLimit[axis], _franka.EffortCap(axis) + Carried(scaling, axis))
                : robot.EffortLimit[axis]),
            FirmWidth = Each(axis => scaling.Uniform ? UniformUpTo + survey.MostHalfWidth[axis] : FirmWidth(axis)),
            OneSidedFade = firm && options.Law == ControlLaw.Adaptive,
            VelocityFilter = options.VelocityFilter,
        }).Within(robot);
        return robot.Command == CommandKind.Effort
            ? WithLeadInThatHolds(ForEffort(gains, scaling).Validated(survey.Axes), scaling)
            : ForServo(gains, scaling).Validated(survey.Axes);
    }

    /// <summary>What in these gains is stiffer than a real arm is given; null if nothing is, or if none was asked for.</summary>
    public string? BeyondHardware(Gains gains)
    {
        if (!SoftensArm || robot.Command != CommandKind.Effort)
        {
            return null;
        }

        Gains stiffest = WithStageOne(gains, gains.ReturnSpeed, Each(_ => MostPositionBandwidth));
        double Bandwidth(Gains of, int axis) => Stiffness.Bandwidth(of, axis, survey.LeastHalfWidth[axis]);
        bool Exceeds(Func<int, double> figure, Func<int, double> most) =>
            Enumerable.Range(0, survey.Axes).Any(axis => figure(axis) > most(axis) * (1 + 1e-9));
        if (Exceeds(axis => Stiffness.Damping(gains, axis), MostDamping))
        {
            return "the damping";
        }

        if (Exceeds(axis => Bandwidth(gains, axis), axis => Bandwidth(stiffest, axis)))
        {
            return "the position bandwidth";
        }

        return Exceeds(axis => gains.BiasRate[axis], _ => HardwareBiasRate) ? "the bias rate" : null;
    }

    private ImmutableArray<double> Each(Func<int, double> figure) => [.. Enumerable.Range(0, survey.Axes).Select(figure)];

    /// <summary>Uniform gains may carry the declared load on top of all that other gains may give.</summary>
    private double Carried(BandwidthScaling scaling, int axis) => scaling.Uniform ? survey.MostWeight[axis] : 0;

    /// <summary>The most that a real arm's joint is damped by.</summary>
    private double MostDamping(int axis) =>
        _franka?.Has(axis) == true ? _franka.DampingCap(axis) : survey.LeastInertia[axis] * HardwareBandwidth;

    /// <summary>A bandwidth for each axis; null if none was given.</summary>
    private ImmutableArray<double>? Given(ImmutableArray<double> bandwidths, string option) =>
        bandwidths.IsEmpty ? null : Require.PerAxis(bandwidths, survey.Axes, $"The bandwidth ({option})", Require.Positive);

    private static double PositionBandwidth(double usual, double factor, double most) =>
        Math.Min(factor * Math.Min(usual, most), most);

    /// <summary>The lead-in and the stop get a fraction of the effort that is left after the load.</summary>
    private Gains WithMotionLimits(Gains gains)
    {
        // An arm with no inertias in its description is taken to reach its speed in a tenth of a second.
        double Speed(int axis) => double.IsFinite(robot.SpeedLimit[axis]) ? robot.SpeedLimit[axis]
            : Math.Max(4 * survey.MostSpeed.Max(), 0.1);
        double Acceleration(int axis, double effort, double inertia) => Math.Min(effort / inertia, 10 * Speed(axis));
        double Spare(int axis) => Math.Max(gains.Effort[axis] - survey.MostWeight[axis], 0.15 * gains.Effort[axis]);
        return gains with
        {
            ApproachSpeed = Each(axis => Speed(axis) * (robot.IsBase ? 0.6 : 0.2)),
            ApproachAcceleration = Each(axis => Math.Min(0.3 * Spare(axis) / survey.MostCoupledInertia[axis], Speed(axis) / 2)),
            BrakeAcceleration = Each(axis => robot.Chain is null
                ? Acceleration(axis, 0.7 * Spare(axis), survey.MostCoupledInertia[axis])
                : Acceleration(axis, 0.7 * Math.Max(Spare(axis), 0.4 * gains.Effort[axis]), survey.MostInertia[axis])),
            ServoAcceleration = Each(axis => robot.Chain is null
                ? gains.Effort[axis] / survey.LeastInertia[axis]
                : Acceleration(axis, gains.Effort[axis], survey.MostInertia[axis])),
            SpeedCap = Each(axis =>
                gains.Law == ControlLaw.Published ? double.PositiveInfinity : Gains.CapFraction * robot.SpeedLimit[axis]),
        };
    }

    /// <summary>
    /// Feedback alone drives a lead-in, so it may ask for only a fraction of the effort that the law gives on the tube's wall.
    /// That binds for a narrow tube; and for gains that were softened, which have less damping too, the fraction is smaller.
    /// </summary>
    private Gains WithLeadInThatHolds(Gains gains, BandwidthScaling scaling)
    {
        double fraction = scaling.IsNone ? 0.2 : 0.1;
        double OnWall(int axis) => Stiffness.Damping(gains, axis)
            * Stiffness.Bandwidth(gains, axis, survey.LeastHalfWidth[axis]) * survey.LeastHalfWidth[axis];
        return gains with
        {
            ApproachAcceleration =
                Each(axis => Math.Min(gains.ApproachAcceleration[axis], fraction * OnWall(axis) / survey.MostInertia[axis])),
        };
    }

    private Gains ForServo(Gains gains, BandwidthScaling scaling)
    {
        double lag = Lag + robot.ServoLag + CommandShaper.Lag(robot, gains);
        ImmutableArray<double> bandwidth = Given(options.PositionBandwidths, Param.PositionBandwidth)
            ?? Each(axis => PositionBandwidth(0.4 / lag, scaling.Position[axis], MostPositionBandwidth));
        ImmutableArray<double> returnSpeed =
            Each(axis => Math.Min(robot.SpeedLimit[axis] / 4, gains.ServoAcceleration[axis] / bandwidth[axis]));

        // The servo has no funnel; these widths only keep the gains valid.
        return WithStageOne(gains, returnSpeed, bandwidth) with { FunnelStart = returnSpeed, FunnelEnd = returnSpeed };
    }

    private Gains ForEffort(Gains gains, BandwidthScaling scaling)
    {
        // Coupling makes some mode quicker than any one joint; it too must stay well within the lag.
        ImmutableArray<double>? given = Given(options.VelocityBandwidths, Param.VelocityBandwidth);
        double most = Math.Min(SoftensArm && _franka is null ? HardwareBandwidth : RigidBandwidth, 0.5 / Lag);
        double usual = given is null ? Math.Min(most, 1 / (Lag * survey.QuickestMode(survey.LeastInertia))) : most;
        ImmutableArray<double> omegaV = given ?? Each(_ => usual);
        double Fraction(int axis) => given is null ? scaling.Velocity[axis] : 1;
        ImmutableArray<double> damping = Each(axis => Fraction(axis) * Math.Min(
            survey.LeastInertia[axis] * omegaV[axis],
            SoftensArm && _franka is not null ? MostDamping(axis) : double.PositiveInfinity));
        ImmutableArray<double> omegaX = Given(options.PositionBandwidths, Param.PositionBandwidth) ?? Each(axis =>
            PositionBandwidth(0.4 * omegaV[axis], scaling.Position[axis], SoftensArm ? MostPositionBandwidth : double.MaxValue));

        // The position loop and the bias together must be slower than the slowest mode, or the bias oscillates.
        double room = scaling.Bias > 0 ? 0.7 * survey.SlowestMode(damping) : 0;
        ImmutableArray<double> omegaB = Each(axis => scaling.Bias * Math.Min(
            Fraction(axis) * Math.Min(0.1 * omegaV[axis], SoftensArm ? HardwareBiasRate : double.PositiveInfinity),
            omegaX[axis] > room ? room * omegaX[axis] / (omegaX[axis] - room) : double.PositiveInfinity));

        // An effort that swings further than the drive can follow in a few time constants arrives late, and the loop
        // limit-cycles.
        bool learns = gains.Law == ControlLaw.Adaptive, published = gains.Law == ControlLaw.Published;
        double Weight(int axis) => robot.GravityCompensation ? Carried(scaling, axis) : survey.MostWeight[axis];
        ImmutableArray<double> swing = Each(axis =>
            2.4 * robot.EffortRateLimit / Math.Max(Fraction(axis) * omegaV[axis], 2.5 * omegaX[axis])
            + (learns ? Weight(axis) : survey.MostEffort[axis]));
        ImmutableArray<double> effort = Each(axis => learns ? gains.Effort[axis] : Math.Min(gains.Effort[axis], swing[axis]));
        ImmutableArray<double> funnel = Each(axis => Psi.Slope(gains.Psi) * effort[axis] / damping[axis]);
        ImmutableArray<double> returnSpeed = Each(axis => Math.Min(
            robot.SpeedLimit[axis] / 4,
            Math.Max(
                Math.Min(2 * effort[axis], robot.EffortRateLimit / omegaX[axis]) / (survey.MostInertia[axis] * omegaX[axis]),
                scaling.Uniform ? (survey.MostEffort[axis] + options.Disturbance.Max()) * UniformRoom / damping[axis] : 0)));
        return WithStageOne(gains, returnSpeed, omegaX) with
        {
            Effort = effort,
            FunnelStart = published ? Each(axis => 1.25 * funnel[axis]) : funnel,
            FunnelEnd = funnel,
            FunnelDecay = Each(axis => omegaX[axis] / 10),
            BiasRate = learns ? omegaB : [0],
            EffortSwing = Each(axis => learns && swing[axis] < 2 * effort[axis] ? swing[axis] : double.PositiveInfinity),
        };
    }

    /// <summary>
    /// The slope of the return speed gives the bandwidth where the tube is narrowest, and less where it is wider.
    /// </summary>
    private Gains WithStageOne(Gains gains, ImmutableArray<double> returnSpeed, ImmutableArray<double> bandwidth)
    {
        double slope = Psi.Slope(gains.Psi);
        return gains.Law == ControlLaw.Published
            ? gains with
            {
                ReturnSpeed = Each(axis =>
                    Math.Max(1.2 * survey.MostWallSpeed[axis], survey.LeastHalfWidth[axis] * (2.5 * bandwidth[axis]) / slope)),
            }
            : gains with
            {
                ReturnSpeed = returnSpeed,
                Sharpness = Each(axis =>
                    Math.Max(survey.LeastHalfWidth[axis], gains.FirmWidth[axis]) * bandwidth[axis] / (slope * returnSpeed[axis])),
            };
    }
}
