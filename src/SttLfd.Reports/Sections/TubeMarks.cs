using SttLfd.Reports.Plots;
using SttLfd.Tubes;

namespace SttLfd.Reports.Sections;

/// <summary>Draws a tube into a plot.</summary>
internal static class TubeMarks
{
    /// <summary>One axis against time, as a band with its centre.</summary>
    public static Plot TubeBand(this Plot plot, Tube tube, int axis, string label = "tube", Pen? pen = null)
    {
        TubeSamples samples = TubeSamples.Of(tube);
        return plot.Band(samples.Times, samples.Low[axis], samples.High[axis], label, pen)
            .Line(samples.Times, samples.Center[axis], pen is null ? "centre" : null, pen ?? Pen.Center);
    }

    public static Plot CenteredBand(this Plot plot, double[] x, double[] center, double[] halfWidth) => plot
        .Band(x, [.. center.Zip(halfWidth, (c, w) => c - w)], [.. center.Zip(halfWidth, (c, w) => c + w)], "tube")
        .Line(x, center, "centre", Pen.Center);

    /// <summary>The area that the tube sweeps in the plane of two axes, with its centre.</summary>
    public static Plot Footprint(this Plot plot, Tube tube, int xAxis = 0, int yAxis = 1, string label = "tube", Pen? pen = null)
    {
        TubeSamples samples = TubeSamples.Of(tube);
        static double[] Fewer(double[] values) => [.. values.Where((_, index) => index % TubeSamples.AreaStride == 0)];
        double[] x = samples.Center[xAxis];
        double[] y = samples.Center[yAxis];
        return plot.SweptBoxes(Fewer(x), Fewer(y), Fewer(samples.HalfWidth[xAxis]), Fewer(samples.HalfWidth[yAxis]), label, pen)
            .Line(x, y, pen is null ? "centre" : null, pen ?? Pen.Center);
    }

    /// <summary>The area swept by a box, given by its centre and half-widths at each of a row of times.</summary>
    public static Plot SweptBoxes(
        this Plot plot, double[] x, double[] y, double[] across, double[] up, string label, Pen? pen = null)
    {
        PlotPoint[] Corners(int at) =>
            [new(x[at] - across[at], y[at] - up[at]), new(x[at] + across[at], y[at] - up[at]),
             new(x[at] + across[at], y[at] + up[at]), new(x[at] - across[at], y[at] + up[at])];
        return plot.Region(
            [.. Enumerable.Range(0, x.Length).Select(at => Hull([.. Corners(Math.Max(0, at - 1)), .. Corners(at)]))], label, pen);
    }

    /// <summary>The outline of a box grown and rounded by a radius, in a multiple of four points.</summary>
    public static PlotPoint[] RoundedBox(double x, double y, double across, double up, double radius, int points) =>
        [.. Enumerable.Range(0, points).Select(point =>
        {
            (int corner, int along) = Math.DivRem(point, points / 4);
            (double sin, double cos) = Math.SinCos(Math.PI / 2 * (corner + along / (points / 4 - 1.0)));
            return new PlotPoint(x + (corner is 0 or 3 ? across : -across) + radius * cos,
                y + (corner < 2 ? up : -up) + radius * sin);
        })];

    /// <summary>The convex hull, anticlockwise, by Andrew's monotone chain.</summary>
    public static PlotPoint[] Hull(PlotPoint[] points)
    {
        Array.Sort(points, (a, b) => a.X == b.X ? a.Y.CompareTo(b.Y) : a.X.CompareTo(b.X));
        List<PlotPoint> Chain()
        {
            List<PlotPoint> chain = [];
            foreach (PlotPoint next in points)
            {
                while (chain is [.., PlotPoint a, PlotPoint b] && (b.X - a.X) * (next.Y - a.Y) <= (b.Y - a.Y) * (next.X - a.X))
                {
                    chain.RemoveAt(chain.Count - 1);
                }

                chain.Add(next);
            }

            return chain[..^1];
        }

        List<PlotPoint> lower = Chain();
        Array.Reverse(points);
        return [.. lower, .. Chain()];
    }
}
