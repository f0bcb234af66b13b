using SttLfd.Baselines.Algebra;
using SttLfd.Baselines.Kmp;
using SttLfd.Numerics;
using static SttLfd.Tests.Baselines.TrainingSets;

namespace SttLfd.Tests.Baselines;

public class KmpTests
{
    private static readonly double[] Times = UniformSeries.Even(0, 2, 41);

    private static Gaussian[] Wave =>
        [.. Times.Select(time => new Gaussian([Math.Sin(2 * time), 2 * Math.Cos(2 * time)], 0.05 * Matrix.Identity(2)))];

    [Fact]
    public void Far_from_the_data_it_falls_back_on_its_prior()
    {
        var primitive = new KernelizedPrimitive(Times, Wave, 6);
        AssertClose([0, 0], primitive.Mean(10), 1e-12);
        Assert.Equal(41 / 60.0, primitive.Covariance(10)[0, 0], 1e-12);
        Assert.InRange(primitive.Covariance(1)[0, 0], 1e-3, 0.2);
    }

    [Fact]
    public void The_mean_follows_the_reference_and_its_velocity_is_its_slope()
    {
        var primitive = new KernelizedPrimitive(Times, Wave, 6);
        foreach (double time in UniformSeries.Even(0.1, 1.9, 14))
        {
            Assert.Equal(Math.Sin(2 * time), primitive.Mean(time)[0], 0.01);
            Assert.Equal((primitive.Mean(time + 1e-5)[0] - primitive.Mean(time - 1e-5)[0]) / 2e-5, primitive.Mean(time)[1], 1e-6);
        }
    }

    [Fact]
    public void A_certain_via_point_is_hit()
    {
        Gaussian[] reference = Wave;
        reference[20] = new Gaussian([2, -1], 1e-6 * Matrix.Identity(2));
        AssertClose([2, -1], new KernelizedPrimitive(Times, reference, 6).Mean(1), 1e-3);
    }

    [Theory]
    [InlineData(100, 0, 0.01)]
    [InlineData(1e6, 40, 0.01)]
    [InlineData(3, 900, 2)]
    public void A_diagonal_weight_gives_the_gains_of_the_closed_form(double position, double velocity, double r)
    {
        double[] diagonal = [position, 4 * position, velocity, velocity];
        double first = Math.Sqrt(position / r);
        double second = Math.Sqrt(4 * position / r);
        AssertClose(
            [first, 0, Math.Sqrt(2 * first + velocity / r), 0, 0, second, 0, Math.Sqrt(2 * second + velocity / r)],
            KmpLqr.Gains(Matrix.From(4, 4, (row, column) => row == column ? diagonal[row] : 0), r).Values, 1e-7 * second);
    }

    [Fact]
    public void The_mixture_finds_the_mean_and_the_spread_at_each_time()
    {
        var random = new SeededRandom(4);
        double[][] samples = [.. UniformSeries.Even(0, 2, 8000)
            .Select(time => new[] { time, Math.Sin(2 * time) + (time < 1 ? 0.05 : 0.2) * random.Normal() })];
        var mixture = new GaussianMixture(samples, 8);
        foreach ((double time, double spread) in new[] { (0.3, 0.05), (0.6, 0.05), (1.4, 0.2), (1.7, 0.2) })
        {
            Assert.Equal(Math.Sin(2 * time), mixture.At(time).Mean[0], 0.03);
            Assert.Equal(spread, Math.Sqrt(mixture.At(time).Covariance[0, 0]), 0.2 * spread);
        }
    }
}
