using SttLfd.Demonstrations;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Tests.Learning;
using SttLfd.Tubes;

namespace SttLfd.Tests.Cleaning;

public sealed class FalseSampleTests
{
    private static readonly JointReach Reach = new();

    [Theory]
    [InlineData(50, 1, -2.3)]
    [InlineData(50, 1, -0.36)]
    [InlineData(30, 4, -1.5)]
    [InlineData(40, 1, 0)]
    [InlineData(0, 1, 2)]
    [InlineData(100, 1, 3e38)]
    public void A_spike_is_bridged_and_named(int first, int length, double value)
    {
        Demonstration[] shown = Reach.Make();
        shown[1] = shown[1].Edited((_, columns) => Array.Fill(columns[1], value, first, length));
        Assert.Matches(
            $"^demo_1: bridged 1 spike. 'q2' is .* at sample {first} ", Assert.Single(Reach.AssertLearned(shown).Warnings));
    }

    [Fact]
    public void Many_spikes_do_not_pass_for_noise()
    {
        var random = new SeededRandom(1);
        Demonstration[] shown = [.. Reach.Make().Select(one => one.Edited((times, columns) =>
        {
            for (int sample = 5; sample < times.Length - 5; sample += 9)
            {
                columns[1][sample] += random.Uniform(0.5, 2);
            }
        }))];
        Assert.All(Reach.AssertLearned(shown).Warnings, warning => Assert.Contains("bridged 11 spikes", warning));
    }

    [Fact]
    public void A_spike_to_the_far_side_of_an_angle_does_not_slip_it_by_a_turn()
    {
        double[] truth = UniformSeries.Even(2.8, 3.6, 101);
        Demonstration wrapped = JointReach.Recording(
            0, Reach.Times, truth.Select(angle => new[] { Math.IEEERemainder(angle, Math.Tau) }), "roll");
        Demonstration spiked = wrapped.Edited((_, columns) => columns[0][70] = truth[70] - Math.PI);
        Assert.Equal(truth, JointReach.Clean([], spiked).Demonstrations[0].CopyColumns()[0], (a, b) => Math.Abs(a - b) < 1e-6);
    }

    [Fact]
    public void The_monitor_still_judges_a_spike()
    {
        Demonstration[] shown = Reach.Make();
        Tube tube = Learner.Learn(shown, new() { Lambda = [4] }).Tube;
        Assert.True(MonitorReport.Of(tube, shown[1], align: true).Inside);
        Assert.False(MonitorReport.Of(tube, shown[1].Edited((_, columns) => columns[1][50] = 2), align: true).Inside);
    }

    [Theory]
    [InlineData(4, 0, "left out 4 samples of zeros before the first reading.")]
    [InlineData(0, 300, "left out 300 samples of zero padding at the end.")]
    public void Zeros_at_an_end_are_left_out(int head, int tail, string said)
    {
        Demonstration[] shown = [.. Enumerable.Range(0, 3).Select(index => JointReach.Recording(
            index, Enumerable.Range(0, head + 101 + tail).Select(sample => sample / 50.0),
            [.. Enumerable.Repeat(new double[3], head), .. Reach.Times.Select(time => Reach.At(index, time)),
                .. Enumerable.Repeat(new double[3], tail)]))];
        Assert.Equal("demo_0: " + said, Reach.AssertLearned(shown).Warnings[0]);
    }

    [Fact]
    public void Padding_with_NaN_is_left_out()
    {
        JointReach longer = Reach with { Idle = 1 };
        Demonstration[] shown =
            longer.Make((index, time) => time > 3.01 ? [double.NaN, double.NaN, double.NaN] : longer.At(index, time));
        Assert.Contains("left out 50 samples of padding", Reach.AssertLearned(shown).Warnings[0]);
    }

    [Fact]
    public void Frequent_dropouts_do_not_pass_for_noise() => Reach.AssertLearned(
        Reach.Make((index, time) => Math.Round(50 * time) % 10 is >= 5 and < 8 ? [0, 0, 0] : Reach.At(index, time)));

