using SttLfd.Formats.Model;
using SttLfd.Formats.Shaping;

namespace SttLfd.Formats.Ros;

/// <summary>Makes one motion of a topic that has several publishers, each with its own joints, rate and clock.</summary>
internal static class TopicPublishers
{
    /// <summary>
    /// A publisher is silent further than this from its nearest message [s], and further than this many periods.
    /// </summary>
    private const double Silence = 0.25, SilentPeriods = 2.5;

    /// <summary>A joint that travels further than this is moving, and not merely noisy [rad or m].</summary>
    private const double Travel = 0.01;

    /// <summary>A track of messages with every axis in every sample, and one clock. Any other track stays as it is.</summary>
    public static Track Unite(Track track, ReadContext reading)
    {
        ImmutableArray<string> asked = reading.Options.Columns;
        IEnumerable<Column> wanted = asked.SelectMany(word => ColumnPicker.Find(track.Columns, word, Param.Columns));
        return WithOneClock(track.Sparse ? Merge(track, asked.IsEmpty ? null : wanted, reading) : track, reading);
    }

    /// <summary>
    /// The messages of the publisher that moves most are the samples, and the others' axes are interpolated at them.
    /// </summary>
    /// <param name="track">The two clocks, and then the axes, with NaN where a message lacks one.</param>
    /// <param name="wanted">The axes that will be used; null for all.</param>
    /// <param name="reading">Where warnings go.</param>
    public static Track Merge(Track track, IEnumerable<Column>? wanted, ReadContext reading)
    {
        var publishers = new List<Publisher>();
        foreach (Column column in wanted ?? track.Columns.Where(column => !column.Spare))
        {
            int[] rows = MessageTimes.RowsOf(column);
            Publisher? publisher = publishers.Find(each => each.Rows.AsSpan().SequenceEqual(rows));
            if (publisher is null)
            {
                publishers.Add(publisher = new Publisher(rows, []));
            }

            publisher.Axes.Add(column);
        }

        if (publishers.MaxBy(each => (each.Changes(), (long)each.Rows.Length * each.Axes.Count)) is not { } lead)
        {
            return track;
        }

        var all = new MessageTimes(track.Columns[0].Values, track.Columns[1].Values);
        double[] times = all.RecorderRuns ? all.Recorded : all.Stamped;
        all = all.RecorderRuns ? all : all with { Recorded = Arrivals(all.Stamped, lead.Rows) };
        MessageTimes samples = all.Pick(lead.Rows);
        Column Merged(Column column, int at)
        {
            Publisher? publisher = publishers.Find(each => each.Axes.Contains(column));
            if (at < 2 || publisher == lead || lead.Rows.Length == 0 || publisher is null or { Rows: [] })
            {
                return column with { Data = new(() => column.Data.Value.Pick(lead.Rows.Length, row => lead.Rows[row])) };
            }

            Column laid = all.Lay(column, samples, publisher.Name, reading);
            Block Load() => MovesUnseen(column, times, lead) ? throw Unseen(column, lead) : laid.Data.Value;
            return column with { Data = new(Load) };
        }

        if (publishers.FindAll(each => each != lead && each.Rows.Length > 0) is [_, ..] others)
        {
            reading.Warn($"{ReadErrors.List(others.Select(each => each.Name))} came in messages of their own, and were joined to "
                + $"those of {lead.Name}. To keep one group alone, name it with {Param.Columns}.");
        }

        return track with { Columns = [.. track.Columns.Select(Merged)], Sparse = false };
    }

    /// <summary>Whether an axis moves while the leading publisher is silent, so that the samples would miss its motion.</summary>
    private static bool MovesUnseen(Column column, double[] times, Publisher lead)
    {
        double[] samples = [.. lead.Rows.Select(row => times[row]).Where(double.IsFinite).Order()];
        double[] steps = [.. samples.Skip(1).Select((time, before) => time - samples[before])];
        double reach = Math.Max(Silence, steps.Length > 0 ? SilentPeriods * Numerics.UniformSeries.Median(steps) : 0);

        // A silence is identified by the number of the sample that ends it; -1 is none.
        int SilenceAt(int row) => ~Array.BinarySearch(samples, times[row]) is >= 0 and int next
            && (next == 0 || times[row] - samples[next - 1] > reach)
            && (next == samples.Length || samples[next] - times[row] > reach) ? next : -1;
        ILookup<int, double> values = MessageTimes.RowsOf(column).ToLookup(SilenceAt, row => column.Values[row]);
        return values.Contains(-1) && values.Any(silence => silence.Key >= 0 && silence.Max() - silence.Min() > Travel);
    }

    private static InputException Unseen(Column column, Publisher lead) => ReadErrors.Open(
        $"'{column.Name}' moves while there are no messages of {lead.Name}, so the two are not one whole motion. "
        + $"Record it again, or keep one group alone with {Param.Columns}.",
        Param.Columns.Is(string.Join(',', lead.Axes.Select(axis => axis.Name))));

    /// <summary>Sets the messages' own stamps behind the recorder's clock, if they are not of one clock.</summary>
    private static Track WithOneClock(Track track, ReadContext reading)
    {
        Column? stamps = track.Columns.Find(column => column.Name == "header.stamp");
        Column? recorded = track.Columns.Find(column => column.Aliases.Contains("%time"));
        if (reading.Options.Time is not null || stamps is null || recorded is null
            || new MessageTimes(Seconds(stamps), Seconds(recorded)) is not { RecorderRuns: true, Fault: string fault })
        {
            return track;
        }

        reading.Warn($"{fault}, so the recorder's clock was used for all.");
        return track with { Columns = track.Columns.ConvertAll(each => each == stamps ? each with { Distance = 1 } : each) };
    }

    private static double[] Seconds(Column clock) =>
        clock.Unit == "ns" ? Array.ConvertAll(clock.Values, value => value / 1e9) : clock.Values;

    /// <summary>Without a recorder's clock, a message arrived at the stamp of the leading publisher's last one.</summary>
    private static double[] Arrivals(double[] stamps, int[] leading)
    {
        double[] arrivals = new double[stamps.Length];
        for (int row = 0, last = 0; row < arrivals.Length && leading.Length > 0; row++)
        {
            last += last + 1 < leading.Length && leading[last + 1] == row ? 1 : 0;
            arrivals[row] = stamps[leading[last]];
        }

        return arrivals;
    }

    private sealed record Publisher(int[] Rows, List<Column> Axes)
    {
        public string Name => ReadErrors.List(Axes.Select(axis => axis.Name));

        /// <summary>How many of its values differ from the one before.</summary>
        public long Changes() => Axes.Select(axis => axis.Values)
            .Sum(values => (long)Rows.Skip(1).Where((row, before) => values[row] != values[Rows[before]]).Count());
    }
}
