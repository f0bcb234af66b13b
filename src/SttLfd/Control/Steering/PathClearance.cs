using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Control;

/// <summary>Where on a path a link is too near an obstacle, or another link.</summary>
/// <param name="At">The path's own parameter: a phase or a time.</param>
/// <param name="Link">The link's name.</param>
/// <param name="Other">The obstacle's, or the other link's.</param>
internal sealed record Obstruction(double At, string Link, string Other);

/// <summary>
/// Proves that the moving links keep a distance at every point of a path of the joints. A stretch is clear if the box round its
/// poses is, and is halved if that is too coarse. It is a workspace for one thread.
/// </summary>
/// <param name="arm">The robot and its scene.</param>
/// <param name="needed">The distances to keep from the scene and from itself, near a pose [m].</param>
internal sealed class PathClearance(ArmClearance arm, Func<double[], (double Scene, double Self)> needed)
{
    /// <summary>Within this of failing counts as failing, which bounds the halvings [m].</summary>
    public const double Slack = 2e-4;

    private const int MostHalvings = 24;

    private readonly double[] _middle = new double[arm.Axes], _radius = new double[arm.Axes];

    /// <summary>How many stretches have been looked at.</summary>
    public int Work { get; private set; }

    /// <summary>Null if a curve is clear from phase 0 to 1; else a place where it may not be.</summary>
    public Obstruction? Along(Spline path) =>
        Along((from, to) => [.. Enumerable.Range(0, path.Axes).Select(axis => (Interval)path.Bounds(axis, 0, from, to))], 0, 1);

    /// <summary>The same for a straight line.</summary>
    public Obstruction? Between(double[] one, double[] other) => Along(
        (from, to) => [.. one.Zip(other, (a, b) => Interval.Empty.With(double.Lerp(a, b, from)).With(double.Lerp(a, b, to)))],
        0, 1);

    /// <summary>The same for any path, given bounds on each joint between two values of its parameter.</summary>
    public Obstruction? Along(Func<double, double, Interval[]> bounds, double from, double to) =>
        Along(bounds, from, to, MostHalvings);

    private Obstruction? Along(Func<double, double, Interval[]> bounds, double from, double to, int halvings)
    {
        double middle = (from + to) / 2;
        Work++;
        if (Within(bounds(from, to), 0, middle) is not { } suspect)
        {
            return null;
        }

        if (halvings == 0)
        {
            return suspect;
        }

        return Within(bounds(middle, middle), Slack, middle)
            ?? Along(bounds, from, middle, halvings - 1) ?? Along(bounds, middle, to, halvings - 1);
    }

    private Obstruction? Within(Interval[] box, double slack, double at)
    {
        for (int joint = 0; joint < box.Length; joint++)
        {
            _middle[joint] = box[joint].Middle;
            _radius[joint] = box[joint].Radius;
        }

        (double scene, double self) = needed(_middle);
        arm.SetBox(_middle, _radius);
        if (arm.ToScene(scene + slack, movingOnly: true) is { Exists: true } gap)
        {
            (string link, string obstacle) = arm.NameOf(gap);
            return new Obstruction(at, link, obstacle);
        }

        foreach ((int outer, int inner) in arm.Pairs.Self)
        {
            if (arm.ToSelf(outer, inner, self + slack).Exists)
            {
                return new Obstruction(at, arm.Shapes[outer].Name, arm.Shapes[inner].Name);
            }
        }

        return null;
    }
}
