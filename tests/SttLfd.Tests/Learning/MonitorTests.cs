using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Tests.Learning;

public sealed class MonitorTests
{
    private const double HalfWidth = 0.01, Duration = 10;

    /// <summary>A figure eight: it crosses itself at its start, its middle and its end.</summary>
    private static readonly Tube Eight = MadeTubes.From(2, Duration, Center, (_, _) => HalfWidth);

    [Fact]
    public void On_the_clock_it_says_on_which_axis_when_and_by_how_much()
    {
        MonitorReport inside = MonitorReport.Of(Eight, Run(s => s, (_, _) => 0.009));
        Assert.True(inside.Inside);
        Assert.Equal(0.9, inside.MaxError, 1e-4);

        MonitorReport report = MonitorReport.Of(Eight, Run(s => s, (axis, s) => axis == 1 ? -0.03 * Bump(s, 0.4) : 0));
        Excursion left = Assert.Single(report.Excursions);
        double half = Duration * 0.03 * Math.Sqrt(Math.Log(3));
        Assert.Equal("x1", left.Axis);
        Assert.Equal([4 - half, 4, 4 + half], [left.FirstTime, left.WorstTime, left.LastTime], (a, b) => Math.Abs(a - b) < 0.011);
        Assert.Equal(0.02, left.Excess, 1e-6);
        Assert.Equal(1 - 2 * half / Duration, report.ShareInside, 0.002);
    }

    [Theory]
    [InlineData(40)]
    [InlineData(1001)]
    [InlineData(30_000)]
    public void Another_pace_is_forgiven_only_on_request(int samples)
    {
        for (int seed = 0; seed < 4; seed++)
        {
            var random = new SeededRandom(seed);
            double warp = random.Uniform(-0.12, 0.12), noise = seed * 0.003;
            Demonstration run = Run(
                s => Math.Clamp(1.3 * s - 0.2, 0, 1) is double u ? u + warp * Math.Sin(Math.Tau * u) : 0, (_, _) =>
                    random.Uniform(-noise, noise), samples, 23);
            Assert.False(MonitorReport.Of(Eight, run).Inside);
            Assert.InRange(MonitorReport.Of(Eight, run, align: true).MaxError, 0, noise / HalfWidth + 0.05);

            var monitor = new TubeMonitor(Eight);
            Assert.All(Follow(monitor, run), reading => Assert.True(reading.Inside));
            Assert.True(monitor.Finished);
        }
    }

    [Fact]
    public void An_aligned_run_is_told_where_it_strayed_and_the_stream_is_picked_up_again()
    {
        // At phase 0.125 the path runs along x0, so no other pace can make up for an error in x1.
        Demonstration run = Run(s => s * s, (axis, s) => axis == 1 ? 0.04 * Bump(s * s, 0.125) : 0, seconds: 20);
        Excursion left = MonitorReport.Of(Eight, run, align: true).Excursions.MaxBy(one => one.Error)!;
        Assert.Equal("x1", left.Axis);
        Assert.Equal(0.03, left.Excess, 0.001);
        Assert.Equal(20 * Math.Sqrt(0.125), left.WorstTime, 0.1);
        Assert.Equal(1.25, left.TubeTime, 0.05);

        var monitor = new TubeMonitor(Eight);
        MonitorReading[] readings = Follow(monitor, run);
        Assert.Equal(0.03, readings.Max(reading => reading.Excess), 0.001);
        Assert.All(readings[500..], reading => Assert.True(reading.Inside));
        Assert.True(monitor.Finished);
    }

    [Theory]
    [InlineData("first loop only")]
    [InlineData("second loop only")]
    [InlineData("starts late")]
    [InlineData("stops early")]
    [InlineData("backwards")]
    [InlineData("stands still")]
    [InlineData("turns back on the way")]
    public void Aligning_forgives_no_other_motion(string motion)
    {
        Demonstration run = Run(
            s => motion switch
            {
                "first loop only" => s / 2,
                "second loop only" => 0.5 + s / 2,
                "starts late" => 0.02 + 0.98 * s,
                "stops early" => 0.98 * s,
                "backwards" => 1 - s,
                "stands still" => 0,
                _ => s + 0.06 * Bump(s, 0.45),
            },
            (_, _) => 0);
        Assert.False(MonitorReport.Of(Eight, run, align: true).Inside);
        var monitor = new TubeMonitor(Eight);
        Assert.False(Follow(monitor, run).All(reading => reading.Inside) && monitor.Finished);
    }

    [Fact]
    public void A_run_that_leaps_over_a_bend_has_left_it_out()
    {
        MonitorReport report = MonitorReport.Of(Eight, Run(s => s is > 0.1 and < 0.16 ? 0.1 : s, (_, _) => 0), align: true);
        Assert.Equal(1, report.ShareInside);
        Assert.InRange(report.SkippedFrom!.Value, 1, 1.3);
        Assert.False(report.Inside);
    }

