using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Learning;

/// <summary>A recording as points an even distance apart along its path, so that neither its pace nor its pauses count.</summary>
/// <param name="Points">Each point's coordinates, in steps. An angle that wraps has two: its cosine and its sine.</param>
/// <param name="Times">When the recording reached each point [s].</param>
internal sealed record ArcLengthPath(List<double[]> Points, List<double> Times)
{
    /// <summary>Steps in the motion's size, which is its standard deviation over all axes. A circle takes 75 steps.</summary>
    public const double Size = 12;

    // A radian counts as the arc of a lever this long [m].
    private const double Lever = 0.3;

    // A step is at least this many standard deviations of noise, so that a robot at rest takes none.
    private const double NoiseSteps = 5;

    public int Count => Points.Count;

    /// <summary>The paths of all the recordings, on one scale; none if nothing moves.</summary>
    /// <param name="clean">The recordings.</param>
    /// <param name="mostSamples">A longer recording is thinned to about this many samples.</param>
    /// <param name="parallel">The threads.</param>
    public static ArcLengthPath[] Of(CleanSet clean, int mostSamples, ParallelLoop parallel)
    {
        double[] weights = Weights(clean, parallel);
        var paths = new ArcLengthPath[weights.Max() > 0 ? clean.Demonstrations.Length : 0];
        parallel.For(paths.Length, index => paths[index] = Of(clean.Demonstrations[index], weights, mostSamples));
        return paths;
    }

    public static double Distance(double[] a, double[] b) => Math.Sqrt(Square(a, b));

    public static double Square(double[] a, double[] b)
    {
        double sum = 0;
        for (int at = 0; at < a.Length; at++)
        {
            sum += (a[at] - b[at]) * (a[at] - b[at]);
        }

        return sum;
    }

    /// <summary>The way that the path goes from a point on, or up to it at its end, as a unit vector.</summary>
    public double[] Heading(int index)
    {
        int to = Math.Min(index + 2, Count - 1), from = Math.Max(to - 2, 0);
        double length = Math.Max(Distance(Points[from], Points[to]), 1e-9);
        return [.. Points[to].Zip(Points[from], (end, start) => (end - start) / length)];
    }

    /// <summary>Steps for a unit of each axis. A small axis counts more than its size, but at most twice as much.</summary>
    private static double[] Weights(CleanSet clean, ParallelLoop parallel)
    {
        Space space = clean.Space;
        double[] levers = [.. space.Axes.Select(axis => axis.Unit == "rad" || axis.Kind != AxisKind.Linear ? Lever : 1)];
        double[] spreads = new double[levers.Length];
        parallel.For(levers.Length, axis =>
            spreads[axis] = clean.Statistics.Moves[axis] ? levers[axis] * Spread(clean, axis) : 0);
        double largest = spreads.Max(), size = 0, noise = 0;
        double[] weights = new double[space.Count];
        for (int axis = 0; axis < weights.Length; axis++)
        {
            if (spreads[axis] > 0)
            {
                weights[axis] = levers[axis] / Math.Max(spreads[axis], largest / 2);
                size += Math.Pow(weights[axis] * spreads[axis] / levers[axis], 2);
                noise += Math.Pow(weights[axis] * clean.Statistics.Noise[axis], 2);
            }
        }

        double step = Math.Max(Math.Sqrt(size) / Size, NoiseSteps * Math.Sqrt(noise));
        return [.. weights.Select(weight => weight > 0 ? weight / step : 0)];
    }

    /// <summary>An axis's standard deviation within a recording, in the one where it is largest.</summary>
    private static double Spread(CleanSet clean, int axis)
    {
        double most = Math.Sqrt(clean.Demonstrations.Max(one => VectorOps.Summarize(one.Values(axis)).Variance));
        return clean.Space[axis].Kind == AxisKind.Angle ? Math.Min(most, 1) : most;
    }

    private static ArcLengthPath Of(Demonstration recording, double[] weights, int mostSamples)
    {
        double[] last = new double[weights.Length + recording.Space.CountOf(AxisKind.Angle)], here = [.. last];
        Place(recording, weights, 0, last);
        var path = new ArcLengthPath([last], [recording.Times[0]]);
        for (int skip = 1 + recording.Samples / mostSamples, sample = skip; sample < recording.Samples; sample += skip)
        {
            Place(recording, weights, sample, here);
            for (double distance = Distance(last, here); distance >= 1; distance--)
            {
                double fraction = 1 / distance, before = Math.Max(path.Times[^1], recording.Times[sample - skip]);
                path.Points.Add(last = Between(last, here, fraction));
                path.Times.Add(double.Lerp(before, recording.Times[sample], fraction));
            }
        }

        return path;
    }

    private static double[] Between(double[] from, double[] to, double fraction)
    {
        double[] point = new double[from.Length];
        for (int at = 0; at < point.Length; at++)
        {
            point[at] = double.Lerp(from[at], to[at], fraction);
        }

        return point;
    }

    private static void Place(Demonstration recording, double[] weights, int sample, double[] point)
    {
        for (int axis = 0, at = 0; axis < weights.Length; axis++)
        {
            double value = recording.Values(axis)[sample];
            bool wraps = recording.Space[axis].Kind == AxisKind.Angle;
            point[at++] = weights[axis] * (wraps ? Math.Cos(value) : value);
            if (wraps)
            {
                point[at++] = weights[axis] * Math.Sin(value);
            }
        }
    }
}
