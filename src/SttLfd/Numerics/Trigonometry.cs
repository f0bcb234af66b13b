using System.Numerics;
using System.Runtime.CompilerServices;

namespace SttLfd.Numerics;

/// <summary>Sines and cosines for the kinematics, which need both of every joint's angle in every step.</summary>
internal static class Trigonometry
{
    // π/2 in three parts. The first two have 33 bits, so their products with a count of quarter turns are exact.
    private const double High = 1.5707963267341256, Middle = 6.077100506303966e-11, Low = 2.0222662487959506e-21;
    private const double LargestAngle = 1e5;

    // Adding this rounds to a whole number, which then stands in the sum's lowest bits.
    private const double Rounder = 1.5 * (1L << 52);

    /// <summary>As <see cref="Vector.SinCos(Vector{double})"/> to rounding, but with one reduction for both.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SinCos(Vector<double> angle, out Vector<double> sin, out Vector<double> cos)
    {
        if (!Vector.LessThanAll(Vector.Abs(angle), new Vector<double>(LargestAngle)))
        {
            (sin, cos) = OfLarge(angle);
            return;
        }

        Vector<double> shifted = Fma(angle, new(2 / Math.PI), new(Rounder)), quarters = shifted - new Vector<double>(Rounder);
        Vector<double> x = Fma(quarters, new(-Low), Fma(quarters, new(-Middle), Fma(quarters, new(-High), angle)));

        // Taylor's series, two terms at a time, within π/4.
        Vector<double> z = x * x, zz = z * z;
        Vector<double> odd = Fma(z, new(1.0 / 355687428096000), new(-1.0 / 1307674368000));
        odd = Fma(zz, odd, Fma(z, new(1.0 / 6227020800), new(-1.0 / 39916800)));
        odd = Fma(zz, odd, Fma(z, new(1.0 / 362880), new(-1.0 / 5040)));
        odd = Fma(zz, odd, Fma(z, new(1.0 / 120), new(-1.0 / 6)));
        odd = Fma(x * z, odd, x);
        Vector<double> even = Fma(z, new(1.0 / 20922789888000), new(-1.0 / 87178291200));
        even = Fma(zz, even, Fma(z, new(1.0 / 479001600), new(-1.0 / 3628800)));
        even = Fma(zz, even, Fma(z, new(1.0 / 40320), new(-1.0 / 720)));
        even = Fma(zz, even, Fma(z, new(1.0 / 24), new(-1.0 / 2)));
        even = Fma(z, even, Vector<double>.One);

        // Each quarter turn takes (sin, cos) to (cos, −sin).
        Vector<long> count = Vector.AsVectorInt64(shifted), keeps = Vector.Equals(count & Vector<long>.One, Vector<long>.Zero);
        sin = Vector.ConditionalSelect(keeps, odd, even) ^ SignAfter(count);
        cos = Vector.ConditionalSelect(keeps, even, odd) ^ SignAfter(count + Vector<long>.One);
    }

    /// <summary>The sign bit in the second half of each turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> SignAfter(Vector<long> quarters) => Vector.AsVectorDouble(quarters >>> 1 << 63);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static (Vector<double> Sin, Vector<double> Cos) OfLarge(Vector<double> angle) => Vector.SinCos(angle);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Fma(Vector<double> a, Vector<double> b, Vector<double> c) =>
        Vector.MultiplyAddEstimate(a, b, c);
}
