using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>Rising times that fall several times into every piece of a tube's clock and of its path.</summary>
internal static class SampleTimes
{
    /// <summary>From 0 to the end: at least <paramref name="least"/>, and about <paramref name="perPiece"/> a piece.</summary>
    public static List<double> Of(Tube tube, int least, int perPiece) =>
        Between(tube, 0, tube.Timing.Phase.Segments, least, perPiece);

    /// <summary>Those of them from one knot of the clock to another, with both.</summary>
    public static List<double> Between(Tube tube, int first, int last, int least, int perPiece)
    {
        ReadOnlySpan<double> knots = tube.Timing.Phase.Knots;
        var times = new List<double>((last - first) * perPiece + 1) { knots[first] };
        double start = tube.Timing.At(knots[first]).Phase;
        void Divide(double to, double end, int depth)
        {
            int segment = tube.Center.SegmentAt((start + end) / 2);
            if (depth > 0 && (end - start) * perPiece > 1.5 * (tube.Center.Knots[segment + 1] - tube.Center.Knots[segment]))
            {
                double middle = (times[^1] + to) / 2;
                Divide(middle, tube.Timing.At(middle).Phase, depth - 1);
                Divide(to, end, depth - 1);
                return;
            }

            times.Add(to);
            start = end;
        }

        for (int knot = first + 1; knot <= last; knot++)
        {
            double span = knots[knot] - knots[knot - 1];
            int parts = Math.Max(perPiece, (int)Math.Ceiling(least * span / tube.Duration));
            for (int part = 1; part <= parts; part++)
            {
                double to = part == parts ? knots[knot] : knots[knot - 1] + span * part / parts;
                Divide(to, tube.Timing.At(to).Phase, 6);
            }
        }

        return times;
    }
}
