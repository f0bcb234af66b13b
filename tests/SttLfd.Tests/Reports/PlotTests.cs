using SttLfd.Numerics;
using SttLfd.Reports.Plots;

namespace SttLfd.Tests.Reports;

public class PlotTests
{
    [Fact]
    public void Points_stand_where_the_labels_say_at_any_size_and_offset()
    {
        var random = new SeededRandom(1);
        for (int trial = 0; trial < 500; trial++)
        {
            double size = Math.Pow(10, random.Uniform(-9, 9));
            double offset = size * random.Normal() * Math.Pow(10, random.Uniform(-1, 4));
            double[] x = [0, size, 3 * size], y = [offset, offset + size, offset - size];
            PlotPoint[] drawn = Assert.Single(new Drawing(new Plot("p").Line(x, y).Svg()).Lines(Ink.Blue));
            Assert.All(Enumerable.Range(0, 3), point =>
            {
                Assert.Equal(x[point], drawn[point].X, 0.01 * size);
                Assert.Equal(y[point], drawn[point].Y, 0.01 * size);
            });
        }
    }

    [Fact]
    public void A_log_axis_is_read_by_its_labels()
    {
        double[] y = [2e-5, 30, 0.004];
        PlotPoint[] drawn =
            Assert.Single(new Drawing(new Plot("p") { LogY = true }.Line([0, 1, 2], y).Svg()).Lines(Ink.Blue, logY: true));
        Assert.All(Enumerable.Range(0, 3), point => Assert.Equal(1, drawn[point].Y / y[point], 0.03));
    }

    [Fact]
    public void Thinning_keeps_a_peak_of_one_sample_wherever_it_is()
    {
        var random = new SeededRandom(2);
        double[] x = [.. Enumerable.Range(0, 60_000).Select(step => step / 1000.0)];
        foreach (int peak in Enumerable.Range(0, 20).Select(_ => random.Index(x.Length)).Append(0).Append(x.Length - 1))
        {
            double[] y = [.. x.Select(_ => random.Uniform(-1, 1))];
            y[peak] = peak % 2 == 0 ? 1.5 : -1.5;
            PlotPoint[] drawn = Assert.Single(new Drawing(new Plot("p").Line(x, y).Svg()).Lines(Ink.Blue));
            PlotPoint highest = drawn.MaxBy(point => Math.Abs(point.Y));
            Assert.InRange(drawn.Length, 100, 1000);
            Assert.Equal(y[peak], highest.Y, 0.01);
            Assert.Equal(x[peak], highest.X, 0.03);
        }
    }

    [Fact]
    public void A_thinned_path_passes_close_to_every_point()
    {
        var random = new SeededRandom(3);
        for (int trial = 0; trial < 10; trial++)
        {
            double a = random.Uniform(3, 20);
            double b = trial == 0 ? 0 : random.Uniform(3, 20);
            PlotPoint[] path = [.. Enumerable.Range(0, 5000)
                .Select(step => new PlotPoint(100 * Math.Sin(a * step / 5000), 80 * Math.Cos(b * step / 5000)))];
            List<PlotPoint> kept = Thinning.Thin(path);
            PlotPoint[] dense = [.. kept.Zip(kept.Skip(1)).SelectMany(pair =>
            {
                int parts = 1 + (int)(4 * Math.Sqrt(pair.First.SquaredDistance(pair.Second)));
                return Enumerable.Range(0, parts + 1).Select(part => new PlotPoint(
                    double.Lerp(pair.First.X, pair.Second.X, (double)part / parts),
                        double.Lerp(pair.First.Y, pair.Second.Y, (double)part / parts)));
            })];
            Assert.True(kept.Count < 1000);
            Assert.All(
                path.Where((_, step) => step % 7 == 0), point => Assert.True(dense.Min(point.SquaredDistance) < 0.4 * 0.4));
        }
    }

    [Fact]
    public void A_missing_value_leaves_a_gap()
    {
        var drawing = new Drawing(new Plot("p").Line([0, 1, 2, 3, 4], [0, 1, double.NaN, 1, 0]).Svg());
        Assert.Equal([1, 4], drawing.Lines(Ink.Blue).Select(piece => Math.Round(piece[^1].X)));
    }

    [Fact]
    public void Any_numbers_give_a_well_formed_figure()
    {
        double[] odd =
            [0, 1, -1, 1 + 1e-15, 1e-300, double.Epsilon, double.MaxValue, double.MinValue, double.NaN, double.PositiveInfinity];
        var random = new SeededRandom(4);
        for (int trial = 0; trial < 2000; trial++)
        {
            int count = random.Index(4);
            double One() => odd[random.Index(odd.Length)];
            double[] Some() => [.. Enumerable.Range(0, count).Select(_ => One())];
            Plot plot = trial % 5 == 4
                ? new Plot("p") { Rows = [.. Enumerable.Repeat("row", count)], LogX = trial % 2 == 0 }.Bars(Some(), Some())
                : new Plot("p") { LogY = trial % 5 == 1, LogX = trial % 5 == 2, EqualAspect = trial % 5 == 3 }
                    .Line(Some(), Some()).Band(Some(), Some(), Some()).Markers(Some(), Some()).Limit(One()).VerticalLimit(One())
                    .Note(One(), One(), "note");
            string svg = plot.Svg();
            Assert.Contains("p", new Drawing(svg).Texts);
            Assert.DoesNotMatch(@"NaN|=""[^""]*(Infinity|\d{8})", svg);
        }
    }

    [Fact]
    public void A_square_is_square_at_equal_aspect()
    {
        Plot plot = new Plot("p") { EqualAspect = true }.Include(40, 0)
            .Region([[new(0, 5), new(5, 5), new(5, 0), new(0, 0)]], pen: new Pen(Ink.Red));
        PlotPoint[] square = new Drawing(plot.Svg()).Places(Ink.Red)[0];
        Assert.Equal(square[2].X - square[0].X, square[2].Y - square[0].Y, 0.21);
        Assert.True(square[2].X - square[0].X > 30);
    }

    [Fact]
    public void Bars_reach_their_values_and_a_missing_one_is_named()
    {
        var drawing = new Drawing(new Plot("p") { Rows = ["a", "b", "c"] }.Bars([2, double.NaN, -1], [0.5, 0, 0]).Svg());
        Assert.Equal([2, -1], drawing.Places(Ink.Blue).Select(bar => Math.Round(drawing.ValueAcross(bar[1].X), 2)));
        Assert.Contains("none", drawing.Texts);
    }

    [Fact]
    public void Series_differ_by_more_than_colour() =>
        Assert.Equal(
            20, Enumerable.Range(0, 20).Select(index => (Pen.Series(index).Dash, Pen.Series(index).Symbol)).Distinct().Count());
}
