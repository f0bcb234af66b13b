using System.Numerics;
using System.Runtime.CompilerServices;
using SttLfd.Numerics;

namespace SttLfd.Learning;

/// <summary>Chooses among Gaussian processes by their log evidence. One Kalman filter runs in each vector lane.</summary>
internal static class MarginalLikelihood
{
    /// <summary>Innovation variances are multiplied over this many steps for each logarithm taken.</summary>
    private const int Run = 16;

    /// <summary>Every pair of one of the variances and one of <paramref name="count"/> log-spaced lengths.</summary>
    public static Matern[] Grid(ReadOnlySpan<double> variances, double shortest, double longest, int count)
    {
        var grid = new Matern[variances.Length * count];
        for (int index = 0; index < grid.Length; index++)
        {
            grid[index] =
                new Matern(variances[index / count], shortest * Math.Pow(longest / shortest, index % count / (count - 1.0)));
        }

        return grid;
    }

    public static Matern Best(Matern[] candidates, double[] data, double[] noise)
    {
        double[] evidence = Of(candidates, data, noise);
        int best = 0;
        for (int index = 1; index < candidates.Length; index++)
        {
            best = evidence[index] > evidence[best] ? index : best;
        }

        return candidates[best];
    }

    /// <summary>ln p(data) under each candidate, for observations at even times with these noise variances.</summary>
    public static double[] Of(Matern[] candidates, double[] data, double[] noise)
    {
        int lanes = Vector<double>.Count;
        double[] evidence = new double[candidates.Length], models = new double[10 * lanes], deviances = new double[lanes];
        for (int first = 0; first < candidates.Length; first += lanes)
        {
            for (int lane = 0; lane < lanes; lane++)
            {
                Matern model = candidates[Math.Min(first + lane, candidates.Length - 1)];
                Mat3 a = model.Transition(data.Length);
                ReadOnlySpan<double> entries = [a.X.X, a.Y.X, a.Z.X, a.X.Y, a.Y.Y, a.Z.Y, a.X.Z, a.Y.Z, a.Z.Z, model.Variance];
                for (int entry = 0; entry < entries.Length; entry++)
                {
                    models[entry * lanes + lane] = entries[entry];
                }
            }

            Filter(models, data, noise, deviances);
            for (int lane = 0; lane < lanes && first + lane < candidates.Length; lane++)
            {
                evidence[first + lane] = -0.5 * (deviances[lane] + data.Length * Math.Log(2 * Math.PI));
            }
        }

        return evidence;
    }

    /// <summary>
    /// Σ (v²/S + ln S) over the innovations v and their variances S. It tracks D = P − P∞, which moves as A D Aᵀ.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Filter(double[] models, double[] data, double[] noise, double[] deviances)
    {
        ref Vector<double> model = ref Unsafe.As<double, Vector<double>>(ref models[0]);
        Vector<double> a00 = model, a01 = Unsafe.Add(ref model, 1), a02 = Unsafe.Add(ref model, 2);
        Vector<double> a10 = Unsafe.Add(ref model, 3), a11 = Unsafe.Add(ref model, 4), a12 = Unsafe.Add(ref model, 5);
        Vector<double> a20 = Unsafe.Add(ref model, 6), a21 = Unsafe.Add(ref model, 7), a22 = Unsafe.Add(ref model, 8);
        Vector<double> variance = Unsafe.Add(ref model, 9), third = variance / 3;
        Vector<double> m0 = default, m1 = default, m2 = default, squares = default;
        Vector<double> d00 = default, d01 = default, d02 = default, d11 = default, d12 = default, d22 = default;
        double[] products = new double[(data.Length + Run - 1) / Run * deviances.Length];
        for (int start = 0; start < data.Length; start += Run)
        {
            Vector<double> product = Vector<double>.One;
            for (int point = start; point < Math.Min(start + Run, data.Length); point++)
            {
                Vector<double> p0 = d00 + variance, p1 = d01, p2 = d02 - third;
                Vector<double> spread = p0 + new Vector<double>(noise[point]), precision = Vector<double>.One / spread;
                Vector<double> surprise = new Vector<double>(data[point]) - m0;
                Vector<double> k0 = p0 * precision, k1 = p1 * precision, k2 = p2 * precision;
                squares += surprise * surprise * precision;
                product *= spread;

                Vector<double> u0 = m0 + k0 * surprise, u1 = m1 + k1 * surprise, u2 = m2 + k2 * surprise;
                m0 = a00 * u0 + a01 * u1 + a02 * u2;
                m1 = a10 * u0 + a11 * u1 + a12 * u2;
                m2 = a20 * u0 + a21 * u1 + a22 * u2;

                Vector<double> e00 = d00 - k0 * p0, e01 = d01 - k0 * p1, e02 = d02 - k0 * p2;
                Vector<double> e11 = d11 - k1 * p1, e12 = d12 - k1 * p2, e22 = d22 - k2 * p2;
                Vector<double> r0 = a00 * e00 + a01 * e01 + a02 * e02;
                Vector<double> r1 = a00 * e01 + a01 * e11 + a02 * e12;
                Vector<double> r2 = a00 * e02 + a01 * e12 + a02 * e22;
                d00 = r0 * a00 + r1 * a01 + r2 * a02;
                d01 = r0 * a10 + r1 * a11 + r2 * a12;
                d02 = r0 * a20 + r1 * a21 + r2 * a22;
                Vector<double> s0 = a10 * e00 + a11 * e01 + a12 * e02;
                Vector<double> s1 = a10 * e01 + a11 * e11 + a12 * e12;
                Vector<double> s2 = a10 * e02 + a11 * e12 + a12 * e22;
                d11 = s0 * a10 + s1 * a11 + s2 * a12;
                d12 = s0 * a20 + s1 * a21 + s2 * a22;
                d22 = (a20 * e00 + a21 * e01 + a22 * e02) * a20 + (a20 * e01 + a21 * e11 + a22 * e12) * a21
                    + (a20 * e02 + a21 * e12 + a22 * e22) * a22;
            }

            product.StoreUnsafe(ref products[start / Run * deviances.Length]);
        }

        squares.StoreUnsafe(ref deviances[0]);
        for (int index = 0; index < products.Length; index++)
        {
            deviances[index % Vector<double>.Count] += Math.Log(products[index]);
        }
    }
}
