using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>What is known of a motion: values at rising times, each with its standard deviation.</summary>
internal sealed class NoisySamples
{
    private readonly List<double> _times = [], _values = [], _errors = [];

    public void Add(double time, double value, double error)
    {
        if (_times.Count == 0 || time > _times[^1])
        {
            _times.Add(time);
            _values.Add(value);
            _errors.Add(error);
        }
    }

    /// <summary>
    /// Pins a rest with knots whose spacing doubles from each end, so that the spline does not swing within it.
    /// </summary>
    public void AddRest(
        double start, double end, double firstStep, double lastStep, double value, Func<double, double> error)
    {
        double middle = (start + end) / 2;
        if (end - start < Math.Min(firstStep, lastStep))
        {
            if (end >= start)
            {
                double only = _times.Count == 0 ? start : end;
                Add(only, value, error(only));
            }

            return;
        }

        IEnumerable<double> Offsets(double step) => Enumerable.Range(0, 60)
            .Select(power => step * (Math.Pow(2, power) - 1)).TakeWhile(offset => offset <= 0.75 * (middle - start));
        foreach (double time in Offsets(firstStep).Select(offset => start + offset)
            .Concat(Offsets(lastStep).Reverse().Select(offset => end - offset)))
        {
            Add(time, value, error(time));
        }
    }

    public double[] At(ReadOnlySpan<double> times) =>
        new SmoothingSpline([.. _times], [.. _values], [.. _errors]).At(times);
}
