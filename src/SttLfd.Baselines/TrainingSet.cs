using SttLfd.Alignment;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Baselines;

/// <summary>Demonstrations on one clock, at even times. They are smoothed a little, so that they can be differenced.</summary>
/// <param name="Duration">The length of the clock [s].</param>
/// <param name="Positions"><c>[demonstration][point][axis]</c>.</param>
internal sealed record TrainingSet(double Duration, double[][][] Positions)
{
    private const int DefaultPoints = 201;

    public int Points => Positions[0].Length;

    public int Axes => Positions[0][0].Length;

    /// <summary>By the phase, which runs from 0 to 1.</summary>
    public double[][][] Slopes() => [.. Positions.Select(Differenced)];

    /// <param name="aligned">The demonstrations, as the tube was fitted to them.</param>
    /// <param name="order">For each of the robot's axes, its column there.</param>
    public static TrainingSet Of(AlignedSet aligned, int[] order)
    {
        double[] places = UniformSeries.Even(0, aligned.Points - 1, DefaultPoints);
        var blur = new GaussianFilter(Math.Max(0.5, 0.5 * places[1]));
        return new TrainingSet(aligned.Duration, [.. aligned.Values.Select(columns =>
        {
            double[][] even = [.. order.Select(column => UniformSeries.At(blur.Apply([.. columns[column]]), places))];
            return Enumerable.Range(0, DefaultPoints).Select(point => AlignedRow(even, point)).ToArray();
        })]);
    }

    /// <summary>The slope of a path by its phase, by central differences, and one-sided ones at the ends.</summary>
    public static double[][] Differenced(double[][] path) => [.. path.Select((row, point) =>
    {
        int before = Math.Max(0, point - 1);
        int after = Math.Min(path.Length - 1, point + 1);
        return row.Select((_, axis) => (path[after][axis] - path[before][axis]) * (path.Length - 1) / (after - before)).ToArray();
    })];

    /// <summary>The mean of the demonstrations at one point.</summary>
    public double[] Mean(Index point) => UniformSeries.Mean([.. Positions.Select(path => path[point])]);

    /// <summary>The mean of all samples, and the largest range of any axis; 1 if nothing moves.</summary>
    public (double[] Middle, double Size) Extent()
    {
        double[][] all = [.. Positions.SelectMany(path => path)];
        double size = Enumerable.Range(0, Axes).Max(axis => all.Max(row => row[axis]) - all.Min(row => row[axis]));
        return (UniformSeries.Mean(all), size > 0 ? size : 1);
    }

    /// <summary>With each sample changed.</summary>
    public TrainingSet Map(Func<double[], double[]> change) =>
        new(Duration, [.. Positions.Select(path => path.Select(change).ToArray())]);

    /// <summary>As the paths of an arm's tool point. The axes of a robot without a chain stay as they are.</summary>
    public TrainingSet AtToolOf(Robot robot)
    {
        var mechanics = new Mechanics(robot);
        static double[] Coordinates(Vec3 tool) => [tool.X, tool.Y, tool.Z];
        return robot.Chain is null ? this : Map(joints => Coordinates(mechanics.ToolAt(joints)));
    }

    private static double[] AlignedRow(double[][] columns, int point) => [.. columns.Select(column => column[point])];
}
