using SttLfd.Numerics;
using static SttLfd.Learning.PathSet;

namespace SttLfd.Learning;

/// <summary>Groups of demonstrations that go different ways.</summary>
/// <param name="Groups">The indices of each route's demonstrations. Some may be on none.</param>
/// <param name="Part">The part of the motion in which that shows best.</param>
internal sealed record Routes(int[][] Groups, int Part);

/// <summary>
/// Finds routes: groups with a gap between them that a loose stretch of one route would seldom leave by chance.
/// The constants were chosen on public sets with one route and with several, and on generated loose stretches.
/// </summary>
internal static class RouteDetector
{
    /// <summary>Groups this far apart need only the usual evidence. Closer ones need more, by the cube of the ratio.</summary>
    private const double PlainGap = 0.3;

    /// <summary>
    /// The largest p-value for groups on the line between their whole paths. Two pairs cannot reach as low a one as more runs.
    /// </summary>
    private const double MostChance = 0.005, MostChanceOfPairs = 0.015;

    /// <summary>Groups with a lower p-value than this may be as wide as their gap, since a group widens with every run.</summary>
    private const double Sure = 2e-4;

    /// <summary>The largest p-value for groups that the whole paths do not confirm.</summary>
    private const double Certain = 2e-5;

    /// <summary>A path within this many standard deviations of a route's mean path is on it.</summary>
    private const double Neighbour = 2.5;

    /// <summary>Single runs are routes if they start together and then diverge by this much of the largest scale.</summary>
    private const double LoneGap = 0.5, LoneStart = 0.1;

    private static readonly Bounds OnAllAxes = new(LeastGap: 0.08, MostChance: 0.1, MostWidth: 0.5);

    /// <summary>There are many more cells than parts, so routes that show on one axis alone must be plainer.</summary>
    private static readonly Bounds OnOneAxis = new(LeastGap: PlainGap, MostChance: 0.03, MostWidth: 0.12);

    /// <summary>Where the runs fork once, a very plain gap is a fork even if other forks blur it on the whole paths.</summary>
    private static readonly Bounds OnOneAxisOfBranch = new(LeastGap: PlainGap, MostChance: Certain, MostWidth: 0.1);

    /// <summary>Null if the demonstrations take one route.</summary>
    /// <param name="paths">Two or more demonstrations.</param>
    /// <param name="branch">Whether they are one route of several. It may well fork again, but not into single runs.</param>
    /// <param name="parallel">The threads.</param>
    public static Routes? Find(PathSet paths, bool branch, ParallelLoop parallel)
    {
        if (paths.Count > 3)
        {
            var found = new Clusters?[Parts];
            parallel.For(Parts, part => found[part] = InPart(paths, part, branch));
            int best = 0;
            for (int part = 1; part < Parts; part++)
            {
                best = Clearer(found[best], found[part]) == (object?)found[best] ? best : part;
            }

            if (found[best] is { } clusters)
            {
                return new Routes(WithNeighbours(paths.ByLength, clusters.Groups), best);
            }
        }

        return !branch && paths.Count is > 1 and <= 4 ? Lone(paths) : null;
    }

    /// <summary>Adds each path that the alignment set apart in one part, but that is like a group on the whole.</summary>
    private static int[][] WithNeighbours(double[][] paths, int[][] groups)
    {
        (double[][] means, double variance) = Spread(paths, groups);
        List<int>[] members = [.. groups.Select(group => group.ToList())];
        foreach (int alone in Enumerable.Range(0, paths.Length).Except(groups.SelectMany(group => group)))
        {
            (double square, int nearest) = means.Select((mean, at) => (VectorOps.SquaredDistance(paths[alone], mean), at)).Min();
            if (square < Neighbour * Neighbour * variance)
            {
                members[nearest].Add(alone);
            }
        }

        return [.. members.Select(group => group.Order().ToArray())];
    }

    private static Clusters? Clearer(Clusters? one, Clusters? other) =>
        one is null || other?.Chance < one.Chance ? other : one;

    /// <summary>Where routes cancel in the mean, the alignment scatters each in time. So they are sought by length too.</summary>
    private static Clusters? InPart(PathSet paths, int part, bool branch)
    {
        int cells = paths.Axes, first = part * cells;
        Clusters? best = Clearer(Try(paths.Paths, first, cells, OnAllAxes), Try(paths.ByLength, first, cells, OnAllAxes));

        // Other axes that wander, such as a spare joint, hide routes from the distance over all.
        for (int cell = first; cell < first + cells && cells > 1 && best is null; cell++)
        {
            best = Try(paths.Paths, cell, 1, OnOneAxis)
                ?? (branch ? InCells(paths.Paths, cell, 1, OnOneAxisOfBranch) : null);
        }

        return best;

        Clusters? Try(double[][] view, int from, int count, Bounds bounds) =>
            InCells(view, from, count, bounds) is { } found && Confirmed(paths, found, bounds) ? found : null;
    }

