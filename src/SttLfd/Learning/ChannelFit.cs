using SttLfd.Alignment;
using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Learning;

/// <summary>
/// Learns the channels. Each is the median of the aligned demonstrations, so that a gripper closes at once and not
/// in stages, joined by monotone cubics, so that it never goes beyond what was shown. A command of two values stays one:
/// it steps.
/// </summary>
internal static class ChannelFit
{
    /// <summary>Half the phase that a step takes: far less than any control period.</summary>
    private const double Instant = 1e-11;

    /// <summary>The two middle values are not averaged if they are further apart than this fraction of the range.</summary>
    private const double Split = 0.8;

    public static TubeChannels Of(AlignedSet set, Demonstration[] demonstrations)
    {
        ImmutableArray<string> names = demonstrations[0].ChannelNames;
        int points = set.Points, channels = names.Length;
        double[] values = new double[points * channels], each = new double[set.Count];
        double[] ranges = [.. Enumerable.Range(0, channels).Select(channel => set.Column(set.Axes + channel))
            .Select(runs => runs.Max(run => run.Max()) - runs.Min(run => run.Min()))];
        for (int at = 0; at < values.Length; at++)
        {
            for (int index = 0; index < each.Length; index++)
            {
                each[index] = set.Values[index][set.Axes + at % channels][at / channels];
            }

            // Where half of the runs are open and half are closed, nobody showed what lies between.
            double lower = UniformSeries.Ranked(each, (each.Length - 1) / 2);
            double upper = UniformSeries.Ranked(each, each.Length / 2);
            values[at] = upper - lower > Split * ranges[at % channels] ? lower : (lower + upper) / 2;
        }

        double[] tolerance = [.. Enumerable.Range(0, channels).Select(channel =>
            Tolerance(set.Column(set.Axes + channel), [.. values.Where((_, at) => at % channels == channel)]))];
        return new TubeChannels(names, WithSteps(Spline.Monotone(UniformSeries.Even(0, 1, points), values), demonstrations))
        {
            Tolerance = tolerance.Any(value => value > 0) ? [.. tolerance] : [],
        };
    }

    /// <summary>The curve with each channel that was shown with only two values made to step between them.</summary>
    private static Spline WithSteps(Spline curve, Demonstration[] demonstrations)
    {
        Dictionary<int, (Switches Levels, List<Switch> Steps)> commands = [];
        for (int channel = 0; channel < curve.Axes; channel++)
        {
            double[][] shown = [.. demonstrations.Select(one => one.Channel(channel).ToArray())];
            if (Switches.Of(channel, shown) is { } levels && levels.IsTwoValued(shown)
                && levels.In([.. curve.Values.ToArray().Where((_, at) => at % curve.Axes == channel)]) is [_, ..] steps)
            {
                commands[channel] = (levels, steps);
            }
        }

        if (commands.Count == 0)
        {
            return curve;
        }

        // A step lies off the round phases, so that no sample falls on it.
        double PhaseOf(Switch step) => step.Place / curve.Segments + 10 * Instant;
        double[] edges = [.. commands.Values.SelectMany(command => command.Steps)
            .SelectMany(step => new[] { PhaseOf(step) - Instant, PhaseOf(step) + Instant })];
        double[] knots = [.. curve.Knots.ToArray().Union(edges).Order()];
        Spline finer = curve.OnKnots(knots);
        double[] values = finer.Values.ToArray(), slopes = finer.Slopes.ToArray();
        foreach ((int channel, (Switches levels, List<Switch> steps)) in commands)
        {
            for (int knot = 0, at = channel; knot < knots.Length; knot++, at += curve.Axes)
            {
                int last = steps.FindLastIndex(step => PhaseOf(step) < knots[knot]);
                bool high = last < 0 ? !steps[0].Rises : steps[last].Rises;
                values[at] = high ? levels.High : levels.Low;
                slopes[at] = 0;
            }
        }

        return new Spline(knots, values, slopes);
    }

    /// <summary>
    /// For a channel that scatters, as a force does, 1.5 times the 99th percentile of its distance from nearby values of the
    /// median. For one whose pattern stands out, as a gripper's, 0: monitoring then goes by its range.
    /// </summary>
    private static double Tolerance(double[][] recordings, double[] median)
    {
        int slack = (int)(ChannelWatch.Slack * median.Length);
        double[] misses = new double[recordings.Length * median.Length];
        for (int point = 0; point < median.Length; point++)
        {
            double[] nearby = median[Math.Max(point - slack, 0)..Math.Min(point + slack + 1, median.Length)];
            double low = nearby.Min();
            double high = nearby.Max();
            for (int index = 0; index < recordings.Length; index++)
            {
                double value = recordings[index][point];
                misses[index * median.Length + point] = Math.Abs(value - Math.Clamp(value, low, high));
            }
        }

        bool scatters = UniformSeries.Ranked(misses, (int)(0.8 * misses.Length)) > (median.Max() - median.Min()) / 8;
        return scatters ? 1.5 * UniformSeries.Ranked(misses, (int)(0.99 * misses.Length)) : 0;
    }
}
