namespace SttLfd.Learning;

/// <summary>One lap of a recording, as a ring of points a step apart. The others find their places on it.</summary>
internal sealed class Loop(double[][] points)
{
    // The period is looked for in this many points from the middle of a recording.
    private const int MostPoints = 3000;

    // The shortest lap [steps]. A stroke there and back is 68.
    private const int Shortest = 12;

    // A lag is a period if the path differs from itself by less than this fraction of what it does at shorter lags.
    private const double Alike = 0.2;

    // A longer lag takes its place if it fits this many times better, as when small and large strokes alternate.
    private const double Better = 5, Exact = 0.01;

    // A single loop may end this far from its start [steps].
    private const double MostGap = 0.7 * ArcLengthPath.Size;

    public double[][] Points => points;

    /// <summary>The lap of a recording that goes round one and a half times or more; else null.</summary>
    /// <remarks>The lag is found from the normalised difference function of YIN (de Cheveigné and Kawahara, 2002).</remarks>
    public static Loop? Repeated(ArcLengthPath path)
    {
        int count = Math.Min(path.Count, MostPoints), first = (path.Count - count) / 2, best = 0;
        double[] misfit = new double[2 * count / 3 + 1];
        double sum = 0;
        for (int lag = 1; lag < misfit.Length; lag++)
        {
            double mean = Misfit(path, first, count - lag, lag);
            sum += mean;
            misfit[lag] = mean * lag / sum;
        }

        for (int lag = Shortest; lag < misfit.Length - 1; lag++)
        {
            bool dips = misfit[lag] < Alike && misfit[lag] <= misfit[lag - 1] && misfit[lag] <= misfit[lag + 1];

            // A multiple is accepted only if it is seen twice.
            bool better = best == 0 || (misfit[best] > Math.Max(Exact, Better * misfit[lag]) && 2 * lag <= count + best / 2);
            best = dips && better ? lag : best;
        }

        if (best == 0)
        {
            return null;
        }

        // The lap that is most like its neighbours, up to where it comes nearest to its own start.
        int reach = Math.Min(best, count - best) / 2;
        int start = Enumerable.Range(first, count - best - reach + 1).MinBy(from => Misfit(path, from, reach, best));
        return Closing(path, start, start + best - best / 6, Math.Min(start + best + best / 6, path.Count - 1));
    }

    /// <summary>The lap of a recording that goes round once; null if it does not come back.</summary>
    public static Loop? Single(ArcLengthPath path) =>
        path.Count < Shortest ? null : Closing(path, 0, 3 * path.Count / 5, path.Count - 1);

    private static double Misfit(ArcLengthPath path, int first, int count, int lag)
    {
        double sum = 0;
        for (int at = first; at < first + count; at++)
        {
            sum += ArcLengthPath.Square(path.Points[at], path.Points[at + lag]);
        }

        return sum / count;
    }

    /// <summary>From a point to the one in a range that is nearest it and heads its way, closed by a straight line.</summary>
    private static Loop? Closing(ArcLengthPath path, int start, int earliest, int latest)
    {
        double[] from = path.Points[start], heading = path.Heading(start);
        int end = Enumerable.Range(earliest, latest - earliest + 1)
            .MinBy(
                at => ArcLengthPath.Distance(path.Points[at], from) + ArcLengthPath.Distance(path.Heading(at), heading) / 2);
        double[] to = path.Points[end];
        double gap = ArcLengthPath.Distance(from, to);
        int steps = (int)Math.Round(gap);
        IEnumerable<double[]> bridge = Enumerable.Range(0, steps)
            .Select(step => to.Zip(from, (a, b) => double.Lerp(a, b, (double)step / steps)).ToArray());
        return gap > MostGap ? null : new Loop([.. path.Points[start..end], .. bridge]);
    }
}
