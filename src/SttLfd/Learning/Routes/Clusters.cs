using SttLfd.Numerics;

namespace SttLfd.Learning;

/// <summary>Groups of points that lie far apart, found by cutting the longest edges of their minimum spanning tree.</summary>
/// <param name="Groups">The indices of each group's points. A point that is alone is in none.</param>
/// <param name="Gap">The least distance between two groups.</param>
/// <param name="Width">The mean diameter of the groups.</param>
/// <param name="Nodes">The number of points in the tree.</param>
/// <param name="Cuts">The number of edges that were cut.</param>
internal sealed record Clusters(int[][] Groups, double Gap, double Width, int Nodes, int Cuts)
{
    /// <summary>The tree joins at most this many points, and each other goes with its nearest, so time stays linear.</summary>
    private const int MostNodes = 48;

    /// <summary>An edge that is cut is this many times as long as any that stays.</summary>
    private const double GapRatio = 1.5;

    /// <summary>At least this fraction of the points is in a group.</summary>
    private const double Grouped = 0.7;

    /// <summary>The p-value: how often points that are spread evenly along a line would fall into groups as tight.</summary>
    public double Chance => ChanceOf(Width / Gap);

    /// <summary>The grouping that is least likely to be chance; null if no two groups are as far apart as asked.</summary>
    public static Clusters? Of(double[][] points, double leastGap)
    {
        (int[] nodes, int[] nodeOf) = FarthestPoints.Of(points, MostNodes);
        int count = nodes.Length;
        double[] distances = new double[count * count];
        for (int a = 0; a < count; a++)
        {
            for (int b = 0; b < a; b++)
            {
                distances[a * count + b] = distances[b * count + a] =
                    Math.Sqrt(VectorOps.SquaredDistance(points[nodes[a]], points[nodes[b]]));
            }
        }

        (int[] order, int[] parent, double[] edges) = Tree(distances, count);
        double[] ranked = [.. edges];
        Clusters? best = null;
        for (int cuts = 1; cuts < count - 1 && UniformSeries.Ranked(ranked, count - cuts) is double gap && gap > leastGap; cuts++)
        {
            if (gap > GapRatio * UniformSeries.Ranked(ranked, count - cuts - 1))
            {
                int[] root = new int[count];
                foreach (int node in order)
                {
                    root[node] = node == 0 || edges[node] >= gap ? node : root[parent[node]];
                }

                Clusters? cut = Cut(root, nodeOf, distances, gap, cuts);
                best = cut is not null && (best is null || cut.Chance < best.Chance) ? cut : best;
            }
        }

        return best;
    }

    /// <summary>
    /// The <see cref="Chance"/> if the groups were this many gaps wide. The spacings of n such points are exchangeable, and the
    /// sum of k given ones is Beta(k, n − 1 − k). Its tail is multiplied by the number of ways to place the cuts.
    /// </summary>
    public double ChanceOf(double width)
    {
        int groups = Groups.Length, alone = Cuts + 1 - groups;
        double fraction = groups * width / (groups * width + Cuts), tail = 0;
        for (int within = Nodes - 1 - Cuts; within <= Nodes - 2; within++)
        {
            tail += Choose(Nodes - 2, within) * Math.Pow(fraction, within) * Math.Pow(1 - fraction, Nodes - 2 - within);
        }

        return Choose(Cuts + 1, alone) * Math.Max(1, Choose(Nodes - alone - groups - 1, groups - 1)) * tail;
    }

    private static Clusters? Cut(int[] root, int[] nodeOf, double[] distances, double gap, int cuts)
    {
        int count = root.Length, groups = 0, grouped = 0;
        int[] sizes = new int[count];
        double[] diameters = new double[count];
        foreach (int node in nodeOf)
        {
            sizes[root[node]]++;
        }

        for (int at = 0; at < distances.Length; at++)
        {
            int group = root[at / count];
            diameters[group] = group == root[at % count] ? Math.Max(diameters[group], distances[at]) : diameters[group];
        }

        double width = 0;
        for (int node = 0; node < count; node++)
        {
            (groups, grouped, width) =
                sizes[node] > 1 ? (groups + 1, grouped + sizes[node], width + diameters[node]) : (groups, grouped, width);
        }

        if (groups < 2 || grouped < Grouped * nodeOf.Length)
        {
            return null;
        }

        int[][] members = new int[groups][];
        for (int node = 0, group = 0; node < count; node++)
        {
            if (sizes[node] > 1)
            {
                int[] some = members[group++] = new int[sizes[node]];
                for (int point = 0, found = 0; found < some.Length; point++)
                {
                    some[found] = point;
                    found += root[nodeOf[point]] == node ? 1 : 0;
                }
            }
        }

        return new Clusters(members, gap, width / groups, count, cuts);
    }

    private static double Choose(int from, int chosen)
    {
        double ways = 1;
        for (int step = 1; step <= chosen; step++)
        {
            ways *= (double)(from - chosen + step) / step;
        }

        return ways;
    }

    /// <summary>
    /// Prim's method from node 0: the order in which the nodes join, and each one's parent and distance from it.
    /// </summary>
    private static (int[] Order, int[] Parent, double[] Edges) Tree(double[] distances, int count)
    {
        double[] edges = new double[count];
        int[] parent = new int[count], order = new int[count];
        for (int node = 1; node < count; node++)
        {
            edges[node] = double.PositiveInfinity;
            order[node] = node;
        }

        for (int joined = 1; joined < count; joined++)
        {
            int next = joined, last = order[joined - 1];
            for (int at = joined; at < count; at++)
            {
                int other = order[at];
                double distance = distances[last * count + other];
                if (distance < edges[other])
                {
                    edges[other] = distance;
                    parent[other] = last;
                }

                next = edges[other] < edges[order[next]] ? at : next;
            }

            (order[joined], order[next]) = (order[next], order[joined]);
        }

        return (order, parent, edges);
    }
}
