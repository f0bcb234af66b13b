using System.Runtime.CompilerServices;

namespace SttLfd.Control;

/// <summary>
/// The time that a run goes by. It is the caller's until a stop begins. From then on it only moves forward, and by at least a
/// period a step on average, so that a stop ends and stays ended even if the caller's clock freezes or starts again.
/// </summary>
internal sealed class StopClock(double period)
{
    private double _lastGiven = double.NaN, _byCaller, _bySteps;

    public void Reset() => _lastGiven = double.NaN;

    /// <summary>Takes the caller's time, and gives the run's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Advance(double given, bool stopping)
    {
        double passed = given - _lastGiven;
        _lastGiven = given;
        if (!stopping || double.IsNaN(passed))
        {
            return _byCaller = _bySteps = given;
        }

        _byCaller += Math.Clamp(passed, 0, 1e9);
        _bySteps += period;
        return Math.Max(_byCaller, _bySteps);
    }
}