    [Theory]
    [InlineData(500, 1001, 5)]
    [InlineData(990, 1001, 9.9)]
    [InlineData(2, 1001, 0)]
    [InlineData(501, 1000, 5)]
    [InlineData(1, 1000, 0)]
    public void On_the_clock_a_run_is_not_inside_where_it_has_no_samples(int from, int to, double skipped)
    {
        MonitorReport report = MonitorReport.Of(Eight, Run(s => s, (_, _) => 0).Without(from, to));
        Assert.Equal((false, 1), (report.Inside, report.ShareInside));
        Assert.InRange(report.SkippedFrom!.Value, skipped, skipped + 0.06);
        Assert.Equal(to == 1001, report.Warnings.Any(warning => warning.Contains("ends after")));
    }

    [Fact]
    public void On_the_clock_a_run_may_end_within_a_step_or_where_the_tube_rests_and_must_stay_there()
    {
        Assert.True(MonitorReport.Of(Eight, Run(s => s, (_, _) => 0, 21).Without(20, 21)).Inside);
        Tube resting = MadeTubes.From(2, Duration, (axis, s) => Center(axis, MadeTubes.Ease(s)), (_, _) => HalfWidth);
        Assert.True(MonitorReport.Of(resting, Run(MadeTubes.Ease, (_, _) => 0).Without(980, 1001)).Inside);

        Assert.True(MonitorReport.Of(Eight, Run(s => Math.Min(2 * s, 1), (_, _) => 0, seconds: 20)).Inside);
        MonitorReport wanders = MonitorReport.Of(Eight, Run(s => Math.Min(2 * s, 1), (_, s) => s > 0.9 ? 0.02 : 0, seconds: 20));
        Assert.Equal(18, wanders.Excursions[0].FirstTime, 0.03);
    }

    [Fact]
    public void One_bad_sample_among_many_is_found()
    {
        Demonstration run = Run(s => s, (_, _) => 0, 50_001).Edited((_, columns) => columns[1][6250] += 0.012);
        foreach (bool align in new[] { false, true })
        {
            Excursion left = Assert.Single(MonitorReport.Of(Eight, run, align).Excursions);
            Assert.Equal(1.25, left.WorstTime, 1e-9);
            Assert.Equal(0.002, left.Excess, 1e-4);
        }
    }

    [Theory]
    [InlineData(0, 3)]
    [InlineData(120, 139)]
    [InlineData(998, 1001)]
    public void Samples_without_a_stamp_are_judged_too(int from, int to)
    {
        Demonstration run = Run(s => s, (_, _) => 0).Edited((times, _) => times.AsSpan(from..to).Fill(double.NaN));
        MonitorReport good = MonitorReport.Of(Eight, run);
        Assert.InRange(good.MaxError, 0, 0.01);
        Assert.Contains($"{to - from} samples without a stamp, first sample {from}", Assert.Single(good.Warnings));
        foreach (bool align in new[] { false, true })
        {
            MonitorReport report = MonitorReport.Of(Eight, run.Edited((_, columns) => columns[1][from + 1] += 5), align);
            Assert.Equal((from + 1) / 100.0, report.Excursions.MaxBy(left => left.Error)!.WorstTime, 1e-9);
        }
    }

    [Fact]
    public void Four_joints_that_happen_to_have_unit_length_are_no_quaternion()
    {
        Tube tube = MadeTubes.From(5, Duration, (axis, s) => axis == 0 ? s : axis / 4, (_, _) => HalfWidth);
        double[] times = UniformSeries.Even(0, Duration, 500);
        var run = new Demonstration("run", tube.Space, times, [.. times.Select(time => tube.At(time).Center)]);
        Assert.True(MonitorReport.Of(tube, run).Inside);
        Assert.Equal("x4", Assert.Single(MonitorReport.Of(tube, run.Mapped((axis, x) => axis == 4 ? -x : x)).Excursions).Axis);
        Assert.Equal(
            "x1", Assert.Single(MonitorReport.Of(tube, run.Edited((_, x) => Array.Fill(x[1], 0.9, 250, 19))).Excursions).Axis);
    }