    /// <summary>
    /// Whether each two groups are also apart along the line between their mean paths. In a loose stretch that line measures the
    /// size of the detour, whose values are spread evenly or bunch in the middle.
    /// </summary>
    private static bool Confirmed(PathSet paths, Clusters clusters, Bounds bounds)
    {
        double[][][] groups = [.. clusters.Groups.Select(group => Array.ConvertAll(group, index => paths.ByLength[index]))];
        double[][] means = Array.ConvertAll(groups, UniformSeries.Mean);
        double[] widths = new double[groups.Length];
        for (int a = 1; a < groups.Length; a++)
        {
            for (int b = 0; b < a; b++)
            {
                SeriesMoments near = VectorOps.Summarize(Along(groups[a], means[a], means[b]));
                SeriesMoments far = VectorOps.Summarize(Along(groups[b], means[a], means[b]));
                double gap = far.Low - near.High;
                if (!(gap > 0))
                {
                    return false;
                }

                widths[a] = Math.Max(widths[a], near.Range / gap);
                widths[b] = Math.Max(widths[b], far.Range / gap);
            }
        }

        double width = widths.Average(), chance = clusters.ChanceOf(width);
        return bounds.Narrow(width, chance) && chance < (paths.Count == 4 ? MostChanceOfPairs : MostChance);
    }

    private static Clusters? InCells(double[][] paths, int first, int cells, Bounds bounds)
    {
        int start = first * PointsPerPart;
        int length = cells * PointsPerPart;
        double root = Math.Sqrt(PointsPerPart);

        // Of two groups, the first path is not in one, whose two or more members are then all far from it.
        int far = 0;
        foreach (double[] path in paths)
        {
            double square = VectorOps.SquaredDistance(path.AsSpan(start, length), paths[0].AsSpan(start, length));
            far += square > bounds.LeastGap * bounds.LeastGap * PointsPerPart ? 1 : 0;
        }

        if (far < 2)
        {
            return null;
        }

        double[][] pieces = new double[paths.Length][];
        for (int index = 0; index < pieces.Length; index++)
        {
            pieces[index] = paths[index].AsSpan(start, length).ToArray();
        }

        return Clusters.Of(pieces, bounds.LeastGap * root) is { } found && bounds.Narrow(found.Width / found.Gap, found.Chance)
            && found.Chance < bounds.MostChance * Math.Pow(Math.Min(1, found.Gap / root / PlainGap), 3) ? found : null;
    }

    /// <summary>A few runs of which no two go the same way. They have no spread to compare with, only their size.</summary>
    private static Routes? Lone(PathSet paths)
    {
        double largest = VectorOps.Summarize(paths.Scales).High;
        int widest = 0;
        for (int a = 1; a < paths.Count; a++)
        {
            for (int b = 0; b < a; b++)
            {
                double[] squares = Squares(paths.Paths[a], paths.Paths[b]), apart = new double[Parts];
                double start = 0;
                for (int cell = 0; cell < squares.Length; cell++)
                {
                    double size = paths.Scales[cell % paths.Axes] / largest;
                    apart[cell / paths.Axes] += squares[cell] * size * size;
                }

                for (int axis = 0; axis < paths.Axes; axis++)
                {
                    int at = paths.Index(0, axis);
                    start += Math.Pow((paths.Paths[a][at] - paths.Paths[b][at]) * paths.Scales[axis] / largest, 2);
                }

                double most = VectorOps.Summarize(apart).High;
                bool opposite = paths.Count == 2 && OutlierDetector.Retraces(paths, paths.ByLength[a], paths.ByLength[b]);
                if (!opposite && !(most > LoneGap * LoneGap && start < LoneStart * LoneStart))
                {
                    return null;
                }

                widest = Array.IndexOf(apart, most);
            }
        }

        return new Routes([.. Enumerable.Range(0, paths.Count).Select(index => new[] { index })], widest);
    }

    /// <summary>What groups within one part must show: their gap, their p-value, and their width in gaps.</summary>
    private sealed record Bounds(double LeastGap, double MostChance, double MostWidth)
    {
        public bool Narrow(double width, double chance) => width <= (chance < Sure ? 1 : MostWidth);
    }
}
