using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>
/// A robot's position limits, in the order of a tube's axes. They are infinite where the tube is not of its joints.
/// </summary>
internal sealed class JointRange
{
    private const int Samples = 1024;

    public JointRange(Tube tube, Robot? robot)
    {
        Lower = [.. Enumerable.Repeat(double.NegativeInfinity, tube.Axes)];
        Upper = [.. Enumerable.Repeat(double.PositiveInfinity, tube.Axes)];
        if (robot?.Chain is { } chain)
        {
            foreach ((int joint, int axis) in TubeAxes.OrderOf(tube.Space, robot).Index())
            {
                (Lower[axis], Upper[axis]) = chain.Travel(joint);
            }
        }
    }

    public double[] Lower { get; }

    public double[] Upper { get; }

    public bool Holds(int axis, double value) => value >= Lower[axis] && value <= Upper[axis];

    public string Describe(int axis) => $"{Text.Brief(Lower[axis])} to {Text.Brief(Upper[axis])}";

    /// <summary>Where a tube's centre, or with <paramref name="walls"/> its walls, first pass a limit; null if nowhere.</summary>
    public string? FirstBreach(Tube tube, bool walls = false)
    {
        bool IsBreached(int axis, double from, double to)
        {
            (double low, double high) = tube.Center.Bounds(axis, 0, from, to);
            double more = walls ? tube.Lambda[axis] * tube.Sigma.Bounds(axis, 0, from, to).High : -1e-5;
            return low - more < Lower[axis] || high + more > Upper[axis];
        }

        // The bounds over a whole axis hold those of its parts, so most axes need no closer look.
        int[] doubtful = [.. Enumerable.Range(0, tube.Axes)
            .Where(axis => (double.IsFinite(Lower[axis]) || double.IsFinite(Upper[axis])) && IsBreached(axis, 0, 1))];
        for (int sample = 0; sample < Samples; sample++)
        {
            double from = (double)sample / Samples;
            foreach (int axis in doubtful)
            {
                if (IsBreached(axis, from, (sample + 1.0) / Samples))
                {
                    return $"the range of '{tube.Space[axis].Name}' ({Describe(axis)}) at " +
                        $"{Text.Brief(tube.Timing.TimeOf(from))} s";
                }
            }
        }

        return null;
    }

    /// <summary>
    /// Pushes that keep a shifted centre within range on one axis, and its walls too if they were and there is room.
    /// </summary>
    /// <param name="tube">The tube before the shift.</param>
    /// <param name="axis">The axis.</param>
    /// <param name="direction">That axis as a direction of the bend.</param>
    /// <param name="targets">The values which the centre must take on that axis.</param>
    public IEnumerable<BendConstraint> Fences(Tube tube, int axis, double[] direction, IEnumerable<double> targets)
    {
        double[] phases = [.. Enumerable.Range(0, Samples + 1).Select(sample => (double)sample / Samples)];
        double[] values = [.. phases.Select(phase => tube.Center.At(phase, axis).Value)];
        double halfWidth = tube.Lambda[axis] * tube.Sigma.Bounds(axis, 0, 0, 1).High;
        (double Sign, double Limit)[] sides = [(1, Lower[axis]), (-1, Upper[axis])];
        foreach ((double sign, double limit) in sides.Where(side => double.IsFinite(side.Limit)))
        {
            double room = Math.Min(halfWidth, values.Concat(targets).Min(value => sign * (value - limit)) / 2);
            double[] inward = [.. direction.Select(part => sign * part)];
            for (int sample = 0; sample <= Samples && room >= 0; sample++)
            {
                yield return new BendConstraint(phases[sample], inward, room - sign * (values[sample] - limit));
            }
        }
    }
}
