using SttLfd.Demonstrations;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Tests.Learning;

public sealed class AwkwardTests
{
    private static readonly Shown Wave = Shown.Wave;

    private static readonly Dictionary<string, Shown> Motions = new()
    {
        ["ends where it starts"] = new(s => [0.5 * Math.Cos(Math.Tau * s), 0.5 * Math.Sin(Math.Tau * s)]),
        ["crosses itself"] = new(s => [0.5 * Math.Sin(Math.Tau * s), 0.25 * Math.Sin(2 * Math.Tau * s)]),
        ["goes back the way it came"] = new(s => [Math.Sin(Math.PI * s)]),
        ["40 and 410 samples"] = Wave with { Samples = index => index % 2 == 0 ? 40 : 410 },
        ["120,000 samples"] = Wave with { Count = 3, Samples = _ => 120_000, Noise = 0.005 },
        ["one long pause"] = Wave with { Samples = _ => 3000, Pauses = index => index == 0 ? [(0.4, 60)] : [] },
        ["a long pause in each, anywhere"] = Wave with
        {
            Samples = _ => 3000,
            Pauses = index =>
            [(0.2 + 0.12 * index, 10 + 3 * index)]
        },
        ["idle heads and tails"] = Wave with { Samples = _ => 5000, Pauses = index => [(0, 5 + 9 * index), (1, 50 - 8 * index)] },
        ["idle for 99 % of the time"] =
            Wave with { Count = 3, Samples = _ => 50_000, Pauses = index => [(0, 300 * index), (1, 900)] },
    };

    public static TheoryData<string> MotionNames => [.. Motions.Keys];

    [Theory]
    [MemberData(nameof(MotionNames))]
    public void The_path_is_learned_without_a_warning(string motion)
    {
        LearnResult result = Learner.Learn(Motions[motion].Make());
        Motions[motion].AssertLearned(result.Tube, halfWidth: 0.035);
        Assert.Empty(result.Warnings);
        Assert.InRange(result.Tube.Duration, 7, motion.Contains("in each", StringComparison.Ordinal) ? 30 : 12.5);
    }

    [Fact]
    public void A_pause_that_all_make_is_kept()
    {
        Shown shown = Wave with { Pace = 0, Samples = _ => 2000, Pauses = index => [(0.5, 8 + index % 3)] };
        Tube tube = Learner.Learn(shown.Make()).Tube;
        shown.AssertLearned(tube);
        Assert.Equal(9, UniformSeries.Even(0, tube.Duration, 1000)
            .Count(time => Math.Abs(tube.At(time).Center[0] - 0.5) < 0.02) * tube.Duration / 1000, 1.0);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(2, 0.1)]
    [InlineData(3, 0.2)]
    [InlineData(4, 0.2)]
    public void Forty_repeats_of_a_stroke_stay_forty(int seed, double swell)
    {
        Tube tube = Learner.Learn([.. Enumerable.Range(0, 6).Select(index =>
            new Shown(s => [Math.Sin(40 * Math.Tau * s) * (1 + swell * Math.Sin((2 + index) * s + seed * index))])
            { Seed = seed, Eased = false, Samples = _ => 3000, Noise = 0.005 }.Make(index))]).Tube;
        TubePoint[] points = [.. UniformSeries.Even(0, tube.Duration, 8000).Select(tube.At)];
        int[] extremes = [.. points.Where(point => Math.Abs(point.Center[0]) > 0.8).Select(point => Math.Sign(point.Center[0]))];
        Assert.Equal(79, extremes.Zip(extremes[1..]).Count(pair => pair.First != pair.Second));
        Assert.InRange(points.Max(point => point.HalfWidth[0]), 0, 0.08 + 1.2 * swell);
    }

    [Fact]
    public void An_axis_that_never_moves_borrows_a_width_and_changes_no_other()
    {
        Demonstration[] shown = new Shown(s => [.. Wave.Path(s), 0]).Make();
        LearnResult result = Learner.Learn([.. shown.Select(one => one.Mapped((axis, value) => axis == 2 ? 0.35 : value))]);
        Assert.Contains("'c' never moves", Assert.Single(result.Warnings));
        Assert.Equal(0.35, result.Tube.At(4).Center[2], 1e-12);
        Assert.InRange(result.Tube.At(4).HalfWidth[2], 0.005, 0.008);
        Learner.Learn([.. shown.Select(one => one.WithChannels("c"))]).Tube.AssertSame(result.Tube, 1e-3);
    }

