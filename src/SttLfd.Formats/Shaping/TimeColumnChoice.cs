using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>Chooses the column that holds the time where the user names none, or offers those that may.</summary>
internal static class TimeColumnChoice
{
    /// <summary>The rank of dates under any name: below the names of clocks, and above those that only hint at one.</summary>
    private const int DatesRank = 3;

    /// <summary>This many columns are tried as a clock by their values alone.</summary>
    private const int MostTried = 64;

    /// <summary>Clocks agree if the times that they span differ by less than this fraction.</summary>
    private const double Agreement = 0.035;

    public static Column? Of(Track track, ReadContext reading)
    {
        bool rated = (reading.Options.Rate ?? track.Rate) is not null;
        return Named(track, reading) ?? FirstUnnamed(track, reading) ?? (rated ? null : Guessed(track, reading));
    }

    /// <summary>How surely a column is the time. The least comes first.</summary>
    public static (int Distance, int Name) Rank(Column column) => (column.Distance, ColumnNames.ClockRank(column.Name) switch
    {
        >= 0 and < DatesRank and int rank => rank,
        _ => column.Content == Content.Dates ? DatesRank : ColumnNames.HintRank,
    });

    /// <summary>Whether a column is named as a clock and runs as one.</summary>
    public static bool Runs(Column column) =>
        TimeColumn.IsStamps(column) && column.Content != Content.Text && ColumnIncrements.Step(column) > 0
        && (Rank(column).Name < 2 || ColumnIncrements.Rises(column));

    /// <summary>The refusal of a track without stamps or a rate, with all that could serve as either.</summary>
    public static InputException None(Track track)
    {
        const string Cause = "it has no stamps that could be recognised";
        if (track.RateRemark is { } remark)
        {
            return ReadErrors.Open(
                $"{Cause}, and {ReadErrors.Quote(remark.Line)} may or may not be about its samples. If it is, add "
                + $"{Param.Rate.Is(Text.Exact(remark.Rate))}; "
                + $"otherwise give their rate with {Param.Rate:HZ}.", Param.Rate.Is("HZ"));
        }

        List<Column> far = track.Elsewhere().ConvertAll(series => series.Column);
        Column[] rising = [.. far.Concat(track.Columns.Take(MostTried)).Where(MayBeClock)
            .Where(column => TimeColumn.IsStamps(column) || !Counters.CountsRows(column))];
        Column? likely = Array.Find(rising, column => TimeColumn.IsStamps(column)
            || (ColumnIncrements.Step(column) != 1 && (column.Index == 0 ? ColumnIncrements.Ticks(column) : !column.Unnamed)));
        string Word(Column column) => far.Contains(column) ? column.Name : ColumnPicker.Word(track.Columns, column);
        return ReadErrors.Open(
            $"{Cause}. Give the sampling rate with {Param.Rate:HZ}, or name the stamps with {Param.Time}"
            + (rising.Length > 0
                ? $"; these rise as a clock does: {ReadErrors.List(rising.Select(each => Param.Time.Is(Word(each)).ToString()))}."
                : "."),
            likely is null ? Param.Rate.Is("HZ") : Param.Time.Is(Word(likely)));
    }

    private static bool MayBeClock(Column column) => column.Content is Content.Numbers or Content.Dates
        && !ColumnNames.IsTakeId(column.Name) && (column.Index == 0 || !Counters.IsPosition(column))
        && (ColumnIncrements.Ticks(column) || ColumnIncrements.Slope(column.Values, null, 0.03) > 0);

    private static Column? Named(Track track, ReadContext reading)
    {
        // A rate that the user gives outweighs a hint.
        Column[] named = [.. track.Columns.Where(TimeColumn.IsStamps)
            .Where(column => reading.Options.Rate is null || Rank(column).Name < ColumnNames.HintRank).OrderBy(Rank)];
        if (Array.Exists(named, TimeColumn.MayBeJoint) && ((reading.Options.Rate ?? track.Rate) is not null
            || Array.Exists(named,
                other => !TimeColumn.MayBeJoint(other) && (Rank(other).Name < 2 || ColumnIncrements.Rises(other)))))
        {
            named = Array.FindAll(named, column => !TimeColumn.MayBeJoint(column));
        }

        Column[] running = Array.FindAll(named, Runs);
        Column[] fine = running.Length > 1 ? Array.FindAll(running, column => !TimeColumn.IsTooCoarse(column)) : running;
        return Best(fine, column => ColumnPicker.Word(track.Columns, column)) ?? running.FirstOrDefault()
            ?? Array.Find(named, column =>
                Rank(column).Name < 2 && (column.Content != Content.Text || reading.Options.Rate is null));
    }

