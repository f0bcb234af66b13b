using System.Numerics;
using System.Runtime.CompilerServices;
using static SttLfd.Control.Lanes;

namespace SttLfd.Control;

/// <summary>
/// The paper's bounded transformation Ψ, as it really runs. The tanh shape is Lambert's continued fraction for tanh(5s), cut off
/// at degree 9 over 8 and scaled to 1 at the wall. It is odd, rises, and is within <see cref="TanhError"/> of tanh(5s)/tanh(5).
/// </summary>
internal static class Psi
{
    public const double TanhError = 1e-5;

    // The fraction in factors, which take fewer steps one after another than its powers: Scale · s · Π(s² + Z) / Π(s² + P).
    private const double Z1 = 33.39446010175731, Z2 = 4.228204187241709, Z3 = 1.582551516721651, Z4 = 0.394784194279329;
    private const double P1 = 8.788830856804955, P2 = 2.5441784174361572, P3 = 0.8882946817479681, P4 = 0.09869604401091958;

    // A few units in the last place more than makes Ψ(1) = 1, so that the clamp gives exactly 1 however the products round.
    private const double Scale =
        (1 + P1) * (1 + P2) * (1 + P3) * (1 + P4) / ((1 + Z1) * (1 + Z2) * (1 + Z3) * (1 + Z4)) * (1 + 4e-15);

    /// <summary>Ψ′(0), which is also the largest slope.</summary>
    public static double Slope(PsiShape shape) => shape == PsiShape.Tanh ? Scale * Z1 * Z2 * Z3 * Z4 / (P1 * P2 * P3 * P4) : 1;

    /// <summary>The saturating Ψ.</summary>
    public static double Saturate(PsiShape shape, double s) => Saturate(shape, new Vector<double>(s))[0];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Saturate(PsiShape shape, Vector<double> s)
    {
        s = Within(s, Vector<double>.One);
        if (shape == PsiShape.Line)
        {
            return s;
        }

        Vector<double> top = Scale * s * Fma(s, s, new(Z1)) * Fma(s, s, new(Z2)) * (Fma(s, s, new(Z3)) * Fma(s, s, new(Z4)));
        Vector<double> bottom = Fma(s, s, new(P1)) * Fma(s, s, new(P2)) * (Fma(s, s, new(P3)) * Fma(s, s, new(P4)));
        return Within(top / bottom, Vector<double>.One);
    }

    /// <summary>What turns the saturating Ψ into the zeroing one: 1 between the walls, falling smoothly to 0 at ±2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Fade(Vector<double> s)
    {
        Vector<double> left = Vector.ClampNative(new Vector<double>(2) - Vector.Abs(s), Vector<double>.Zero, Vector<double>.One);
        return left * left * (new Vector<double>(3) - 2 * left);
    }
}