    [Fact]
    public void An_axis_of_noise_is_flat_and_named_and_the_least_width_holds_between_knots()
    {
        Shown shown = new Shown(s => [.. Wave.Path(s), 0]) { Offset = 0, Noise = 0.001 };
        LearnResult result = Learner.Learn(shown.Make());
        shown.AssertLearned(result.Tube, 0.015, 0.02);
        Assert.Contains("'c' moves only by sensor noise", Assert.Single(result.Warnings));
        Assert.Equal(0, result.Tube.At(5).Velocity[2]);
        Assert.Equal(4 * 0.001, result.Tube.At(5).HalfWidth[2], 0.0005);

        LearnResult floored = Learner.Learn(shown.Make(), new LearnOptions { MinWidth = [0, 0.015, 0.004] });
        Assert.Empty(floored.Warnings);
        foreach (double time in UniformSeries.Even(0, result.Tube.Duration, 3001))
        {
            double[] free = result.Tube.At(time).HalfWidth;
            double[] held = floored.Tube.At(time).HalfWidth;
            Assert.True(held[0] == free[0] && held[1] >= 0.015 && held[2] >= 0.004);
            Assert.Equal(Math.Max(free[1], 0.015), held[1], 5e-4);
        }
    }

    [Theory]
    [InlineData(0.02, 75)]
    [InlineData(-0.01, 300)]
    public void A_brief_press_is_learned_however_long_the_recording_idles(double depth, double idle)
    {
        double Press(double s) => Math.Abs(s - 0.5) < 0.08 ? depth * Math.Pow(Math.Cos(Math.PI * (s - 0.5) / 0.16), 2) : 0;
        var shown = new Shown(s => [s, Press(s)]) { Offset = 0, Noise = 0.001, Samples = _ => 20_000, Pauses = _ => [(1, idle)] };
        Tube tube = Learner.Learn(shown.Make(), new() { MinWidth = [0.004] }).Tube;
        Assert.InRange(UniformSeries.Even(0, tube.Duration, 500).Max(time => tube.At(time).Center[1] / depth), 0.85, 1.15);
        Assert.Equal([0, 1], [tube.At(0).Center[0], tube.At(tube.Duration).Center[0]], (a, b) => Math.Abs(a - b) < 0.01);
    }

    [Fact]
    public void Where_nothing_moves_a_width_must_be_given()
    {
        Demonstration[] still = new Shown(_ => [1, 2]) { Offset = 0, Noise = 0 }.Make();
        Assert.Contains("Nothing moves", Refusal(still));
        Assert.Equal(0.01, Learner.Learn(still, new LearnOptions { MinWidth = [0.01] }).Tube.At(1).HalfWidth[1], 1e-9);
    }

    [Fact]
    public void Uneven_repeated_and_swapped_stamps_are_repaired_and_told()
    {
        Demonstration[] shown = Wave.Make();
        Tube clean = Learner.Learn(shown).Tube;
        shown[0] = shown[0].Without(100, 104).Without(250, 253).Without(20, 22);
        shown[1] = shown[1].Edited((times, _) => (times[51], times[52], times[300]) = (times[50], times[50], times[299]));
        shown[2] =
            shown[2].Edited((times, columns) => Array.ForEach([times, .. columns], values => Array.Reverse(values, 200, 3)));
        shown[3] = shown[3].Edited((times, _) => times[7] = double.NaN);
        LearnResult result = Learner.Learn(shown);
        clean.AssertSame(result.Tube, 0.005);
        Assert.Collection(
            result.Warnings,
            warning => Assert.Contains("demo_1: spread out 3 repeated stamps, the first at sample 51", warning),
            warning => Assert.Contains("demo_2: sorted 2 stamps out of order, the first at sample 201", warning),
            warning => Assert.Contains("demo_3: left out 1 sample without a stamp", warning));
    }

    [Fact]
    public void A_clock_that_was_reset_or_stands_still_is_refused()
    {
        Demonstration one = Wave.Make(0);
        Assert.Matches(
            "demo_0: the time runs back .* at sample 200", Refusal(one.Edited((times, _) => times[..200].CopyTo(times, 200))));
        Assert.Contains("demo_0: its stamps do not advance", Refusal(one.Edited((times, _) => Array.Clear(times))));
        Assert.Contains("demo_0 has 1 sample", Refusal(one.Without(1, 400)));
        Assert.Contains("no demonstrations", Refusal());
    }

