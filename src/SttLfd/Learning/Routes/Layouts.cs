using SttLfd.Numerics;
using static SttLfd.Learning.PathSet;

namespace SttLfd.Learning;

/// <summary>
/// Tells one task that was shown in many layouts from several routes. Its runs have gaps too, but group differently at each
/// object that was moved, so that no grouping holds for the whole motion. They are one loose motion.
/// </summary>
internal static class Layouts
{
    /// <summary>Such a task visits several places: its path is this long, and its runs group in this many ways.</summary>
    private const int LeastLength = 6, LeastGroupings = 3;

    /// <summary>The best groups scatter by at least this much, and are at most this many times that apart, as RMS.</summary>
    private const double LeastScatter = 0.1, MostSeparation = 3.5;

    /// <summary>A grouping in one cell counts from this gap on, with at most this width in gaps and this chance.</summary>
    private const double LeastGap = 0.15, MostWidth = 0.6, MostChance = 0.01;

    /// <param name="paths">The demonstrations.</param>
    /// <param name="groups">Their clearest grouping.</param>
    public static bool Explain(PathSet paths, int[][] groups) =>
        Usual(paths.Lengths) > LeastLength && groups.All(group => group.Length > 1) && Scattered(paths.Paths, groups)
        && Groupings(paths) >= LeastGroupings;

    private static bool Scattered(double[][] paths, int[][] groups)
    {
        (double[][] means, double variance) = Spread(paths, groups);
        double nearest =
            means.SelectMany((mean, at) => means[..at].Select(other => VectorOps.SquaredDistance(mean, other))).Min();
        return variance > LeastScatter * LeastScatter * Points && nearest < MostSeparation * MostSeparation * variance;
    }

    private static int Groupings(PathSet paths)
    {
        var found = new List<int[][]>();
        for (int at = 0; at < paths.Median.Length && found.Count < LeastGroupings; at += PointsPerPart)
        {
            double[][] pieces = [.. paths.Paths.Select(path => path[at..(at + PointsPerPart)])];
            if (Clusters.Of(pieces, LeastGap * Math.Sqrt(PointsPerPart)) is { Chance: < MostChance } clusters
                && clusters.Width < MostWidth * clusters.Gap
                && found.All(other => Splits(other, clusters.Groups) || Splits(clusters.Groups, other)))
            {
                found.Add(clusters.Groups);
            }
        }

        return found.Count;
    }

    /// <summary>Whether one grouping parts runs that another has together.</summary>
    private static bool Splits(int[][] one, int[][] other) =>
        other.Any(together => one.Count(group => group.Intersect(together).Any()) > 1);
}
