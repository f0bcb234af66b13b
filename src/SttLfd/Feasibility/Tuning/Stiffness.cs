using SttLfd.Control;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>The spring and the damper that a law amounts to for small errors, once its funnel has narrowed.</summary>
internal static class Stiffness
{
    /// <summary>The speed asked for by each unit of position error [1/s].</summary>
    public static double Bandwidth(Gains gains, int axis, double halfWidth) =>
        Psi.Slope(gains.Psi) * gains.ReturnSpeed[axis] * gains.Sharpness[axis] / Math.Max(halfWidth, gains.FirmWidth[axis]);

    /// <summary>The effort for each unit of velocity error.</summary>
    public static double Damping(Gains gains, int axis) => Psi.Slope(gains.Psi) * gains.Effort[axis] / gains.FunnelEnd[axis];

    /// <summary>The bandwidth of each axis where its tube is narrowest and where it is widest.</summary>
    public static (double Most, double Least)[] Bandwidths(Gains gains, Tube tube)
    {
        const int Samples = 400;
        double[][] widths =
            [.. Enumerable.Range(0, Samples + 1).Select(sample => tube.At(tube.Duration * sample / Samples).HalfWidth)];
        return [.. Enumerable.Range(0, tube.Axes).Select(axis =>
            (Bandwidth(gains, axis, widths.Min(width => width[axis])),
                Bandwidth(gains, axis, widths.Max(width => width[axis]))))];
    }
}