    [Fact]
    public void A_few_missing_values_are_bridged_with_a_warning_that_says_where()
    {
        Demonstration[] shown = Wave.Make();
        Tube clean = Learner.Learn(shown).Tube;
        shown[4] = shown[4].Edited((_, columns) =>
        {
            Array.Fill(columns[1], double.NaN, 150, 3);
            columns[0][0] = columns[1][0] = columns[0][399] = double.NaN;
        });
        LearnResult result = Learner.Learn(shown);
        clean.AssertSame(result.Tube, 0.003);
        Assert.Matches(
            @"demo_4: bridged 6 missing values .*'a', 'b' at sample 0 "
                + @".*'b' at sample 150 \(.* s\) to sample 152 .*'a' at sample 399",
            Assert.Single(result.Warnings));
    }

    [Fact]
    public void A_long_gap_is_refused_by_name()
    {
        Demonstration[] shown = Wave.Make();
        Assert.Matches("demo_2: 'b' has a gap .* from sample 100 .* to sample 159",
            Refusal(shown[0], shown[2].Edited((_, columns) => Array.Fill(columns[1], double.NaN, 100, 60))));
        Assert.Matches("demo_2: there is a gap .* after sample 149", Refusal(shown[0], shown[2].Without(150, 230)));

        // A recorder that writes only on change leaves such a gap during a pause, and nothing is lost.
        Demonstration paused = (Wave with { Pauses = _ => [(0.5, 30)] }).Make(2);
        Assert.Empty(Learner.Learn([shown[0], shown[1], paused.Without(100, 300)]).Warnings);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void One_or_two_demonstrations_give_a_tube_and_a_warning(int count)
    {
        LearnResult result = Learner.Learn((Wave with { Count = count }).Make());
        Wave.AssertLearned(result.Tube, 0.04, 0.07);
        Assert.Contains("width is a guess", Assert.Single(result.Warnings));
        Assert.Null(result.EstimateCoverage());
    }

    [Theory]
    [InlineData(2.5, 3)]
    [InlineData(Math.PI, 1)]
    [InlineData(0, -14)]
    public void Angles_unwrap_whether_or_not_they_are_declared(double start, double turn)
    {
        Demonstration[] plain = new Shown(s => [s, start + turn * s]) { Count = 7 }.Make();
        Demonstration[] wrapped =
            [.. plain.Select(one => one.Mapped((axis, value) => axis == 1 ? Math.IEEERemainder(value, Math.Tau) : value))];
        LearnResult result = Learner.Learn([.. wrapped.Select(one => one.WithAngle(1))]);
        Tube truth = Learner.Learn(plain).Tube;
        Assert.Empty(result.Warnings);
        Assert.All(UniformSeries.Even(0, truth.Duration, 50), time =>
        {
            Assert.Equal(0, Math.IEEERemainder(result.Tube.At(time).Center[1] - truth.At(time).Center[1], Math.Tau), 1e-6);
            Assert.Equal(truth.At(time).HalfWidth[1], result.Tube.At(time).HalfWidth[1], 1e-6);
        });
        LearnResult unasked = Learner.Learn(wrapped);
        Assert.Matches("'b' wraps to .* Unwrapped 'b'", Assert.Single(unasked.Warnings));
        result.Tube.AssertSame(unasked.Tube, 0);
    }

    [Fact]
    public void Axes_in_another_order_are_matched_by_name_and_others_are_refused()
    {
        Demonstration[] shown = Wave.Make();
        Demonstration swapped = shown[1].WithColumns(Space.Named("b", "a"), [.. shown[1].CopyColumns().Reverse()]);
        LearnResult result = Learner.Learn([shown[0], swapped, .. shown[2..]]);
        Learner.Learn(shown).Tube.AssertSame(result.Tube, 0);
        Assert.Matches(@"demo_1: its axes are in another order \(b, a\).* the order a, b", Assert.Single(result.Warnings));
        Assert.Contains("demo_1 has the axes a, z", Refusal(shown[0], (Wave with { Names = ["a", "z"] }).Make(1)));
    }

    [Fact]
    public void A_sparse_recording_gives_the_acceleration_of_its_motion()
    {
        double[] times = UniformSeries.Even(0, 4, 41);
        double[] values = [.. times.Select(time => Math.Cos(Math.PI * time / 2))];
        Tube tube = Learner.Learn([.. Enumerable.Range(0, 5)
            .Select(index => Demonstration.FromColumns($"d{index}", Space.Named("a"), times, [values]))]).Tube;
        Assert.All(UniformSeries.Even(0.5, 3.5, 300).Select(tube.At),
            point => Assert.Equal(-Math.PI * Math.PI / 4 * point.Center[0], point.Acceleration[0], 0.25));
    }

    private static string Refusal(params Demonstration[] shown) =>
        Assert.Throws<InputException>(() => Learner.Learn(shown)).Message;
}
