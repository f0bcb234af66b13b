using SttLfd.Control;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

/// <summary>Carries how a controller's gains were chosen into tuning it again.</summary>
internal static class Retuning
{
    /// <summary>Tunes a controller again, in the way that it was tuned, except where the options say otherwise.</summary>
    /// <param name="earlier">The controller.</param>
    /// <param name="wishes">Those of <see cref="Tuner.WishesOf"/>, with the user's changes.</param>
    /// <param name="mustSuitHardware">Whether gains set by hand are dropped if they are too stiff for a real arm.</param>
    /// <param name="tune">Tunes its tube for the robot.</param>
    public static TuneResult Tune(
        ControllerSpec earlier, TuneOptions wishes, bool mustSuitHardware, Func<TuneOptions, TuneResult> tune)
    {
        wishes = wishes with { Gentle = wishes.Gentle || earlier.Choice?.Gentle == true };

        // Gains of unknown origin are kept, unless those that track best are asked for.
        TuneResult tuned = tune(wishes with { Earlier = wishes.Certify == false && earlier.Choice is null ? null : earlier });
        if (tuned.Spec.Hardware || !mustSuitHardware)
        {
            return tuned;
        }

        tuned = tune(wishes with { Earlier = null });
        string dropped =
            $"With its manual gains the controller is too stiff for {Param.Hardware}, so they are dropped.";
        return new TuneResult(tuned.Spec, [dropped, .. tuned.Warnings]) { Proof = tuned.Proof };
    }

    /// <summary>The wishes with those added that they leave open, and the bandwidths from which tuning starts.</summary>
    /// <param name="options">The wishes, which may name an earlier controller.</param>
    /// <param name="robot">The robot now.</param>
    /// <param name="survey">What it meets along the tube.</param>
    /// <param name="warnings">Receives a warning for what cannot be kept.</param>
    public static (TuneOptions Options, BandwidthScaling Start) Carry(
        TuneOptions options, Robot robot, TubeExtremes survey, List<string> warnings)
    {
        BandwidthScaling none = BandwidthScaling.None(robot.Axes);
        if (options.Earlier?.InJoints is not { } earlier)
        {
            return (options, none);
        }

        (GainChoice choice, bool scaled) = earlier.Choice is { } stored ? (stored, false) : Inferred(earlier);
        if (earlier.Robot.Axes != robot.Axes || (earlier.Robot.Command == CommandKind.Effort) != TakesEffort(robot))
        {
            if (scaled || choice is not { ByHand.IsEmpty: true, VelocityBandwidths: [], PositionBandwidths: [] })
            {
                warnings.Add("The controller's own gains do not fit this robot or command, so all are chosen anew.");
            }

            return (options, none);
        }

        options = WithChoice(options, choice, earlier.Gains, warnings);
        if (!scaled || options.Gentle)
        {
            return (options, none);
        }

        warnings.Add("The file does not say how its gains were chosen, so their damping and stiffness are kept, as far as " +
            $"tuning allows them. To choose them anew, give {Param.Gentle} or {Param.NoCertify}.");
        BandwidthScaling kept = Ratio(earlier.Gains, new GainDesign(robot, survey, options), robot, survey);
        return (options, kept with
        {
            Velocity = [.. kept.Velocity.Select(factor => Math.Min(factor, 1))],
            Position = [.. kept.Position.Select(factor => Math.Min(factor, BandwidthScaling.MostPosition))],
            Bias = Math.Min(kept.Bias, 1),
        });
    }

    /// <summary>Whether the gains for a rigid arm were asked for. They differ only for an arm that takes efforts.</summary>
    public static bool IsRigid(ControllerSpec spec) =>
        spec.Choice?.Rigid ?? (!spec.Hardware && TakesEffort(spec.Robot) && !spec.Robot.IsBase);

    private static bool TakesEffort(Robot robot) => robot.Command == CommandKind.Effort;

    private static TuneOptions WithChoice(TuneOptions options, GainChoice choice, Gains earlier, List<string> warnings)
    {
        // Another law has other gains, but is moved within the same limits.
        AxisGain[] kept = [.. choice.ByHand.Where(gain =>
            options.Law == earlier.Law || gain == AxisGain.Effort || AxisGain.OfMotion.Contains(gain))];
        if (kept.Length < choice.ByHand.Length)
        {
            warnings.Add("Gains that were set by hand for the other law are chosen anew: " +
                $"{string.Join(", ", choice.ByHand.Except(kept).Select(gain => gain.Name))}.");
        }

        Func<Gains, Gains> given = options.Adjust ?? (gains => gains);
        return options with
        {
            Certify = options.Certify ?? choice.Certify,
            Psi = options.Psi ?? choice.Psi,
            VelocityBandwidths = options.VelocityBandwidths.IsEmpty ? choice.VelocityBandwidths : options.VelocityBandwidths,
            PositionBandwidths = options.PositionBandwidths.IsEmpty ? choice.PositionBandwidths : options.PositionBandwidths,
            Adjust = usual => given(kept.Aggregate(usual, (gains, gain) => gain.With(gains, gain.Of(earlier)))),
        };
    }

    /// <summary>What the gains themselves show, and whether their bandwidths are other than the usual ones.</summary>
    private static (GainChoice Choice, bool Scaled) Inferred(ControllerSpec spec)
    {
        Gains gains = spec.Gains;
        var survey = new TubeExtremes(spec.Tube, spec.Robot, spec.Payload);
        var design = new GainDesign(spec.Robot, survey, Tuner.WishesOf(spec) with { Psi = gains.Psi });
        BandwidthScaling scaling = Ratio(gains, design, spec.Robot, survey);
        Gains remade = design.Make(scaling);
        bool Differs(AxisGain gain) => gain.Of(gains).Zip(gain.Of(remade), Factor).Any(factor => factor != 1);
        bool weaker = gains.Effort.Zip(remade.Effort, Factor).Any(factor => factor < 1);

        // By default, only a search for a proof chooses the linear Ψ.
        bool line = gains.Psi == PsiShape.Line;
        var choice = new GainChoice(
            IsRigid(spec), Gentle: false, scaling.IsNone ? null : line, line ? PsiShape.Line : null, [], [],
            [.. weaker ? [AxisGain.Effort] : (AxisGain[])[], .. AxisGain.OfMotion.Where(Differs)]);
        return (choice, !scaling.IsNone);
    }

    /// <summary>The scaling with which a design has the damping, the stiffness and the bias rate of some gains.</summary>
    private static BandwidthScaling Ratio(Gains gains, GainDesign design, Robot robot, TubeExtremes survey)
    {
        Gains usual = design.Make(BandwidthScaling.None(survey.Axes));
        ImmutableArray<double> Factors(Func<Gains, int, double> figure) =>
            [.. Enumerable.Range(0, survey.Axes).Select(axis => Factor(figure(gains, axis), figure(usual, axis)))];
        var scaling = new BandwidthScaling(
            Factors((of, axis) => TakesEffort(robot) ? Stiffness.Damping(of, axis) : 1),
            Factors((of, axis) => Stiffness.Bandwidth(of, axis, survey.LeastHalfWidth[axis])));
        double biasRate = design.Make(scaling).BiasRate.Max();
        return scaling with { Bias = biasRate > 0 ? Factor(gains.BiasRate.Max(), biasRate) : 1 };
    }

    private static double Factor(double value, double usual) =>
        value == usual || Math.Abs(value / usual - 1) < 1e-6 ? 1 : value / usual;
}
