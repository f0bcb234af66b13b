namespace SttLfd.Numerics;

/// <summary>The C² cubic through some points, whose first and last pieces are parabolas.</summary>
internal static class CubicSpline
{
    /// <param name="knots">Two or more, rising.</param>
    /// <param name="values"><c>[knot * axes + axis]</c>.</param>
    public static Spline Through(double[] knots, double[] values)
    {
        int axes = values.Length / knots.Length, last = knots.Length - 1;
        double[] slopes = new double[values.Length], curvatures = new double[values.Length], upper = new double[knots.Length];
        double Span(int piece) => knots[piece + 1] - knots[piece];
        for (int axis = 0; axis < axes; axis++)
        {
            int At(int knot) => knot * axes + axis;
            double Chord(int piece) => (values[At(piece + 1)] - values[At(piece)]) / Span(piece);

            // Thomas's algorithm for h₋ m₋ + 2 (h₋ + h₊) m + h₊ m₊ = 6 (d₊ − d₋), with each end's m equal to its neighbour's.
            upper[0] = -1;
            for (int knot = 1; knot < last; knot++)
            {
                double before = Span(knot - 1), after = Span(knot), pivot = 2 * (before + after) - before * upper[knot - 1];
                upper[knot] = after / pivot;
                curvatures[At(knot)] = (6 * (Chord(knot) - Chord(knot - 1)) - before * curvatures[At(knot - 1)]) / pivot;
            }

            curvatures[At(last)] = last > 1 ? curvatures[At(last - 1)] / (1 + upper[last - 1]) : 0;
            for (int knot = last - 1; knot >= 0; knot--)
            {
                curvatures[At(knot)] -= upper[knot] * curvatures[At(knot + 1)];
                slopes[At(knot)] = Chord(knot) - Span(knot) * (2 * curvatures[At(knot)] + curvatures[At(knot + 1)]) / 6;
            }

            slopes[At(last)] = Chord(last - 1) + Span(last - 1) * (curvatures[At(last - 1)] + 2 * curvatures[At(last)]) / 6;
        }

        return new Spline(knots, values, slopes, curvatures);
    }
}
