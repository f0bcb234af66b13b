using SttLfd.Learning;
using SttLfd.Numerics;

namespace SttLfd.Tests.Alignment;

[Trait("Category", "Vectors")]
public sealed class KernelTests
{
    [Fact]
    public void Each_vector_loop_agrees_with_a_plain_one_at_every_length()
    {
        for (int length = 4; length < 70; length++)
        {
            var random = new SeededRandom(length);
            double[] Some(int count) => [.. Enumerable.Range(0, count).Select(_ => random.Normal())];
            double[] a = Some(length), b = Some(length), taps = Some(3), steps = [.. a.Zip(a[1..], (x, y) => y - x)];
            double[] sum = [.. b];
            VectorOps.AddScaled(a, 0.3, sum);
            Assert.Equal(a.Zip(b, (x, y) => y + x * 0.3), sum);

            sum = new double[length];
            VectorOps.AddSquaredDifference(a, b, 2, sum);
            Assert.Equal(a.Zip(b, (x, y) => (x - y) * (x - y) * 2), sum);
            Assert.Equal(sum.Sum() / 2, VectorOps.SquaredDistance(a, b), 1e-12);

            Assert.Equal(a.Max(Math.Abs), VectorOps.MostAbsolute(a));

            sum = [.. a];
            VectorOps.RootsAbove(sum, 0.1);
            Assert.Equal(a.Select(x => Math.Sqrt(Math.Max(0, x - 0.1))), sum);

            sum = new double[length - 2];
            VectorOps.Convolve(a, taps, sum);
            Assert.Equal(sum.Select((_, at) => a[at] * taps[0] + a[at + 1] * taps[1] + a[at + 2] * taps[2]), sum);

            SeriesMoments summary = VectorOps.Summarize(a);
            (double low, double high, double meanSquare) = VectorOps.Steps(a);
            double[] expected = [a.Average(), a.Average(x => Math.Pow(x - a.Average(), 2)), a.Min(), a.Max(), steps.Min(),
                steps.Max(), steps.Average(x => x * x)];
            Assert.Equal(expected, [summary.Mean, summary.Variance, summary.Low, summary.High, low, high, meanSquare], (x, y) =>
                Math.Abs(x - y) < 1e-12);

            double[] sorted = [.. a.Order()];
            Assert.Equal((sorted[(length - 1) / 2] + sorted[length / 2]) / 2, UniformSeries.Median([.. a]));
            a[random.Index(length)] = double.NaN;
            Assert.True(double.IsNaN(VectorOps.Steps(a).MeanSquare));
            Assert.True(double.IsNaN(VectorOps.MostAbsolute(a)));
        }
    }

    [Fact]
    public void The_farthest_points_equal_plain_loops_at_every_count()
    {
        const int Most = 6;
        for (int count = Most + 1; count < 40; count++)
        {
            var random = new SeededRandom(count);
            double[][] points = [.. Enumerable.Range(0, count).Select(_ => new[] { random.Normal(), random.Normal(), 5 })];
            double Apart(int one, int other) => points[one].Zip(points[other], (x, y) => (x - y) * (x - y)).Sum();
            (int[] nodes, int[] nodeOf) = SttLfd.Learning.FarthestPoints.Of(points, Most);

            IEnumerable<int> all = Enumerable.Range(0, count);
            Assert.All(Enumerable.Range(1, Most - 1), node =>
                Assert.Equal(all.MaxBy(point => nodes[..node].Min(earlier => Apart(point, earlier))), nodes[node]));
            Assert.Equal(all.Select(point => Enumerable.Range(0, Most).MinBy(node => Apart(point, nodes[node]))), nodeOf);
        }
    }

    [Fact]
    public void A_rank_is_that_of_the_sorted_values_whatever_their_order_and_ties()
    {
        var random = new SeededRandom(3);
        Func<int, int, double>[] shapes =
        [
            (_, _) => random.Normal(), (_, _) => random.Index(3), (_, _) => 1, (at, _) => at, (at, _) => -at,
            (at, length) => Math.Min(at, length - at),
        ];
        foreach ((int length, var shape) in ((int[])[33, 34, 100, 1001, 5000]).SelectMany(n =>
            shapes.Select(shape => (n, shape))))
        {
            double[] values = [.. Enumerable.Range(0, length).Select(at => shape(at, length))], sorted = [.. values.Order()];
            Assert.Equal((sorted[(length - 1) / 2] + sorted[length / 2]) / 2, UniformSeries.Median([.. values]));
            Assert.All([0, random.Index(length), length - 1],
                rank => Assert.Equal(sorted[rank], UniformSeries.Ranked(values, rank)));
            Assert.Equal(sorted, values.Order());
        }
    }

    [Fact]
    public void The_count_of_misses_agrees_with_a_plain_one()
    {
        var random = new SeededRandom(1);
        float[] residuals = [.. Enumerable.Range(0, 3 * 50).Select(_ => (float)random.Normal())];
        float[] weights = [.. Enumerable.Range(0, 3 * 64).Select(_ => (float)random.Normal())];
        int[] outside = new int[64];
        MonteCarlo.CountOutside(residuals, weights, outside);
        Assert.Equal(
            Enumerable.Range(0, 64).Select(draw =>
                residuals.Chunk(3)
                    .Count(e => Math.Abs(e[0] * weights[draw] + e[1] * weights[64 + draw] + e[2] * weights[128 + draw]) > 1)),
            outside);
    }

    [Fact]
    public void A_blur_keeps_lines_and_has_the_stated_width()
    {
        double[] line = UniformSeries.Even(-3, 5, 40), spike = new double[61];
        Assert.Equal(line, new GaussianFilter(3).Apply([.. line]), (a, b) => Math.Abs(a - b) < 1e-12);
        spike[30] = 1;
        Assert.Equal(9, new GaussianFilter(3).Apply(spike).Select((weight, at) => weight * (at - 30) * (at - 30)).Sum(), 0.1);
    }

    [Fact]
    public void Places_undo_interpolation_and_stop_at_the_ends()
    {
        double[] rising = [1, 2, 2, 6, 7];
        Assert.Equal([0, 0.5, 2.25, 4, 4], UniformSeries.Places(rising, [0, 1.5, 3, 7, 9]));
        Assert.Equal([1, 1.5, 3, 7], UniformSeries.At(rising, [0, 0.5, 2.25, 4]));
    }

    [Fact]
    public void A_parallel_loop_runs_each_job_once_and_throws_the_first_failure()
    {
        int[] runs = new int[500];
        var error = Assert.Throws<InputException>(() => new ParallelLoop(4, default).For(runs.Length, index =>
            _ = Interlocked.Increment(ref runs[index]) == 1 && index % 100 == 77 ? throw new InputException($"{index}") : 0));
        Assert.Equal("77", error.Message);
        Assert.All(runs, count => Assert.Equal(1, count));
    }

    [Fact]
    public void A_long_job_keeps_no_other_from_a_free_thread()
    {
        const int Jobs = 64, Long = 20;
        using var others = new CountdownEvent(Jobs - 1);
        bool wereDone = false;
        new ParallelLoop(2, default).For(Jobs, index =>
            _ = index == Long ? wereDone = others.Wait(TimeSpan.FromMinutes(1)) : others.Signal());
        Assert.True(wereDone);
    }
}