    [Fact]
    public void Lost_tracking_is_bridged_if_brief_and_later_lines_keep_the_files_sample_numbers()
    {
        Demonstration[] shown = Reach.Make();
        Demonstration Lost(int length) => shown[1].Edited((_, columns) =>
        {
            Array.ForEach(columns, values => Array.Clear(values, 30, length));
            columns[0][80] = 5;
        });
        Assert.Collection(
            Reach.AssertLearned([shown[0], Lost(4), shown[2]]).Warnings,
            warning => Assert.Matches("bridged 4 samples of zeros, as from lost tracking.* sample 30 ", warning),
            warning => Assert.Contains("is 5 at sample 80 (1.6 s)", warning));
        Assert.Matches("demo_1: .* leap to zero from sample 30 .* too long", JointReach.Refusal([shown[0], Lost(20)]));
    }

    [Fact]
    public void One_lost_marker_is_bridged_and_the_other_axes_keep_their_samples()
    {
        Demonstration truth = JointReach.Recording(
            0, Reach.Times, Reach.Times.Select(time => (double[])[.. Reach.At(0, time), Math.Sin(9 * time)]), "x y z other");
        var warnings = new List<string>();
        Demonstration mended = JointReach.Clean(
            warnings, truth.Edited((_, columns) => Array.ForEach(columns[..3], values => Array.Clear(values, 60, 4))))
            .Demonstrations[0];
        Assert.Contains("zeros in 'x', 'y', 'z'", warnings[0]);
        Assert.Equal(truth.Values(3), mended.Values(3));
        Assert.Equal(truth.Values(0).ToArray(), mended.Values(0).ToArray(), (a, b) => Math.Abs(a - b) < 1e-3);
    }

    [Theory]
    [InlineData(0, 0, 0, 10, 0, 0, "second publisher")]
    [InlineData(0.9, -0.2, 0.5, 50, 0.007, 0, "second publisher that stands still")]
    [InlineData(0.6, -0.4, 0.75, 500, 0.0007, 0, "second publisher that stands still")]
    [InlineData(1, 1, 1, 50, 0, 0.001, "second publisher that stands still")]
    public void A_second_publisher_at_rest_is_left_out(
        double a, double b, double c, double rate, double lag, double noise, string said)
    {
        var random = new SeededRandom(2);
        Demonstration[] shown = Mixed(rate, lag, _ => [.. new[] { a, b, c }.Select(value => value + noise * random.Normal())]);
        Assert.All(Reach.AssertLearned(shown).Warnings, warning => Assert.Contains(said, warning));
    }

    [Fact]
    public void Two_robots_that_both_move_are_refused() =>
        Assert.Contains("two robots", JointReach.Refusal(Mixed(50, 0.007, time => [time / 4, 1, -time / 5])));

    [Theory]
    [InlineData(1)]
    [InlineData(0.03)]
    public void One_of_two_moving_robots_can_be_chosen_however_near(double apart)
    {
        Demonstration[] shown = [.. Enumerable.Range(0, 3).Select(index => JointReach.Recording(
            index, UniformSeries.Even(0, 2, 802), UniformSeries.Even(0, 2, 802).Select((time, row) => Reach.At(index, time)
                .Select((value, axis) => value + (axis == 1 ? (row + index) % 2 * apart : 0)).ToArray())))];
        Assert.Contains("--publisher 1 for the one that starts at (0.295, -0.605, 0.995)", JointReach.Refusal(shown));
        Assert.Empty(Reach.AssertLearned(InterleavedPublishers.Choose(shown, 1, [])).Warnings);
        Assert.Equal(-0.6 + apart, InterleavedPublishers.Choose(shown, 2, [])[1].Values(1)[0], 1e-6);
        Assert.Throws<InputException>(() => InterleavedPublishers.Choose(Reach.Make(), 1, []));
    }

