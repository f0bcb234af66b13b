using System.Numerics;
using System.Runtime.CompilerServices;
using static SttLfd.Control.Lanes;

namespace SttLfd.Control;

/// <summary>A centre, a half-width and their rates, for one block of axes. It is all that a law sees of a tube.</summary>
internal struct ReferenceLanes
{
    public Vector<double> Center, Velocity, HalfWidth, HalfWidthRate;
}

/// <summary>
/// The three laws of <see cref="ControlLaw"/> for one block of axes, with the load learned so far. They are one formula: the
/// published law is the one without feed-forward, and only the adaptive one learns. Finite input gives an effort within τ̄.
/// <see cref="PublishedLaw"/> states the paper's law in plain scalar code.
/// </summary>
internal struct FunnelLaw
{
    /// <summary>The minimum rate at which the effort is averaged, to know what the robot carries [1/s].</summary>
    public const double CarryRate = 10;

    private readonly Vector<double> _effort, _returnSpeed, _sharpness, _perFirmWidth, _speedCap, _swing, _learning, _carrying;
    private readonly Vector<double> _funnelEnd, _funnelExcess, _funnelDecay, _perFunnelEnd;
    private readonly double _narrowUntil;
    private readonly PsiShape _shape;
    private readonly bool _feedforward, _zeroing, _oneSided;

    // What one stage of a cycle hands to the next.
    private Vector<double> _tubeError, _sharpnessHere, _along, _wanted;

    // The recent effort, which is the bias where that learns quickly enough.
    private Vector<double> _carried;

    public FunnelLaw(Gains gains, double period, int block)
    {
        Vector<double> Of(ImmutableArray<double> figure) => Gather(block, figure.Length, axis => figure[axis]);
        _effort = Of(gains.Effort);
        _returnSpeed = Of(gains.ReturnSpeed);
        _sharpness = Of(gains.Sharpness);
        _speedCap = Of(gains.SpeedCap);
        _swing = Of(gains.EffortSwing);
        _perFirmWidth = Vector<double>.One / Of(gains.FirmWidth);
        _funnelEnd = Of(gains.FunnelEnd);
        _funnelDecay = Of(gains.FunnelDecay);
        _funnelExcess = Of(gains.FunnelStart) - _funnelEnd;
        _perFunnelEnd = Vector<double>.One / _funnelEnd;
        _learning = Of([.. gains.BiasRate.Select(rate => Learning(rate, period))]);
        _carrying = Vector.Max(_learning, new(Learning(CarryRate, period)));
        _shape = gains.Psi;
        _feedforward = gains.Law != ControlLaw.Published;
        _zeroing = gains.Zeroing;
        _oneSided = gains.OneSidedFade;

        // After this the funnel's excess is lost in the rounding of its last width.
        _narrowUntil = Enumerable.Range(0, gains.Effort.Length)
            .Max(axis => (Math.Log(gains.FunnelStart[axis] / gains.FunnelEnd[axis] - 1) + 38) / gains.FunnelDecay[axis]);
    }

    /// <summary>The load learned so far, b.</summary>
    public Vector<double> Bias { get; private set; }

    /// <summary>ε at the last step.</summary>
    public readonly Vector<double> TubeError => _tubeError;

    /// <summary>The fraction of τ − b that b takes up in one period.</summary>
    public static double Learning(double biasRate, double period) => 1 - Math.Exp(-biasRate * period);

    /// <summary>Takes this cycle's position, and gives the tube error ε, which is ±1 at the walls.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Measure(Vector<double> position, in ReferenceLanes reference)
    {
        Vector<double> error = _tubeError = (position - reference.Center) / reference.HalfWidth;
        _sharpnessHere = _sharpness * Vector.MinNative(reference.HalfWidth * _perFirmWidth, Vector<double>.One);
        _along = _feedforward
            ? Fma(Within(error, Vector<double>.One), reference.HalfWidthRate, reference.Velocity) : Vector<double>.Zero;
        return error;
    }

    /// <summary>Stage I, equation (5) of the paper, after <see cref="Measure"/>: the reference velocity v_r.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> AskForVelocity()
    {
        Vector<double> wanted = Within(Fma(-_returnSpeed, Psi.Saturate(_shape, _sharpnessHere * _tubeError), _along), _speedCap);
        return _wanted = _zeroing ? wanted * Psi.Fade(_tubeError) : wanted;
    }

    /// <summary>
    /// Stage II, equations (6) and (7), after <see cref="AskForVelocity"/>: the effort τ, and the funnel error, which is ±1 at
    /// the funnel's walls. It learns for one period.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Effort(double time, Vector<double> velocity, out Vector<double> funnelError)
    {
        Vector<double> velocityError = velocity - _wanted;
        funnelError = time < _narrowUntil ? velocityError / Funnel(time) : velocityError * _perFunnelEnd;
        Vector<double> push = Psi.Saturate(_shape, funnelError), bias = Bias;

        // b (1 − p²) − τ̄ p is ∓τ̄ on the walls, and has the slope τ̄ about p = 0 whatever b is. It may pass τ̄ sooner, and is
        // clamped.
        Vector<double> against = _oneSided ? Vector.MaxNative(bias * push, Vector<double>.Zero) : bias * push;
        Vector<double> effort = bias + Within(Fma(-_effort, push, -against * push), _swing);
        if (_zeroing)
        {
            // Ψ(ε) = 0 alone would leave the damping and the learned load at work; letting go means no effort.
            effort *= Psi.Fade(funnelError) * Psi.Fade(_tubeError);
        }

        effort = Within(effort, _effort);
        Bias = Fma(_learning, effort - bias, bias);
        _carried = Fma(_carrying, effort - _carried, _carried);
        return effort;
    }

    /// <summary>Takes an effort that is no longer wanted out of the load, as far as it has been learned.</summary>
    public void Unload(Vector<double> effort)
    {
        Bias = Within(Bias - effort * _learning / _carrying, _effort);
        _carried -= effort;
    }

    /// <summary>The load being carried, which is all that is commanded when the state is not known.</summary>
    public readonly Vector<double> Resting() => Within(_carried, _effort);

    public void TakeLoadFrom(in FunnelLaw other)
    {
        Bias = other.Bias;
        _carried = other._carried;
    }

    /// <summary>Forgets the load.</summary>
    public void Reset()
    {
        Bias = default;
        _carried = default;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly Vector<double> Funnel(double time) =>
        Fma(_funnelExcess, Vector.Exp(-Math.Max(time, 0) * _funnelDecay), _funnelEnd);
}
