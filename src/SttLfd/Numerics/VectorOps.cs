using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SttLfd.Numerics;

/// <summary>
/// Vector loops over series. They are compiled optimised at first use, since learning is over before tiering would start.
/// Multiplies and adds are not fused, so that every processor rounds alike.
/// </summary>
internal static class VectorOps
{
    /// <summary>sum += scale · values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(ReadOnlySpan<double> values, double scale, Span<double> sum)
    {
        values = values[..sum.Length];
        int at = 0;
        for (; at <= sum.Length - Vector<double>.Count; at += Vector<double>.Count)
        {
            (Load(sum, at) + Load(values, at) * scale).StoreUnsafe(ref sum[at]);
        }

        for (; at < sum.Length; at++)
        {
            sum[at] += values[at] * scale;
        }
    }

    /// <summary>The largest absolute value; NaN if a value is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double MostAbsolute(ReadOnlySpan<double> values)
    {
        Vector<double> lanes = default, sums = default;
        int at = 0;
        for (; at <= values.Length - Vector<double>.Count; at += Vector<double>.Count)
        {
            Vector<double> sizes = Vector.Abs(Load(values, at));
            lanes = Vector.MaxNative(lanes, sizes);
            sums += sizes;
        }

        double most = double.IsNaN(Vector.Sum(sums)) ? double.NaN : 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            most = Math.Max(most, lanes[lane]);
        }

        for (; at < values.Length; at++)
        {
            most = Math.Max(most, Math.Abs(values[at]));
        }

