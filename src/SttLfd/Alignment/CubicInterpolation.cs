namespace SttLfd.Alignment;

/// <summary>
/// Reads a sparse recording between its samples. Straight lines would put all of its acceleration into spikes at the samples.
/// </summary>
internal static class CubicInterpolation
{
    /// <summary>Steps in time are even if neither is this many times as long as the other.</summary>
    private const double Even = 2;

    /// <summary>The values at some rising places, on cubic Hermite pieces that do not overshoot at a jump or in a gap.</summary>
    public static void At(
        ReadOnlySpan<double> times, ReadOnlySpan<double> values, ReadOnlySpan<double> places, Span<double> result)
    {
        int piece = -2;
        double start = 0, rise = 0, leaving = 0, arriving = 0, slope = 0;
        for (int index = 0; index < places.Length; index++)
        {
            int left = Math.Min((int)places[index], values.Length - 2);
            if (left != piece)
            {
                double step = times[left + 1] - times[left], before = left == piece + 1 ? slope : Slope(times, values, left);
                piece = left;
                start = values[left];
                rise = values[left + 1] - values[left];
                slope = Slope(times, values, left + 1);
                leaving = before * step - rise;
                arriving = slope * step - rise;
            }

            double u = places[index] - left;
            result[index] = start + u * (rise + (1 - u) * ((1 - u) * leaving - u * arriving));
        }
    }

    /// <summary>
    /// The slope of the parabola through a sample and its neighbours, but at most three times the lesser secant. That limit would
    /// flatten a smooth peak, so among even steps the secants one further out may raise it.
    /// </summary>
    private static double Slope(ReadOnlySpan<double> times, ReadOnlySpan<double> values, int at)
    {
        if (at == 0 || at == values.Length - 1)
        {
            return Secant(times, values, Math.Max(0, at - 1));
        }

        double before = times[at] - times[at - 1];
        double after = times[at + 1] - times[at];
        double left = Secant(times, values, at - 1);
        double right = Secant(times, values, at);
        double limit = Math.Min(Math.Abs(left), Math.Abs(right));
        if (at > 1 && at < values.Length - 2 && before < Even * after && after < Even * before)
        {
            limit = Math.Max(limit, Math.Min(Math.Abs(Secant(times, values, at - 2)), Math.Abs(Secant(times, values, at + 1))));
        }

        return Math.Clamp((left * after + right * before) / (before + after), -3 * limit, 3 * limit);
    }

    private static double Secant(ReadOnlySpan<double> times, ReadOnlySpan<double> values, int from) =>
        (values[from + 1] - values[from]) / (times[from + 1] - times[from]);
}
