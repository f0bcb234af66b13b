using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Control;

/// <summary>
/// Finds poses whose straight lines lead from one pose to another and are proved clear, by RRT-Connect (Kuffner and LaValle,
/// 2000). Its draws are seeded, and spread outward from the direct line, so the same call gives the same way, and a near one.
/// </summary>
/// <param name="chain">The joints and their limits.</param>
/// <param name="clearance">Judges each line.</param>
internal sealed class PosePlanner(Chain chain, PathClearance clearance)
{
    // The search gives up after this many stretches have been looked at, or this many draws.
    private const int MostWork = 40_000, MostDraws = 4000;

    // The longest line that one draw adds, and how far the draws spread at first, with each one, and at most [rad or m].
    private const double Stride = 0.6, FirstSpread = 0.2, Spreading = 0.02, MostSpread = 3;

    // A pose keeps this fraction of each joint's range from its limits, where a Franka may hardly move.
    private const double LimitMargin = 0.05;

    private readonly SeededRandom _random = new(1);

    /// <summary>The poses between the two, as few as were found; null if no way was.</summary>
    public List<double[]>? Between(double[] start, double[] goal)
    {
        if (IsClear(start, goal))
        {
            return [];
        }

        List<Node> fromStart = [new(start, null)], fromGoal = [new(goal, null)];
        int limit = clearance.Work + MostWork;
        for (int draw = 0; draw < MostDraws && clearance.Work < limit; draw++)
        {
            (List<Node> grown, List<Node> other) = draw % 2 == 0 ? (fromStart, fromGoal) : (fromGoal, fromStart);
            if (Extend(grown, Draw(start, goal, Math.Min(FirstSpread + Spreading * draw, MostSpread))) is not { } added)
            {
                continue;
            }

            while (Extend(other, added.Pose) is { } met)
            {
                if (met.Pose == added.Pose)
                {
                    List<double[]> way = [.. fromStart[^1].ToRoot().Reverse(), .. fromGoal[^1].ToRoot().Skip(1)];
                    return Shortened(way)[1..^1];
                }
            }
        }

        return null;
    }

    private static double Distance(double[] one, double[] other)
    {
        double square = 0;
        for (int joint = 0; joint < one.Length; joint++)
        {
            square += (one[joint] - other[joint]) * (one[joint] - other[joint]);
        }

        return Math.Sqrt(square);
    }

    private static double[] Toward(double[] from, double[] to, double fraction) =>
        [.. from.Zip(to, (a, b) => double.Lerp(a, b, fraction))];

    private bool IsClear(double[] from, double[] to) => clearance.Between(from, to) is null;

    private double[] Draw(double[] start, double[] goal, double spread) =>
        [.. Toward(start, goal, _random.Uniform()).Select((middle, joint) =>
        {
            (double lower, double upper) = chain.Travel(joint);
            double margin = double.IsFinite(upper - lower) ? LimitMargin * (upper - lower) : 0;
            double Within(double position) => Math.Clamp(position, lower + margin, upper - margin);
            return _random.Uniform(Within(middle - spread), Within(middle + spread));
        })];

    private Node? Extend(List<Node> tree, double[] toward)
    {
        Node nearest = tree.MinBy(node => Distance(node.Pose, toward))!;
        double distance = Distance(nearest.Pose, toward);
        double[] pose = distance <= Stride ? toward : Toward(nearest.Pose, toward, Stride / distance);
        if (!IsClear(nearest.Pose, pose))
        {
            return null;
        }

        tree.Add(new Node(pose, nearest));
        return tree[^1];
    }

    /// <summary>Drops the poses that can be passed by, and draws each joint of the rest toward its neighbours' line.</summary>
    private List<double[]> Shortened(List<double[]> way)
    {
        const int Passes = 3;
        for (int pass = 0; pass < Passes; pass++)
        {
            for (int from = 0; from < way.Count - 2; from++)
            {
                int to = way.Count - 1;
                while (to > from + 1 && !IsClear(way[from], way[to]))
                {
                    to--;
                }

                way.RemoveRange(from + 1, to - from - 1);
            }

            for (int at = 1; at < way.Count - 1; at++)
            {
                for (int joint = 0; joint < way[at].Length; joint++)
                {
                    double[] pose = [.. way[at]];
                    pose[joint] = double.Lerp(pose[joint], (way[at - 1][joint] + way[at + 1][joint]) / 2, 1.0 / (1 << pass));
                    way[at] = IsClear(way[at - 1], pose) && IsClear(pose, way[at + 1]) ? pose : way[at];
                }
            }
        }

        return way;
    }

    private sealed class Node(double[] pose, Node? parent)
    {
        public double[] Pose => pose;

        private Node? Parent => parent;

        public IEnumerable<double[]> ToRoot()
        {
            for (Node? node = this; node is not null; node = node.Parent)
            {
                yield return node.Pose;
            }
        }
    }
}
