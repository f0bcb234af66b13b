using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SttLfd.Numerics;

/// <summary>A rotation, as a unit quaternion.</summary>
internal readonly record struct Rotation(double W, double X, double Y, double Z)
{
    public static Rotation Identity => new(1, 0, 0, 0);

    internal Rotation Inverse
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(W, -X, -Y, -Z);
    }

    public double Norm => Math.Sqrt(Dot(this));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rotation operator *(Rotation a, Rotation b) => new(
        a.W * b.W - a.X * b.X - a.Y * b.Y - a.Z * b.Z,
        a.W * b.X + a.X * b.W + a.Y * b.Z - a.Z * b.Y,
        a.W * b.Y - a.X * b.Z + a.Y * b.W + a.Z * b.X,
        a.W * b.Z + a.X * b.Y - a.Y * b.X + a.Z * b.W);

    public static Rotation operator -(Rotation a) => new(-a.W, -a.X, -a.Y, -a.Z);

    public double Dot(Rotation b) => W * b.W + X * b.X + Y * b.Y + Z * b.Z;

    public Rotation Normalized()
    {
        double norm = Norm;
        return new(W / norm, X / norm, Y / norm, Z / norm);
    }

    /// <summary>The rotation about a vector by its length.</summary>
    public static Rotation Exp(Vec3 vector)
    {
        (double cos, double k) = HalfAngle(vector.Dot(vector));
        return new(cos, k * vector.X, k * vector.Y, k * vector.Z);
    }

    /// <summary>cos(θ/2) and sin(θ/2)/θ, for θ². Up to 2 rad their series are exact to rounding, and need no root.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double Cos, double SinPerAngle) HalfAngle(double square)
    {
        if (!(square <= 4))
        {
            double angle = Math.Sqrt(square);
            return (Math.Cos(angle / 2), Math.Sin(angle / 2) / angle);
        }

        double x = square / 4, xx = x * x;
        double cos = 1 - x * (1.0 / 2) + xx * (1.0 / 24 - x * (1.0 / 720) + xx * (1.0 / 40320 - x * (1.0 / 3628800)
            + xx * (1.0 / 479001600 - x * (1.0 / 87178291200) + xx * (1.0 / 20922789888000 - x * (1.0 / 6402373705728000)))));
        double sinc = 1 - x * (1.0 / 6) + xx * (1.0 / 120 - x * (1.0 / 5040) + xx * (1.0 / 362880 - x * (1.0 / 39916800)
            + xx * (1.0 / 6227020800 - x * (1.0 / 1307674368000) + xx * (1.0 / 355687428096000))));
        return (cos, sinc / 2);
    }

    /// <summary>
    /// The inverse of <see cref="Exp"/>, the short way round: at most π long, whatever the quaternion's sign and length.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 Log()
    {
        var axis = new Vec3(X, Y, Z);
        double square = axis.Dot(axis);
        if (square < 1e-3 * W * W)
        {
            // The arctangent's series, which is exact to rounding for so small a turn.
            double inverse = 1 / W, x = square * inverse * inverse;
            return 2 * inverse * (1 - x * (1.0 / 3 - x * (1.0 / 5 - x * (1.0 / 7 - x * (1.0 / 9))))) * axis;
        }

        if (square < 0.4 * W * W)
        {
            double inverse = 1 / W;
            return 2 * inverse * AtanPerTangent(square * inverse * inverse) * axis;
        }

        double sine = Math.Sqrt(square), k = sine == 0 ? 0 : 2 * Math.Atan(sine / Math.Abs(W)) / sine;
        return (W < 0 ? -k : k) * axis;
    }

    /// <summary>Of the rotation vectors for the two ways round, the one that is nearer to a guess.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vec3 LogNear(Vec3 guess)
    {
        Vec3 shortWay = Log();
        if (shortWay.Dot(shortWay) <= 1)
        {
            return shortWay;
        }

        Vec3 longWay = (1 - Math.Tau / shortWay.Length) * shortWay;
        return (longWay - guess).Length < (shortWay - guess).Length ? longWay : shortWay;
    }

    public Mat3 ToMatrix() => new(
        new(1 - 2 * (Y * Y + Z * Z), 2 * (X * Y + W * Z), 2 * (X * Z - W * Y)),
        new(2 * (X * Y - W * Z), 1 - 2 * (X * X + Z * Z), 2 * (Y * Z + W * X)),
        new(2 * (X * Z + W * Y), 2 * (Y * Z - W * X), 1 - 2 * (X * X + Y * Y)));

    public static Rotation FromMatrix(in Mat3 m) => MultipleOf(m).Normalized();

    /// <summary>A matrix's quaternion, but not of unit length. That will do for a logarithm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Rotation MultipleOf(in Mat3 m)
    {
        // Each candidate is the quaternion times one of its own components; the largest component loses least precision.
        double trace = m.X.X + m.Y.Y + m.Z.Z;
        Rotation scaled;
        if (trace > 0)
        {
            scaled = new(1 + trace, m.Y.Z - m.Z.Y, m.Z.X - m.X.Z, m.X.Y - m.Y.X);
        }
        else if (m.X.X >= m.Y.Y && m.X.X >= m.Z.Z)
        {
            scaled = new(m.Y.Z - m.Z.Y, 1 + 2 * m.X.X - trace, m.X.Y + m.Y.X, m.Z.X + m.X.Z);
        }
        else if (m.Y.Y >= m.Z.Z)
        {
            scaled = new(m.Z.X - m.X.Z, m.X.Y + m.Y.X, 1 + 2 * m.Y.Y - trace, m.Y.Z + m.Z.Y);
        }
        else
        {
            scaled = new(m.X.Y - m.Y.X, m.Z.X + m.X.Z, m.Y.Z + m.Z.Y, 1 + 2 * m.Z.Z - trace);
        }

        return scaled;
    }

    /// <summary>
    /// atan(t)/t for x = t², by Gauss's continued fraction 1/(1 + x/(3 + 4x/(5 + …))) cut off at degree 8 over 8. Up to x = 0.4
    /// that is exact to rounding. The numerator and the denominator lie side by side.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double AtanPerTangent(double x)
    {
        Vector128<double> square = Vector128.Create(x * x);
        Vector128<double> even = Vector128.Create(7516192768.0, 83770862175.0);
        Vector128<double> odd = Vector128.Create(1066206631329.0, 4244390350200.0);
        even = Vector128.MultiplyAddEstimate(even, square, Vector128.Create(24532970608125.0, 62392538147940.0));
        odd = Vector128.MultiplyAddEstimate(odd, square, Vector128.Create(213083473748145.0, 410008107829320.0));
        even = Vector128.MultiplyAddEstimate(even, square, Vector128.Create(902034349283925.0, 1423639263296250.0));
        odd = Vector128.MultiplyAddEstimate(odd, square, Vector128.Create(2060561455478955.0, 2795509826109000.0));
        even = Vector128.MultiplyAddEstimate(even, square, Vector128.Create(2593703250753615.0, 3118068652198500.0));
        odd = Vector128.MultiplyAddEstimate(odd, square, Vector128.Create(1692229135471875.0, 1841145299393400.0));
        even = Vector128.MultiplyAddEstimate(even, square, Vector128.Create(446748491764575.0, 446748491764575.0));
        Vector128<double> fraction = Vector128.MultiplyAddEstimate(odd, Vector128.Create(x), even);
        return fraction[0] / fraction[1];
    }
}
