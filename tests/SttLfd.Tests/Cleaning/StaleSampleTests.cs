using SttLfd.Demonstrations;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Tests.Learning;

namespace SttLfd.Tests.Cleaning;

public sealed class StaleSampleTests
{
    [Theory]
    [InlineData(200, 10, 0)]
    [InlineData(200, 10, 1)]
    [InlineData(100, 30, 0)]
    [InlineData(100, 80, 0)]
    [InlineData(1000, 5, 0.5)]
    public void Held_readings_give_the_motions_own_speed(double poll, double updates, double idle)
    {
        var reach = new JointReach(Rate: poll, Idle: idle);
        Demonstration[] shown =
            reach.Make((index, time) => reach.At(index, (Math.Floor(time * updates + 0.31 * index) - 0.31 * index) / updates));
        Assert.Contains("are held between updates", Assert.Single(reach.AssertLearned(shown).Warnings));
    }

    [Fact]
    public void A_wild_reading_is_bridged_however_long_it_is_held()
    {
        var reach = new JointReach(Rate: 200);
        Demonstration[] shown = [.. reach.Make((index, time) => reach.At(index, Math.Floor(10 * time + 1e-9) / 10))
            .Select(one => one.Edited((_, columns) => Array.Fill(columns[1], 3, 200, 20)))];
        Assert.Contains("bridged 1 spike", reach.AssertLearned(shown).Warnings[0]);
    }

    [Fact]
    public void A_freeze_in_mid_motion_is_bridged_if_brief()
    {
        var reach = new JointReach();
        Demonstration[] Frozen(double until) =>
            reach.Make((index, time) => reach.At(index, time > 0.89 && time < until ? 0.88 : time));
        Assert.Contains("bridged 5 samples in which the readings froze", reach.AssertLearned(Frozen(0.99)).Warnings[0]);
        Assert.Contains("too long to bridge", JointReach.Refusal(Frozen(1.39)));
    }

    [Fact]
    public void A_slow_axis_beside_fast_ones_is_mended_alone_and_does_not_pass_its_stop()
    {
        var reach = new JointReach(Rate: 100, Idle: 1);
        double Finger(double time) => 0.04 * Math.Clamp(2.7 - time, 0, 1);
        Demonstration shown =
            reach.Make((index, time) => [.. reach.At(index, time)[..2], Finger(Math.Floor(9.3 * time) / 9.3)])[0];
        var warnings = new List<string>();
        Demonstration mended = JointReach.Clean(warnings, shown).Demonstrations[0];
        Assert.Contains("the readings of 'q3' are held", Assert.Single(warnings));
        Assert.Equal(shown.Values(0), mended.Values(0));
        Assert.Equal(reach.Times.Select(Finger), mended.Values(2).ToArray(), (a, b) => Math.Abs(a - b) < 1.5e-3);
        Assert.All(mended.Values(2).ToArray(), value => Assert.InRange(value, 0, 0.04));
    }

    [Theory]
    [InlineData(10, 50, 0, 0.035, 0)]
    [InlineData(10, 200, 5, 0.035, 0)]
    [InlineData(2, 50, 0, 0.0175, 0)]
    [InlineData(10, 50, 0, 0.0175, 0.003)]
    public void Coarse_steps_give_the_motions_own_speed(double seconds, double rate, double idle, double tick, double noise)
    {
        var random = new SeededRandom(1);
        var reach = new JointReach(seconds, rate, idle);
        Demonstration[] shown = reach.Make((index, time) =>
            [.. reach.At(index, time).Select(value => tick * Math.Round((value + noise * random.Normal()) / tick))]);
        Assert.Contains("coarse steps", Assert.Single(reach.AssertLearned(shown, within: 0.6 * tick).Warnings));
    }

