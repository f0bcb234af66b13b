using SttLfd.Numerics;
using SttLfd.Reports.Sections;
using SttLfd.Simulation;

namespace SttLfd.Experiments;

/// <summary>The metrics of one run. Errors are the tool's, from where the tube's centre would put it.</summary>
/// <param name="PathError">
/// The RMS distance from the tool to the path, or from the path to the tool's track if that is more, so that a robot which stays
/// put on the path does not score well [mm].
/// </param>
/// <param name="TimeError">The RMS distance from where the tool should be at each time of the tube [mm].</param>
/// <param name="PeakEffort">The largest command on any axis.</param>
/// <param name="RmsEffort">The RMS command over all axes.</param>
/// <param name="Inside">The fraction of the tube's time with every axis inside [%].</param>
/// <param name="Completion">When the tool had passed 98 % of the path's length [s]; NaN if it never did.</param>
/// <param name="Exit">Where it first left the tube, or null.</param>
internal sealed record Score(
    double PathError, double TimeError, double PeakEffort, double RmsEffort, double Inside, double Completion, TubeExit? Exit)
{
    private const int Points = 1000;

    /// <summary>The path error against the plain mean of the demonstrations, where that was given [mm].</summary>
    public double MeanError { get; private init; } = double.NaN;

    /// <summary>Whether the run reached the tube's end.</summary>
    public bool Finished { get; private init; }

    /// <summary>Whether it went the whole way, and never left the tube.</summary>
    public bool StayedInside => Finished && Exit is null;

    /// <summary>A run that was cut short by a fault has no meaningful errors.</summary>
    public static Score Of(Run run, Vec3[]? mean = null)
    {
        if (!run.Finished || !double.IsFinite(run.PeakSpeed.Sum()))
        {
            return new(double.NaN, double.NaN, run.MaxEffort, double.NaN, double.NaN, double.NaN, run.Exit)
            {
                Finished = run.Finished,
            };
        }

        int steps = run.StepAt(run.Tube.Duration) + 1, stride = Math.Max(1, steps / Points),
            timed = (steps + stride - 1) / stride;
        (Vec3 Tool, Vec3 Wanted)[] samples = [.. run.ToolPath(stride)];
        Vec3[] path = [.. samples[..timed].Select(at => at.Wanted)], track = [.. samples.Select(at => at.Tool)];
        int arrival = Arrival(track, path);

        // A method without a clock is given extra time, of which only what it needs is counted.
        track = arrival < 0 ? track : track[..Math.Max(timed, arrival + 1)];
        double squares = 0;
        for (int step = 0; step < steps; step++)
        {
            foreach (double effort in run.Effort(step))
            {
                squares += effort * effort;
            }
        }

        double Apart(Vec3[] line) => 1000 * Math.Max(RmsDistance(track, line), RmsDistance(line, track));
        return new Score(
            Apart(path),
            1000 * Math.Sqrt(samples[..timed].Average(at => Math.Pow((at.Tool - at.Wanted).Length, 2))),
            run.MaxEffort,
            Math.Sqrt(squares / steps / run.Robot.Axes),
            run.Inside ? 100 : 100.0 * Enumerable.Range(0, steps).Count(step => run.WorstError(step) <= 1) / steps,
            arrival < 0 ? double.NaN : run.Time(arrival * stride),
            run.Exit)
        {
            Finished = true,
            MeanError = mean is null ? double.NaN : Apart(mean),
        };
    }

    /// <summary>The RMS distance from points to the nearest place on a polyline.</summary>
    private static double RmsDistance(Vec3[] points, Vec3[] line) => Math.Sqrt(points.Average(point =>
    {
        double least = (point - line[0]).Dot(point - line[0]);
        for (int index = 1; index < line.Length; index++)
        {
            Vec3 along = line[index] - line[index - 1], offset = point - line[index - 1];
            double reach = offset.Dot(along), length = along.Dot(along);
            offset -= (reach <= 0 ? 0 : Math.Min(reach / length, 1)) * along;
            least = double.MinNative(least, offset.Dot(offset));
        }

        return least;
    }));

    /// <summary>
    /// Walks the path in order beside the track, looking a tenth of its length ahead. −1 if the end is never reached.
    /// </summary>
    private static int Arrival(Vec3[] track, Vec3[] path)
    {
        double[] covered = new double[path.Length];
        for (int index = 1; index < path.Length; index++)
        {
            covered[index] = covered[index - 1] + (path[index] - path[index - 1]).Length;
        }

        for (int sample = 0, place = 0; sample < track.Length; sample++)
        {
            double horizon = covered[place] + covered[^1] / 10, least = double.PositiveInfinity;
            for (int index = place; index < path.Length && covered[index] <= horizon; index++)
            {
                double square = (track[sample] - path[index]).Dot(track[sample] - path[index]);
                if (square < least)
                {
                    place = index;
                    least = square;
                }
            }

            if (covered[place] >= 0.98 * covered[^1])
            {
                return sample;
            }
        }

        return -1;
    }
}
