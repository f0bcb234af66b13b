using SttLfd.Numerics;

namespace SttLfd.Tubes;

/// <summary>Makes timings that are C² and never run back.</summary>
internal static class PhaseMapBuilder
{
    /// <summary>The smoothed clock through rising phases, from 0 to 1, taken every <paramref name="step"/> seconds.</summary>
    /// <param name="phases">Two or more.</param>
    /// <param name="step">Their distance in time [s].</param>
    /// <param name="fromRest">Whether the clock starts from rest, which puts one step in front.</param>
    /// <param name="toRest">Whether it comes to rest, which adds one step.</param>
    public static PhaseMap Through(IReadOnlyList<double> phases, double step, bool fromRest, bool toRest)
    {
        // Three equal points hold a B-spline still. A point mirrored through the end keeps its value and rate there.
        double[] head = fromRest ? [0, 0] : [-phases[1]], tail = toRest ? [1, 1] : [2 - phases[^2]];
        double[] points = [.. head, .. phases, .. tail];
        Spline curve = UniformBSpline.Through(points, step * (points.Length - 3));
        double[] values = curve.Values.ToArray();
        values[0] = 0;
        values[^1] = 1;
        return new PhaseMap(new Spline(curve.Knots.ToArray(), values, curve.Slopes.ToArray(), curve.Curvatures.ToArray()));
    }

    /// <summary>
    /// The same clock, <paramref name="delay"/> seconds later. If it starts at speed, the corner is rounded within
    /// <paramref name="rounding"/> seconds on either side; from then on it is the old clock exactly.
    /// </summary>
    public static PhaseMap Delayed(PhaseMap timing, double delay, double rounding)
    {
        Spline old = timing.Phase;
        rounding = old.Slopes[0] == 0 && old.Curvatures[0] == 0 ? 0 : Math.Min(Math.Min(rounding, delay / 2), old.Knots[1] / 2);
        List<(double Time, (double Value, double Slope, double Curvature) At)> knots =
            [(0, default), (delay - rounding, default)];
        if (rounding > 0)
        {
            knots.Add((delay + rounding, old.At(rounding)));
        }

        for (int knot = 1; knot < old.Knots.Length; knot++)
        {
            knots.Add((delay + old.Knots[knot], (old.Values[knot], old.Slopes[knot], old.Curvatures[knot])));
        }

        return new PhaseMap(new Spline(
            [.. knots.Select(knot => knot.Time)], [.. knots.Select(knot => knot.At.Value)],
            [.. knots.Select(knot => knot.At.Slope)], [.. knots.Select(knot => knot.At.Curvature)]));
    }

    /// <summary>The time until which a clock stands at its start [s].</summary>
    public static double SettingOff(PhaseMap timing) => timing.Phase.Knots[timing.Phase.Values.IndexOfAnyExcept(0) - 1];

    /// <summary>
    /// The same clock, but taking up speed over <paramref name="rise"/> seconds and shedding it over <paramref name="fall"/>.
    /// </summary>
    public static PhaseMap Eased(PhaseMap timing, double rise, double fall)
    {
        int steps = Math.Max(256, timing.Phase.Segments);
        double duration = timing.Duration + (rise + fall) / 2;
        double OldTime(double time)
        {
            if (time < rise)
            {
                return time * time / (2 * rise);
            }

            if (duration - time < fall)
            {
                return timing.Duration - (duration - time) * (duration - time) / (2 * fall);
            }

            return time - rise / 2;
        }
        double[] phases = [.. Enumerable.Range(0, steps).Select(step => timing.At(OldTime(duration * step / steps)).Phase), 1];
        return Through(phases, duration / steps, rise > 0, fall > 0);
    }
}
