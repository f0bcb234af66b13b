using System.CommandLine;
using SttLfd.Control;
using SttLfd.Feasibility;

namespace SttLfd.Workflows;

/// <summary>The choice of law, and the options that set gains by hand.</summary>
internal sealed class TuningOptions
{
    private readonly Option<bool> _hardware =
        Common.Flag("--hardware", "Gains for a real arm, with flexible joints. This is the default.");
    private readonly Option<bool> _rigid = Common.Flag("--rigid", "Stiffer gains, for a rigid arm. They can shake a real one.");
    private readonly OptionGroup<TuneOptions> _wishes = new OptionGroup<TuneOptions>()
        .Choice<ControlLaw>("--law", "The control law. Default: adaptive.", (options, law) => options with { Law = law })
        .Flag("--gentle", "The softest gains that hold the declared load and disturbance.", options =>
            options with { Gentle = true })
        .Flag("--wait", "The tube's time pauses while the robot is held back.", options => options with { WaitWhenHeld = true })
        .Number("--force-limit", "N", "Stop and back off when the force at the tool exceeds the taught one by this much.",
            (options, limit) => options with { ForceLimit = limit })
        .Number("--velocity-filter", "HZ", "Low-pass the measured velocity.", (options, corner) =>
            options with { VelocityFilter = corner })
        .Choice<PsiShape>("--psi", "Manual gain: the shape of the saturation Ψ.", (options, shape) =>
            options with { Psi = shape })
        .Numbers("--velocity-bandwidth", "W", "Manual gain: the velocity loop's bandwidth, ω_v [rad/s].", (options, omega) =>
            options with { VelocityBandwidths = omega })
        .Numbers("--position-bandwidth", "W", "Manual gain: the position loop's bandwidth, ω_x [rad/s].", (options, omega) =>
            options with { PositionBandwidths = omega });

    // A last width given alone takes the first one with it, in the ratio that tuning chose.
    private readonly OptionGroup<Gains> _gains = new OptionGroup<Gains>()
        .Flag("--zeroing", "Ψ falls to zero outside the tube, so that the robot lets go.", gains => gains with { Zeroing = true })
        .Numbers("--wall-effort", "E",
            "Manual gain: the largest effort, τ̄; at most the effort limit.", (gains, value) => gains with { Effort = value })
        .Numbers("--return-speed",
            "V", "Manual gain: the speed of return to the centre, v̄ or κ.", (gains, value) => gains with { ReturnSpeed = value })
        .Numbers(
            "--sharpness", "G", "Manual gain: the slope γ of the saturation.", (gains, value) => gains with { Sharpness = value })
        .Numbers("--funnel-end", "Q", "Manual gain: the velocity funnel's final width, q_v.", (gains, value) => gains with
        {
            FunnelEnd = value,
            FunnelStart = [.. Require.PerAxis(value, gains.Effort.Length, Param.FunnelEnd, Require.Positive)
                .Select(width => gains.FunnelStart[0] / gains.FunnelEnd[0] * width)],
        })
        .Numbers("--funnel-start", "P", "Manual gain: the velocity funnel's initial width, p_v.", (gains, value) =>
            gains with { FunnelStart = value })
        .Numbers("--funnel-decay", "MU", "Manual gain: the funnel's rate of decay, μ_v.", (gains, value) =>
            gains with { FunnelDecay = value })
        .Numbers("--bias-rate", "W",
            "Manual gain: how fast a steady load is learned, ω_b [rad/s].", (gains, value) => gains with { BiasRate = value })
        .Numbers("--effort-swing", "E", "Manual gain: the largest effort beyond the learned load.", (gains, value) =>
            gains with { EffortSwing = value })
        .Numbers(
            "--speed-cap", "V", "Manual gain: the largest reference velocity.", (gains, value) => gains with { SpeedCap = value })
        .Numbers(
            "--approach-speed", "V", "Manual gain: the lead-in's speed.", (gains, value) => gains with { ApproachSpeed = value })
        .Numbers("--approach-acceleration", "A", "Manual gain: the lead-in's acceleration.", (gains, value) =>
            gains with { ApproachAcceleration = value })
        .Numbers("--brake-acceleration", "A", "Manual gain: a stop's deceleration.", (gains, value) =>
            gains with { BrakeAcceleration = value })
        .Numbers("--servo-acceleration", "A", "Manual gain: a hard stop's deceleration, and a servo's acceleration.",
            (gains, value) => gains with { ServoAcceleration = value });

    public void AddTo(Command command) => Options.ToList().ForEach(command.Add);

    public bool AsksForHardware(Call call) => call.Get(_hardware);

    public TuneOptions Apply(Call call, TuneOptions options) => _wishes.Apply(call, options) with
    {
        Hardware = call.Either(_hardware, _rigid) ?? options.Hardware,
        Adjust = _gains.Options.Any(call.Has)
            ? gains => _gains.Apply(call, options.Adjust?.Invoke(gains) ?? gains)
            : options.Adjust,
    };

    public IEnumerable<Option> Options => [_hardware, _rigid, .. _wishes.Options, .. _gains.Options];
}
