namespace SttLfd.Numerics;

/// <summary>
/// Cubic B-splines of one axis on even knots: n spans take n + 3 control points, of which point k sits at knot k − 1.
/// The curve is C², and it and its derivatives stay within the range of the nearby points and of their differences.
/// So rising points give a rising curve, and points that are zero leave it exactly zero.
/// </summary>
internal static class UniformBSpline
{
    /// <summary>The curve from 0 to <paramref name="length"/>.</summary>
    public static Spline Through(ReadOnlySpan<double> points, double length)
    {
        int spans = points.Length - 3;
        double step = length / spans;
        double[] knots = new double[spans + 1], values = new double[spans + 1];
        double[] slopes = new double[spans + 1], curvatures = new double[spans + 1];
        for (int knot = 0; knot <= spans; knot++)
        {
            double before = points[knot + 1] - points[knot], after = points[knot + 2] - points[knot + 1];
            knots[knot] = knot == spans ? length : knot * step;
            values[knot] = points[knot + 1] + (after - before) / 6;
            slopes[knot] = (after + before) / (2 * step);
            curvatures[knot] = (after - before) / (step * step);
        }

        return new Spline(knots, values, slopes, curvatures);
    }

    /// <summary>
    /// Writes the weights of the four points that shape the curve at a phase, 0 to 1, and gives the first one's index.
    /// </summary>
    public static int Weights(double phase, int spans, Span<double> weights)
    {
        int first = Math.Min((int)(phase * spans), spans - 1);
        double u = phase * spans - first, v = 1 - u;
        weights[0] = v * v * v / 6;
        weights[1] = (4 + u * u * (3 * u - 6)) / 6;
        weights[2] = (4 + v * v * (3 * v - 6)) / 6;
        weights[3] = u * u * u / 6;
        return first;
    }
}
