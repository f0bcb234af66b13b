using SttLfd.Numerics;

namespace SttLfd.Tubes;

/// <summary>Bounds on the size of the centre's acceleration and jerk that hold at every instant.</summary>
internal static class CenterBounds
{
    private const int Spans = 1000, MostHalvings = 12;

    // A bound that is within this of one already found is not made tighter.
    private const double Slack = 1.002;

    /// <summary>
    /// The bound on one axis for a derivative of 2 or 3, and when it is reached. It is made tight only where it passes a limit.
    /// </summary>
    public static (double Most, double Time) Peak(Tube tube, int axis, int derivative, double limit)
    {
        (double Most, double Time) peak = default;
        void Search(double from, double to, int halvings)
        {
            double bound = Between(tube, axis, derivative, from, to), middle = (from + to) / 2;
            if (halvings > 0 && bound > limit && (peak.Most <= limit || bound > Slack * peak.Most))
            {
                Search(from, middle, halvings - 1);
                Search(middle, to, halvings - 1);
                return;
            }

            peak = bound > peak.Most ? (bound, middle) : peak;
        }

        for (int span = 0; span < Spans; span++)
        {
            // Once the limit is broken only the size of the excess is wanted, and a rougher bound will do.
            Search(tube.Duration * span / Spans, tube.Duration * (span + 1) / Spans, peak.Most > limit ? 4 : MostHalvings);
        }

        return peak;
    }

    private static double Between(Tube tube, int axis, int derivative, double from, double to)
    {
        Interval Clock(int order) => tube.Timing.Phase.Bounds(0, order, from, to);
        Interval phase = Clock(0);
        Interval rate = Clock(1);
        Interval gain = Clock(2);
        Interval Path(int order) => tube.Center.Bounds(axis, order, phase.Low, phase.High);
        return (derivative == 2
            ? Path(2) * rate * rate + Path(1) * gain
            : Path(3) * rate * rate * rate + 3 * Path(2) * rate * gain + Path(1) * Clock(3)).Most;
    }
}