    [Fact]
    public void Two_robots_that_meet_cannot_be_chosen_between()
    {
        Demonstration[] shown = Mixed(50, 0.007, time => [.. Reach.At(1, time).Select(value => value + time - 1)]);
        Assert.Contains("meet", Assert.Throws<InputException>(() => InterleavedPublishers.Choose(shown, 1, [])).Message);
    }

    [Fact]
    public void A_second_publisher_with_some_joints_at_zero_is_left_out_whole() =>
        Reach.AssertLearned(Mixed(50, 0.007, _ => [0, -2.356, 0]));

    [Theory]
    [InlineData(-1, 0, "left out 4 samples of -1 before the first reading")]
    [InlineData(-999, 40, "bridged 4 samples of -999")]
    public void A_placeholder_counts_as_zeros_do(double value, int first, string said)
    {
        Demonstration[] shown = [.. Reach.Make().Select(one =>
            one.Edited((_, columns) => Array.ForEach(columns, values => Array.Fill(values, value, first, 4))))];
        Assert.Contains(said, Reach.AssertLearned(shown).Warnings[0]);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(200)]
    public void Brief_zeros_on_one_moving_axis_are_bridged(int first)
    {
        Demonstration[] shown =
            [.. (Reach with { Rate = 200 }).Make().Select(one => one.Edited((_, columns) => Array.Clear(columns[2], first, 14)))];
        Assert.Contains("14 samples of zeros in 'q3'", Reach.AssertLearned(shown).Warnings[0]);
    }

    [Fact]
    public void A_tap_in_every_slow_recording_is_kept_but_one_in_a_single_recording_is_a_spike()
    {
        JointReach slow = new(Seconds: 4, Rate: 10);
        static double Tap(int index, double time) => Math.Abs(time - 1.95 - index / 10.0) < 0.1 ? 0.05 : 0;
        Demonstration[] Tapped(int count) => slow.Make((index, time) =>
            [.. slow.At(index, time)[..2], 0.1 + 1e-3 * time - (index < count ? Tap(index, time) : 0)]);
        var warnings = new List<string>();
        Assert.All(JointReach.Clean(warnings, Tapped(3)).Demonstrations, one => Assert.True(one.CopyColumns()[2].Min() < 0.06));
        JointReach.Clean(warnings, Tapped(1));
        Assert.StartsWith("demo_0: bridged 1 spike", Assert.Single(warnings, warning => warning.Contains("spike")));
    }

    [Fact]
    public void An_aborted_episode_is_left_out()
    {
        Demonstration[] shown = Reach.Make();
        Demonstration[] all =
            [shown[0], JointReach.Recording(7, [0], [[1, 2, 3]]), shown[1], shown[2].Mapped((_, _) => 0), shown[2]];
        LearnResult result = Reach.AssertLearned(all);
        Assert.Equal([1, 3], result.LeftOut);
        Assert.Matches("demo_7 has 1 sample.*left out.*demo_2 holds no reading", string.Concat(result.Warnings));
    }

    [Fact]
    public void Poses_in_different_frames_are_refused()
    {
        Demonstration[] shown = Reach.Make();
        Demonstration[] In(string last) =>
            [shown[0], shown[1].WithFrames(new("base", null)), shown[2].WithFrames(new(last, null))];
        Assert.Matches("demo_2 .* 'world'.* demo_1 .* 'base'", JointReach.Refusal(In("world")));
        Reach.AssertLearned(In("/base"));
    }

