using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>The room that a tube takes up.</summary>
internal static class TubeBoxes
{
    public static double MeanHalfWidth(Tube tube, int axis) =>
        tube.Lambda[axis] * Enumerable.Range(0, 33).Average(step => tube.Sigma.At(step / 32.0, axis).Value);

    /// <summary>Writes a box that holds the tube at every phase of an interval, on the given axes.</summary>
    public static void Hull(Tube tube, ReadOnlySpan<int> axes, double from, double to, Span<double> center,
        Span<double> halfWidth, double widthFraction = 1)
    {
        for (int index = 0; index < axes.Length; index++)
        {
            int axis = axes[index];
            (double low, double high) = tube.Center.Bounds(axis, 0, from, to);
            center[index] = (low + high) / 2;
            halfWidth[index] = (high - low) / 2 + widthFraction * tube.Lambda[axis] * tube.Sigma.Bounds(axis, 0, from, to).High;
        }
    }
}
