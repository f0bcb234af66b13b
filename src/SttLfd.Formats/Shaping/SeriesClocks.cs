using SttLfd.Formats.Model;
using SttLfd.Formats.Ros;

namespace SttLfd.Formats.Shaping;

/// <summary>
/// Brings series that each have their own stamps onto one clock, as in "Time, q1, Time, q2" or "t, q, gripper_time, gripper".
/// </summary>
internal static class SeriesClocks
{
    /// <summary>Series are of one motion if their starts and their ends lie within this fraction of its duration.</summary>
    private const double Slack = 0.05;

    public static Track Join(Track track, ReadContext reading)
    {
        track = OwnClocks.Spelled(track);
        List<Column> clocks = track.Columns.FindAll(column => TimeColumn.IsStamps(column) && !TimeColumn.MayBeJoint(column));
        bool apart = track.Columns.Exists(column => column.Stamps is not null);
        if (!apart && (clocks.Count < 2 || reading.Options.Time == "none" || clocks.TrueForAll(clock => clock.Index < 0)))
        {
            return track;
        }

        (Column Series, Column Clock)[] pairs = Pairs(track, clocks, reading.Options, out Column? common);
        Column? main;
        if (reading.Options.Time is string told)
        {
            main = ColumnPicker.Matches(clocks, told) is [Column only] ? only : null;
        }
        else
        {
            main = pairs.Select(pair => pair.Clock).Distinct().Where(clocks.Contains)
                .MaxBy(clock => (clock.Values.Count(double.IsFinite), clock == common)) ?? common;
        }

        if (main is null || pairs.Length == 0)
        {
            return !apart ? track : throw new InputException("its signals have their own stamps, but not all of those advance. "
                + $"Read one {Param.Signal}, or set the stamps aside with {Param.Time:none} {Param.Rate:HZ}.");
        }

        Dictionary<Column, Column> moved = Moved(track, pairs, main, reading);

        // The other clocks have done their work, and must not be chosen. A series that was not asked for keeps its own length.
        Column Joined(Column column) => clocks.Contains(column) && column != main ? column with { Distance = main.Distance + 1 }
            : moved.GetValueOrDefault(column, column);
        return track with
        {
            Columns = [.. track.Columns.Select(Joined).Where(column => column.Stamps is null
                || column.Stamps.Values.Length == main.Values.Length)],
        };
    }

    /// <summary>Each series that is to be read, with its clock; none if they all go by the usual one.</summary>
    /// <param name="track">The columns.</param>
    /// <param name="clocks">Those that are stamps.</param>
    /// <param name="options">What is asked for.</param>
    /// <param name="common">The clock of the series that have none of their own.</param>
    private static (Column, Column)[] Pairs(Track track, List<Column> clocks, ReadOptions options, out Column? common)
    {
        List<Column> series = options.Columns.IsEmpty ? track.Columns.FindAll(column => !column.Spare)
            : [.. options.Columns.SelectMany(word => ColumnPicker.Matches(track.Columns, word)).Distinct()];
        series.RemoveAll(column => column.Content == Content.Text || clocks.Contains(column));
        Dictionary<Column, Column> byPlace = OwnClocks.ByPlace(track, clocks);
        Func<Column, Column?> byName = OwnClocks.ByName(options.Time is null ? clocks : []);
        List<Column?> own = series.ConvertAll(column => column.Stamps ?? byPlace.GetValueOrDefault(column) ?? byName(column));
        common = null;
        if (byPlace.Count == 0 && own.Distinct().Count() <= 1 && series.TrueForAll(column => column.Stamps is null))
        {
            return [];
        }

        HashSet<Column> running = [.. clocks.Concat(own.OfType<Column>()).Distinct().Where(TimeColumnChoice.Runs)];
        Column? usual =
            common = clocks.Where(running.Contains).MinBy(clock => (TimeColumnChoice.Rank(clock), own.Contains(clock)));
        return usual is null || series.Exists(column => column.Stamps is { } stamps && !running.Contains(stamps)) ? []
            : [.. series.Zip(own, (column, clock) => (column, clock is not null && running.Contains(clock) ? clock : usual))];
    }