    /// <summary>Noise, quick strokes, corners, pauses, switches, and motions that start, rest or end at exactly zero.</summary>
    [Fact]
    public void A_sound_recording_is_never_changed()
    {
        for (int seed = 0; seed < 400; seed++)
        {
            var random = new SeededRandom(seed);
            int samples = (int)Math.Exp(random.Uniform(3.5, 7.5));
            double noise = seed % 2 == 0 ? 0 : Math.Pow(10, random.Uniform(-5, -1.3));
            double strokes = Math.Exp(random.Uniform(-1, Math.Log(samples / 12.0))), size = Math.Pow(10, random.Uniform(-2, 2));
            double[] Row(double time)
            {
                double s = Math.Clamp(1.5 * time - 0.25, 0, 1), wave = Math.Sin(Math.Tau * strokes * s);
                double[] row = (seed / 2 % 4) switch
                {
                    0 => [s, wave, 0],
                    1 => [1 - s, Math.Abs(wave), Math.Max(0, wave)],
                    2 => [Math.Min(s, 0.5), Math.Max(s - 0.5, 0), s * (1 - s)],
                    _ => [s * s, wave, s is > 0.3 and < 0.6 ? 0.2 : 0],
                };
                return [.. row.Select(value => size * (value + noise * random.Normal()))];
            }

            double[] times = UniformSeries.Even(0, 1, samples);
            Demonstration sound = JointReach.Recording(seed, times, times.Select(Row));
            var warnings = new List<string>();
            Assert.True(ReferenceEquals(sound, JointReach.Clean(warnings, sound).Demonstrations[0]), string.Concat(warnings));
        }
    }

    [Fact]
    public void Any_mix_of_faults_gives_sound_samples_or_a_plain_refusal()
    {
        string[] names = ["q1 q2 q3 q4 q5 q6", "x y z rx ry rz", "x y z roll pitch yaw", "a b c d e f"];
        int mended = 0;
        for (int seed = 0; seed < 1500; seed++)
        {
            var random = new SeededRandom(seed);
            Demonstration[] shown = [.. Enumerable.Range(0, 2).Select(index =>
            {
                double[] times = UniformSeries.Even(0, 2, (int)Math.Exp(random.Uniform(0.8, 5.5)));
                IEnumerable<double[]> rows =
                    times.Select(time => (double[])[.. Reach.At(index, time), 3 * time, 0, Math.Sin(7 * time)]);
                return JointReach.Recording(index, times, rows, names[seed % 4])
                    .Edited((stamps, columns) => Spoil(stamps, columns, random));
            })];
            try
            {
                foreach (Demonstration one in JointReach.Clean([], shown).Demonstrations)
                {
                    Assert.True(one.Samples >= 2 && VectorOps.Steps(one.Times).Low > 0, $"seed {seed}");
                    Assert.True(one.CopyColumns().All(values => values.All(double.IsFinite)), $"seed {seed}");
                }

                mended++;
            }
            catch (InputException refusal)
            {
                Assert.EndsWith(".", refusal.Message);
            }
        }

        Assert.InRange(mended, 750, 1500);
    }

    private static void Spoil(double[] times, double[][] columns, SeededRandom random)
    {
        for (int fault = 0; fault < 3; fault++)
        {
            int kind = (int)random.Uniform(0, 8), every = (int)random.Uniform(2, 30), from = (int)random.Uniform(0, times.Length);
            double size = Math.Exp(random.Uniform(-5, 2));
            foreach (double[] values in columns[(int)random.Uniform(0, 2)..(int)random.Uniform(2, 7)])
            {
                for (int row = 0; row < times.Length; row++)
                {
                    values[row] = kind switch
                    {
                        0 => values[row - row % every],
                        1 => size * Math.Round(values[row] / size),
                        2 when row % every == 0 => size < 0.2 ? 0 : size,
                        3 when row >= from && row < from + every => size < 1 ? 0 : double.NaN,
                        4 => Math.IEEERemainder(values[row], Math.Tau),
                        5 when row < from => 0,
                        _ => values[row],
                    };
                    times[row] = kind == 6 ? times[row - row % every] + 1e-4 * size * (row % every) : times[row];
                }
            }
        }
    }

    private static Demonstration[] Mixed(double rate, double lag, Func<double, double[]> other) =>
        [.. Enumerable.Range(0, 3).Select(index =>
        {
            (double Time, double[] Row)[] rows = [.. Reach.Times.Select(time => (time, Reach.At(index, time)))
                .Concat((Reach with { Rate = rate }).Times.Select(time => (time + lag, other(time)))).OrderBy(row => row.Item1)];
            return JointReach.Recording(index, rows.Select(row => row.Time), rows.Select(row => row.Row));
        })];
}
