using System.Runtime.CompilerServices;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Reports.Sections;

/// <summary>
/// A tube at even times, as one array for each axis. All plots of a tube share them, so it is evaluated and stored only once.
/// </summary>
internal sealed class TubeSamples
{
    /// <summary>An area is swept through every this many of the samples, the last among them.</summary>
    public const int AreaStride = 4;

    /// <summary>The points of a curve that fills a plot.</summary>
    public const int Count = 400 * AreaStride + 1;

    private static readonly ConditionalWeakTable<Tube, TubeSamples> Known = [];

    private TubeSamples(Tube tube)
    {
        Times = UniformSeries.Even(0, tube.Duration, Count);
        TubePoint[] points = Array.ConvertAll(Times, tube.At);
        double[][] ByAxis(Func<TubePoint, int, double> value) =>
            [.. Enumerable.Range(0, tube.Axes).Select(axis => Array.ConvertAll(points, point => value(point, axis)))];
        Center = ByAxis((point, axis) => point.Center[axis]);
        HalfWidth = ByAxis((point, axis) => point.HalfWidth[axis]);
        Low = ByAxis((point, axis) => point.Center[axis] - point.HalfWidth[axis]);
        High = ByAxis((point, axis) => point.Center[axis] + point.HalfWidth[axis]);
        Speed = ByAxis((point, axis) => Math.Abs(point.Velocity[axis]));
    }

    public double[] Times { get; }

    public double[][] Center { get; }

    public double[][] HalfWidth { get; }

    public double[][] Low { get; }

    public double[][] High { get; }

    public double[][] Speed { get; }

    public static TubeSamples Of(Tube tube) => Known.GetValue(tube, each => new TubeSamples(each));
}
