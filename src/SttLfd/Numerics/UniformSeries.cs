using System.Runtime.CompilerServices;

namespace SttLfd.Numerics;

/// <summary>Evenly spaced values, read between their samples. A <i>place</i> is an index with a fraction.</summary>
internal static class UniformSeries
{
    private const int Few = 32;

    /// <summary><paramref name="count"/> even values, of which the first and the last are exact.</summary>
    public static double[] Even(double first, double last, int count) => Even(first, last, new double[count]);

    public static double[] Even(double first, double last, double[] values)
    {
        double step = (last - first) / (values.Length - 1);
        for (int index = 0; index < values.Length; index++)
        {
            values[index] = first + index * step;
        }

        values[^1] = last;
        return values;
    }

    /// <summary>The values at some places, by linear interpolation.</summary>
    public static double[] At(ReadOnlySpan<double> values, ReadOnlySpan<double> places)
    {
        double[] result = new double[places.Length];
        At(values, places, result);
        return result;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void At(ReadOnlySpan<double> values, ReadOnlySpan<double> places, Span<double> result)
    {
        int last = values.Length - 2;
        result = result[..places.Length];
        for (int index = 0; index < places.Length; index++)
        {
            double place = places[index];
            int left = Math.Min(double.ConvertToIntegerNative<int>(place), last);
            double value = values[left];
            result[index] = value + (place - left) * (values[left + 1] - value);
        }
    }

    /// <summary>
    /// The places where a rising series takes some rising values, clamped to its ends: the inverse of <c>At</c>.
    /// </summary>
    public static double[] Places(ReadOnlySpan<double> rising, ReadOnlySpan<double> wanted) =>
        Places(rising, wanted, new double[wanted.Length]);

    /// <summary>The same into <paramref name="places"/>, which may be <paramref name="wanted"/> itself.</summary>
    public static double[] Places(ReadOnlySpan<double> rising, ReadOnlySpan<double> wanted, double[] places)
    {
        int left = 0, last = rising.Length - 2;
        for (int index = 0; index < wanted.Length; index++)
        {
            double value = wanted[index];
            while (left < last && rising[left + 1] < value)
            {
                left++;
            }

            double into = value - rising[left], step = rising[left + 1] - rising[left];
            double fraction = into > 0 ? into / step : 0;
            places[index] = left + (into >= step ? 1 : fraction);
        }

        return places;
    }

    /// <summary>The places at which a rising series has covered even fractions of its rise.</summary>
    public static double[] EvenPlaces(ReadOnlySpan<double> rising, int count) => EvenPlaces(rising, new double[count]);

    public static double[] EvenPlaces(ReadOnlySpan<double> rising, double[] places) =>
        Places(rising, Even(rising[0], rising[^1], places), places);

    /// <summary>The mean of several series at each index.</summary>
    public static double[] Mean(double[][] series)
    {
        double[] mean = new double[series[0].Length];
        foreach (double[] one in series)
        {
            VectorOps.AddScaled(one, 1.0 / series.Length, mean);
        }

        return mean;
    }

    /// <summary>The sample variance of several series at each index; zero for a single one.</summary>
    public static double[] Variance(double[][] series, double[] mean)
    {
        double[] variance = new double[mean.Length];
        foreach (double[] one in series)
        {
            VectorOps.AddSquaredDifference(one, mean, 1.0 / Math.Max(1, series.Length - 1), variance);
        }

        return variance;
    }

    /// <summary>The median of some values, which are left in another order.</summary>
    public static double Median(Span<double> values)
    {
        // No value after a rank is less than that of the rank.
        double lower = Ranked(values, (values.Length - 1) / 2), upper = values[values.Length / 2];
        foreach (double value in values[(values.Length / 2)..])
        {
            upper = value < upper ? value : upper;
        }

        return (lower + upper) / 2;
    }

    /// <summary>The value of this rank, from 0. The values are left with none less after it, and none greater before.</summary>
    public static double Ranked(Span<double> values, int rank)
    {
        // Hoare's selection. Values that defeat its pivots again and again are sorted instead.
        for (int round = 0; values.Length > Few; round++)
        {
            if (round == 40)
            {
                values.Sort();
                return values[rank];
            }

            int cut = Partition(values);
            values = rank < cut ? values[..cut] : values[cut..];
            rank -= rank < cut ? 0 : cut;
        }

        for (int next = 1; next < values.Length; next++)
        {
            double value = values[next];
            int hole = next;
            for (; hole > 0 && values[hole - 1] > value; hole--)
            {
                values[hole] = values[hole - 1];
            }

            values[hole] = value;
        }

        return values[rank];
    }

    /// <summary>Gives a cut, with something on each side of it, and moves the values so that none before it is larger.</summary>
    private static int Partition(Span<double> values)
    {
        double pivot = values[(values.Length - 1) / 2];
        for (int low = 0, high = values.Length - 1; ; low++, high--)
        {
            while (values[low] < pivot)
            {
                low++;
            }

            while (values[high] > pivot)
            {
                high--;
            }

            if (low >= high)
            {
                return high + 1;
            }

            (values[low], values[high]) = (values[high], values[low]);
        }
    }
}
