namespace SttLfd;

/// <summary>The progress of several jobs of like size, as one fraction that never falls. Any thread may report.</summary>
internal sealed class SharedProgress(int jobs, Action<double>? progress)
{
    private readonly double[] _fractions = new double[jobs];
    private readonly Lock _lock = new();
    private double _sum;
    private int _ended;

    public void Report(int job, double fraction)
    {
        lock (_lock)
        {
            if (fraction > _fractions[job])
            {
                _sum += fraction - _fractions[job];
                _fractions[job] = fraction;
                _ended += fraction >= 1 ? 1 : 0;
                progress?.Invoke(_ended == jobs ? 1 : Math.Min(_sum / jobs, 1));
            }
        }
    }
}
