namespace SttLfd.Demonstrations;

/// <summary>
/// Leaves out the samples in which a recording froze in mid-motion, as when a tracker repeats its last pose until it sees the
/// markers again. A robot that truly stops does not then leap to where it would have got to.
/// </summary>
internal static class Freezes
{
    /// <summary>Fewer repeats do not show in a tube.</summary>
    private const int LeastRepeats = 3;

    /// <summary>The leap is this many times the steps before and after, and this fraction of an axis's range.</summary>
    private const double LeapRatio = 2.5, LeapFraction = 0.02;

    public static Demonstration Remove(Demonstration recording, List<string> said)
    {
        List<RowSpan>? freezes = null;
        ReadOnlySpan<double> first = recording.Values(0);
        for (int sample = 2, repeats = 0; sample < first.Length - 1; sample++)
        {
            if (first[sample] == first[sample - 1] && Repeats(recording, sample))
            {
                repeats++;
                continue;
            }

            if (repeats >= LeastRepeats && CatchesUp(recording, new RowSpan(sample - repeats, sample)))
            {
                (freezes ??= []).Add(new RowSpan(sample - repeats, sample));
            }

            repeats = 0;
        }

        if (freezes is null)
        {
            return recording;
        }

        bool[] frozen = new bool[recording.Samples];
        freezes.ForEach(rows => Array.Fill(frozen, true, rows.Start, rows.Length));
        said.Add($"{recording.Name}: bridged {Text.Count(freezes.Sum(rows => rows.Length), "sample")} "
            + $"in which the readings froze while the motion went on, first at {freezes[0].In(recording)}.");
        return recording.WithoutRows(frozen);
    }

    private static bool Repeats(Demonstration recording, int sample)
    {
        for (int axis = 1; axis < recording.Space.Count; axis++)
        {
            if (recording.Values(axis)[sample] != recording.Values(axis)[sample - 1])
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Whether some axis moves before the repeats, leaps on the same way at their end, and then moves as before.
    /// </summary>
    private static bool CatchesUp(Demonstration recording, RowSpan rows)
    {
        double[] ranges = recording.UsualRanges();
        for (int axis = 0; axis < ranges.Length; axis++)
        {
            ReadOnlySpan<double> values = recording.Values(axis);
            double leap = values[rows.End] - values[rows.Start];
            double before = (values[rows.Start] - values[rows.Start - 2]) / leap;
            double after = (values[rows.End + 1] - values[rows.End]) / leap;
            if (Math.Abs(leap) > LeapFraction * ranges[axis] && Math.Min(before, after) > 0
                && LeapRatio * Math.Max(before, after) < 1 && (before + after) * rows.Length > 0.5)
            {
                return true;
            }
        }

        return false;
    }
}