    /// <summary>The finest of the clocks that rank first. They must agree, in whatever unit.</summary>
    private static Column? Best(Column[] ranked, Func<Column, string> word)
    {
        Column[] equal = Array.FindAll(ranked, column => Rank(column) == Rank(ranked[0]));
        if (equal.Length > 1 && Array.FindAll(equal, ColumnIncrements.Rises) is [_, ..] rising)
        {
            equal = rising;
        }

        if (equal.Length <= 1)
        {
            return equal.FirstOrDefault();
        }

        Column best = equal.MaxBy(ColumnIncrements.Fresh)!;
        bool Agrees(Column other)
        {
            // Whole seconds beside finer stamps are a rounded copy, and may be a step off.
            double span = ColumnIncrements.Span(best) * ColumnIncrements.Thousands(
                ColumnIncrements.Span(other) / ColumnIncrements.Span(best));
            return Math.Abs(ColumnIncrements.Span(other) - span) <= Agreement * span
                + (ColumnIncrements.Fresh(other) < 0.5 ? ColumnIncrements.Step(other) : 0);
        }

        return equal.All(Agrees) ? best : throw ReadErrors.Open(
            $"the time could be any of {ReadErrors.List(equal.Select(column => column.Name))}, which disagree. "
            + "Choose with "
            + $"{ReadErrors.List(equal.Select(column => Param.Time.Is(word(column)).ToString()), " or ")}.",
            Param.Time.Is(word(best)));
    }

    /// <summary>Without names, a first column that rises evenly is the time in a text table, and may be in an array.</summary>
    private static Column? FirstUnnamed(Track track, ReadContext reading)
    {
        if (track.Columns is not [{ Unnamed: true, Index: 0, Measure: null } first, Column second, ..]
            || !ColumnIncrements.Ticks(first))
        {
            return null;
        }

        bool table = second.Index != 0 && first.Aliases.Contains(Tables.TableBuilder.NoHeading);

        // A row number may stand before the stamps.
        bool numbered = table && track.Columns.Count > 2 && Counters.CountsRows(first) && MayBeClock(second);
        Column time = numbered ? second : first;
        if (reading.Options.Columns.Any(word => word == Text.Inv($"{time.Index}") || word == time.Name))
        {
            return null;
        }

        if ((reading.Options.Rate ?? track.Rate) is double rate)
        {
            if (!reading.Options.Columns.IsEmpty || (time == first && Counters.CountsRows(first)))
            {
                return null;
            }

            double perSecond = ColumnIncrements.Slope(time.Values, null, 0.03) * rate;
            if (Math.Abs(perSecond / ColumnIncrements.Thousands(perSecond) - 1) is not < 0.005 || perSecond < 0.5)
            {
                reading.Warn(Text.Inv($"column {time.Index} rises evenly, as stamps do, but was read as an axis. ")
                    + Text.Inv($"If it is the time, use {Param.Time.Is(time.Index)} in place of {Param.Rate}."));
                return null;
            }

            if (!table)
            {
                throw ReadErrors.Open(
                    $"column 0 rises just as the time does at that rate. If it is the time, add {Param.Time:0}; "
                    + $"if it is an axis, {Param.Time:none}.", Param.Time.Is("0"));
            }
        }

        if (!table)
        {
            return null;
        }

        reading.Warn(Text.Inv($"there is no header, and column {time.Index} was taken for the time. ")
            + Text.Inv($"Confirm it with {Param.Time.Is(time.Index)}, ")
            + Text.Inv($"or give {Param.Time:none} {Param.Rate:HZ} if it is an axis."));
        return time;
    }

    /// <summary>A clock in a group that mirrors the signal's, or else a column of dates under any name.</summary>
    private static Column? Guessed(Track track, ReadContext reading)
    {
        Column[] parallel = [.. track.Elsewhere().Where(far => far.Parallel).Select(far => far.Column).Where(Runs).OrderBy(Rank)];
        Column? time = Best(parallel, column => column.Name)
            ?? track.Columns.Take(MostTried).Where(column => column.Content == Content.Numbers)
                .FirstOrDefault(StampUnits.IsEpoch);
        if (time is not null)
        {
            reading.Warn($"'{time.Name}' was taken for the time. Confirm it with {Param.Time}, or give {Param.Rate:HZ}.");
        }

        return time;
    }
}
