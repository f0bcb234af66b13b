using SttLfd.Demonstrations;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>
/// An obstacle as a tube meets it. Boxes and directions are in the tube's axes. It is a workspace for one thread.
/// </summary>
/// <param name="obstacle">The shape, in its own space.</param>
/// <param name="axes">The tube's axes that bear on it.</param>
internal abstract class Keepout(Obstacle obstacle, int[] axes)
{
    public const string NamePrefix = "the obstacle at ";

    public Obstacle Obstacle { get; } = obstacle;

    public int[] Axes { get; } = axes;

    public string Name => $"{NamePrefix}({string.Join(", ", Obstacle.Center.Select(Text.Brief))})";

    /// <summary>True only if every point of the box is more than <paramref name="gap"/> away.</summary>
    public abstract bool IsClear(ReadOnlySpan<double> center, ReadOnlySpan<double> halfWidth, double gap);

    /// <summary>Where a point of the tube is in the obstacle's space.</summary>
    public abstract double[] Place(double[] position);

    /// <summary>The change of the tube's axes, near a position, that makes a move in the obstacle's space.</summary>
    public abstract double[] Lift(double[] position, double[] move);

    /// <summary>The unit direction in the tube's axes that leads away from the obstacle at a position.</summary>
    public double[] Away(double[] position)
    {
        double[] away = new double[Obstacle.Center.Length];
        Obstacle.Distance(Place(position), [], away);
        return Unit(Lift(position, away));
    }

    /// <summary>Unit directions in the tube's axes that might lead a stretch of the centre past the obstacle.</summary>
    /// <param name="path">Positions along the stretch.</param>
    public IEnumerable<double[]> WaysPast(double[][] path)
    {
        double[][] places = [.. path.Select(Place)];
        int size = Obstacle.Center.Length;
        int deepest = Enumerable.Range(0, path.Length).MinBy(index => Obstacle.Distance(places[index], []));
        double[] away = new double[size], chord = Less(places[^1], places[0]);
        Obstacle.Distance(places[deepest], [], away);

        // A stretch that goes through must give way sideways. One that only dips in may also draw back.
        bool through = Length(chord) > 0.5 * places.Zip(places.Skip(1), (from, to) => Length(Less(to, from))).Sum();
        double[] Sideways(double[] move)
        {
            double along = through ? move.Zip(chord, (a, b) => a * b).Sum() / Math.Pow(Length(chord), 2) : 0;
            return Less(move, [.. chord.Select(part => along * part)]);
        }

        IEnumerable<double[]> straight = Enumerable.Range(0, 2 * size)
            .Select(way => Enumerable.Range(0, size).Select(axis => axis == way / 2 ? 1.0 - 2 * (way % 2) : 0).ToArray());
        return straight.Prepend(away).Select(Sideways).Where(move => Length(move) > 0.1)
            .Select(move => Lift(path[deepest], move)).Where(way => Length(way) > 1e-9).Select(Unit);
    }

    private static double[] Less(double[] a, double[] b) => [.. a.Zip(b, (x, y) => x - y)];

    private static double[] Unit(double[] vector) => [.. vector.Select(part => part / Length(vector))];

    private static double Length(double[] vector) => Math.Sqrt(vector.Sum(part => part * part));
}

/// <summary>
/// An obstacle in some or all of the tube's own axes. On an angle that wraps, it is met again after each whole turn.
/// </summary>
internal sealed class OwnKeepout(Obstacle obstacle, int[] axes, Space space) : Keepout(obstacle, axes)
{
    private readonly bool[] _wraps = [.. axes.Select(axis => space[axis].Kind == AxisKind.Angle)];
    private readonly double[] _center = new double[axes.Length], _halfWidth = new double[axes.Length];

    public override bool IsClear(ReadOnlySpan<double> center, ReadOnlySpan<double> halfWidth, double gap)
    {
        for (int index = 0; index < Axes.Length; index++)
        {
            _center[index] = Nearest(index, center[Axes[index]]);
            _halfWidth[index] = halfWidth[Axes[index]];
        }

        return Obstacle.Distance(_center, _halfWidth) > gap;
    }

    public override double[] Place(double[] position) => [.. Axes.Select((axis, index) => Nearest(index, position[axis]))];

    public override double[] Lift(double[] position, double[] move) =>
        [.. position.Select((_, axis) => Array.IndexOf(Axes, axis) is >= 0 and int index ? move[index] : 0)];

    private double Nearest(int index, double value) =>
        _wraps[index] ? Angles.Nearest(value, Obstacle.Center[index]) : value;
}
