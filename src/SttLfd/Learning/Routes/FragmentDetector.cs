using SttLfd.Demonstrations;
using SttLfd.Numerics;
using static SttLfd.Learning.PathSet;

namespace SttLfd.Learning;

/// <summary>
/// Finds recordings that hold only a part of the motion: they are short, and much shorter than the others, or end far from where
/// those do, or are cut off on the move. The constants lie beyond every good run of the public sets.
/// </summary>
internal static class FragmentDetector
{
    /// <summary>Fractions of the usual length: below the first a path may be a fragment, below the second it must be.</summary>
    private const double Short = 0.96, Aborted = 0.15;

    /// <summary>
    /// Length alone marks a fragment if its logarithm is off by this many times the usual amount, within these limits.
    /// </summary>
    private const double LengthRatio = 5.5, LeastLogLength = 0.5, MostLogLength = 1.4;

    /// <summary>
    /// An end marks a fragment if the missing fraction, times the end's distance relative to the usual one, reaches this.
    /// </summary>
    private const double MissingTimesOff = 1.3, LeastMissing = 0.08;

    /// <summary>It also does if it is this many times as far off as usual, and this many times as far as any other.</summary>
    private const double FarOff = 7, Isolated = 3.5;

    /// <summary>Speed at an end is taken over this fraction of the recording, and stated in its mean speeds.</summary>
    private const double EndWindow = 0.03, Resting = 0.15, Moving = 0.6;

    /// <summary>A recording that ends on the move is cut off if it is this short, or ends this many times as far off.</summary>
    private const double CutLength = 0.7, CutOff = 2.4, LeastOff = 0.08;

    public static List<Outlier> Find(PathSet paths, Demonstration[] demonstrations)
    {
        var fragments = new List<Outlier>();
        double usual = Usual(paths.Lengths);
        if (!(VectorOps.Summarize(paths.Lengths).Low < Short * usual))
        {
            return fragments;
        }

        int count = paths.Count;
        double[] logs = new double[count];
        for (int index = 0; index < count; index++)
        {
            logs[index] = Math.Abs(Math.Log(paths.Lengths[index] / usual));
        }

        double mostLog = Math.Clamp(LengthRatio * Usual(logs), LeastLogLength + 1.0 / (count * count), MostLogLength);
        End[] ends = [End.Of(paths, demonstrations, last: false), End.Of(paths, demonstrations, last: true)];
        for (int index = 0; index < count; index++)
        {
            double length = paths.Lengths[index] / usual;
            bool cut = false, off = false;
            foreach (End end in ends)
            {
                double ratio = end.Distances[index] > LeastOff ? end.Distances[index] / end.UsualDistance : 0;
                cut |= end.Rests && end.Speeds[index] > Moving && (length < CutLength || ratio > CutOff);
                off |= 1 - length > LeastMissing && (1 - length) * ratio > MissingTimesOff;
                off |= count > 3 && ratio > FarOff && end.Distances[index] > Isolated * end.SecondDistance;
            }

            if (length < Short && (cut || off || logs[index] > mostLog))
            {
                string why = Text.Inv($"is a fragment: its path is {100 * length:0} % as long as the others'")
                    + (cut ? ", and it is cut off while it moves" : "")
                    + (off && !cut ? ", and it begins or ends far from where they do" : "");
                fragments.Add(new Outlier(index, why) { Unfinished = cut || length < Aborted });
            }
        }

        return fragments;
    }

    /// <summary>One end of every demonstration: how far it is from the median one, and how fast it moves.</summary>
    private sealed record End(double[] Distances, double UsualDistance, double SecondDistance, double[] Speeds, bool Rests)
    {
        public static End Of(PathSet paths, Demonstration[] demonstrations, bool last)
        {
            int point = last ? Points - 1 : 0, count = paths.Count;
            double[] distances = new double[count], speeds = new double[count], overall = new double[count];
            for (int index = 0; index < count; index++)
            {
                distances[index] = Math.Sqrt(paths.Square(paths.Paths[index], point, paths.Median, point));
                overall[index] = Math.Sqrt(VectorOps.SquaredDistance(paths.Paths[index], paths.Median) / Points);
                speeds[index] = Travel(demonstrations[index], paths.Scales, last) / (EndWindow * paths.Lengths[index]);
            }

            double usual = Math.Max(Math.Max(Usual(distances), Usual(overall)), AxisFit.Floor);
            double second = UniformSeries.Ranked([.. distances], count - 2);
            return new End(distances, usual, second, speeds, UniformSeries.Ranked([.. speeds], (count - 1) / 2) < Resting);
        }

        private static double Travel(Demonstration demonstration, double[] scales, bool last)
        {
            ReadOnlySpan<double> times = demonstration.Times;
            double window = EndWindow * (times[^1] - times[0]), sum = 0;
            double[] places = UniformSeries.Places(times, last ? [times[^1] - window, times[^1]] : [times[0], times[0] + window]);
            for (int axis = 0; axis < scales.Length; axis++)
            {
                double[] values = UniformSeries.At(demonstration.Values(axis), places);
                sum += Math.Pow((values[1] - values[0]) / scales[axis], 2);
            }

            return Math.Sqrt(sum);
        }
    }
}