        return most;
    }

    /// <summary>The sum of products over the length of <paramref name="a"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Vector256<double>> left = MemoryMarshal.Cast<double, Vector256<double>>(a);
        ReadOnlySpan<Vector256<double>> right = MemoryMarshal.Cast<double, Vector256<double>>(b[..a.Length]);
        Vector256<double> even = default, odd = default;
        int block = 0;
        for (; block + 1 < left.Length; block += 2)
        {
            even += left[block] * right[block];
            odd += left[block + 1] * right[block + 1];
        }

        double sum = Vector256.Sum(even + odd);
        for (int index = 4 * block; index < a.Length; index++)
        {
            sum += a[index] * b[index];
        }

        return sum;
    }

    /// <summary>sum += scale · (a − b)².</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddSquaredDifference(ReadOnlySpan<double> a, ReadOnlySpan<double> b, double scale, Span<double> sum)
    {
        a = a[..sum.Length];
        b = b[..sum.Length];
        int at = 0;
        for (; at <= sum.Length - Vector<double>.Count; at += Vector<double>.Count)
        {
            Vector<double> difference = Load(a, at) - Load(b, at);
            (Load(sum, at) + difference * difference * scale).StoreUnsafe(ref sum[at]);
        }

        for (; at < sum.Length; at++)
        {
            sum[at] += (a[at] - b[at]) * (a[at] - b[at]) * scale;
        }
    }

    /// <summary>Replaces each value with the square root of what it has above a floor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void RootsAbove(Span<double> values, double floor)
    {
        int at = 0;
        for (; at <= values.Length - Vector<double>.Count; at += Vector<double>.Count)
        {
            Vector.SquareRoot(Vector.MaxNative(Load(values, at) - new Vector<double>(floor), default))
                .StoreUnsafe(ref values[at]);
        }

        for (; at < values.Length; at++)
        {
            values[at] = values[at] > floor ? Math.Sqrt(values[at] - floor) : 0;
        }
    }

    /// <summary>Σ (a − b)² over the length of <paramref name="a"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double SquaredDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        b = b[..a.Length];
        Vector<double> sums = default;
        int at = 0;
        for (; at <= a.Length - Vector<double>.Count; at += Vector<double>.Count)
        {
            Vector<double> difference = Load(a, at) - Load(b, at);
            sums += difference * difference;
        }

        double sum = Vector.Sum(sums);
        for (; at < a.Length; at++)
        {
            sum += (a[at] - b[at]) * (a[at] - b[at]);
        }

        return sum;
    }

    /// <summary>
    /// The mean, the variance about it (over the count) and the extremes. The mean is NaN or infinite if a value is.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SeriesMoments Summarize(ReadOnlySpan<double> values)
    {
        // Sums are taken from the first value, so that a large offset costs no precision.
        double origin = values[0], sum = 0, squares = 0, low = 0, high = 0;
        Vector<double> origins = new(origin), sums = default, squareSums = default, lows = default, highs = default;
        int at = 0;
        for (; at <= values.Length - Vector<double>.Count; at += Vector<double>.Count)
        {
            Vector<double> value = Load(values, at) - origins;
            sums += value;
            squareSums += value * value;
            lows = Vector.MinNative(lows, value);
            highs = Vector.MaxNative(highs, value);
        }

        for (; at < values.Length; at++)
        {
            double value = values[at] - origin;
            sum = sum + value;
            squares = squares + value * value;
            low = value < low ? value : low;
            high = value > high ? value : high;
        }

        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            low = lows[lane] < low ? lows[lane] : low;
            high = highs[lane] > high ? highs[lane] : high;
        }

        double mean = (sum + Vector.Sum(sums)) / values.Length;
        double variance = (squares + Vector.Sum(squareSums)) / values.Length - mean * mean;
        return new SeriesMoments(origin + mean, variance < 0 ? 0 : variance, origin + low, origin + high);
    }

    /// <summary>
    /// The extremes and the mean square of the steps between neighbours. The last is not finite if a value is not.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Low, double High, double MeanSquare) Steps(ReadOnlySpan<double> values)
    {
        double low = values[1] - values[0], high = low, squares = 0;
        Vector<double> lows = new(low), highs = lows, squareSums = default;
        int at = 1;
        for (; at <= values.Length - Vector<double>.Count; at += Vector<double>.Count)
        {
            Vector<double> step = Load(values, at) - Load(values, at - 1);
            squareSums += step * step;
            lows = Vector.MinNative(lows, step);
            highs = Vector.MaxNative(highs, step);
        }

        for (; at < values.Length; at++)
        {
            double step = values[at] - values[at - 1];
            low = step < low ? step : low;
            high = step > high ? step : high;
            squares = squares + step * step;
        }

        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            low = lows[lane] < low ? lows[lane] : low;
            high = highs[lane] > high ? highs[lane] : high;
        }

        return (low, high, (squares + Vector.Sum(squareSums)) / (values.Length - 1));
    }

    /// <summary>result[i] = Σ taps[k] · values[i + k].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Convolve(ReadOnlySpan<double> values, ReadOnlySpan<double> taps, Span<double> result)
    {
        values = values[..(result.Length + taps.Length - 1)];
        int at = 0, lanes = Vector<double>.Count;
        for (; at <= result.Length - 2 * lanes; at += 2 * lanes)
        {
            Vector<double> first = default, second = default;
            for (int tap = 0; tap < taps.Length; tap++)
            {
                var weight = new Vector<double>(taps[tap]);
                first += Load(values, at + tap) * weight;
                second += Load(values, at + tap + lanes) * weight;
            }

            first.StoreUnsafe(ref result[at]);
            second.StoreUnsafe(ref result[at + lanes]);
        }

        for (; at < result.Length; at++)
        {
            double sum = 0;
            for (int tap = 0; tap < taps.Length; tap++)
            {
                sum += values[at + tap] * taps[tap];
            }

            result[at] = sum;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Load(ReadOnlySpan<double> values, int at) =>
        Vector.LoadUnsafe(ref MemoryMarshal.GetReference(values), (nuint)at);
}

/// <summary>The first two moments and the extremes of a series.</summary>
internal readonly record struct SeriesMoments(double Mean, double Variance, double Low, double High)
{
    public double Range => High - Low;

    /// <summary>The summary of several series together, each counting the same.</summary>
    public static SeriesMoments Pooled(double[][] series)
    {
        double[] means = new double[series.Length];
        double variance = 0, low = double.PositiveInfinity, high = double.NegativeInfinity;
        for (int index = 0; index < series.Length; index++)
        {
            SeriesMoments one = VectorOps.Summarize(series[index]);
            means[index] = one.Mean;
            low = Math.Min(low, one.Low);
            high = Math.Max(high, one.High);
            variance += one.Variance / series.Length;
        }

        SeriesMoments between = VectorOps.Summarize(means);
        return new SeriesMoments(between.Mean, variance + between.Variance, low, high);
    }
}
