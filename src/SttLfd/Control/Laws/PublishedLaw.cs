using SttLfd.Robots;

namespace SttLfd.Control;

/// <summary>
/// The paper's controller, equations (5) to (7), in plain scalar code: one to read beside the paper, and to copy for a law of
/// your own. A <see cref="Controller"/> with <see cref="ControlLaw.Published"/> computes the same on vectors, and adds the
/// lead-in, the stop and everything else that a real robot needs.
/// </summary>
/// <remarks>Theorem 4.1 keeps the state in the tube if it starts there, and conditions (8) and (9) hold.</remarks>
public sealed class PublishedLaw : IPolicy
{
    // The paper's example of Ψ, under equation (9), is tanh(5s).
    private const double Steepness = 5;

    private readonly ControllerSpec _spec;
    private readonly double[] _center, _halfWidth;

    /// <summary>Takes the tube and the gains of a controller that was tuned for <see cref="ControlLaw.Published"/>.</summary>
    /// <exception cref="InputException">It has another law, or something that the paper's has not.</exception>
    public PublishedLaw(ControllerSpec spec)
    {
        ArgumentNullException.ThrowIfNull(spec);
        Gains gains = spec.Gains;
        bool isPlain = gains.Sharpness.All(sharpness => sharpness == 1) && gains.FirmWidth.All(width => width == 0)
            && gains.SpeedCap.Concat(gains.EffortSwing).Append(gains.VelocityFilter).All(double.IsPositiveInfinity);
        if (gains.Law != ControlLaw.Published || !isPlain || spec.Robot.Command != CommandKind.Effort || spec.FollowsTool)
        {
            throw new InputException(
                "The paper's law takes efforts and a tube of the robot's own axes. Tune for the published law, " +
                "and set no sharpness, speed cap, effort swing or velocity filter.");
        }

        _spec = spec;
        _center = new double[spec.Robot.Axes];
        _halfWidth = new double[spec.Robot.Axes];
    }

    /// <inheritdoc/>
    public StepStatus Step(in Measurement measurement, in RobotCommand command)
    {
        Gains gains = _spec.Gains;
        double time = measurement.Time;

        // Equation (3): the tube is μ(t) ± λσ(t).
        _spec.Tube.Evaluate(time, _center, _halfWidth);
        bool leftTube = false, leftFunnel = false;
        for (int axis = 0; axis < _center.Length; axis++)
        {
            // Stage I (§4.1). The normalised error is ε_x = (x − μ)/(λσ), and equation (5) is v_r = −Ψ(ε_x) v̄.
            double tubeError = (measurement.Position[axis] - _center[axis]) / _halfWidth[axis];
            double referenceVelocity = -Psi(tubeError) * gains.ReturnSpeed[axis];

            // Stage II (§4.2). The funnel is ρ_v = e^(−μ_v t) (p_v − q_v) + q_v.
            double decay = Math.Exp(-gains.FunnelDecay[axis] * time);
            double funnel = decay * (gains.FunnelStart[axis] - gains.FunnelEnd[axis]) + gains.FunnelEnd[axis];

            // Equation (6) asks for |v − v_r| < ρ_v. With ε_v = (v − v_r)/ρ_v, equation (7) is τ = −Ψ(ε_v) τ̄.
            double funnelError = (measurement.Velocity[axis] - referenceVelocity) / funnel;
            command.Values[axis] = -Psi(funnelError) * gains.Effort[axis];

            // Our addition to the zeroing Ψ: an axis that is far outside its tube gets no damping either.
            command.Values[axis] *= Fade(tubeError);
            leftTube |= Math.Abs(tubeError) > 1;
            leftFunnel |= Math.Abs(funnelError) >= 1;
        }

        if (leftTube)
        {
            return StepStatus.OutsideTube;
        }

        return leftFunnel ? StepStatus.OutsideFunnel : StepStatus.Ok;
    }

    /// <summary>The bounded transformation of appendix A, which is ±1 at ±1.</summary>
    private double Psi(double s)
    {
        double within = Math.Clamp(s, -1, 1);
        double saturated = _spec.Gains.Psi == PsiShape.Tanh ? Math.Tanh(Steepness * within) / Math.Tanh(Steepness) : within;
        return saturated * Fade(s);
    }

    /// <summary>1 for a saturating Ψ (A.1). A zeroing one (A.2) falls smoothly from ±1 to nothing at ±2.</summary>
    private double Fade(double s)
    {
        double left = _spec.Gains.Zeroing ? Math.Clamp(2 - Math.Abs(s), 0, 1) : 1;
        return left * left * (3 - 2 * left);
    }
}
