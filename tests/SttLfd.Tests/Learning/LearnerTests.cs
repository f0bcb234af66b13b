using SttLfd.Demonstrations;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Storage;
using SttLfd.Tubes;

namespace SttLfd.Tests.Learning;

public sealed class LearnerTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 12)];

    [Theory]
    [InlineData(5, 0.29)]
    [InlineData(10, 0.18)]
    [InlineData(30, 0.095)]
    public void A_known_sigma_is_recovered(int count, double mostError)
    {
        static double Truth(double u) => 0.02 + 0.08 * Math.Pow(Math.Sin(Math.PI * u), 2);
        var errors = new List<double>();
        for (int seed = 0; seed < 20; seed++)
        {
            Tube tube = Learner.Learn([.. Enumerable.Range(0, count).Select(index =>
            {
                // A unit Gaussian process with an RBF kernel of length 0.1, as a sum of random waves.
                var random = new SeededRandom(seed, 1000 + index);
                (double Rate, double Phase)[] waves =
                    [.. Enumerable.Range(0, 50).Select(_ => (10 * random.Normal(), Math.Tau * random.Uniform()))];
                var shown = new Shown(u => [u, Truth(u) * 0.2 * waves.Sum(wave => Math.Cos(wave.Rate * u + wave.Phase))]);
                return (shown with { Seed = seed, Offset = 0, Noise = 0, Eased = false, Samples = _ => 150 }).Make(index);
            })]).Tube;
            errors.AddRange(UniformSeries.Even(0, tube.Duration, 50).Select(tube.At).Select(
                point => Math.Abs(point.HalfWidth[1] / 1.2 / Math.Sqrt(1 + 1.0 / count) / Truth(point.Center[0]) - 1)));
        }

        Assert.InRange(UniformSeries.Median(errors.ToArray()), 0, mostError);
    }

    [Fact]
    public void In_a_plane_the_width_lies_across_the_path_and_a_precise_place_stays_narrow()
    {
        // Arcs of a unit circle whose radii differ by 0.06, except about the angle 2, where all pass through one point.
        static double Spread(double angle) => 0.06 * Math.Min(1, Math.Pow((angle - 2) / 0.8, 4));
        Tube tube = Learner.Learn([.. UniformSeries.Even(-1.5, 1.5, 12).Select((size, index) => new Shown(s =>
        {
            double angle = 5.5 * s, radius = 1 + size * Spread(angle);
            return [radius * Math.Cos(angle), radius * Math.Sin(angle)];
        }) { Offset = 0 }.Make(index))]).Tube;
        TubePoint At(double angle) => UniformSeries.Even(0, tube.Duration, 2000).Select(tube.At)
            .MinBy(point => double.Hypot(point.Center[0] - Math.Cos(angle), point.Center[1] - Math.Sin(angle)))!;
        foreach (double angle in UniformSeries.Even(3.5, 5, 7))
        {
            Assert.InRange(double.Hypot(At(angle).HalfWidth[0], At(angle).HalfWidth[1]) / 1.2, 0.05, 0.08);
        }

        Assert.InRange(At(1.5 * Math.PI).HalfWidth[0] / At(1.5 * Math.PI).HalfWidth[1], 0.1, 0.45);
        Assert.All(At(2).HalfWidth, width => Assert.InRange(width / 1.2, 0.01, 0.025));
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Order_units_clock_and_threads_change_nothing(int seed)
    {
        Demonstration[] shown = Random(seed).Make();
        var options = new LearnOptions { Threads = 1, Coverage = seed % 3 == 0 ? 0.6 : null };
        LearnResult result = Learner.Learn(shown, options);
        Tube tube = result.Tube;
        Assert.Equal(Stored(tube), Stored(Learner.Learn(shown, options with { Threads = 5 }).Tube));

        LearnResult shuffled =
            Learner.Learn([.. shown.OrderBy(one => new SeededRandom(seed, one.Samples).Uniform()).Reverse()], options);
        tube.AssertSame(shuffled.Tube, 1e-8);
        Assert.Equal(result.EstimateCoverage(), shuffled.EstimateCoverage());

        double[] units = [1000, -0.01, 57.3, 1, 1e-4];
        tube.AssertSame(Learner.Learn([.. shown.Select(one => one.Mapped((axis, value) => value * units[axis]))], options).Tube,
            1e-8, axis => units[axis]);
        Demonstration[] later =
            [.. shown.Select(one => one.Edited((times, _) => Array.ConvertAll(times, time => time + 5000).CopyTo(times, 0)))];
        tube.AssertSame(Learner.Learn(later, options).Tube, 1e-8);
    }

    [Fact]
    public void Derivatives_match_finite_differences_also_across_knots()
    {
        const double Step = 1e-6;
        Tube tube = Learner.Learn(Shown.Wave.Make(), new LearnOptions { MinWidth = [0.02] }).Tube;
        foreach (double time in UniformSeries.Even(0, tube.Duration, 2 * tube.Center.Segments + 1)[1..^1])
        {
            TubePoint before = tube.At(time - Step);
            TubePoint now = tube.At(time);
            TubePoint after = tube.At(time + Step);
            for (int axis = 0; axis < 2; axis++)
            {
                Assert.Equal((after.Center[axis] - before.Center[axis]) / (2 * Step), now.Velocity[axis], 1e-6);
                Assert.Equal((after.Velocity[axis] - before.Velocity[axis]) / (2 * Step), now.Acceleration[axis], 1e-4);
                Assert.Equal((after.HalfWidth[axis] - before.HalfWidth[axis]) / (2 * Step), now.HalfWidthRate[axis], 1e-5);
            }
        }
    }

    [Fact]
    public void The_centre_rests_only_at_ends_where_the_demonstrations_do()
    {
        Tube resting = Learner.Learn(Shown.Wave.Make()).Tube,
            moving = Learner.Learn((Shown.Wave with { Eased = false }).Make()).Tube;
        foreach (TubePoint end in new[] { resting.At(0), resting.At(resting.Duration) })
        {
            Assert.All(end.Velocity.Concat(end.Acceleration), value => Assert.Equal(0, value, 1e-8));
        }

        Assert.Equal(1 / moving.Duration, moving.At(0).Velocity[0], 0.03);
    }

    [Fact]
    public void Lambda_scales_each_axis_and_timing_slack_widens_only_where_it_moves()
    {
        Demonstration[] shown = Shown.Wave.Make();
        Tube usual = Learner.Learn(shown).Tube, scaled = Learner.Learn(shown, new LearnOptions { Lambda = [2.4, 0.6] }).Tube;
        Assert.Equal(2 * usual.At(3).HalfWidth[0], scaled.At(3).HalfWidth[0], 1e-12);
        Assert.Equal(0.5 * usual.At(3).HalfWidth[1], scaled.At(3).HalfWidth[1], 1e-12);

        Tube none = Learner.Learn(shown, new LearnOptions { TimingSlack = 0 }).Tube,
            slack = Learner.Learn(shown, new LearnOptions { TimingSlack = 0.5 }).Tube;
        Assert.Equal(none.At(0).HalfWidth[0], slack.At(0).HalfWidth[0], 1e-12);
        Assert.Equal(double.Hypot(none.At(5).HalfWidth[0], 1.2 * 0.5 * none.At(5).Velocity[0]), slack.At(5).HalfWidth[0], 1e-4);
    }

    [Fact]
    public void The_origin_holds_the_noise_and_sketches()
    {
        Demonstration[] shown = (Shown.Wave with { Noise = 0.003 }).Make();
        TubeOrigin origin = Learner.Learn(shown).Tube.Origin;
        Assert.All(origin.SensorNoise, noise => Assert.Equal(0.003, noise, 0.0005));
        Assert.Equal(shown.Select(one => (one.Name, one.Times[^1])),
            origin.Demonstrations.Select(sketch => (sketch.Name, sketch.Duration)));
        Assert.Equal(shown[2].Values(1)[^1], origin.Demonstrations[2].Raw[^1], 1e-6);
    }

    [Fact]
    public void Cancelling_stops_it() => Assert.Throws<OperationCanceledException>(
        () => Learner.Learn(Shown.Wave.Make(), cancellation: new CancellationToken(canceled: true)));

    [Fact]
    public void Any_short_or_wild_recordings_give_a_tube_or_a_plain_refusal()
    {
        double[] odd = [0, 1, -1, double.NaN, double.PositiveInfinity, 1e-300, 1e-30, 1e30, 1e300];
        int tubes = 0;
        for (int seed = 0; seed < 600; seed++)
        {
            var random = new SeededRandom(seed);
            int axes = 1 + random.Index(5);
            double wild = Math.Pow(random.Uniform(), 12);
            double scale = Math.Pow(10, random.Uniform(-12, 12));
            double Value(double usual) => random.Uniform() < wild ? odd[random.Index(odd.Length)] : usual;
            Demonstration One(int index)
            {
                double[] times =
                    [.. Enumerable.Range(0, 1 + random.Index(seed % 2 == 0 ? 6 : 60)).Select(at => Value(at * scale))];
                return new($"d{index}", Space.Named("abcde"[..axes].Select(c => $"{c}")), times,
                    [.. times.Select((_, at) => Enumerable.Range(0, axes)
                    .Select(axis => Value(((seed + axis) % 4) switch { 0 => 3, 1 => random.Normal() / scale, 2 =>
                        at > 3 ? 1 : index, _ => at })).ToArray())]);
            }

            Demonstration[] shown = [.. Enumerable.Range(0, 1 + random.Index(5)).Select(One)];
            try
            {
                LearnResult result = Learner.Learn(shown, new LearnOptions { LeaveOneOut = seed % 10 == 0 });
                Assert.InRange(result.HeldOut?.Points ?? 0, 0, 1);
                Assert.False(double.IsNaN(MonitorReport.Of(result.Tube, shown[0], align: seed % 20 == 1).MaxError));
                tubes++;
            }
            catch (InputException error)
            {
                Assert.True(error.Message.Contains("--", StringComparison.Ordinal)
                    || error.Message.StartsWith('d'), $"{seed}: {error.Message}");
            }
        }

        Assert.InRange(tubes, 200, 599);
    }

    private static Shown Random(int seed)
    {
        var random = new SeededRandom(seed);
        double[] rates = [.. Enumerable.Range(0, 1 + random.Index(5)).Select(_ => random.Uniform(2, seed % 4 == 0 ? 90 : 12))];
        return new Shown(s => [.. rates.Select(rate => Math.Sin(rate * s + rate))])
        {
            Seed = seed,
            Count = 2 + seed % 7,
            Samples = index => 300 + 97 * index,
            Pauses = index => index == 1 ? [(0.4, 3)] : [],
        };
    }

    private static byte[] Stored(Tube tube)
    {
        using var stream = new MemoryStream();
        TubeFile.Write(stream, tube);
        return stream.ToArray();
    }
}
