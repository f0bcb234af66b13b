using SttLfd.Numerics;

namespace SttLfd.Tests.Numerics;

public class SplineTests
{
    private static Spline Random(SeededRandom random, bool quintic)
    {
        double at = 0;
        double[] Draw() => [.. Enumerable.Range(0, 12).Select(_ => random.Normal())];
        return new Spline(
            [.. Enumerable.Range(0, 6).Select(_ => at += random.Uniform(0.1, 1))], Draw(), Draw(), quintic ? Draw() : null);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Each_piece_meets_the_data_of_its_right_knot(bool quintic)
    {
        Spline spline = Random(new SeededRandom(1), quintic);
        for (int segment = 0; segment < spline.Segments; segment++)
        {
            var end = Polynomial.Evaluate(spline.Powers(segment, 1), spline.Knots[segment + 1] - spline.Knots[segment]);
            Assert.Equal(spline.Values[2 * segment + 3], end.Value, 1e-11);
            Assert.Equal(spline.Slopes[2 * segment + 3], end.Slope, 1e-10);
            Assert.True(!quintic || Math.Abs(spline.Curvatures[2 * segment + 3] - end.Curvature) < 1e-9);
        }
    }

    [Fact]
    public void Bounds_hold_every_sample_and_are_tight_on_a_short_interval()
    {
        var random = new SeededRandom(2);
        for (int trial = 0; trial < 300; trial++)
        {
            Spline spline = Random(random, quintic: true);
            int derivative = trial % 3;
            double from = random.Uniform(spline.Knots[0], spline.Knots[^1]), length = trial % 2 == 0 ? 1 : 1e-4;
            (double low, double high) = spline.Bounds(0, derivative, from, from + length);
            double[] samples = [.. Enumerable.Range(0, 101).Select(k => spline.At(from + length * k / 100))
                .Select(at => derivative switch { 0 => at.Value, 1 => at.Slope, _ => at.Curvature })];
            Assert.True(low <= samples.Min() + 1e-9 && high >= samples.Max() - 1e-9);
            Assert.True(length == 1 || high - low < 1.05 * (samples.Max() - samples.Min()) + 1e-4);
        }
    }

    [Fact]
    public void Added_knots_leave_the_curve_as_it_was()
    {
        var random = new SeededRandom(3);
        Spline spline = Random(random, quintic: true);
        double[] Inside(int count) =>
            [.. Enumerable.Range(0, count).Select(_ => random.Uniform(spline.Knots[0], spline.Knots[^1]))];
        Spline finer = spline.OnKnots([.. spline.Knots.ToArray().Concat(Inside(5)).Order()]);
        Assert.All(Inside(100), x => Assert.Equal(spline.At(x, 1).Value, finer.At(x, 1).Value, 1e-10));
    }

    [Fact]
    public void A_dip_between_positive_knots_is_found()
    {
        Assert.Equal(0, new Spline([0, 1], [0.1, 0.1], [-1, 1]).FirstSegmentNotAbove(0, 0, 0));
        Assert.Equal(-1, new Spline([0, 1], [0.26, 0.26], [-1, 1]).FirstSegmentNotAbove(0, 0, 0));
    }
}
