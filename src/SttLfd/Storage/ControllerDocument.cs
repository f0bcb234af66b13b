using System.Text.Json.Serialization;
using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Storage;

/// <summary>A controller as it is stored: what a person may want to read comes first, and the long tube last.</summary>
internal sealed record ControllerDocument(
    [property: JsonPropertyName("gains")] StoredGains Gains,
    [property: JsonPropertyName("assumptions")] StoredAssumptions Assumptions,
    [property: JsonPropertyName("robot")] StoredRobot Robot,
    [property: JsonPropertyName("tube")] StoredTube Tube,
    [property: JsonPropertyName("tool_task")] StoredToolTask? ToolTask = null) : StoredHeader
{
    private const string ToolFeature = "tool_task", FrameFeature = "tube_frame", FirmFeature = "firm_gains";
    private const string LimitsFeature = "motion_limits";
    private const string ForceLimitFeature = "force_limit", PlanFeature = "follows_plan";
    private const string ShapesFeature = "shapes", SceneFeature = "scene";

    public static string[] KnownFeatures { get; } =
        [
            .. StoredTube.KnownFeatures, ToolFeature, FrameFeature, FirmFeature, LimitsFeature, ForceLimitFeature,
            ShapesFeature, SceneFeature, PlanFeature,
        ];

    public static IEnumerable<string> FeaturesOf(ControllerSpec spec) =>
        StoredTube.FeaturesOf(spec.Tube).Concat(spec.FollowsTool ? [ToolFeature] : [])
            .Concat(spec.Robot.HasMotionLimits ? [LimitsFeature] : [])
            .Concat(double.IsFinite(spec.ForceLimit) ? [ForceLimitFeature] : [])
            .Concat(spec.Robot is { Shapes: null, Hand: null, Attached.IsEmpty: true } ? [] : [ShapesFeature])
            .Concat(spec.Gains.FollowsPlan ? [PlanFeature] : [])
            .Concat(spec.Scene is null ? [] : [SceneFeature])
            .Concat(spec.Robot.TubeFrame.IsEmpty ? [] : [FrameFeature])
            .Concat(spec.Gains.OneSidedFade || spec.Gains.FirmWidth.Max() > 0 ? [FirmFeature] : []);

    public static ControllerDocument From(ControllerSpec spec) => new(
        StoredGains.From(spec.Gains),
        StoredAssumptions.From(spec),
        StoredRobot.From(spec.Robot),
        StoredTube.From(spec.Tube),
        spec.FollowsTool ? StoredToolTask.From(spec) : null);

    public ControllerSpec ToSpec()
    {
        Tube tube = Tube.ToTube();
        Robot robot = (Robot.ToRobot() with
        {
            Task = ToolTask is null
            ? default : StoredNames.Parse<TaskKind>(ToolTask.Kind, "The task")
        }).Validated();
        if (ToolTuned(tube, robot) != (ToolTask is not null))
        {
            throw new InputException("'tool_task' must be there exactly when an arm follows a tube of its tool. Tune again.");
        }

        return new(tube, robot, Gains.ToGains(), Assumptions.Payload, Assumptions.Disturbance, ToolTask?.ToPath(tube, robot))
        {
            Terms = Assumptions.ToTerms(),
            ForceLimit = Limits.Load(Assumptions.ForceLimit),
            Hardware = Assumptions.Hardware,
            Choice = Assumptions.Choice?.ToChoice(),
            WaitWhenHeld = Assumptions.WaitWhenHeld,
        };
    }

    private static bool ToolTuned(Tube tube, Robot robot) => ToolSpace.Matched(tube, robot).Task != TaskKind.Joints;
}

/// <summary>
/// What the tube holds, and the path planned for the joints. It is stored so that the arm takes the way that was checked.
/// </summary>
internal sealed record StoredToolTask(
    [property: JsonPropertyName("kind")] string Kind,
    [property: JsonPropertyName("knots")] double[] Knots,
    [property: JsonPropertyName("joints")] StoredCurve Joints,
    [property: JsonPropertyName("half_width")] StoredCurve HalfWidth)
{
    public static StoredToolTask From(ControllerSpec spec) => new(
        StoredNames.Of(spec.Robot.Task), spec.JointTube.Center.Knots.ToArray(),
        StoredCurve.From(spec.JointTube.Center), StoredCurve.From(spec.JointTube.Sigma));

    public Tube ToPath(Tube tube, Robot robot) =>
        JointPlan.Assemble(tube, robot, Joints.ToSpline(Knots, "joints"), HalfWidth.ToSpline(Knots, "half_width"));
}

