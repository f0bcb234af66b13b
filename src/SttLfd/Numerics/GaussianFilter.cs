namespace SttLfd.Numerics;

/// <summary>
/// A Gaussian filter. The series is reflected through its end points, so that they and straight lines stay put.
/// </summary>
internal sealed class GaussianFilter
{
    [ThreadStatic]
    private static double[]? _padded;

    private readonly double[] _taps;

    /// <param name="samples">The filter's standard deviation.</param>
    public GaussianFilter(double samples)
    {
        int reach = (int)Math.Ceiling(3.3 * samples);
        _taps = new double[2 * reach + 1];
        double sum = 0;
        for (int tap = -reach; tap <= reach; tap++)
        {
            sum += _taps[tap + reach] = Math.Exp(-0.5 * tap * tap / (samples * samples));
        }

        for (int tap = 0; tap < _taps.Length; tap++)
        {
            _taps[tap] /= sum;
        }
    }

    /// <summary>Filters a series in place, and returns it.</summary>
    public double[] Apply(double[] values)
    {
        int reach = _taps.Length / 2, last = values.Length - 1;
        if (_padded is null || _padded.Length < values.Length + 2 * reach)
        {
            _padded = new double[2 * (values.Length + reach)];
        }

        double[] padded = _padded;
        double head = values[0];
        double tail = values[last];
        Array.Copy(values, 0, padded, reach, values.Length);
        for (int beyond = 1; beyond <= reach; beyond++)
        {
            padded[reach - beyond] = 2 * head - values[Math.Min(beyond, last)];
            padded[reach + last + beyond] = 2 * tail - values[Math.Max(last - beyond, 0)];
        }

        VectorOps.Convolve(padded, _taps, values);
        values[0] = head;
        values[last] = tail;
        return values;
    }
}
