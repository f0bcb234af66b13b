using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Tests.Support;

/// <summary>Tubes made from formulas, with λ = 1, for tests that should not depend on learning.</summary>
internal static class MadeTubes
{
    /// <summary>A tube whose centre and half-width are functions of (axis, phase), smooth a little beyond 0 to 1 too.</summary>
    public static Tube From(
        int axes, double duration, Func<int, double, double> center, Func<int, double, double> halfWidth, int segments = 64)
    {
        const double Step = 1e-4;
        double[] knots = [.. Enumerable.Range(0, segments + 1).Select(knot => (double)knot / segments)];
        double[] Table(Func<int, double, double> f) =>
            [.. knots.SelectMany(s => Enumerable.Range(0, axes).Select(axis => f(axis, s)))];
        double[] Slopes(Func<int, double, double> f) => Table((axis, s) => (f(axis, s + Step) - f(axis, s - Step)) / (2 * Step));
        double[] curvatures =
            Table((axis, s) => (center(axis, s + Step) - 2 * center(axis, s) + center(axis, s - Step)) / (Step * Step));
        return new Tube(
            Space.Named(Enumerable.Range(0, axes).Select(axis => $"x{axis}")),
            new Spline(knots, Table(center), Slopes(center), curvatures),
            new Spline(knots, Table(halfWidth), Slopes(halfWidth)),
            [1],
            PhaseMap.Even(duration));
    }

    /// <summary>From 0 to 1, at rest at both ends.</summary>
    public static double Ease(double s) => s * s * s * (10 + s * (6 * s - 15));

    /// <summary>The same curves on other axes.</summary>
    public static Tube In(this Tube tube, Space space) => new(space, tube.Center, tube.Sigma, tube.Lambda, tube.Timing);

    public static Tube In(this Tube tube, params Axis[] axes) => tube.In(new Space(axes));
}
