using System.Globalization;
using System.Text.RegularExpressions;

namespace SttLfd.Formats.Tables;

/// <summary>
/// A date and time as a cell spells it. Whether 01/02/03 starts with the day, the month or the year is left open: only the
/// steps between stamps matter, and <see cref="Since"/> settles those.
/// </summary>
/// <param name="Days">Days since 1970, read with the day, the month and the year first; null where that gives no date.</param>
/// <param name="Time">The time within the day, in UTC if a zone is given [s].</param>
/// <param name="Period">After how long it starts again, if it has no date [s]; else 0.</param>
internal sealed record Moment(int?[] Days, decimal Time, int Period)
{
    public const int Hour = 3600, Day = 86_400;

    /// <summary>Seconds since 1970 or since midnight, by the first reading that is a date.</summary>
    public decimal Seconds => (decimal)Days.First(days => days is not null)! * Day + Time;

    /// <summary>The seconds since the stamp before. The right reading is the one that gives the shortest step.</summary>
    public decimal Since(Moment before)
    {
        decimal? shortest = null;
        for (int order = 0; order < Days.Length; order++)
        {
            decimal? step = (decimal?)(Days[order] - before.Days[order]) * Day + Time - before.Time;
            if (step is decimal known && (shortest is null || Math.Abs(known) < Math.Abs(shortest.Value)))
            {
                shortest = known;
            }
        }

        decimal since = shortest ?? Seconds - before.Seconds;
        return since < -0.9m * Period ? since + Period : since;
    }
}

/// <summary>Reads dates and times of day as programs and spreadsheets write them, the same in every locale.</summary>
internal static partial class Dates
{
    private const int Longest = 56, FractionDigits = 18;

    /// <summary>How the months' names begin, in English and in German.</summary>
    private static readonly string[] Months =
        ["jan", "feb", "mar mär mrz", "apr", "may mai", "jun", "jul", "aug", "sep", "oct okt", "nov", "dec dez"];

    /// <summary>The last date that was read, which row after row repeats.</summary>
    [ThreadStatic]
    private static Tuple<string, int?[]>? _last;

    /// <summary>The moment that a cell holds; null if it holds none.</summary>
    public static Moment? Parse(ReadOnlySpan<char> text)
    {
        // Most cells are told from a date without loading the regular expressions.
        int colon = text.IndexOf(':');
        bool colons = colon > 0 && char.IsAsciiDigit(text[colon - 1]);
        bool yearFirst = text.Length >= 15 && !text[..4].ContainsAnyExceptInRange('0', '9');
        return text.Length > Longest || !(colons || yearFirst) ? null
            : Read((colons ? WithColons() : AsFileName()).Match(text.ToString()));
    }

    private static Moment? Read(Match match)
    {
        if (!match.Success)
        {
            return null;
        }

        string Part(string name) => match.Groups[name].Value;
        string date = Part("date") + " " + Part("year"), fraction = Part("fraction");
        bool dated = !string.IsNullOrWhiteSpace(date);

        // A spreadsheet shows a time with a fraction as minutes and seconds alone.
        bool hourless = !dated && Part("second") == "" && fraction != "";
        int hour = hourless ? 0 : Number(Part("hour"));
        int minute = Number(Part(hourless ? "hour" : "minute"));
        int second = Number(Part(hourless ? "minute" : "second"));
        if (Part("half") is [char half])
        {
            hour = hour % 12 + (half is 'p' or 'P' ? 12 : 0);
        }

        int?[] days = dated ? Remembered(date) : [0, 0, 0];
        if (Array.TrueForAll(days, each => each is null) || second > 60 || (!hourless && minute > 59))
        {
            return null;
        }

        int zone = (Part("sign") == "-" ? -1 : 1) * (Number(Part("zoneHour")) * Moment.Hour + Number(Part("zoneMinute")) * 60);
        decimal part = decimal.Parse("0." + fraction[..Math.Min(fraction.Length, FractionDigits)], CultureInfo.InvariantCulture);
        var turn = hourless ? Moment.Hour : Moment.Day;
        return new Moment(days, hour * Moment.Hour + minute * 60 + second - zone + part, dated ? 0 : turn);
    }

    private static int?[] Remembered(string date) =>
        (_last?.Item1 == date ? _last : _last = Tuple.Create(date, DaysOf(date))).Item2;

    private static int?[] DaysOf(string date)
    {
        static int?[] Always(int? days) => [days, days, days];
        string[] words = Array.FindAll(Text.Words(date), word => !IsFiller(word));
        string[] numbers = Array.FindAll(words, word => char.IsAsciiDigit(word[0]));
        if (Array.Exists(numbers, number => number.Length > 8 || number.AsSpan().ContainsAnyExceptInRange('0', '9')))
        {
            return Always(null);
        }

        int month = words.Except(numbers).ToArray() is [{ Length: >= 3 } name]
            ? Array.FindIndex(Months, starts => starts.Split(' ').Contains(name[..3])) + 1 : 0;
        return (numbers, words.Length - numbers.Length) switch
        {
            ([string count], 1) when words is [_, "day" or "days"] => Always(Number(count)),
            ([{ Length: 8 } all], 0) => Always(Days(all[..4], Number(all[4..6]), all[6..])),
            ([{ Length: 4 } year, string day], 1) => Always(Days(year, month, day)),
            ([string day, string year], 1) => Always(Days(year, month, day)),
            ([{ Length: 4 } year, string middle, string day], 0) => Always(Days(year, Number(middle), day)),
            ([string first, string middle, string last], 0) =>
                [Days(last, Number(middle), first), Days(last, Number(first), middle), Days(first, Number(middle), last)],
            _ => Always(null),
        };
    }

    private static int? Days(string yearText, int month, string dayText)
    {
        int year = Number(yearText) + (yearText.Length <= 2 ? 2000 : 0);
        int day = Number(dayText);
        return year is >= 1 and <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? (new DateTime(year, month, day) - DateTime.UnixEpoch).Days : null;
    }

    private static bool IsFiller(string word) => word is "t" or "at" or "st" or "nd" or "rd" or "th"
        || (word.Length >= 3 && word[..3] is "mon" or "tue" or "wed" or "thu" or "fri" or "sat" or "sun");

    private static int Number(string digits) => digits == "" ? 0 : int.Parse(digits, CultureInfo.InvariantCulture);

    /// <summary>Any date or none, then a time such as "9:30:00.25 PM", a zone, and the year where C's ctime puts it.</summary>
    [GeneratedRegex(
        """
        ^(?<date>.*?) (?<![0-9]) (?<hour>[0-9]{1,2}) : (?<minute>[0-9]{1,2}) (: (?<second>[0-9]{1,2}))?
        ([.,:] (?<fraction>[0-9]+))? \s* ((?<half>[AaPp]) \.? [Mm] \.?)? \s* (Z | [A-Z]{2,3}[CT])?
        \s* ((?<sign>[+-]) (?<zoneHour>[0-9]{2}) :? (?<zoneMinute>[0-9]{2})?)? (\s+ (?<year>[0-9]{4}))? $
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex WithColons();

    /// <summary>Such as "2025-03-17_09-30-00.25" or "20250317T093000".</summary>
    [GeneratedRegex(
        """
        ^(?<date>[0-9]{4} [-_./] [0-9]{2} [-_./] [0-9]{2} | [0-9]{8}) [-_T\ ]
        (?<hour>[0-9]{2}) [-_.]? (?<minute>[0-9]{2}) [-_.]? (?<second>[0-9]{2}) ([-_.,] (?<fraction>[0-9]+))?
        \s* ((?<half>[AP]) M)? Z? $
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex AsFileName();
}
