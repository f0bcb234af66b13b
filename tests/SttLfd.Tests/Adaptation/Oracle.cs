using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Tests.Adaptation;

/// <summary>Tubes to change, and measures of them that use nothing but samples of the centre and the width.</summary>
internal static class Oracle
{
    public static Tube Eight { get; } = GeneratedTasks.Learn(GeneratedTasks.FigureEight());

    public static Tube HastyEight { get; } = GeneratedTasks.Learn(GeneratedTasks.FigureEight(duration: 20));

    public static Tube LetterW { get; } = GeneratedTasks.Learn(GeneratedTasks.LetterW());

    /// <summary>A straight move from rest to rest.</summary>
    public static Tube Line(double[] from, double[] to, double duration = 50, double halfWidth = 0.02) =>
        MadeTubes.From(from.Length, duration, (axis, s) =>
            from[axis] + (to[axis] - from[axis]) * MadeTubes.Ease(s), (_, _) => halfWidth);

    /// <summary>The tube with a gripper that closes over the middle tenth of its phase.</summary>
    public static Tube WithGripper(this Tube tube) => new(
        tube.Space, tube.Center, tube.Sigma, tube.Lambda, tube.Timing, tube.Origin,
        new TubeChannels(["gripper"], new Spline([0, 0.45, 0.55, 1], [0, 0, 1, 1], [0, 0, 0, 0])));

    public static (double[] Center, double[] HalfWidth) Box(this Tube tube, double time)
    {
        double[] center = new double[tube.Axes], halfWidth = new double[tube.Axes];
        tube.Evaluate(time, center, halfWidth);
        return (center, halfWidth);
    }

    public static double Gripper(this Tube tube, double time)
    {
        double[] value = new double[1];
        tube.EvaluateChannels(time, value);
        return value[0];
    }

    public static IEnumerable<double> Times(double duration, int steps = 5000) =>
        Enumerable.Range(0, steps + 1).Select(step => duration * step / steps);

    /// <summary>The first time at which something that rises reaches a level.</summary>
    public static double When(this Tube tube, Func<double, bool> reached) => Times(tube.Duration, 20_000).First(reached);

    /// <summary>
    /// The centre with its velocity and acceleration by central differences, the rest before and after included.
    /// </summary>
    public static IEnumerable<(double[] X, double[] V, double[] A)> Motion(this Tube tube, int steps = 10_000)
    {
        double step = tube.Duration / steps;
        double[][] x = [.. Enumerable.Range(-2, steps + 5).Select(at => tube.Box(at * step).Center)];
        return Enumerable.Range(1, x.Length - 2).Select(at => (
            x[at],
            x[at].Select((_, axis) => (x[at + 1][axis] - x[at - 1][axis]) / (2 * step)).ToArray(),
            x[at].Select((value, axis) => (x[at + 1][axis] - 2 * value + x[at - 1][axis]) / (step * step)).ToArray()));
    }

    public static double PeakSpeed(this Tube tube) => tube.Motion().Max(at => at.V.Max(Math.Abs));

    public static double PeakAcceleration(this Tube tube) => tube.Motion().Max(at => at.A.Max(Math.Abs));

    /// <summary>
    /// Where acceleration is continuous, its largest step shrinks with the sampling; where it jumps, it does not.
    /// </summary>
    public static void AssertC2(Tube tube)
    {
        double LargestStep(int steps)
        {
            double[][] a = [.. tube.Motion(steps).Select(at => at.A)];
            return Enumerable.Range(4, a.Length - 8).Max(at => a[at].Zip(a[at - 1], (p, q) => Math.Abs(p - q)).Max());
        }

        Assert.True(LargestStep(40_000) < 0.4 * LargestStep(10_000) + 1e-4 * tube.PeakAcceleration(), "The acceleration jumps.");
    }

    /// <summary>The distance between two boxes.</summary>
    public static double Gap(
        IReadOnlyList<double> a, IReadOnlyList<double> halfA, IReadOnlyList<double> b, IReadOnlyList<double> halfB) =>
        Math.Sqrt(Enumerable.Range(0, b.Count)
            .Sum(axis => Math.Pow(Math.Max(0, Math.Abs(a[axis] - b[axis]) - halfA[axis] - halfB[axis]), 2)));

    public static double Gap(this Tube tube, Obstacle obstacle) => Times(tube.Duration).Select(time => tube.Box(time))
        .Min(box => Gap(box.Center, box.HalfWidth, obstacle.Center, obstacle.HalfExtents)) - obstacle.Radius;

    public static double Apart(double[] a, double[] b) => Math.Sqrt(a.Zip(b, (p, q) => (p - q) * (p - q)).Sum());

    public static Tube Made(this SttLfd.Adaptation.TubeChange change)
    {
        Assert.True(change.Succeeded, change.Refusal);
        return change.Tube;
    }

    /// <summary>Tunes and simulates, with a hold at the end, and requires the tube and the speed limit to be kept.</summary>
    public static Run AssertRuns(Tube tube, Robot robot, double payload = 0, double disturbance = 0)
    {
        TuneResult tuned = Tuner.Tune(tube, robot, new TuneOptions { Payload = payload, Disturbance = [disturbance] });
        Run run = Simulator.Run(tuned.Spec, new Scenario { Payload = payload, Disturbance = [disturbance], Hold = 1, Seed = 7 });
        Assert.True(run.Inside && run.Finished, $"{run.Exit}");
        Assert.All(run.PeakSpeed.Zip(tuned.Spec.Robot.SpeedLimit), at => Assert.InRange(at.First, 0, at.Second));
        return run;
    }

    public static void Note(string text) => TestContext.Current.TestOutputHelper?.WriteLine(text);
}
