using SttLfd.Demonstrations;
using SttLfd.Numerics;
using static SttLfd.Learning.PathSet;

namespace SttLfd.Learning;

/// <summary>A demonstration that does not show the same motion as the rest.</summary>
/// <param name="Index">Which one.</param>
/// <param name="Why">A sentence that goes on from its name, without a full stop.</param>
internal sealed record Outlier(int Index, string Why)
{
    /// <summary>Whether it may still be a good run.</summary>
    public bool Doubtful { get; init; }

    /// <summary>Whether it cannot be a whole motion to another goal.</summary>
    public bool Unfinished { get; init; }
}

/// <summary>
/// Finds strays: demonstrations that are, for a while, many times as far from the mean of the others as those are.
/// The constants lie beyond every good run of the public sets.
/// </summary>
internal static class OutlierDetector
{
    /// <summary>A stray is at least this far off, and (<c>Ratio</c> + <c>Nearness</c> / distance) times the spread.</summary>
    private const double LeastDistance = 0.06, Ratio = 5, Nearness = 0.5;

    /// <summary>On one axis alone, the ratio must be this many times as large.</summary>
    private const double OnOneAxis = 2.2;

    /// <summary>From this fraction of that ratio on, a demonstration is named but kept.</summary>
    private const double Doubt = 0.85;

    /// <summary>Beside two others no ratio would be proof, so this one has to do.</summary>
    private const double MostQuantile = 30;

    /// <summary>Each further suspect that is set aside shrinks the spread, so it raises the quantile by this much.</summary>
    private const double Trimming = 0.4;

    /// <summary>Those this many times as far from the median motion as usual are tested, and count for no spread.</summary>
    private const double SuspectRatio = 4;

    /// <summary>A path runs backwards if turning it round leaves less than this fraction of its distance from another.</summary>
    private const double Reversed = 0.6, LeastReversal = 0.2;

    public static List<Outlier> Find(PathSet paths, Space space)
    {
        var outliers = new List<Outlier>();
        if (paths.Count < 3)
        {
            return outliers;
        }

        List<int> suspects = Suspects(paths);
        for (int before = -1; suspects.Count > 0 && suspects.Count != before;)
        {
            // Those that are cleared widen the spread, so the rest are tested again.
            double[][] others = Without(paths.Paths, suspects), byLength = Without(paths.ByLength, suspects);
            double[] mean = UniformSeries.Mean(others),
                spread = UniformSeries.Mean(Array.ConvertAll(others, path => Squares(path, mean)));
            outliers.RemoveAll(outlier => !outlier.Doubtful);
            before = suspects.Count;
            foreach (int index in suspects.ToArray())
            {
                Outlier? outlier = Test(paths, index, byLength, mean, spread, space);
                outliers.AddRange(outlier is null ? [] : [outlier]);
                if (outlier?.Doubtful != false)
                {
                    suspects.Remove(index);
                }
            }
        }

        AddReversed(paths, outliers);
        return outliers;
    }

    /// <summary>Whether one evenly spaced path has the shape of another, backwards.</summary>
    public static bool Retraces(PathSet paths, double[] path, double[] other)
    {
        double forward = 0, backward = 0, offset = 0;
        for (int point = 0; point < Points; point++)
        {
            forward += paths.Square(path, point, other, point) / Points;
            backward += paths.Square(path, Points - 1 - point, other, point) / Points;
        }

        if (backward >= forward)
        {
            return false;
        }

        for (int axis = 0; axis < paths.Axes; axis++)
        {
            double mean = 0;
            for (int point = 0; point < Points; point++)
            {
                mean += (path[paths.Index(point, axis)] - other[paths.Index(point, axis)]) / Points;
            }

            offset += mean * mean;
        }

        return forward - offset > LeastReversal * LeastReversal && backward - offset < Reversed * Reversed * (forward - offset);
    }

    private static double[][] Without(double[][] paths, List<int> left)
    {
        var set = new HashSet<int>(left);
        return [.. paths.Where((_, index) => !set.Contains(index))];
    }

    /// <summary>Among loose demonstrations, one that runs backwards is not far enough off to show by its distance.</summary>
    private static void AddReversed(PathSet paths, List<Outlier> outliers)
    {
        double[] mean = UniformSeries.Mean(paths.ByLength);
        for (int index = 0; index < paths.Count; index++)
        {
            if (Retraces(paths, paths.ByLength[index], mean))
            {
                int reversed = index;
                outliers.RemoveAll(outlier => outlier.Index == reversed);
                outliers.Add(new Outlier(index, "is a stray: it runs the others' motion backwards"));
            }
        }
    }