internal sealed record StoredAssumptions(
    [property: JsonPropertyName("payload")] double Payload,
    [property: JsonPropertyName("disturbance")] double[] Disturbance,
    [property: JsonPropertyName("hardware")] bool Hardware,
    [property: JsonPropertyName("wait_when_held")] bool WaitWhenHeld,
    [property: JsonPropertyName("start_error")] double[]? StartError = null,
    [property: JsonPropertyName("start_speed_error")] double[]? StartSpeedError = null,
    [property: JsonPropertyName("least_inverse_inertia")] double[]? LeastInverseInertia = null,
    [property: JsonPropertyName("most_inverse_inertia")] double[]? MostInverseInertia = null,
    [property: JsonPropertyName("drift")] double[]? Drift = null,
    [property: JsonPropertyName("choice")] StoredChoice? Choice = null,
    [property: JsonPropertyName("force_limit")] double? ForceLimit = null,
    [property: JsonPropertyName("payload_center")] double[]? PayloadCenter = null,
    [property: JsonPropertyName("payload_radius")] double? PayloadRadius = null,
    [property: JsonPropertyName("payload_changes")] double[]? PayloadChanges = null,
    [property: JsonPropertyName("mass_error")] double? MassError = null,
    [property: JsonPropertyName("servo_lag_range")] double[]? ServoLagRange = null,
    [property: JsonPropertyName("tolerance")] double? Tolerance = null)
{
    public static StoredAssumptions From(ControllerSpec spec)
    {
        static double[]? Declared(ImmutableArray<double> values) => values.IsEmpty ? null : [.. values];
        Terms terms = spec.Terms;
        return new(
            spec.Payload, [.. spec.Disturbance], spec.Hardware, spec.WaitWhenHeld, Declared(terms.StartError),
            Declared(terms.StartSpeedError), Declared(terms.LeastInverseInertia), Declared(terms.MostInverseInertia),
            Declared(terms.Drift), spec.Choice is { } choice ? StoredChoice.From(choice) : null, Limits.Store(spec.ForceLimit),
            Declared(terms.PayloadCenter), terms.PayloadRadius > 0 ? terms.PayloadRadius : null, Declared(terms.PayloadChanges),
            terms.MassError > 0 ? terms.MassError : null, Declared(terms.ServoLagRange), Limits.Store(terms.Tolerance));
    }

    public Terms ToTerms() => new()
    {
        StartError = [.. StartError ?? []],
        StartSpeedError = [.. StartSpeedError ?? []],
        LeastInverseInertia = [.. LeastInverseInertia ?? []],
        MostInverseInertia = [.. MostInverseInertia ?? []],
        Drift = [.. Drift ?? []],
        PayloadCenter = [.. PayloadCenter ?? []],
        PayloadRadius = PayloadRadius ?? 0,
        PayloadChanges = [.. PayloadChanges ?? []],
        MassError = MassError ?? 0,
        ServoLagRange = [.. ServoLagRange ?? []],
        Tolerance = Limits.Load(Tolerance),
    };
}

internal sealed record StoredChoice(
    [property: JsonPropertyName("rigid")] bool Rigid,
    [property: JsonPropertyName("gentle")] bool Gentle,
    [property: JsonPropertyName("by_hand")] string[] ByHand,
    [property: JsonPropertyName("certify")] bool? Certify = null,
    [property: JsonPropertyName("psi")] string? Psi = null,
    [property: JsonPropertyName("velocity_bandwidth")] double? VelocityBandwidth = null,
    [property: JsonPropertyName("position_bandwidth")] double? PositionBandwidth = null,
    [property: JsonPropertyName("velocity_bandwidths")] double[]? VelocityBandwidths = null,
    [property: JsonPropertyName("position_bandwidths")] double[]? PositionBandwidths = null)
{
    public static StoredChoice From(GainChoice choice) => new(
        choice.Rigid, choice.Gentle, [.. choice.ByHand.Select(gain => gain.Name)], choice.Certify,
        choice.Psi is { } shape ? StoredNames.Of(shape) : null,
        ForAll(choice.VelocityBandwidths), ForAll(choice.PositionBandwidths),
        ForEach(choice.VelocityBandwidths), ForEach(choice.PositionBandwidths));

    public GainChoice ToChoice() => new(
        Rigid, Gentle, Certify, Psi is null ? null : StoredNames.Parse<PsiShape>(Psi, "The shape of Ψ"),
        Either(VelocityBandwidth, VelocityBandwidths), Either(PositionBandwidth, PositionBandwidths),
        [.. ByHand.Select(name => AxisGain.All.FirstOrDefault(gain => gain.Name == name)
            ?? throw new InputException($"'by_hand' names '{name}', which is no gain."))]);

    private static double? ForAll(ImmutableArray<double> values) => values is [var all] ? all : null;

    private static double[]? ForEach(ImmutableArray<double> values) => values.Length > 1 ? [.. values] : null;

    private static ImmutableArray<double> Either(double? all, double[]? each) => all is { } one ? [one] : [.. each ?? []];
}

