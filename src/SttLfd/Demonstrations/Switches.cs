using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>A channel's change from one of its two levels to the other.</summary>
/// <param name="Place">Where it is half done: a sample's index, with a fraction.</param>
/// <param name="Rises">Whether it goes to the higher level.</param>
internal readonly record struct Switch(double Place, bool Rises);

/// <summary>The two levels between which a channel switches, as a gripper's command or its measured width does.</summary>
/// <param name="Channel">The channel's index.</param>
/// <param name="Low">Its least value.</param>
/// <param name="High">Its largest value.</param>
internal sealed record Switches(int Channel, double Low, double High)
{
    /// <summary>The band about the middle that a switch must cross, as a fraction of the range. Noise stays within it.</summary>
    private const double Band = 0.2;

    /// <summary>
    /// The fractions of the time that may be spent in that band: by one switch, and by all. A smooth ramp over the whole motion
    /// spends 0.11 there, and a sine 0.13.
    /// </summary>
    private const double LongestCrossing = 0.025, MostCrossing = 0.08;

    /// <summary>More switches than this in a recording are noise or a clock signal.</summary>
    private const int Most = 64;

    /// <summary>A channel whose values stay between these is the distance between the fingers [m].</summary>
    private const double LeastWidth = -0.002, MostWidth = 0.3;

    private static readonly string[] GripperWords = ["grip", "finger", "jaw", "hand", "width", "suction", "vacuum"];

    /// <summary>Whether it is a gripper's width. Otherwise it is a command.</summary>
    public bool IsWidth => Low > LeastWidth && High < MostWidth;

    private double Middle => (Low + High) / 2;

    /// <summary>The channel that switches, or of several the one that is named like a gripper; null if none does.</summary>
    /// <param name="names">The channels' names.</param>
    /// <param name="seriesOf">A channel's values in each recording.</param>
    public static Switches? OfGripper(ImmutableArray<string> names, Func<int, double[][]> seriesOf) => names.Index()
        .OrderByDescending(channel => GripperWords.Any(word => channel.Item.Contains(word, StringComparison.OrdinalIgnoreCase)))
        .Select(channel => Of(channel.Index, seriesOf(channel.Index)))
        .FirstOrDefault(found => found is not null);

    /// <summary>Null unless the channel switches in most of the recordings.</summary>
    public static Switches? Of(int channel, double[][] series)
    {
        var levels = new Switches(
            channel, UniformSeries.Median([.. series.Select(one => one.Min())]),
            UniformSeries.Median([.. series.Select(one => one.Max())]));
        bool Fits(double[] values)
        {
            double crossing = values.Count(value => levels.SideOf(value) == 0) / (double)values.Length;
            return levels.In(values).Count is > 0 and <= Most and int count
                && crossing <= Math.Min(count * LongestCrossing, MostCrossing);
        }

        return levels.High > levels.Low && 2 * series.Count(Fits) > series.Length ? levels : null;
    }

    /// <summary>The switches that most of the recordings have; of two patterns that are as common, the shorter.</summary>
    public static bool[] UsualPattern(IEnumerable<List<Switch>> recordings) => [.. recordings
        .GroupBy(switches => (switches.Count, switches.FirstOrDefault().Rises))
        .OrderByDescending(group => group.Count()).ThenBy(group => group.Key)
        .First().First().Select(one => one.Rises)];

    /// <summary>Whether a recording has just these switches.</summary>
    public static bool Fit(List<Switch> switches, bool[] pattern) => switches.Select(one => one.Rises).SequenceEqual(pattern);

    /// <summary>The switches of one recording, in order.</summary>
    public List<Switch> In(ReadOnlySpan<double> values)
    {
        List<Switch> found = [];
        int side = 0;
        double crossed = 0;
        for (int sample = 0; sample < values.Length; sample++)
        {
            if (sample > 0 && values[sample - 1] < Middle != values[sample] < Middle)
            {
                crossed = sample - (values[sample] - Middle) / (values[sample] - values[sample - 1]);
            }

            if (SideOf(values[sample]) is not 0 and int now && now != side)
            {
                if (side != 0)
                {
                    found.Add(new Switch(crossed, Rises: now > 0));
                }

                side = now;
            }
        }

        return found;
    }

    /// <summary>Whether a switch closes the gripper. A command does not say, so its first switch is taken to.</summary>
    /// <param name="number">Which switch it is, from 0.</param>
    /// <param name="rises">Whether it goes to the higher level.</param>
    public bool Closes(int number, bool rises) => IsWidth ? !rises : number % 2 == 0;

    /// <summary>Whether the channel is a command that has only the two values.</summary>
    public bool IsTwoValued(double[][] series) =>
        series.Sum(values => values.Count(value => value != Low && value != High)) <= series.Sum(values => In(values).Count);

    private int SideOf(double value)
    {
        if (Math.Abs(value - Middle) < Band / 2 * (High - Low))
        {
            return 0;
        }

        return value < Middle ? -1 : 1;
    }
}
