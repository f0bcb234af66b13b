using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Alignment;

/// <summary>
/// Warps aligned demonstrations a little further, so that their grippers switch at the same instants. The path alone cannot
/// align a pause, and that is where a gripper acts. The mean at a switch is then the mean of the places at which it was shown.
/// </summary>
internal static class SwitchAnchors
{
    /// <summary>A shift fades out over this many times its size, so the pace changes by at most a third.</summary>
    private const double Fade = 3;

    /// <summary>
    /// How far from the usual instant a switch of an irregular demonstration may be, as a fraction of the motion.
    /// </summary>
    private const double Farthest = 0.06;

    public static AlignedSet Apply(AlignedSet set, ImmutableArray<string> channels)
    {
        if (set.Count < 2 || Switches.OfGripper(channels, channel => set.Column(set.Axes + channel)) is not { } gripper)
        {
            return set;
        }

        List<Switch>[] shown = [.. set.Column(set.Axes + gripper.Channel).Select(values => gripper.In(values))];
        bool[] pattern = Switches.UsualPattern(shown);
        List<Switch>[] tidy = Array.FindAll(shown, switches => Switches.Fit(switches, pattern));
        Switch[] usual =
            [.. pattern.Select((rises, at) => new Switch(UniformSeries.Median([.. tidy.Select(one => one[at].Place)]), rises))];
        double[][][] values = new double[set.Count][][];
        for (int index = 0; index < values.Length; index++)
        {
            bool isTidy = Switches.Fit(shown[index], pattern);
            double[] places = Warp(Pairs(usual, shown[index], Farthest * set.Points, isTidy), set.Points);
            values[index] = Array.ConvertAll(set.Values[index], column => UniformSeries.At(column, places));
        }

        return set with { Values = values };
    }

    /// <summary>Each usual switch with the demonstration's own, where it has one.</summary>
    private static List<(double Usual, double Own)> Pairs(Switch[] usual, List<Switch> own, double farthest, bool tidy)
    {
        List<(double Usual, double Own)> pairs = [];
        foreach ((int index, Switch wanted) in usual.Index())
        {
            double last = pairs.Count > 0 ? pairs[^1].Own : -1;
            double place = tidy ? own[index].Place : own.Where(one => one.Rises == wanted.Rises && one.Place > last)
                .Select(one => one.Place).DefaultIfEmpty(double.PositiveInfinity).MinBy(at => Math.Abs(at - wanted.Place));
            if (tidy || Math.Abs(place - wanted.Place) <= farthest)
            {
                pairs.Add((wanted.Place, place));
            }
        }

        return pairs;
    }

    /// <summary>For each point, the place in the demonstration that it is to show.</summary>
    private static double[] Warp(List<(double Usual, double Own)> pairs, int points)
    {
        List<(double Usual, double Own)> corners = [(0, 0)];
        foreach ((double usual, double own) in pairs.Append((points - 1, points - 1)))
        {
            (double lastUsual, double lastOwn) = corners[^1];
            double faded = lastUsual + Fade * Math.Abs(lastOwn - lastUsual) + 1;
            double rising = usual - Fade * Math.Abs(own - usual) - 1;
            if (faded < rising)
            {
                corners.Add((faded, faded));
                corners.Add((rising, rising));
            }

            if (usual > lastUsual)
            {
                corners.Add((usual, own));
            }
        }

        double[] among =
            UniformSeries.Places([.. corners.Select(corner => corner.Usual)], UniformSeries.Even(0, points - 1, points));
        return UniformSeries.At([.. corners.Select(corner => corner.Own)], among);
    }
}