internal sealed record StoredGains(
    [property: JsonPropertyName("law")] string Law,
    [property: JsonPropertyName("psi")] string Psi,
    [property: JsonPropertyName("zeroing")] bool Zeroing,
    [property: JsonPropertyName("effort")] double[] Effort,
    [property: JsonPropertyName("return_speed")] double[] ReturnSpeed,
    [property: JsonPropertyName("sharpness")] double[] Sharpness,
    [property: JsonPropertyName("funnel_start")] double[] FunnelStart,
    [property: JsonPropertyName("funnel_end")] double[] FunnelEnd,
    [property: JsonPropertyName("funnel_decay")] double[] FunnelDecay,
    [property: JsonPropertyName("bias_rate")] double[] BiasRate,
    [property: JsonPropertyName("effort_swing")] double?[] EffortSwing,
    [property: JsonPropertyName("speed_cap")] double?[] SpeedCap,
    [property: JsonPropertyName("approach_speed")] double[] ApproachSpeed,
    [property: JsonPropertyName("approach_acceleration")] double[] ApproachAcceleration,
    [property: JsonPropertyName("brake_acceleration")] double[] BrakeAcceleration,
    [property: JsonPropertyName("servo_acceleration")] double[] ServoAcceleration,
    [property: JsonPropertyName("velocity_filter")] double? VelocityFilter = null,
    [property: JsonPropertyName("firm_width")] double[]? FirmWidth = null,
    [property: JsonPropertyName("one_sided_fade")] bool? OneSidedFade = null,
    [property: JsonPropertyName("follows_plan")] bool? FollowsPlan = null)
{
    public static StoredGains From(Gains gains) => new(
        StoredNames.Of(gains.Law), StoredNames.Of(gains.Psi), gains.Zeroing, [.. gains.Effort], [.. gains.ReturnSpeed],
        [.. gains.Sharpness],
        [.. gains.FunnelStart], [.. gains.FunnelEnd], [.. gains.FunnelDecay], [.. gains.BiasRate],
        Limits.Store(gains.EffortSwing), Limits.Store(gains.SpeedCap),
        [.. gains.ApproachSpeed], [.. gains.ApproachAcceleration], [.. gains.BrakeAcceleration], [.. gains.ServoAcceleration],
        Limits.Store(gains.VelocityFilter), gains.FirmWidth.Max() > 0 ? [.. gains.FirmWidth] : null,
        gains.OneSidedFade ? true : null, gains.FollowsPlan ? true : null);

    public Gains ToGains() => new()
    {
        Law = StoredNames.Parse<ControlLaw>(Law, "The law"),
        Psi = StoredNames.Parse<PsiShape>(Psi, "The shape of Ψ"),
        Zeroing = Zeroing,
        Effort = [.. Effort],
        ReturnSpeed = [.. ReturnSpeed],
        Sharpness = [.. Sharpness],
        FirmWidth = [.. FirmWidth ?? [0]],
        OneSidedFade = OneSidedFade ?? false,
        FollowsPlan = FollowsPlan ?? false,
        FunnelStart = [.. FunnelStart],
        FunnelEnd = [.. FunnelEnd],
        FunnelDecay = [.. FunnelDecay],
        BiasRate = [.. BiasRate],
        EffortSwing = Limits.Load(EffortSwing),
        SpeedCap = Limits.Load(SpeedCap),
        VelocityFilter = Limits.Load(VelocityFilter),
        ApproachSpeed = [.. ApproachSpeed],
        ApproachAcceleration = [.. ApproachAcceleration],
        BrakeAcceleration = [.. BrakeAcceleration],
        ServoAcceleration = [.. ServoAcceleration],
    };
}
