using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>A tuned controller, and the warnings of its tuning.</summary>
public sealed class TuneResult
{
    internal TuneResult(ControllerSpec spec, IEnumerable<string> warnings)
    {
        Spec = spec;
        Warnings = [.. warnings];
    }

    /// <summary>The controller.</summary>
    public ControllerSpec Spec { get; }

    /// <summary>A sentence for each possible problem, with its remedy.</summary>
    public ImmutableArray<string> Warnings { get; }

    /// <summary>
    /// The proved bound on the tool's distance from the taught path, in a run from the tube's centre [m]. Null if no proof was
    /// asked for or found, and for a robot with no tool.
    /// </summary>
    public double? ToolError => Proof?.ToolError;

    /// <summary>The proof, if one was asked for and found.</summary>
    internal Certificate? Proof { get; init; }
}

/// <summary>Chooses a controller's gains from the tube, the robot's limits and timing, and a rough inertia.</summary>
public static class Tuner
{
    /// <summary>Tunes a controller. A task that looks too hard still gets one, with warnings.</summary>
    /// <param name="tube">What the robot is to stay in.</param>
    /// <param name="robot">Its limits and timing.</param>
    /// <param name="options">What it must withstand, and any preferences.</param>
    /// <param name="progress">
    /// Told a rough fraction of a search for certified or gentle gains, 0 to 1, which can take seconds.
    /// </param>
    /// <param name="cancellation">Ends the work with an exception.</param>
    /// <exception cref="InputException">
    /// The tube's axes do not match the robot or are out of reach, its frame or tool point is in doubt, or a figure is
    /// impossible.
    /// </exception>
    public static TuneResult Tune(
        Tube tube, Robot robot, TuneOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(tube);
        ArgumentNullException.ThrowIfNull(robot);
        cancellation.ThrowIfCancellationRequested();
        options ??= new TuneOptions();
        tube = RunLayout.Of(tube, options);
        options = options with { Cycles = null, WaitAt = [], WaitTimeout = null };
        if (options.Earlier is { } earlier && options.Terms.PayloadChanges == earlier.Terms.PayloadChanges)
        {
            options = options with { Terms = options.Terms.Retimed(earlier.Tube, tube) };
        }

        if (tube.Force is not null || !double.IsPositiveInfinity(options.ForceLimit))
        {
            return TuneWithForce(tube, robot, options, progress, cancellation);
        }

        robot = robot.WithOwnLimits();
        if (ToolTuner.Applies(tube, robot))
        {
            return ToolTuner.Tune(tube, robot, options, progress, cancellation);
        }

        List<string> warnings = [];
        tube = tube.InOrderOf(robot, warnings);
        if (robot.Chain is { } chain && !options.Lenient)
        {
            NonJointAxes.RequireValuesOf(tube, chain, warnings);
        }

        var survey = new TubeExtremes(tube, robot, options.Payload);
        (options, BandwidthScaling start) = Retuning.Carry(options, robot, survey, warnings);
        var design = new GainDesign(robot, survey, options);
        Gains usual = design.Make(start), gains = options.Adjust?.Invoke(usual) ?? usual;
        if (options.Psi is null && IsShapedByHand(usual, gains))
        {
            options = options with { Firm = false };
            usual = new GainDesign(robot, survey, options).Make(start);
            gains = options.Adjust!(usual);
        }

        var spec = new ControllerSpec(tube, robot, gains, options.Payload, options.Disturbance)
        {
            Terms = options.Terms,
            WaitWhenHeld = options.WaitWhenHeld,
            Choice = !start.IsNone ? null : new(
                !options.Hardware, options.Gentle, options.Certify, gains.Psi == usual.Psi ? options.Psi : gains.Psi,
                options.VelocityBandwidths, options.PositionBandwidths, AxisGain.Set(usual, gains)),
        };
        RefuseIdleGains(spec, usual, options);
        var search = new GainSearch(spec, start, survey, options, progress, cancellation);
        bool certify = options.Certify ?? (spec.Disturbance.Max() > 0 || spec.Terms.AsksForProof);
        ProvedGains? proved = certify ? search.Certified() : null;
        ControllerSpec? gentle = options.Gentle && proved is null ? search.Gentlest() : null;
        warnings.AddRange(TuningWarnings.OfSearch(spec, options.Gentle, certify, proved, gentle));
        spec = proved?.Spec ?? gentle ?? spec;
        progress?.Report(1);
        string? tooStiff = design.BeyondHardware(spec.Gains);
        spec = spec with { Hardware = options.Hardware && tooStiff is null };
        if (tooStiff is not null)
        {
            warnings.Add($"With the gains set by hand, {tooStiff} is above what suits a real arm, which will be refused this " +
                $"controller unless forced. Lower it, leave it to tuning, or say that the arm is rigid with {Param.Rigid}.");
        }

        RotorInertia.Require(spec, options, cancellation);
        warnings.AddRange(options.Quiet ? [] : TuningWarnings.For(spec, survey, design.Lag));
        return new TuneResult(spec, warnings) { Proof = proved?.Proof };
    }

