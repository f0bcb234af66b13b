namespace SttLfd.Control;

/// <summary>How a controller's gains were chosen, so that tuning it again chooses them in the same way.</summary>
/// <param name="Rigid">Whether those for a rigid arm were asked for.</param>
/// <param name="Gentle">Whether the softest were.</param>
/// <param name="Certify">Whether gains that can be certified were asked for or declined; null for neither.</param>
/// <param name="Psi">The shape of Ψ, if it was given.</param>
/// <param name="VelocityBandwidths">ω_v, as it was given; else empty.</param>
/// <param name="PositionBandwidths">ω_x, likewise.</param>
/// <param name="ByHand">The gains that were set by hand. Their values are the controller's.</param>
internal sealed record GainChoice(
    bool Rigid, bool Gentle, bool? Certify, PsiShape? Psi, ImmutableArray<double> VelocityBandwidths,
    ImmutableArray<double> PositionBandwidths, ImmutableArray<AxisGain> ByHand);
