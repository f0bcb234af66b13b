using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>Lays a change over a tube's centre or width, on knots fine enough to hold it.</summary>
internal static class TubeReshaper
{
    /// <summary>The tube, marked as one that was changed to miss obstacles.</summary>
    public static Tube Avoiding(Tube tube) => tube.WithOrigin(tube.Origin with { AvoidsObstacles = true });

    /// <summary>The tube with a displacement added to each axis of its centre. It is exact at the given phases.</summary>
    public static Tube Shifted(Tube tube, Spline[] shifts, IEnumerable<double> exactAt, string history)
    {
        double[] knots = Merged(Merged(tube.Center.Knots.ToArray(), exactAt, 1e-5), shifts);
        Spline center = Mapped(tube.Center, knots, (phase, axis, at) =>
        {
            var shift = shifts[axis].At(phase);
            return (at.Value + shift.Value, at.Slope + shift.Slope, at.Curvature + shift.Curvature);
        });
        return tube.With(history, center, tube.Sigma.OnKnots(knots));
    }

    /// <summary>The tube with a fraction of the width, by phase, taken off some axes.</summary>
    public static Tube Narrowed(Tube tube, Spline cut, int[] axes, string history)
    {
        double[] knots = Merged(tube.Center.Knots.ToArray(), [cut]);
        Spline sigma = Mapped(tube.Sigma, knots, (phase, axis, at) =>
        {
            (double fraction, double slope, double curvature) = axes.Contains(axis) ? cut.At(phase) : default;
            return (
                at.Value * (1 - fraction),
                at.Slope * (1 - fraction) - at.Value * slope,
                at.Curvature * (1 - fraction) - 2 * at.Slope * slope - at.Value * curvature);
        });
        return tube.With(history, tube.Center.OnKnots(knots), sigma);
    }

    private static double[] Merged(double[] knots, Spline[] changes)
    {
        Spline finest = changes.MaxBy(change => change.Segments)!;
        return Merged(knots, finest.Knots.ToArray(), 0.1 / finest.Segments);
    }

    /// <summary>
    /// The knots and some more, but none of those too near another: a very short piece loses its curvature to rounding.
    /// </summary>
    private static double[] Merged(double[] knots, IEnumerable<double> more, double nearest)
    {
        List<double> merged = [.. knots];
        foreach (double knot in more)
        {
            int index = ~merged.BinarySearch(knot);
            if (index > 0 && index < merged.Count && Math.Min(knot - merged[index - 1], merged[index] - knot) > nearest)
            {
                merged.Insert(index, knot);
            }
        }

        return [.. merged];
    }

    private static Spline Mapped(
        Spline spline, double[] knots,
        Func<double, int, (double Value, double Slope, double Curvature), (double Value, double Slope, double Curvature)> map)
    {
        int axes = spline.Axes;
        double[] values = new double[knots.Length * axes], slopes = new double[values.Length],
            curvatures = new double[values.Length];
        for (int index = 0; index < values.Length; index++)
        {
            double phase = knots[index / axes];
            int axis = index % axes;
            (values[index], slopes[index], curvatures[index]) = map(phase, axis, spline.At(phase, axis));
        }

        return new Spline(knots, values, slopes, spline.Curvatures.IsEmpty ? null : curvatures);
    }
}
