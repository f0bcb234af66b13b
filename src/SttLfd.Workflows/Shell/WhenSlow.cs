using System.Diagnostics;

namespace SttLfd.Workflows;

/// <summary>Keeps quiet about work that is over in a moment.</summary>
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
