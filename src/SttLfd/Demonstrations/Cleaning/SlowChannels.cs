namespace SttLfd.Demonstrations;

/// <summary>
/// A channel keeps its last value between its messages. Where those take turns with the arm's, their rows are no gaps in the arm.
/// </summary>
internal static class SlowChannels
{
    public static Demonstration Hold(Demonstration recording, List<string> said)
    {
        for (int channel = 0; channel < recording.ChannelNames.Length; channel++)
        {
            if (double.IsInfinity(DemonstrationColumns.LargestStep(recording.Channel(channel))))
            {
                return Held(recording, said);
            }
        }

        return recording;
    }

    private static Demonstration Held(Demonstration recording, List<string> said)
    {
        double[][] columns = recording.CopyColumns();
        int axes = recording.Space.Count;
        int[] sparse = [.. Enumerable.Range(axes, columns.Length - axes)
            .Where(column => columns[column].Any(double.IsNaN) && columns[column].Any(double.IsFinite))];
        if (sparse.Length == 0)
        {
            return recording;
        }

        bool[] turns = TurnsOfChannels(recording.Times.ToArray(), columns[..axes], [.. sparse.Select(column => columns[column])]);
        foreach (int column in sparse)
        {
            double last = columns[column].First(double.IsFinite);
            foreach (ref double value in columns[column].AsSpan())
            {
                last = value = double.IsNaN(value) ? last : value;
            }
        }

        said.Add($"{recording.Name}: held the last value of {recording.Quoted(sparse)} between its messages.");
        return recording.WithSamples(recording.Times.ToArray(), columns).WithoutRows(turns);
    }

    /// <summary>
    /// Marks the rows that only a channel wrote. Where the arm is silent for long they stay, as a gap in the arm.
    /// </summary>
    private static bool[] TurnsOfChannels(double[] times, double[][] axes, double[][] channels)
    {
        bool Lacks(double[][] columns, int row) => Array.TrueForAll(columns, values => double.IsNaN(values[row]));
        double[] armTimes = [.. times.Where((_, row) => !Lacks(axes, row))];
        double longest = Gaps.AlwaysShort * Stamps.UsualStep(armTimes);
        bool[] turns = new bool[times.Length];
        foreach (RowSpan run in armTimes.Length > 1 ? RowSpan.Where(times.Length, row => Lacks(axes, row)) : [])
        {
            bool inner = run.Start > 0 && run.End < times.Length;
            double silence = inner ? times[run.End] - times[run.Start - 1] : 0;
            bool channelsOnly = Enumerable.Range(run.Start, run.Length).All(row => !Lacks(channels, row));
            Array.Fill(turns, channelsOnly && !(silence > longest), run.Start, run.Length);
        }

        return turns;
    }
}
