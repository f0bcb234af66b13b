namespace SttLfd.Demonstrations;

/// <summary>Some samples in a row, from <paramref name="Start"/> to just before <paramref name="End"/>.</summary>
internal readonly record struct RowSpan(int Start, int End)
{
    public int Length => End - Start;

    /// <summary>The longest runs of samples that meet a condition.</summary>
    public static List<RowSpan> Where(int samples, Func<int, bool> condition)
    {
        var runs = new List<RowSpan>();
        for (int sample = 0; sample < samples; sample++)
        {
            int start = sample;
            while (sample < samples && condition(sample))
            {
                sample++;
            }

            if (sample > start)
            {
                runs.Add(new RowSpan(start, sample));
            }
        }

        return runs;
    }

    /// <summary>Where the samples are, for messages.</summary>
    public string In(Demonstration recording) =>
        recording.Place(Start) + (Length > 1 ? $" to {recording.Place(End - 1)}" : "");
}