    [Theory]
    [InlineData(0, 0.5)]
    [InlineData(0, 0.58)]
    [InlineData(0.5, 0)]
    [InlineData(-0.33, 0.3)]
    [InlineData(50, 50)]
    public void A_glitch_does_not_finish_a_tube_that_ends_where_it_starts(double x, double y)
    {
        static double Circle(int axis, double s) => 0.3 * (axis == 0 ? Math.Sin(Math.Tau * s) : 1 - Math.Cos(Math.Tau * s));
        var monitor = new TubeMonitor(MadeTubes.From(2, Duration, Circle, (_, _) => HalfWidth));
        Assert.True(monitor.Follow([0, 0]).Inside && monitor.Follow([0, 0]).Inside && !monitor.Follow([x, y]).Inside);
        foreach (double s in (double[])[0, 0, 0, .. UniformSeries.Even(0, 0.98, 500)])
        {
            Assert.True(monitor.Follow([Circle(0, s), Circle(1, s)]).Inside);
            Assert.False(monitor.Finished);
        }

        Assert.All(UniformSeries.Even(0.98, 1, 11), s => Assert.True(monitor.Follow([Circle(0, s), Circle(1, s)]).Inside));
        Assert.True(monitor.Finished);
    }

    [Fact]
    public void Axes_are_matched_by_name()
    {
        Demonstration run = Run(s => s, (_, _) => 0);
        double[][] columns = run.CopyColumns();
        Assert.True(MonitorReport.Of(Eight,
            run.WithColumns(Space.Named("x1.position", "extra", "x0.position"), [columns[1], columns[1], columns[0]])).Inside);
        Assert.True(MonitorReport.Of(Eight, run.WithColumns(Space.Named("/arm/X1/pos", "/arm/X0/pos"), [columns[1], columns[0]]))
            .Inside);
        Assert.Contains(
            "in this order", Assert.Single(MonitorReport.Of(Eight, run.WithColumns(Space.Named("a", "b"), columns)).Warnings));
        Assert.Throws<InputException>(() => MonitorReport.Of(Eight, run.WithColumns(Space.Named("x1", "b"), columns)));
        Assert.Throws<InputException>(() => MonitorReport.Of(Eight, run.WithChannels("x1")));
    }

    [Fact]
    public void An_angle_may_be_on_any_turn()
    {
        Tube plain = MadeTubes.From(1, Duration, (_, s) => 9 * s, (_, _) => 0.05);
        Tube tube = plain.In(new Axis("x0", "rad", AxisKind.Angle));
        double[] times = UniformSeries.Even(0, Duration, 300);
        var run = new Demonstration("run", plain.Space, times,
            [.. times.Select(time => new[] { Math.IEEERemainder(0.9 * time, Math.Tau) - Math.Tau })]);
        Assert.True(MonitorReport.Of(tube, run).Inside && MonitorReport.Of(tube, run, align: true).Inside);
        Assert.All(Follow(new TubeMonitor(tube), run), reading => Assert.True(reading.Inside));
        Assert.False(MonitorReport.Of(plain, run).Inside);
    }

    [Fact]
    public void The_live_monitor_allocates_nothing_and_never_calls_bad_input_inside()
    {
        var monitor = new TubeMonitor(Eight);
        double[] position = [0, 0.015];
        Assert.False(default(MonitorReading).Inside);
        Assert.Equal(1.5, monitor.Check(0, position).Error, 1e-9);
        Assert.False(monitor.Check(double.NaN, [0, 0]).Inside || monitor.Check(0, [0, double.NaN]).Inside
            || monitor.Check(0, [0]).Inside);
        Assert.False(monitor.Follow([double.PositiveInfinity, 0]).Inside || monitor.Follow([]).Inside
            || monitor.Follow([1e300, 0]).Inside);
        monitor.Reset();
        long before = GC.GetAllocatedBytesForCurrentThread();
        bool inside = true;
        for (int step = 0; step <= 1000; step++)
        {
            position[0] = Center(0, step / 1000.0);
            position[1] = Center(1, step / 1000.0);
            inside &= monitor.Check(step / 100.0, position).Inside && monitor.Follow(position).Inside;
        }

        Assert.Equal((0, true), (GC.GetAllocatedBytesForCurrentThread() - before, inside));
    }

    private static double Center(int axis, double s) => 0.5 * Math.Sin((axis + 1) * Math.Tau * s) / (axis + 1);

    private static double Bump(double s, double at) => Math.Exp(-Math.Pow((s - at) / 0.03, 2));

    private static Demonstration Run(
        Func<double, double> phase, Func<int, double, double> error, int samples = 1001, double seconds = Duration) => new(
        "run", Eight.Space, UniformSeries.Even(100, 100 + seconds, samples),
        [.. UniformSeries.Even(0, 1, samples).Select(
            s => new[] { Center(0, phase(s)) + error(0, s), Center(1, phase(s)) + error(1, s) })]);

    private static MonitorReading[] Follow(TubeMonitor monitor, Demonstration run) => [.. Enumerable.Range(0, run.Samples).Select(
        sample => monitor.Follow([.. Enumerable.Range(0, run.Space.Count).Select(axis => run.Values(axis)[sample])]))];
}
