using SttLfd.Demonstrations;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Tests.Cleaning;

/// <summary>A generated minimum-jerk reach of three joints, whose speed and acceleration are known in closed form.</summary>
internal sealed record JointReach(double Seconds = 2, double Rate = 50, double Idle = 0)
{
    private static readonly double[] Start = [0.3, -0.6, 1], Goal = [0.9, -0.2, 0.5];

    public double[] Times => UniformSeries.Even(0, Seconds + 2 * Idle, (int)Math.Round((Seconds + 2 * Idle) * Rate) + 1);

    public static Demonstration Recording(
        int index, IEnumerable<double> times, IEnumerable<double[]> rows, string names = "q1 q2 q3") =>
        new($"demo_{index}", Space.Named(names.Split(' ')), [.. times], [.. rows]);

    public static CleanSet Clean(List<string> warnings, params Demonstration[] shown) =>
        CleanSet.Of(shown, QuaternionOrder.FromNames, warnings, new ParallelLoop(1, default));

    public static string Refusal(Demonstration[] shown, QuaternionOrder order = QuaternionOrder.FromNames) =>
        Assert.Throws<InputException>(() => Learner.Learn(shown, new() { Quaternion = order })).Message;

    public double Progress(double time) =>
        Math.Clamp((time - Idle) / Seconds, 0, 1) is var s ? s * s * s * (10 - 15 * s + 6 * s * s) : 0;

    public double[] At(int index, double time) =>
        [.. Start.Zip(Goal, (from, to) => from + 0.005 * (index - 1) + (to - from) * Progress(time))];

    /// <summary>Three demonstrations, whose rows may be other than the motion at their times.</summary>
    public Demonstration[] Make(Func<int, double, double[]>? row = null) =>
        [.. Enumerable.Range(0, 3).Select(index => Recording(index, Times, Times.Select(time => (row ?? At)(index, time))))];

    /// <summary>
    /// Learns, and asserts that the tube is narrow and its centre has the reach's ends, speed and acceleration.
    /// </summary>
    public LearnResult AssertLearned(Demonstration[] shown, double within = 0.01)
    {
        LearnResult result = Learner.Learn(shown);
        TubePoint[] points = [.. UniformSeries.Even(0, result.Tube.Duration, 500).Select(result.Tube.At)];
        double distance = Goal[0] - Start[0], speed = 1.875 * distance / Seconds,
            acceleration = 5.77 * distance / Seconds / Seconds;
        Assert.Equal(Start, points[0].Center, (a, b) => Math.Abs(a - b) < within);
        Assert.Equal(Goal, points[^1].Center, (a, b) => Math.Abs(a - b) < within);
        Assert.InRange(result.Tube.Duration / Seconds, 0.8, 1.2);
        Assert.InRange(points.Max(point => point.Velocity.Max(Math.Abs)) / speed, 0.9, 1.1);
        Assert.InRange(points.Max(point => point.Acceleration.Max(Math.Abs)) / acceleration, 0.8, 1.6);
        Assert.InRange(points.Max(point => point.HalfWidth.Max()), 0, 0.015 + within);
        return result;
    }
}
