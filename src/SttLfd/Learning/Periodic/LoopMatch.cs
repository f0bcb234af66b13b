namespace SttLfd.Learning;

/// <summary>Where a recording is on a loop at each of its points, found by dynamic time warping on the ring.</summary>
internal sealed class LoopMatch
{
    /// <summary>A point that is further than this from its place is not on the loop [steps].</summary>
    public const double Off = 0.6 * ArcLengthPath.Size;

    // The cost of standing on a point of the loop or skipping one, in steps of distance.
    private const double Uneven = 1;

    // Points of the recording times points of the loop. It takes a byte each.
    private const long MostCells = 200_000_000;

    private readonly double[] _laps, _misses, _times;

    public LoopMatch(Loop loop, ArcLengthPath path)
    {
        int ring = loop.Points.Length;
        int[] places = Places(loop, path);
        double[] misses = [.. places.Select((place, at) => ArcLengthPath.Distance(path.Points[at], loop.Points[place % ring]))];

        // The way to the loop and away from it is left out: the ends that are clearly further off than the rest.
        double near = Math.Min(Off, 2 + 2 * Numerics.UniformSeries.Median([.. misses]));
        int first = Array.FindIndex(misses, miss => miss <= near), last = Array.FindLastIndex(misses, miss => miss <= near);
        Range on = first < 0 ? 0..1 : first..(last + 1);
        _laps = [.. places[on].Select(place => (double)place / ring)];
        _misses = misses[on];
        _times = path.Times.ToArray()[on];
        FromStart = first == 0;
        ToEnd = last == misses.Length - 1;
    }

    /// <summary>Whether the recording is on the loop from its very start, and to its very end.</summary>
    public bool FromStart { get; }

    public bool ToEnd { get; }

    /// <summary>The first place on the loop [laps].</summary>
    public double First => _laps[0];

    /// <summary>The last place, counted on from the first [laps].</summary>
    public double Last => _laps[^1];

    /// <summary>When the recording first reached a place, or the nearest that it has [s].</summary>
    public double TimeAt(double laps)
    {
        int after = IndexAt(laps);
        return after == 0 || laps >= Last ? _times[after]
            : double.Lerp(_times[after - 1], _times[after], (laps - _laps[after - 1]) / (_laps[after] - _laps[after - 1]));
    }

    /// <summary>The root-mean-square distance from the loop between two places [steps].</summary>
    public double Miss(double from, double to) =>
        Math.Sqrt(_misses[IndexAt(from)..(IndexAt(to) + 1)].Average(miss => miss * miss));

    /// <summary>Each point's place on the ring, counted on through the laps. It moves by 0, 1 or 2 from point to point.</summary>
    private static int[] Places(Loop loop, ArcLengthPath path)
    {
        int ring = loop.Points.Length;
        if ((long)ring * path.Count > MostCells)
        {
            throw new InputException("A recording has too many cycles to learn from. Keep a few hundred at most.");
        }

        byte[] moves = new byte[ring * path.Count];
        double[] costs = new double[ring], next = new double[ring];
        for (int at = 0; at < path.Count; at++)
        {
            for (int place = 0; place < ring; place++)
            {
                double stand = costs[place] + Uneven, step = costs[(place + ring - 1) % ring];
                double least = Math.Min(Math.Min(stand, step), costs[(place + ring - 2) % ring] + Uneven);
                int otherMove = least == stand ? 0 : 2;
                moves[at * ring + place] = (byte)(least == step ? 1 : otherMove);
                next[place] = least + ArcLengthPath.Distance(path.Points[at], loop.Points[place]);
            }

            (costs, next) = (next, costs);
        }

        int[] places = new int[path.Count];
        places[^1] = Array.IndexOf(costs, costs.Min()) + 2 * ring * (1 + path.Count / ring);
        for (int at = places.Length - 1; at > 0; at--)
        {
            places[at - 1] = places[at] - moves[at * ring + places[at] % ring];
        }

        return places;
    }

    private int IndexAt(double laps)
    {
        int index = Array.BinarySearch(_laps, Math.Min(laps, Last));
        for (index = index < 0 ? ~index : index; index > 0 && _laps[index - 1] >= laps;)
        {
            index--;
        }

        return index;
    }
}
