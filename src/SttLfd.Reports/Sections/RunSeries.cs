using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Reports.Sections;

/// <summary>A run's signals, as arrays to plot.</summary>
internal static class RunSeries
{
    /// <summary>The time of the last step [s].</summary>
    public static double Length(this Run run) => run.Time(run.Steps - 1);

    /// <summary>When the tube begins: 0 unless the run leads in [s].</summary>
    public static double LeadInLength(this Run run) => run.TubeTime(0) < 0 ? run.Time(run.StepAtTubeTime(0)) : 0;

    public static int StepAt(this Run run, double time) => (int)Math.Clamp(Math.Round(time / run.Robot.Period), 0, run.Steps - 1);

    /// <summary>Steps at even times, enough to draw a path.</summary>
    public static IEnumerable<int> EvenSteps(this Run run) =>
        UniformSeries.Even(0, run.Length(), TubeSamples.Count).Select(run.StepAt);

    /// <summary>Whether the tube's clock was the wall's until the tube ended: no lead-in, wait or stop.</summary>
    public static bool KeepsWallTime(this Run run) => Enumerable.Range(0, run.Steps).All(step =>
        Math.Abs(Math.Min(run.TubeTime(step), run.Tube.Duration) - Math.Min(run.Time(step), run.Tube.Duration))
            < run.Robot.Period);

    /// <summary>The first step at which the tube's clock has reached a time; the last if it never does.</summary>
    public static int StepAtTubeTime(this Run run, double time)
    {
        int low = 0;
        for (int high = run.Steps - 1; low < high;)
        {
            int middle = (low + high) / 2;
            if (run.TubeTime(middle) < time - run.Robot.Period / 2)
            {
                low = middle + 1;
            }
            else
            {
                high = middle;
            }
        }

        return low;
    }

    /// <summary>A value for each step. A page takes a <see cref="RunTrace"/>, whose size does not grow with the run.</summary>
    public static double[] Series(this Run run, Func<int, double> at)
    {
        double[] values = new double[run.Steps];
        for (int step = 0; step < values.Length; step++)
        {
            values[step] = at(step);
        }

        return values;
    }

    /// <summary>
    /// The distance from the centre in half-widths, with its sign. A state that is not finite is infinitely far.
    /// </summary>
    public static double TubeError(this Run run, int step, int axis) =>
        (run.InTube(step)[axis] - run.Center(step)[axis]) / run.HalfWidth(step)[axis] is var error && !double.IsNaN(error)
            ? error
            : double.PositiveInfinity;

    /// <summary>The largest distance from the centre of any axis, in half-widths.</summary>
    public static double WorstError(this Run run, int step)
    {
        double worst = 0;
        for (int axis = 0; axis < run.Tube.Axes; axis++)
        {
            worst = Math.Max(worst, Math.Abs(run.TubeError(step, axis)));
        }

        return worst;
    }

    /// <summary>The first and last time of each stretch of steps at which something holds [s].</summary>
    public static List<(double From, double To)> Stretches(this Run run, Func<int, bool> holds)
    {
        List<(double, double)> stretches = [];
        for (int step = 0, first = -1; step <= run.Steps; step++)
        {
            if (step < run.Steps && holds(step))
            {
                first = first < 0 ? step : first;
            }
            else if (first >= 0)
            {
                stretches.Add((run.Time(first), run.Time(step - 1)));
                first = -1;
            }
        }

        return stretches;
    }

    /// <summary>The bound on a joint's command; infinite for a position.</summary>
    public static double CommandLimit(this Robot robot, int joint) => robot.Command switch
    {
        CommandKind.Effort => robot.EffortLimit[joint],
        CommandKind.Velocity => robot.SpeedLimit[joint],
        _ => double.PositiveInfinity,
    };
}
