using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Tubes;

/// <summary>Judges a recorded wrench by a tube's force.</summary>
internal static class ForceWatch
{
    // A force may come this much early or late [s], and is smoothed as it was for learning [s].
    private const double Slack = 0.25, Smoothing = 0.02;

    /// <summary>One excursion for each component that left its tube. Its error counts in half-widths.</summary>
    /// <param name="tube">It holds a force.</param>
    /// <param name="run">In the tube's axes, with all the force's columns as channels.</param>
    /// <param name="tubeTimes">The tube's time at each sample [s].</param>
    /// <param name="aligned">Whether those times come from the motion, which cannot tell them where the tool stands.</param>
    public static IEnumerable<Excursion> Judge(Tube tube, Demonstration run, double[] tubeTimes, bool aligned)
    {
        ForceTube force = tube.Force!;
        double[] times = run.Times.ToArray();
        double[][] columns = [.. force.Columns.Select(name => run.Channel(run.ChannelNames.IndexOf(name)).ToArray())];

        // A run that never touched changes little, and that must be found wrong, not refused.
        double[] offset = RecordedWrench.OffsetOf(run.Name, columns, times, force.Convention | WrenchConvention.Offset);
        double[][] wrench = RecordedWrench.Exerted(columns, offset, force.Convention, tube, at =>
            new Vec3(run.Values(tube.Axes - 3)[at], run.Values(tube.Axes - 2)[at], run.Values(tube.Axes - 1)[at]));
        var blur = new GaussianFilter(Math.Max(Smoothing * times.Length / (times[^1] - times[0]), 1));
        int[] points = Array.ConvertAll(tubeTimes, time => force.PointAt(tube.Timing.At(time).Phase));
        for (int part = 0; part < wrench.Length; part++)
        {
            (double Low, double High, double Width)[] bands = Bands(tube, part, aligned);
            Excursion? left = null;
            foreach ((int at, double value) in blur.Apply(wrench[part]).Index())
            {
                (double low, double high, double width) = bands[points[at]];
                double excess = double.IsFinite(value) ? Math.Max(low - value, value - high) : double.PositiveInfinity;
                if (excess > 0)
                {
                    left ??= new Excursion(force.Columns[part], times[at] - times[0]);
                    left.Extend(times[at] - times[0], tubeTimes[at], 1 + excess / width, excess);
                }
            }

            if (left is not null)
            {
                yield return left;
            }
        }
    }

    /// <summary>How far back or on from a time the tube overlaps itself as it is then [s].</summary>
    private static double SamePlaceUntil(Tube tube, double time, int direction)
    {
        TubePoint here = tube.At(time);
        bool Overlaps(TubePoint there) => Enumerable.Range(0, tube.Axes)
            .All(axis => Math.Abs(there.Center[axis] - here.Center[axis]) <= here.HalfWidth[axis] + there.HalfWidth[axis]);
        double step = direction * Math.Max(Slack / 4, tube.Duration / 200);
        while (time > 0 && time < tube.Duration && Overlaps(tube.At(time + step)))
        {
            time += step;
        }

        return time;
    }

    /// <summary>For each point, all that the tube holds within the slack, and its own half-width.</summary>
    private static (double Low, double High, double Width)[] Bands(Tube tube, int part, bool aligned)
    {
        ForceTube force = tube.Force!;
        return [.. UniformSeries.Even(0, 1, force.Points).Select(tube.Timing.TimeOf).Select((time, point) =>
        {
            int first = force.PointAt(tube.Timing.At((aligned ? SamePlaceUntil(tube, time, -1) : time) - Slack).Phase);
            int last = force.PointAt(tube.Timing.At((aligned ? SamePlaceUntil(tube, time, 1) : time) + Slack).Phase);
            int[] near = [.. Enumerable.Range(first, last - first + 1).Select(at => at * force.Components + part)];
            return (near.Min(at => force.Center[at] - force.HalfWidth[at]),
                near.Max(at => force.Center[at] + force.HalfWidth[at]),
                force.HalfWidth[point * force.Components + part]);
        })];
    }
}
