using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Tubes;

/// <summary>
/// Finds the stretches of a tube of which a run on the tube's clock has no sample, so that they are judged too.
/// </summary>
internal static class UnsampledSpans
{
    /// <summary>An early end is anything more than one usual step, with room for jitter.</summary>
    private const double EndSteps = 1.5;

    /// <summary>However sparse the samples, a hole of this fraction of the tube is always judged.</summary>
    private const double LongestFraction = 0.25;

    private const int Instants = 4096;

    /// <summary>
    /// Instants of the tube [s], each with the run's place among its samples: on a line across a long hole, and the last
    /// sample after the end.
    /// </summary>
    public static List<(double Place, double TubeTime)> Of(Tube tube, Demonstration run)
    {
        ReadOnlySpan<double> times = run.Times;
        double step = Stamps.UsualStep(times), longest = LongestFraction * tube.Duration;
        bool endsEarly = tube.Duration - (times[^1] - times[0]) > Math.Min(EndSteps * step, longest);
        var instants = new List<(double, double)>();
        int sample = 0;
        foreach (double time in UniformSeries.Even(0, tube.Duration, Instants))
        {
            while (sample < times.Length - 1 && times[sample + 1] - times[0] <= time)
            {
                sample++;
            }

            double gap = sample < times.Length - 1 ? times[sample + 1] - times[sample] : 0;
            if (gap == 0 ? endsEarly : gap > Math.Min(Stamps.HoleSteps * step, longest) && Gaps.IsLong(gap, tube.Duration))
            {
                instants.Add((gap == 0 ? sample : sample + (time - (times[sample] - times[0])) / gap, time));
            }
        }

        return instants;
    }
}
