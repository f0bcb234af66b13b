namespace SttLfd.Control;

/// <summary>One of the <see cref="Gains"/> that have a value for each axis.</summary>
/// <param name="Name">Its key in a stored file.</param>
/// <param name="Of">Reads it.</param>
/// <param name="With">Replaces it.</param>
internal sealed record AxisGain(
    string Name, Func<Gains, ImmutableArray<double>> Of, Func<Gains, ImmutableArray<double>, Gains> With)
{
    /// <summary>Those whose effect depends on the shape of Ψ.</summary>
    public static ImmutableArray<AxisGain> OfShape { get; } =
    [
        new("return_speed", gains => gains.ReturnSpeed, (gains, value) => gains with { ReturnSpeed = value }),
        new("sharpness", gains => gains.Sharpness, (gains, value) => gains with { Sharpness = value }),
        new("firm_width", gains => gains.FirmWidth, (gains, value) => gains with { FirmWidth = value }),
        new("funnel_start", gains => gains.FunnelStart, (gains, value) => gains with { FunnelStart = value }),
        new("funnel_end", gains => gains.FunnelEnd, (gains, value) => gains with { FunnelEnd = value }),
    ];

    public static AxisGain Effort { get; } =
        new("effort", gains => gains.Effort, (gains, value) => gains with { Effort = value });

    /// <summary>Those that limit how the robot is moved.</summary>
    public static ImmutableArray<AxisGain> OfMotion { get; } =
    [
        new("speed_cap", gains => gains.SpeedCap, (gains, value) => gains with { SpeedCap = value }),
        new("approach_speed", gains => gains.ApproachSpeed, (gains, value) => gains with { ApproachSpeed = value }),
        new("approach_acceleration", gains => gains.ApproachAcceleration, (gains, value) =>
            gains with { ApproachAcceleration = value }),
        new("brake_acceleration", gains => gains.BrakeAcceleration, (gains, value) => gains with { BrakeAcceleration = value }),
        new("servo_acceleration", gains => gains.ServoAcceleration, (gains, value) => gains with { ServoAcceleration = value }),
    ];

    public static ImmutableArray<AxisGain> All { get; } =
    [
        Effort,
        .. OfShape,
        new("funnel_decay", gains => gains.FunnelDecay, (gains, value) => gains with { FunnelDecay = value }),
        new("bias_rate", gains => gains.BiasRate, (gains, value) => gains with { BiasRate = value }),
        new("effort_swing", gains => gains.EffortSwing, (gains, value) => gains with { EffortSwing = value }),
        .. OfMotion,
    ];

    /// <summary>Those that an adjustment set, if only to the value that they had: each is then another array.</summary>
    public static ImmutableArray<AxisGain> Set(Gains before, Gains after) =>
        [.. All.Where(gain => gain.Of(before) != gain.Of(after))];
}
