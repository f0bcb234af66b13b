using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>The time of a track's samples: which column holds it, and in what unit.</summary>
/// <param name="Column">The stamps; null where there is only a rate.</param>
/// <param name="PerSecond">How many of the column's units, or how many samples, make a second.</param>
internal sealed record TimeColumn(Column? Column, double PerSecond)
{
    /// <summary>Dates this far apart [s] cannot time a motion: they lack their seconds, or were rounded to 32 bits.</summary>
    private const double CoarsestStep = 30;

    /// <summary>Stamps that advance in no more than this fraction of the samples are coarser than the sampling.</summary>
    private const double MostlyRepeated = 0.25;

    /// <summary>Finds the clock. Stamps that need repairing are replaced among the track's columns.</summary>
    public static TimeColumn Of(Track track, ReadContext reading)
    {
        ReadOptions options = reading.Options;
        double? rate = options.Rate ?? track.Rate;
        Column? column = options.Time switch
        {
            null => TimeColumnChoice.Of(track, reading),
            "none" when track.Columns.All(each => each.Name != "none") => null,
            string word => ColumnPicker.FindOne(track.Columns, word.Split(',') is [string whole, _]
                && track.Columns.All(each => each.Name != word) ? whole : word, Param.Time),
        };
        if (column is null)
        {
            double hertz = rate ?? throw TimeColumnChoice.None(track);
            return new TimeColumn(options.Time is null ? FramesWithHoles(track, reading) : null, hertz);
        }

        Check(column, options);
        if (options.Time is null && Finer(column, track, reading) is TimeColumn finer)
        {
            return finer;
        }

        if (Useless(column, options) is string fault)
        {
            reading.Warn($"the stamps in '{column.Name}' {fault}, so the samples are spaced by the rate.");
            return new TimeColumn(null, rate ?? throw ReadErrors.Open(
                $"the stamps in '{column.Name}' {fault}. Give the rate with {Param.Rate:HZ}, or other stamps with {Param.Time}.",
                Param.Rate.Is("HZ")));
        }

        if (UnpaddedFractions.Repair(column) is Block repaired)
        {
            reading.Warn($"the stamps in '{column.Name}' lack the leading zeros of their fractions, as when seconds and "
                + "nanoseconds are joined by a point. The zeros were put back.");
            Column whole = column with { Data = new Lazy<Block>(repaired) };
            if (track.Columns.IndexOf(column) is >= 0 and int place)
            {
                track.Columns[place] = whole;
            }

            column = whole;
        }

        var clock = new TimeColumn(column, StampUnits.PerSecond(column, rate, reading));
        if (options.Rate is double told && ColumnIncrements.Step(column) is > 0 and double step
            && Math.Abs(told * step / clock.PerSecond - 1) > 0.1)
        {
            reading.Warn($"the stamps in '{column.Name}' were used, not {Param.Rate}. To set them aside, add {Param.Time:none}.");
        }

        return clock;
    }

    /// <summary>Whether a column is a clock, though perhaps not the one in use.</summary>
    public static bool IsStamps(Column column) => column.Content == Content.Dates
        || (!column.Unnamed && column.Measure is null
            && (ColumnNames.IsClock(column.Name) || StatedUnits.Find(column.Unit) is ("s", _)));

    /// <summary>Whether a column may be the joint "T" of a Yaskawa arm, and so is the time only as a last resort.</summary>
    public static bool MayBeJoint(Column column) =>
        column is { Content: Content.Numbers, Name: "T" } && StatedUnits.Find(column.Unit) is not ("s", _);

    /// <summary>Seconds since the first stamp of these rows.</summary>
    public double[] Times(int[]? rows, int count)
    {
        Block? data = Column?.Data.Value;
        data = rows is null ? data : data?.Pick(count, row => rows[row]);
        int origin = data is null ? 0 : Math.Max(Array.FindIndex(data.Values, double.IsFinite), 0);
        double[] times = new double[count];
        for (int row = 0; row < count; row++)
        {
            double time = (data?.Difference(row, origin) ?? row) / PerSecond;
            times[row] = double.IsFinite(time) ? time : double.NaN;
        }

        return times;
    }

