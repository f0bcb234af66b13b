using SttLfd.Numerics;

namespace SttLfd.Reports.Views;

/// <summary>A level grid of square cells.</summary>
/// <param name="Cell">The side of a cell.</param>
/// <param name="Height">Its z.</param>
/// <param name="X">Its first and last line along x, counted in cells from the origin.</param>
/// <param name="Y">The same along y.</param>
internal sealed record Floor(double Cell, double Height, (double First, double Last) X, (double First, double Last) Y)
{
    /// <summary>A grid of a round size that is a little larger than the points' shadow.</summary>
    public static Floor Under(Vec3[] points, double height)
    {
        double Extent(int axis) => points.Max(point => point[axis]) - points.Min(point => point[axis]);
        double least = Math.Max(1e-6, Enumerable.Range(0, 3).Max(Extent)) / 14;
        double power = Math.Pow(10, Math.Floor(Math.Log10(least)));
        double cell = power * Array.Find([1, 2, 5, 10], digit => digit == 10 || digit * power >= least);
        (double, double) Lines(int axis) =>
            (Math.Floor(points.Min(point => point[axis]) / cell), Math.Ceiling(points.Max(point => point[axis]) / cell + 1e-9));
        return new Floor(cell, height, Lines(0), Lines(1));
    }
}