    [Theory]
    [InlineData(24, 1)]
    [InlineData(60, 41)]
    public void Rounding_on_a_still_axis_is_no_jump_and_sets_the_least_width(int first, int length)
    {
        var reach = new JointReach();
        Demonstration[] shown = reach.Make((index, time) => [.. reach.At(index, time)[..2], 1]);
        shown[1] = shown[1].Edited((_, columns) => Array.Fill(columns[2], 1.0015, first, length));
        LearnResult result = Learner.Learn(shown);
        Assert.All(
            UniformSeries.Even(0, result.Tube.Duration, 99),
            time => Assert.InRange(result.Tube.At(time).HalfWidth[2], 0.0015, 0.002));
        Assert.Contains("'q3' change only by a step or two", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData(100, 0.1, 0)]
    [InlineData(100, 0.1, 0.03)]
    [InlineData(100, 0.016, 0)]
    [InlineData(500, 0.05, 0.01)]
    public void Stamps_in_bursts_are_spread(double rate, double wait, double jitter)
    {
        var reach = new JointReach(Rate: rate);
        var random = new SeededRandom(1);
        Demonstration[] shown = [.. reach.Make().Select(one => one.Edited((times, _) =>
        {
            foreach (IGrouping<double, int> packet in
                Enumerable.Range(0, times.Length).ToLookup(at => Math.Floor(times[at] / wait + 0.3)))
            {
                double arrival = packet.Key * wait + random.Uniform(0, jitter);
                packet.ToList().ForEach(at => times[at] = arrival + 1e-5 * (at - packet.First()));
            }
        }))];
        Assert.Contains("stamped as they arrived", reach.AssertLearned(shown).Warnings[0]);
    }

    [Fact]
    public void Samples_that_were_truly_taken_in_bursts_keep_their_stamps()
    {
        double[] times = [.. Enumerable.Range(0, 200).Select(at => at / 10 * 0.1 + at % 10 * 1e-3)];
        Demonstration shown = JointReach.Recording(0, times, times.Select(time => new JointReach().At(0, time)));
        Assert.Same(shown, JointReach.Clean([], shown).Demonstrations[0]);
    }

    [Fact]
    public void A_clock_of_whole_seconds_has_the_same_rate_in_its_first_and_last()
    {
        var reach = new JointReach(4, 80);
        Demonstration shown = reach.Make()[0].Edited((times, _) =>
            Array.ConvertAll(times, time => Math.Floor(time + 0.701)).CopyTo(times, 0));
        double[] mended = JointReach.Clean([], shown).Demonstrations[0].Times.ToArray();
        Assert.Equal(reach.Times, mended.Select(time => time - mended[0]), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void A_channel_keeps_its_last_value_and_its_rows_are_no_gaps_in_the_arm()
    {
        var reach = new JointReach();
        Demonstration[] shown = [.. Enumerable.Range(0, 3).Select(index =>
        {
            double[][] rows = [.. reach.Times.Select(time => (double[])[time + 0.001, .. reach.At(index, time), double.NaN])
                .Concat(UniformSeries.Even(0, 2, 11)
                    .Select(time => new[] { time, double.NaN, double.NaN, double.NaN, time < 0.99 ? 0.04 : 0 }))
                .OrderBy(row => row[0])];
            return JointReach.Recording(index, rows.Select(row => row[0]), rows.Select(row => row[1..]), "q1 q2 q3 finger");
        })];
        Assert.Contains("--channels finger", JointReach.Refusal(shown));

        shown = [.. shown.Select(one => one.WithChannels("finger"))];
        LearnResult result = reach.AssertLearned(shown);
        Assert.All(result.Warnings, warning => Assert.Contains("held the last value of 'finger'", warning));
        Assert.Equal(
            reach.Times.Select(time => time < 0.99 ? 0.04 : 0),
                JointReach.Clean([], shown).Demonstrations[0].Channel(0).ToArray());
    }

    [Fact]
    public void The_smoothing_spline_removes_errors_of_the_stated_size_and_keeps_to_exact_points()
    {
        var random = new SeededRandom(3);
        double[] times = [.. Enumerable.Range(0, 300).Select(at => 0.02 * (at + random.Uniform(0, 0.8)))];
        double[] Errors(double size) => [.. times.Select(_ => size)];
        double[] noisy = [.. times.Select(time => Math.Sin(time) + random.Uniform(-0.017, 0.017))];
        double[] smooth = new SmoothingSpline(times, noisy, Errors(0.01)).At(times);
        Assert.InRange(Math.Sqrt(times.Zip(smooth, (time, value) => Math.Pow(value - Math.Sin(time), 2)).Average()), 0, 0.004);

        double[] between = UniformSeries.Even(1, 5, 777);
        double[] exact = new SmoothingSpline(times, [.. times.Select(Math.Sin)], Errors(1e-9)).At(between);
        Assert.Equal(between.Select(Math.Sin), exact, (a, b) => Math.Abs(a - b) < 1e-7);
    }
}
