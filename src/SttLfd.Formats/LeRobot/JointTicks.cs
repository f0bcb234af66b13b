namespace SttLfd.Formats.LeRobot;

/// <summary>
/// What a joint's recorded states show of their unit. LeRobot's <c>motors_bus.py</c> computes each from a whole number of ticks:
/// in degrees as (ticks − middle) × 360 / 4095, and in percent as (ticks − least) × 200 / range − 100. So the states lie on a
/// grid, whose step gives the unit and the calibrated range. Both units are 0 in the middle of that range.
/// </summary>
internal sealed class JointTicks
{
    /// <summary>What LeRobot counts as one turn of a 12-bit encoder.</summary>
    public const int Turn = 4095;

    // No joint is calibrated to less than this range, about 18°.
    private const int LeastRange = 200;

    // This many different states are all on a coarser grid than their own with a chance of 1 in 2,000.
    private const int Enough = 12;

    // More states than this add nothing.
    private const int Most = 256;

    // States are stored as 32-bit floats, which are rounded by up to this fraction.
    private const double Rounding = 1.2e-7;

    private readonly HashSet<double> _states = [];

    /// <summary>The largest size of a state.</summary>
    public double Peak { get; private set; }

    public int Count => _states.Count;

    /// <summary>Whether more states are needed to tell the grid.</summary>
    public bool IsScarce => Count < Enough;

    /// <summary>Whether the states are degrees of whole ticks. The middle of a range may lie between two ticks.</summary>
    public bool FitsDegrees => Fits(step: 180.0 / Turn, from: 0);

    public void Add(IEnumerable<double> states)
    {
        foreach (double state in states.Where(double.IsFinite))
        {
            Peak = Math.Max(Peak, Math.Abs(state));
            if (Count < Most)
            {
                _states.Add(state);
            }
        }
    }

    public bool FitsPercent(int range) => Peak <= 100 && Fits(step: 200.0 / range, from: -100);

    /// <summary>The range of which the states are percent [ticks]; null if there is none, or too few states to tell.</summary>
    public int? Range()
    {
        // Every multiple of the true range fits too.
        int[] fitting = [.. Enumerable.Range(LeastRange, Turn - LeastRange + 1).Where(FitsPercent)];
        return (!IsScarce && fitting.Length > 0) || (Count > 2 && fitting.Length == 1) ? fitting[0] : null;
    }

    private bool Fits(double step, double from) =>
        _states.All(state => Math.Abs(Math.IEEERemainder(state - from, step)) <= Rounding * Math.Abs(state) + 1e-12);
}
