namespace SttLfd.Demonstrations;

/// <summary>
/// A quick look for publishers that lie near each other: a moving axis zigzags, but is smooth when every other sample is taken.
/// Noise is not.
/// </summary>
internal static class ZigzagDetector
{
    /// <summary>A zigzag is this many times the bends of every other sample, and the axis moves by this many zigzags.</summary>
    private const double Gain = 4;

    private const int Probes = 24, Span = 6;

    /// <summary>The size of the largest zigzag; infinite if there is none.</summary>
    public static double SizeIn(Demonstration recording)
    {
        double largest = 0;
        for (int axis = 0; axis < recording.Space.Count && recording.Samples > Probes + Span; axis++)
        {
            ReadOnlySpan<double> values = recording.Values(axis);
            double sum = 0, low = double.PositiveInfinity, high = double.NegativeInfinity;
            int count = 0;
            for (int probe = 0; probe < Probes; probe++)
            {
                ReadOnlySpan<double> near = values.Slice(DemonstrationColumns.Probe(probe, Probes, values.Length - Span), Span);
                double up = near[1] - near[0], down = near[2] - near[1], size = Math.Abs(up - down) / 2;
                double bends = Math.Abs(near[0] - 2 * near[2] + near[4]) + Math.Abs(near[1] - 2 * near[3] + near[5]);
                if (up * down < 0 && Gain * bends < size)
                {
                    sum = sum + size;
                    count = count + 1;
                    low = Math.Min(low, near[0]);
                    high = Math.Max(high, near[0]);
                }
            }

            // A still axis that flickers between two of its sensor's steps has no motion besides.
            largest = 3 * count > Probes && high - low > Gain * sum / count ? Math.Max(largest, sum / count) : largest;
        }

        return largest > 0 ? largest : double.PositiveInfinity;
    }
}