    /// <summary>Whether a column holds dates that stay the same for far too long to time a motion.</summary>
    public static bool IsTooCoarse(Column column) =>
        ColumnIncrements.Step(column) / StampUnits.DateUnit(column) >= CoarsestStep
        && ColumnIncrements.Fresh(column) <= MostlyRepeated;

    private static void Check(Column column, ReadOptions options)
    {
        if (options.Time is string pair && pair.Contains(',') && column.Content != Content.Dates
            && !column.Aliases.Contains(pair))
        {
            throw new InputException($"{Param.Time.Is(pair)} must name whole seconds and, in the next column, their fraction.");
        }

        if (column.Content == Content.Text || (column.Values.Length > 0 && !column.Values.Any(double.IsFinite)))
        {
            throw new InputException(
                $"the time column '{column.Name}' holds neither numbers nor dates such as 2024-05-17 09:30:00.25. "
                + $"Choose another with {Param.Time}, or use {Param.Time:none} {Param.Rate:HZ}.");
        }

        if (Array.FindIndex(column.Values, double.IsInfinity) is >= 0 and int row)
        {
            throw new InputException(Text.Inv($"sample {row} of '{column.Name}' is infinite. Correct it, or leave it empty."));
        }
    }

    /// <summary>Why stamps cannot tell when each sample was taken; null if they can.</summary>
    private static string? Useless(Column column, ReadOptions options)
    {
        double step = ColumnIncrements.Step(column);
        if (step == 0)
        {
            return column.Values.Length > 1 ? "never advance" : null;
        }

        if (StampUnits.DateUnit(column) is not double perSecond || ColumnIncrements.Fresh(column) > MostlyRepeated)
        {
            return null;
        }

        // Whole seconds are better than nothing, but not better than a rate.
        double apart = step / perSecond;
        if (IsTooCoarse(column))
        {
            return $"advance only every {Text.Brief(apart)} s, as dates do that were stored as float32 or without their seconds";
        }

        return apart >= 1 && options is { Rate: not null, Time: null } ? "have only whole seconds" : null;
    }

    /// <summary>Beside stamps in whole seconds, a clock that keeps step with them and advances in every sample.</summary>
    private static TimeColumn? Finer(Column coarse, Track track, ReadContext reading)
    {
        double step = ColumnIncrements.Step(coarse);
        if (!(step == 1 || (step > 1 && coarse.Content == Content.Dates)) || ColumnIncrements.Fresh(coarse) > 0.5)
        {
            return null;
        }

        foreach (Column other in track.Columns.Where(other => IsStamps(other) && other.Content != Content.Text))
        {
            double perSecond = ColumnIncrements.Fresh(other) > 0.9
                ? ColumnIncrements.Thousands(ColumnIncrements.Span(other) / ColumnIncrements.Span(coarse)) : 0;
            double[] lags =
                [.. other.Values.Zip(coarse.Values, (fine, whole) => fine / perSecond - whole).Where(double.IsFinite)];
            if (perSecond >= 1 && lags.Length > 0 && lags.Max() - lags.Min() < 1.5 * step)
            {
                reading.Warn($"the stamps in '{coarse.Name}' have only whole seconds, so '{other.Name}' was taken for the time.");
                return new TimeColumn(other, perSecond);
            }
        }

        return null;
    }

    /// <summary>A frame number that skips where samples were lost. Counting rows would shorten the time there.</summary>
    private static Column? FramesWithHoles(Track track, ReadContext reading)
    {
        Column? frames = track.Columns.Find(column =>
            column is { Content: Content.Numbers, Unnamed: false, Measure: null } && ColumnNames.IsFrameNumber(column.Name));
        if (frames is null || !Ids.HoldsLabels(frames) || ColumnIncrements.Fresh(frames) < 1 || ColumnIncrements.Step(frames) != 1
            || ColumnIncrements.Span(frames) < frames.Values.Length)
        {
            return null;
        }

        reading.Warn($"'{frames.Name}' skips some numbers, so the samples are spaced by it and not by their rows. "
            + $"To space them evenly, add {Param.Time:none}.");
        return frames;
    }
}
