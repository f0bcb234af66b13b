using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>Keeps, for each axis, the comparison that had least to spare.</summary>
internal sealed class WorstMargins(Tube tube)
{
    private readonly (double Needed, double Allowed, double Time)[] _least =
        [.. Enumerable.Repeat((0.0, 1.0, double.NaN), tube.Axes)];

    /// <summary>A NaN counts as the worst there can be.</summary>
    public void Add(int axis, double needed, double allowed, double time)
    {
        needed = double.IsNaN(needed) ? double.PositiveInfinity : needed;
        ref (double Needed, double Allowed, double Time) least = ref _least[axis];
        if (double.IsNaN(least.Time) || Load(needed, allowed) > Load(least.Needed, least.Allowed))
        {
            least = (needed, allowed, time);
        }
    }

    public void Add(WorstMargins other)
    {
        for (int axis = 0; axis < _least.Length; axis++)
        {
            if (!double.IsNaN(other._least[axis].Time))
            {
                Add(axis, other._least[axis].Needed, other._least[axis].Allowed, other._least[axis].Time);
            }
        }
    }

    public double[] Needed => [.. _least.Select(least => least.Needed)];

    /// <summary>Whether anything was compared with a limit that is known.</summary>
    public bool Applies => Array.Exists(_least, least => !double.IsNaN(least.Time) && double.IsFinite(least.Allowed));

    public bool Holds => Array.TrueForAll(_least, least => least.Needed <= least.Allowed);

    public Condition As(string name, string title) => new(name, title, [.. _least.Select((least, axis) =>
        new Margin(tube.Space[axis].Name, least.Needed, least.Allowed, double.IsNaN(least.Time) ? 0 : least.Time))]);

    // Against a limit that is not known, the largest need is still the one to show.
    private static double Load(double needed, double allowed) => needed / Math.Clamp(allowed, 1e-100, 1e100);
}
