using System.Globalization;
using csFastFloat;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Tables;

/// <summary>Reads numbers, flags and vectors from the text of a cell, the same in every locale.</summary>
internal static class CellParser
{
    private static readonly CultureInfo Plain = CultureInfo.InvariantCulture;

    /// <summary>A number with a decimal point, as programs write it.</summary>
    public static bool TryNumber(ReadOnlySpan<char> text, out double value)
    {
        // Nearly every cell of a recording is a short decimal, which the quicker parser rounds just as the runtime's does.
        if ((text is [>= '0' and <= '9' or '-', .., >= '0' and <= '9'] && text.Length <= 24
                && FastDoubleParser.TryParseDouble(text, out int used, out value) && used == text.Length)
            || double.TryParse(text, NumberStyles.Float, Plain, out value))
        {
            return true;
        }

        value = text.StartsWith('-') ? double.NegativeInfinity : double.PositiveInfinity;
        return text.TrimStart("+-").Equals("inf", StringComparison.OrdinalIgnoreCase);
    }

    public static bool IsMissing(ReadOnlySpan<char> text) =>
        text is "" or "-" or "--" or "–" or "—" or "?" or "NA" or "N/A" or "n/a" or "na"
        or "<NA>" or "NaT" or "null" or "NULL" or "None" or "none" or "nil" or "missing" or "\\N" || IsSheetError(text);

    /// <summary>Whether some text starts with what a spreadsheet shows for a formula that failed.</summary>
    public static bool IsSheetError(ReadOnlySpan<char> text) =>
        text is ['#', ..] && text[..(text.IndexOfAny(",;\t| ") is >= 0 and int end ? end : text.Length)]
        is "#N/A" or "#DIV/0!" or "#VALUE!" or "#REF!" or "#NUM!" or "#NAME?" or "#NULL!";

    /// <summary>
    /// Whether a cell is a number in a notation that we will not guess at, such as "(2.5)", "2.5-" or "2.5 mm".
    /// </summary>
    public static bool IsDressedNumber(ReadOnlySpan<char> text) =>
        Respell(text.TrimStart("($€").TrimEnd(")-%° abcdefghijklmnopqrstuvwxyzN/"), out char mark) is not null
        && (mark != '\0' || text[^1] is ')' or '-' or '%' or '°'
            || StatedUnits.Find(text[(text.LastIndexOfAnyInRange('0', '9') + 1)..].ToString()) is ("m" or "rad", _));

    /// <summary>
    /// A number as people and spreadsheets write it, in the spelling of <see cref="TryNumber"/>; null if it is none.
    /// </summary>
    /// <param name="text">Such as "1,5", "1.234,5", "1,234.5", "1 234,5", "−2" or "1.5D+03".</param>
    /// <param name="mark">The decimal mark that it uses, or '\0'.</param>
    public static string? Respell(ReadOnlySpan<char> text, out char mark)
    {
        mark = '\0';
        if (text.Length is 0 or > 64 || !text.ContainsAnyInRange('0', '9')
            || !text.Trim("0123456789+-−–.,eEdD'’\u00a0\u202f\u2009 ").IsEmpty)
        {
            return null;
        }

        string number = text.TrimStart('\'').ToString().Replace('−', '-').Replace('–', '-').Replace('D', 'E').Replace('d', 'E');
        int last = number.AsSpan().LastIndexOfAny('.', ',');
        bool hasMark = last >= 0 && number.IndexOf(number[last]) == last;
        string whole = hasMark ? number[..last] : number;
        string[] groups = whole.TrimStart('+', '-').Split(['.', ',', '\'', '’', '\u00a0', '\u202f', '\u2009', ' ']);
        if (groups.Length > 1
            && (groups[0].Length is 0 or > 3 || groups[0][0] == '0' || groups.Skip(1).Any(group => group.Length != 3)))
        {
            return null;
        }

        if (hasMark)
        {
            mark = number[last];
        }
        else if (last < 0)
        {
            mark = '\0';
        }
        else
        {
            mark = number[last] == '.' ? ',' : '.';
        }

        number = (whole.StartsWith('-') ? "-" : "") + string.Concat(groups) + (hasMark ? "." + number[(last + 1)..] : "");
        return whole.AsSpan().IndexOfAnyExcept('+', '-') <= 1 && TryNumber(number, out _) ? number : null;
    }

    /// <summary>True or false, as programs and spreadsheets in several languages write them; null for anything else.</summary>
    public static bool? Flag(ReadOnlySpan<char> text)
    {
        Span<char> lower = stackalloc char["verdadero".Length];
        return text.Length > lower.Length ? null : lower[..text.ToLowerInvariant(lower)] switch
        {
            "true" or "yes" or "on" or "wahr" or "vrai" or "verdadero" or "vero" => true,
            "false" or "no" or "off" or "falsch" or "faux" or "falso" => false,
            _ => null,
        };
    }

    /// <summary>
    /// The items of "[1, 2]", "(1 2)", "array([1., 2.])", "np.float64(1)" or "1;2"; null without brackets or several items.
    /// </summary>
    public static string[]? Items(ReadOnlySpan<char> text)
    {
        // The arrays of a ROS 2 message print as "array('d', [1.0, 2.0])".
        text = text.StartsWith("array('") && text.Length > 11 && text[8..].StartsWith("', ") ? text[11..^1] : text;
        int open = text.IndexOfAny('[', '(', '{');
        bool bracketed = open >= 0 && text[^1] is ']' or ')' or '}' && text[..open]
            is "" or "array" or "np.array" or "tensor" or "np.float64" or "np.float32" or "np.int64" or "np.int32";
        if ((!bracketed || text[0] == '(') && !text.ContainsAny(",; |"))
        {
            return null;
        }

        string inner = text[(bracketed ? open : 0)..].ToString()
            .Replace("np.float64", "", StringComparison.Ordinal).Replace("np.float32", "", StringComparison.Ordinal);
        inner = inner.IndexOf("dtype=", StringComparison.Ordinal) is >= 0 and int type ? inner[..type] : inner;
        string[] items =
            inner.Split([',', ';', ' ', '|', '\t', '\n', '[', ']', '(', ')', '{', '}'], StringSplitOptions.RemoveEmptyEntries);
        bool numbers = items.All(item => TryNumber(item, out _) || item is "None" or "null" or "True" or "False");
        if (numbers)
        {
            return items;
        }

        if (bracketed && items.All(item => item[0] is '\'' or '"'))
        {
            return [.. items.Select(item => item.Trim('\'', '"'))];
        }

        return null;
    }

    /// <summary>Whether a cell holds data that no heading would.</summary>
    public static bool IsData(ReadOnlySpan<char> text) => TryNumber(text, out _)
        || (!text.StartsWith('\'') && Respell(text, out _) is not null) || Dates.Parse(text) is not null
        || (Items(text) is [string first, ..] && TryNumber(first, out _));
}