    /// <summary>The options that tune a controller again, without a search for gentle or certified gains.</summary>
    internal static TuneOptions WishesOf(ControllerSpec spec) => new()
    {
        Law = spec.Gains.Law,
        Payload = spec.Payload,
        Disturbance = spec.Disturbance,
        Terms = spec.Terms,
        ForceLimit = spec.ForceLimit,
        Hardware = !Retuning.IsRigid(spec),
        Earlier = spec,
        Lenient = true,
        WaitWhenHeld = spec.WaitWhenHeld,
        VelocityFilter = spec.Gains.VelocityFilter,
        Certify = false,
        Adjust = spec.Gains.Zeroing ? gains => gains with { Zeroing = true } : null,
    };

    /// <summary>The gains are the usual ones of the motion alone, since no proof covers a force.</summary>
    private static TuneResult TuneWithForce(
        Tube tube, Robot robot, TuneOptions options, IProgress<double>? progress, CancellationToken cancellation)
    {
        TuneResult Tuned(Tube timed, TuneOptions wishes, IProgress<double>? told)
        {
            Terms terms = wishes.Terms.Retimed(tube, timed);
            TuneOptions ofMotion = wishes with { ForceLimit = double.PositiveInfinity, HasForce = true, Terms = terms };
            TuneResult motion = Tune(timed.WithOrigin(timed.Origin with { Force = null }), robot, ofMotion, told, cancellation);
            ControllerSpec spec = motion.Spec.WithForce(tube.Force, options.ForceLimit);
            _ = ContactGuard.PlanOf(spec);
            return new TuneResult(spec, motion.Warnings);
        }

        TuneOptions plain = options with { Certify = false, Gentle = false };
        if (options.Lenient || GuardedApproach.Of(tube, Tuned(tube, plain, null).Spec) is not var (slowed, warning))
        {
            return Tuned(tube, options, progress);
        }

        TuneResult result = Tuned(slowed, options, progress);
        return new TuneResult(result.Spec, [warning, .. result.Warnings]);
    }

    /// <summary>Gains that are set by hand are meant for the plain law, with the paper's Ψ unless another is named.</summary>
    private static bool IsShapedByHand(Gains usual, Gains adjusted) => adjusted.Zeroing || adjusted.Psi != usual.Psi
        || AxisGain.Set(usual, adjusted).Any(gain => gain == AxisGain.Effort || AxisGain.OfShape.Contains(gain));

    /// <summary>A servo is its own second stage, so a gain of that stage would be set and never act.</summary>
    private static void RefuseIdleGains(ControllerSpec spec, Gains usual, TuneOptions options)
    {
        bool Changed(Func<Gains, ImmutableArray<double>> gain) => !gain(spec.Gains).SequenceEqual(gain(usual));
        string? idle = null;
        if (spec.Robot.Command == CommandKind.Effort)
        {
            idle = null;
        }
        else if (!options.VelocityBandwidths.IsEmpty)
        {
            idle = Param.VelocityBandwidth;
        }
        else if (Changed(gains => gains.FunnelEnd))
        {
            idle = Param.FunnelEnd;
        }
        else if (Changed(gains => gains.FunnelStart))
        {
            idle = Param.FunnelStart;
        }
        else if (Changed(gains => gains.FunnelDecay))
        {
            idle = Param.FunnelDecay;
        }
        else if (Changed(gains => gains.BiasRate))
        {
            idle = Param.BiasRate;
        }
        else if (Changed(gains => gains.EffortSwing))
        {
            idle = Param.EffortSwing;
        }

        if (idle is not null)
        {
            throw new InputException($"{idle} acts only on a robot that takes efforts, and this one has a servo. Leave it out.");
        }
    }
}
