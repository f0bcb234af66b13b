using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>Takes as little off a tube's width as clears the obstacles, and eases in and out of it.</summary>
internal static class Narrowing
{
    private const int Spans = 256;

    /// <param name="tube">A tube that is clear at <paramref name="leastFraction"/> of its width.</param>
    /// <param name="scene">The obstacles.</param>
    /// <param name="leastFraction">The fraction of the width that is always left.</param>
    /// <param name="own">The tube's own pace, which its walls keep to as well.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Tube Clear(Tube tube, KeepoutSet scene, double leastFraction, MotionRates own, CancellationToken cancellation)
    {
        // The cut is a B-spline, which is at least as high on a span as the least of its four control points.
        double[] needed = new double[Spans + 3];
        for (int cell = 0; cell < KeepoutSet.Cells; cell++)
        {
            cancellation.ThrowIfCancellationRequested();
            double clear = scene.Contact(tube, cell, 1, 1) is null ? 1 : leastFraction;
            double touching = 1;
            while (touching - clear > 0.005)
            {
                double middle = (clear + touching) / 2;
                if (scene.Contact(tube, cell, middle, 1) is null)
                {
                    clear = middle;
                }
                else
                {
                    touching = middle;
                }
            }

            foreach (ref double point in needed.AsSpan(cell * Spans / KeepoutSet.Cells, 4))
            {
                point = Math.Max(point, 1 - clear);
            }
        }

        double[] points = new double[needed.Length];
        foreach (int at in Enumerable.Range(0, needed.Length).Where(at => needed[at] > 0))
        {
            double seconds = scene.Axes.Max(axis => Math.Sqrt(
                6 * needed[at] * tube.Lambda[axis] * tube.Sigma.At((at - 1.0) / Spans, axis).Value / own.Acceleration[axis]));
            double reach = Math.Clamp(Spans * seconds / tube.Duration, 4, Spans / 10.0);
            for (int point = Math.Max(0, at - (int)reach); point < Math.Min(points.Length, at + reach); point++)
            {
                points[point] = Math.Max(points[point], needed[at] * (1 + Math.Cos(Math.PI * (point - at) / reach)) / 2);
            }
        }

        return points.Max() == 0 ? tube : TubeReshaper.Avoiding(
            TubeReshaper.Narrowed(tube, UniformBSpline.Through(points, 1), scene.Axes, "Narrowed to miss an obstacle."));
    }
}
