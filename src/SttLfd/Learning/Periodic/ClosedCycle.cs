using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Learning;

/// <summary>Takes one period out of a tube that repeats itself, and makes it end exactly as it starts.</summary>
internal static class ClosedCycle
{
    /// <param name="tube">A tube on an even clock.</param>
    /// <param name="start">When the cycle starts in it [s].</param>
    /// <param name="period">How long the cycle takes [s].</param>
    /// <param name="origin">The cycle's origin.</param>
    /// <param name="meanRotation">What any rotation axes are measured from.</param>
    public static Tube From(Tube tube, double start, double period, TubeOrigin origin, Rotation? meanRotation)
    {
        double from = start / tube.Duration, to = (start + period) / tube.Duration;
        double[] knots = UniformSeries.Even(from, to, 1 + (int)Math.Ceiling((to - from) * tube.Center.Segments));
        TubeChannels? channels = tube.Channels is { } own
            ? own with { Values = Laps.Closed(Laps.Part(own.Values, from, to), _ => 0) } : null;
        return new Tube(
            tube.Space, Center(Laps.Stretched(tube.Center.OnKnots(knots)), tube.Space),
            Sigma(Laps.Stretched(tube.Sigma.OnKnots(knots))), tube.Lambda, PhaseMap.Even(period), origin, channels, meanRotation);
    }

    /// <summary>The small gap between the ends is spread over the cycle, where it adds no acceleration.</summary>
    private static Spline Center(Spline curve, Space space)
    {
        double[] values = curve.Values.ToArray(), slopes = curve.Slopes.ToArray();
        double Gap(int axis) => curve.Values[curve.Segments * curve.Axes + axis] - curve.Values[axis];
        double Turns(int axis) => space[axis].Kind == AxisKind.Angle ? Laps.WholeTurns(Gap(axis)) : 0;
        for (int at = 0; at < values.Length; at++)
        {
            (int knot, int axis) = Math.DivRem(at, curve.Axes);
            values[at] -= (Gap(axis) - Turns(axis)) * curve.Knots[knot];
            slopes[at] -= Gap(axis) - Turns(axis);
        }

        return Laps.Closed(new Spline(curve.Knots.ToArray(), values, slopes, curve.Curvatures.ToArray()), Turns);
    }

    /// <summary>Slopes are kept so low that the width stays above its least value at a knot, and so above --min-width.</summary>
    private static Spline Sigma(Spline curve)
    {
        double[] values = curve.Values.ToArray(), slopes = curve.Slopes.ToArray();
        double[] least =
            [.. Enumerable.Range(0, curve.Axes).Select(axis => values.Where((_, at) => at % curve.Axes == axis).Min())];
        for (int at = 0; at < values.Length; at++)
        {
            double steepest = 3 * (values[at] - least[at % curve.Axes]) * curve.Segments;
            slopes[at] = Math.Clamp(slopes[at], -steepest, steepest);
        }

        return Laps.Closed(new Spline(curve.Knots.ToArray(), values, slopes), _ => 0);
    }
}