    /// <summary>For each series whose clock differs from the main one, its values at the main one's stamps.</summary>
    private static Dictionary<Column, Column> Moved(
        Track track, (Column Series, Column Clock)[] pairs, Column main, ReadContext reading)
    {
        double[] Seconds(Column clock)
        {
            double perSecond = StampUnits.PerSecond(clock, null, reading);
            return Array.ConvertAll(clock.Values, stamp => stamp / perSecond);
        }

        IGrouping<Column, Column>[] others =
            [.. pairs.GroupBy(pair => pair.Clock, pair => pair.Series).Where(same => !Agree(main, same.Key))];
        double[] wanted = others.Length > 0 ? Seconds(main) : [];
        var moved = new Dictionary<Column, Column>();
        foreach (IGrouping<Column, Column> same in others)
        {
            double[] own = Seconds(same.Key);
            if (!Fits(own, wanted, chosen: reading.Options.Time is not null))
            {
                List<Column> rest = [.. pairs.Select(pair => pair.Series).Except(others.SelectMany(each => each))];
                string cause = $"the stamps of {ReadErrors.List(same.Select(column => column.Name))} run {Range(own)}, "
                    + $"but the others {Range(wanted)}, so they are not one motion. ";
                throw Misfit(cause, track, main, rest);
            }

            foreach (Column column in same)
            {
                reading.WarnOf(column.Name, "the values of {0} have stamps of their own, and were interpolated at the others'.");
                moved[column] = Interpolated(column, own, wanted, reading);
            }
        }

        return moved;
    }

    private static InputException Misfit(string cause, Track track, Column main, List<Column> rest)
    {
        if (rest.Count == 0 || track.Columns.Exists(column => column.Stamps is not null))
        {
            return new InputException(cause + $"Read one of them alone, with {Param.Signal} or {Param.Columns}.");
        }

        string time = ColumnPicker.Word(track.Columns, main);
        string columns = ColumnPicker.Spell(track.Columns, rest);
        return ReadErrors.Open(
            cause + $"To read the others alone, add {Param.Time.Is(time)} {Param.Columns.Is(columns)}.",
            Param.Time.Is(time), Param.Columns.Is(columns));
    }

    /// <summary>Whether two clocks give each row the same time to within a step, whatever their units and origins.</summary>
    private static bool Agree(Column main, Column other)
    {
        if (main.Values.Length != other.Values.Length)
        {
            return false;
        }

        double step = ColumnIncrements.Step(main), scale = ColumnIncrements.Thousands(ColumnIncrements.Step(other) / step);
        double[] lags = [.. main.Values.Zip(other.Values, (one, two) => two / scale - one).Where(double.IsFinite)];

        // A lag that is short beside the recording is a true one, and not another origin.
        double origin = lags.Length > 0 && Math.Abs(lags[0]) > ColumnIncrements.Span(main) ? lags[0] : 0;
        return lags.Length > 0 && lags.Count(lag => Math.Abs(lag - origin) > step) <= lags.Length / 20;
    }

    /// <summary>Whether both clocks run on, and unless the user chose one, over the same time.</summary>
    private static bool Fits(double[] own, double[] main, bool chosen)
    {
        own = Array.FindAll(own, double.IsFinite);
        main = Array.FindAll(main, double.IsFinite);
        double slack = Slack * (main[^1] - main[0]) + 2 * (own[^1] - own[0]) / own.Length;
        bool RunsOn(double[] times) => times.Skip(1).Zip(times).All(pair => pair.First > pair.Second - slack);
        bool together = Math.Abs(own[0] - main[0]) <= slack && Math.Abs(own[^1] - main[^1]) <= slack;
        return RunsOn(own) && RunsOn(main) && (chosen || together);
    }

    private static string Range(double[] times) =>
        $"from {Text.Exact(times.First(double.IsFinite))} to {Text.Exact(times.Last(double.IsFinite))} s";

    private static Column Interpolated(Column column, double[] own, double[] wanted, ReadContext reading)
    {
        int[] stamped = [.. Enumerable.Range(0, own.Length).Where(row => double.IsFinite(own[row]))];
        int[] rows = [.. Enumerable.Range(0, wanted.Length).Where(row => double.IsFinite(wanted[row]))];
        Column known = column with { Data = new Lazy<Block>(column.Data.Value.Pick(stamped.Length, at => stamped[at])) };
        double[] found = new Resampler(known, Array.ConvertAll(stamped, row => own[row]), reading)
            .At(Array.ConvertAll(rows, row => wanted[row]), $"'{column.Name}'");
        double[] values = [.. wanted.Select(_ => double.NaN)];
        for (int at = 0; at < rows.Length; at++)
        {
            values[rows[at]] = column.Content == Content.Flags ? Math.Round(found[at]) : found[at];
        }

        return column with { Data = new Lazy<Block>(new Block(values)), Stamps = null };
    }
}