    /// <summary>Fewer than half of the demonstrations: the farthest from the median motion, if far at all.</summary>
    private static List<int> Suspects(PathSet paths)
    {
        double[][] squares = new double[paths.Count][];
        double[] overall = new double[paths.Count], each = new double[paths.Count], worst = new double[paths.Count];
        for (int index = 0; index < paths.Count; index++)
        {
            overall[index] = VectorOps.Summarize(squares[index] = Squares(paths.Paths[index], paths.Median)).Mean;
        }

        double least = Math.Max(Usual(overall), AxisFit.Floor * AxisFit.Floor);
        for (int cell = 0; cell < squares[0].Length; cell++)
        {
            for (int index = 0; index < each.Length; index++)
            {
                each[index] = squares[index][cell];
            }

            double usual = Math.Max(Usual(each), least);
            for (int index = 0; index < each.Length; index++)
            {
                bool far = each[index] * paths.Axes > LeastDistance * LeastDistance;
                worst[index] = far ? Math.Max(worst[index], each[index] / usual) : worst[index];
            }
        }

        double cut = Math.Max(SuspectRatio * SuspectRatio, Usual(worst));
        var suspects = new List<int>();
        for (int index = 0; index < worst.Length; index++)
        {
            if (worst[index] > cut)
            {
                suspects.Add(index);
            }
        }

        return suspects;
    }

    private static Outlier? Test(PathSet paths, int index, double[][] others, double[] mean, double[] spread, Space space)
    {
        int count = others.Length, axes = paths.Axes, worstCell = 0;
        double[] squares = Squares(paths.Paths[index], mean);
        double least = Math.Max(VectorOps.Summarize(spread).Mean, AxisFit.Floor * AxisFit.Floor);
        double worst = 0, worstRatio = 0;
        for (int first = 0; first < squares.Length; first += axes)
        {
            double square = 0, usual = 0;
            int farthest = first;
            for (int cell = first; cell < first + axes; cell++)
            {
                Judge(cell, squares[cell], Math.Max(spread[cell], least), OnOneAxis);
                square = square + squares[cell];
                usual = usual + spread[cell];
                farthest = squares[cell] > squares[farthest] ? cell : farthest;
            }

            Judge(farthest, square, Math.Max(usual, axes * least), 1);
        }

        if (worst < Doubt || BeyondLoose(paths.ByLength[index], others) < 1 + Trimming * (paths.Count - count - 1))
        {
            return null;
        }

        int axis = worstCell % axes;
        string off = $"{Text.Brief(Math.Sqrt(squares[worstCell]) * paths.Scales[axis])} {space[axis].Unit}".TrimEnd();
        string why = $"is {(worst < 1 ? "an outlier" : "a stray")}: {off} off on '{space[axis].Name}' "
            + $"{paths.When(worstCell / axes)}, {Text.Brief(worstRatio)} times the spread of the others";
        return new Outlier(index, why) { Doubtful = worst < 1 };

        void Judge(int cell, double square, double usual, double factor)
        {
            // A few others may agree by chance, so they ask for a larger ratio.
            double distance = Math.Sqrt(square), ratio = distance / Math.Sqrt(usual * (count + 1) / (count - 1));
            double needed = factor * (Ratio + Nearness / distance) * (1 + 4.0 / (count * count));
            double score = distance > LeastDistance ? ratio / needed : 0;
            if (score > worst)
            {
                worst = score;
                worstRatio = ratio;
                worstCell = cell;
            }
        }
    }

    /// <summary>
    /// Over 1 if a path is no mere extreme of the way in which the others differ. Where that is their only way, as in a loose
    /// stretch, its distance over their spread is Student's t, and must pass the quantile for about one false alarm in 200 sets.
    /// </summary>
    private static double BeyondLoose(double[] path, double[][] others)
    {
        int count = others.Length;
        double[] mean = UniformSeries.Mean(others);
        double along = Along(others, mean, path).Sum(place => place * place);
        double total = others.Sum(other => VectorOps.SquaredDistance(other, mean));
        double t = Math.Sqrt(VectorOps.SquaredDistance(path, mean) * count * (count - 1) / (along * (count + 1)));
        double quantile = Math.Min(4.5 + 64.0 / ((count - 1) * (count - 1)), MostQuantile);
        return along > 0 ? t / (quantile * Math.Pow(along / total, 1.0 / count)) : double.PositiveInfinity;
    }
}
