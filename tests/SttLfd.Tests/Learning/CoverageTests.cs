using SttLfd.Demonstrations;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Tests.Learning;

public sealed class CoverageTests
{
    [Theory]
    [InlineData(1.2, 0.7699)]
    [InlineData(2, 0.9545)]
    public void Monte_Carlo_gives_the_Gaussian_share_where_demonstrations_differ_by_one_number(double lambda, double fraction)
    {
        // The second axis stands still at a level of its own in each, so a whole draw is inside exactly when one point is.
        Demonstration[] shown = [.. Enumerable.Range(0, 8).Select(index => new Demonstration(
            $"demo_{index}", Space.Named("a", "b"), UniformSeries.Even(0, 5, 50),
                [.. UniformSeries.Even(0, 1, 50).Select(s => new[] { s, Math.Sin(index) })]))];
        Coverage estimate = Learner.Learn(shown, new LearnOptions { Lambda = [lambda] }).EstimateCoverage()!;
        Assert.Equal(fraction, estimate.Points, 0.025);
        Assert.Equal(estimate.Points, estimate.Whole, 1e-9);
    }

    [Fact]
    public void Whole_demonstrations_are_held_far_less_often_than_points()
    {
        LearnResult result = Learner.Learn(Wandering(1, 12), new LearnOptions { LeaveOneOut = true });
        foreach (Coverage coverage in new[] { result.EstimateCoverage()!, result.HeldOut! })
        {
            Assert.InRange(coverage.Points, 0.7, 0.92);
            Assert.InRange(coverage.Whole, 0, 0.35);
        }

        Assert.Equal(result.EstimateCoverage(seed: 2), result.EstimateCoverage(seed: 2));
        Assert.NotEqual(result.EstimateCoverage(seed: 2), result.EstimateCoverage(seed: 3));
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(0.9)]
    public void The_chosen_lambda_holds_about_that_share_of_new_demonstrations(double fraction)
    {
        int inside = 0, trials = 0;
        for (int seed = 0; seed < 16; seed++)
        {
            Demonstration[] shown = Wandering(seed, 17);
            Tube tube = Learner.Learn(shown[..9], new LearnOptions { Coverage = fraction }).Tube;
            inside = inside + shown[9..].Count(run => MonitorReport.Of(tube, run, align: true).Inside);
            trials = trials + 8;
        }

        Assert.InRange((double)inside / trials, fraction - 0.06, fraction + 0.3);
    }

    [Theory]
    [InlineData(0.9, 8, "at least 9 demonstrations")]
    [InlineData(0.95, 8, "at least 19 demonstrations")]
    [InlineData(0.99, 3, "at least 99 demonstrations")]
    [InlineData(0.3, 1, "at least 2 demonstrations")]
    [InlineData(1, 3, "between 0 and 1")]
    [InlineData(0, 3, "between 0 and 1")]
    public void A_share_out_of_reach_says_what_it_would_take(double fraction, int count, string message) => Assert.Contains(
        message, Assert.Throws<InputException>(() => Learner.Learn(Wandering(1, count), new LearnOptions { Coverage = fraction }))
            .Message);

    [Fact]
    public void Folds_are_capped_and_a_least_width_lowers_lambda()
    {
        Demonstration[] shown = Wandering(1, 40);
        LearnResult free = Learner.Learn(shown, new LearnOptions { Coverage = 0.8 });
        Assert.Equal((24, 20.0 / 24), (free.HeldOut!.Trials, free.HeldOut.Whole));
        Assert.True(
            Learner.Learn(shown, new LearnOptions { Coverage = 0.8, MinWidth = [0.1] }).Tube.Lambda[0] < free.Tube.Lambda[0]);
    }

    private static Demonstration[] Wandering(int seed, int count) => [.. Enumerable.Range(0, count).Select(index =>
    {
        var random = new SeededRandom(seed, 500 + index);
        double[][] weights =
            [.. Enumerable.Range(0, 2).Select(_ => Enumerable.Range(0, 6).Select(_ => 0.012 * random.Normal()).ToArray())];
        return new Shown(s => [.. Shown.Wave.Path(s)
            .Select((value, axis) => value + weights[axis].Select((w, k) => w * Math.Cos(k * 3 * s + k)).Sum())])
        { Seed = seed, Samples = _ => 150 }.Make(index);
    })];
}
