using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>The unit of a column of stamps: stated, told by the user, or plain from the numbers.</summary>
internal static class StampUnits
{
    /// <summary>
    /// Stamps further apart than this [s] are more likely in another unit; those above <see cref="SlowStep"/> may be.
    /// </summary>
    private const double LongestStep = 2, SlowStep = 0.25;

    /// <summary>Stamps closer than this [s] may be hours or days.</summary>
    private const double ShortestStep = 5e-5;

    /// <summary>Seconds since 1970, from 1995 to 2096.</summary>
    private const double EpochFrom = 8e8, EpochTo = 4e9;

    /// <summary>The units, in the order of <see cref="TimeUnit"/>.</summary>
    public static readonly (string Name, double PerSecond)[] Choices = [("s", 1), ("ms", 1e3), ("us", 1e6), ("ns", 1e9)];

    /// <summary>Whether a column rises from a number that can only be a date.</summary>
    public static bool IsEpoch(Column column) => column.Values is [>= EpochFrom, _, ..] && ColumnIncrements.Rises(column)
        && EpochUnit(column, ColumnIncrements.Step(column)) is not null;

    /// <summary>How many of a column's units make a second if its values are dates, however far apart; else null.</summary>
    public static double? DateUnit(Column column) => Stated(column) ?? EpochUnit(column, 0);

    /// <summary>How many of a column's units make a second.</summary>
    /// <param name="column">The stamps.</param>
    /// <param name="rate">The sampling rate, if it is known [Hz].</param>
    /// <param name="reading">The options, and where warnings go.</param>
    public static double PerSecond(Column column, double? rate, ReadContext reading)
    {
        double step = ColumnIncrements.Step(column);
        double? told = reading.Options.TimeUnit is TimeUnit unit ? Choices[(int)unit].PerSecond : null;
        double? stated = Stated(column);
        if (stated is not null && told is not null && stated != told)
        {
            reading.Warn($"'{column.Name}' states its own unit, so {Param.TimeUnit} was not applied to it.");
        }

        if ((stated ?? told ?? EpochUnit(column, step)) is double known)
        {
            // A counter of milliseconds since start-up looks like a date in seconds after eleven days.
            if ((stated ?? told) is null && step / known > SlowStep && known < 1e9)
            {
                reading.Warn($"the stamps in '{column.Name}' were read as dates {Text.Brief(step / known)} s apart. "
                    + $"Confirm or correct their unit with {Param.TimeUnit}.");
            }

            return known;
        }

        if (rate is double hertz && step >= 1)
        {
            // The rate tells the unit; or the column merely counts samples.
            double fit =
                Choices.Select(choice => choice.PerSecond).FirstOrDefault(each => Math.Abs(step / each * hertz - 1) < 0.2);
            if (fit > 0 || step == 1)
            {
                return fit > 0 ? fit : hertz;
            }
        }

        string apart = $"the stamps in '{column.Name}' are {Text.Brief(step)} apart and state no unit";
        if (step > LongestStep)
        {
            throw ReadErrors.Open(
                $"{apart}. Choose with {Param.TimeUnit}: "
                + $"{string.Join(", ", Choices.Select(each => $"{each.Name} ({Text.Brief(each.PerSecond / step)} Hz)"))}.",
                Param.TimeUnit.Is(Choices.FirstOrDefault(each => each.PerSecond / step >= 2, Choices[^1]).Name));
        }

        if (step > SlowStep)
        {
            reading.Warn($"{apart}. They were read as seconds; confirm it with {Param.TimeUnit:s}, or choose ms, us or ns.");
        }

        return step is > 0 and < ShortestStep ? CloseUnit(column, step, apart, reading) : 1;
    }

    /// <summary>The unit of stamps that are too close for seconds. Excel, MATLAB and astronomers count a date in days.</summary>
    private static double CloseUnit(Column column, double step, string apart, ReadContext reading)
    {
        const double Day = 86_400;
        bool date = step * Day <= LongestStep && column.Values.FirstOrDefault(double.IsFinite)
            is (> 34_000 and < 73_000) or (> 728_000 and < 767_000) or (> 2_449_000 and < 2_488_000);
        reading.Warn(date
            ? $"{apart}. They were read as dates in days, at {Text.Brief(1 / (step * Day))} Hz; "
                + $"for seconds add {Param.TimeUnit:s}."
            : $"{apart}. They were read as seconds; confirm it with {Param.TimeUnit:s}, or state min, h or d, as in 'time [h]'.");
        return date ? 1 / Day : 1;
    }

    private static double? EpochUnit(Column column, double step)
    {
        double start = column.Values.FirstOrDefault(double.IsFinite);
        return Choices.Select(choice => (double?)choice.PerSecond)
            .FirstOrDefault(each => start / each is >= EpochFrom and <= EpochTo && step / each <= LongestStep);
    }

    private static double? Stated(Column column)
    {
        // KUKA's controllers count IPOC in milliseconds.
        string[] words = Text.Words(column.Name);
        string named = words.Contains("ipoc") ? "ms" : words.LastOrDefault("");
        string unit = column.Unit != "" ? column.Unit : named;
        if (column.Content == Content.Dates)
        {
            return 1;
        }

        return StatedUnits.Find(unit) is ("s", double perSecond) && (perSecond >= 1 || column.Unit != "") ? perSecond : null;
    }
}
