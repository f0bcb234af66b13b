using System.Diagnostics;

namespace SttLfd.Workflows;

/// <summary>Shows progress only for work that takes a noticeable time.</summary>
internal sealed class WhenSlow(IProgress<double> shown) : IProgress<double>
{
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    public void Report(double value)
    {
        if (_clock.Elapsed.TotalSeconds > 2)
        {
            shown.Report(value);
        }
    }
}
