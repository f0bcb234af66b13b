using System.Runtime.CompilerServices;

namespace SttLfd.Numerics;

/// <summary>Polynomials of low degree, as coefficients of rising powers.</summary>
internal static class Polynomial
{
    /// <summary>The value and the first two derivatives at <paramref name="x"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double Value, double Slope, double Curvature) Evaluate(ReadOnlySpan<double> powers, double x)
    {
        double value = powers.IsEmpty ? 0 : powers[^1], slope = 0, half = 0;
        for (int k = powers.Length - 2; k >= 0; k--)
        {
            half = half * x + slope;
            slope = slope * x + value;
            value = value * x + powers[k];
        }

        return (value, slope, 2 * half);
    }

    /// <summary>The quintic on [0, <paramref name="span"/>] with the given value and two derivatives at each end.</summary>
    public static void Quintic(
        double span, (double Value, double Slope, double Curvature) from, (double Value, double Slope, double Curvature) to,
        Span<double> powers)
    {
        // What the Taylor parabola from the left end misses at the right, scaled to a unit span.
        double value = to.Value - from.Value - span * (from.Slope + span * from.Curvature / 2);
        double slope = (to.Slope - from.Slope - span * from.Curvature) * span;
        double curvature = (to.Curvature - from.Curvature) * span * span;
        double cube = span * span * span;
        powers[0] = from.Value;
        powers[1] = from.Slope;
        powers[2] = from.Curvature / 2;
        powers[3] = (10 * value - 4 * slope + curvature / 2) / cube;
        powers[4] = (-15 * value + 7 * slope - curvature) / (cube * span);
        powers[5] = (6 * value - 3 * slope + curvature / 2) / (cube * span * span);
    }

    /// <summary>The cubic on [0, <paramref name="span"/>] with the given value and slope at each end.</summary>
    public static void Cubic(double span, (double Value, double Slope) from, (double Value, double Slope) to, Span<double> powers)
    {
        double value = to.Value - from.Value - span * from.Slope;
        double slope = (to.Slope - from.Slope) * span;
        powers[0] = from.Value;
        powers[1] = from.Slope;
        powers[2] = (3 * value - slope) / (span * span);
        powers[3] = (slope - 2 * value) / (span * span * span);
    }

    /// <summary>
    /// Bounds that hold for the given derivative at every x in [<paramref name="from"/>, <paramref name="to"/>]:
    /// the extremes of its Bernstein coefficients there. They tighten with the square of the interval.
    /// </summary>
    public static (double Low, double High) Bounds(ReadOnlySpan<double> powers, int derivative, double from, double to)
    {
        int degree = powers.Length - 1 - derivative;
        if (degree < 0)
        {
            return (0, 0);
        }

        Span<double> c = stackalloc double[degree + 1];
        for (int k = 0; k <= degree; k++)
        {
            c[k] = powers[k + derivative];
            for (int factor = k + 1; factor <= k + derivative; factor++)
            {
                c[k] *= factor;
            }
        }

        // Move the origin to `from`, scale the interval to 1, and divide by the binomials.
        for (int pass = 0; pass < degree; pass++)
        {
            for (int k = degree - 1; k >= pass; k--)
            {
                c[k] += from * c[k + 1];
            }
        }

        double scale = 1;
        for (int k = 1; k <= degree; k++)
        {
            scale *= (to - from) * k / (degree - k + 1);
            c[k] *= scale;
        }

        // Repeated neighbour sums turn those into the Bernstein coefficients, one a pass.
        double low = c[0], high = c[0];
        for (int pass = 1; pass <= degree; pass++)
        {
            for (int k = 0; k <= degree - pass; k++)
            {
                c[k] += c[k + 1];
            }

            low = Math.Min(low, c[0]);
            high = Math.Max(high, c[0]);
        }

        return (low, high);
    }

    /// <summary>Whether the given derivative is provably above <paramref name="floor"/> on the whole interval.</summary>
    public static bool StaysAbove(
        ReadOnlySpan<double> powers, int derivative, double from, double to, double floor, int depth = 12)
    {
        (double low, double high) = Bounds(powers, derivative, from, to);
        if (low > floor || !(high > floor) || depth == 0)
        {
            return low > floor;
        }

        double middle = (from + to) / 2;
        return StaysAbove(powers, derivative, from, middle, floor, depth - 1)
            && StaysAbove(powers, derivative, middle, to, floor, depth - 1);
    }

    /// <summary>The minimum-jerk step from 0 to 1, which is C².</summary>
    public static double Ease(double u)
    {
        if (u <= 0)
        {
            return 0;
        }

        return u >= 1 ? 1 : u * u * u * (10 + u * (6 * u - 15));
    }
}
