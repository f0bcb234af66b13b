using System.Buffers;
using System.Text.RegularExpressions;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Tables;

/// <summary>The rate and the units that a table states above its header, in comments or in rows of settings.</summary>
internal static partial class Preamble
{
    /// <summary>Settings stand within this many characters of the start of their line.</summary>
    private const int LongestLine = 2000;

    /// <summary>A bare "frequency" below this [Hz] may be that of the motion.</summary>
    private const double SlowestSampling = 10;

    private const string Separators = ":=,;|\t";

    private static readonly SearchValues<char> AnySeparator = SearchValues.Create(Separators);

    /// <summary>The columns with what the rows above them state. A column's own unit comes first.</summary>
    public static List<Entry> Apply(List<Row> rows, List<Entry> columns)
    {
        string[] lines = [.. Lines(rows).Select(line => line[..Math.Min(line.Length, LongestLine)].Replace("\"", ""))];
        (RateRemark Remark, bool Sure)[] rates = [.. lines.SelectMany(Rates)];
        double[] sure = [.. rates.Where(rate => rate.Sure).Select(rate => rate.Remark.Rate)];
        double? stated = sure.Length > 0 && sure.Max() < 1.001 * sure.Min() ? sure[0] : null;
        string[] units = [.. lines.SelectMany(UnitsIn).DistinctBy(StatedUnits.Find)];
        bool placed = columns.Exists(column => IsPlace(StatedUnits.Split(column.Name).Name));
        return columns.ConvertAll(column => column with
        {
            Rate = stated,
            RateRemark = rates.OrderBy(rate => !rate.Sure).Select(rate => rate.Remark).FirstOrDefault(),
            Unit = column.Unit == "" && Array.FindAll(units, unit => Suits(unit, column.Name, placed)) is [string only]
                ? only : column.Unit,
        });
    }

    /// <summary>The rows as written; and where a row of keys stands above their values, a line for each pair.</summary>
    private static IEnumerable<string> Lines(List<Row> rows) => rows
        .Select(row => row.Text?.ToString() ?? string.Join('\t', row.Cells))
        .Concat(rows.Zip(rows.Skip(1))
            .Where(pair => pair.First is { Data: 0, Filled: > 1 } && pair.Second.Data > 0)
            .Where(pair => pair.First.Width == pair.Second.Width)
            .SelectMany(pair => pair.First.Cells.Zip(pair.Second.Cells, (key, value) => $"{key}\t{value}")));

    /// <summary>The words just before a value.</summary>
    private static string[] Key(string line, int value)
    {
        ReadOnlySpan<char> before = line.AsSpan(0, value).TrimEnd(Separators + " ");
        return Text.Words(before[(before.LastIndexOfAny(AnySeparator) + 1)..].ToString());
    }

    /// <summary>Each number in a line that may be the sampling rate, and whether the words before it leave no doubt.</summary>
    private static IEnumerable<(RateRemark, bool Sure)> Rates(string line)
    {
        foreach (Match match in Quantity().Matches(line))
        {
            string number = match.Groups["number"].Value, unit = match.Groups["unit"].Value.ToLowerInvariant();
            string[] key = Key(line, match.Index);
            if (key is [_, .., string last] && (last is "hz" or "khz" || StatedUnits.Find(last) is ("s", _)) && key[^2] != "per")
            {
                unit = last;
                key = key[^2] == "in" ? key[..^2] : key[..^1];
            }

            // "1,000" may be one or a thousand.
            if (number is [.., ',', _, _, _] || !CellParser.TryNumber(number.Replace(',', '.'), out double value)
                || value is not (> 1e-9 and < 1e9))
            {
                continue;
            }

            bool hertz = unit is "hz" or "khz" or "fps";
            double perSecond = StatedUnits.Find(unit) is ("s", double each) ? each : 0;
            if (IsPeriod(key) && !hertz && (perSecond > 0 || value < 1))
            {
                yield return (new RateRemark((perSecond > 0 ? perSecond : 1) / value, line.Trim()), true);
            }
            else if (StatedUnits.Find(unit) is null && (hertz || IsRate(key.LastOrDefault(""))))
            {
                double rate = unit == "khz" ? 1000 * value : value;
                yield return (new RateRemark(rate, line.Trim()), IsSampling(key, rate, alone: match.Value == line.Trim()));
            }
        }
    }

    private static bool IsRate(string word) =>
        word is "rate" or "frequency" or "freq" or "fps" or "hz" or "fs" or "samplerate" or "framerate" or "abtastrate";

    private static bool IsPeriod(string[] key) => string.Concat(key)
        is "dt" or "deltat" or "timestep" or "sampletime" or "samplingtime" or "sampleperiod" or "samplingperiod"
        or "sampleinterval" or "samplinginterval";

    /// <summary>Whether a rate is that of the samples, and not of a filter, a camera, a bus or the controller.</summary>
    private static bool IsSampling(string[] key, double rate, bool alone) => key switch
    {
        [] => alone,
        [.., "sampled" or "recorded" or "logged", "at"] => true,
        ["frequency" or "freq"] => rate >= SlowestSampling,
        _ => key.All(word => IsRate(word) || word is "sample" or "sampling" or "data" or "frame" or "export" or "update"
            or "log" or "logging" or "record" or "recording" or "acquisition" or "of" or "is" or "the"),
    };

    private static IEnumerable<string> UnitsIn(string line)
    {
        // OpenSim says it in the first way, and Motive gives any rotation but a quaternion in degrees.
        if (Degrees().IsMatch(line))
        {
            yield return "deg";
        }

        foreach (Match match in BeforeUnit().Matches(line))
        {
            int end = match.Index + match.Length;
            if (Key(line, end) is not ["in"] and var key && key.All(IsAboutUnits))
            {
                string[] words = line[end..].Split([.. Separators, .. " .()[]"], StringSplitOptions.RemoveEmptyEntries);

                // In "mm in the base frame", the "in" is no inch.
                foreach (string unit in words.Where(word => word != "and")
                    .TakeWhile((word, at) => StatedUnits.Find(word) is not null && (at == 0 || word != "in")))
                {
                    yield return unit;
                }
            }
        }
    }

    private static bool IsAboutUnits(string word) => word is "unit" or "units" or "in" or "are" or "is" or "all" or "length"
        or "lengths" or "position" or "positions" or "linear" or "distance" or "coordinates" or "angle" or "angles" or "angular"
        or "rotation" or "rotations" or "joint" or "joints" or "time" or "data" or "values" or "marker";

    /// <summary>Whether a name is that of a coordinate, though it be of a marker on an elbow.</summary>
    private static bool IsPlace(string name) => Text.Words(name) is var words
        && words.LastOrDefault(word => word != "value" && !char.IsAsciiDigit(word[0]))
            is "x" or "y" or "z" or "px" or "py" or "pz" or "tx" or "ty" or "tz"
        && !words.Any(word => word is "rot" or "rotation" or "euler" or "orientation" or "angle" or "angles" or "angular" or "q");

    /// <summary>Whether a unit that is stated for the whole table is meant for a column.</summary>
    /// <param name="unit">The unit.</param>
    /// <param name="heading">The column's heading.</param>
    /// <param name="placed">Whether some column is named as a coordinate, so that the others are no lengths.</param>
    private static bool Suits(string unit, string heading, bool placed)
    {
        string kind = StatedUnits.Find(unit)!.Value.Unit;
        if (StatedUnits.Split(heading).Unit != "" || ColumnNames.IsClock(heading) || kind == "s")
        {
            return kind == "s" && ColumnNames.IsClock(heading) && StatedUnits.Split(heading).Unit == "";
        }

        bool other =
            (heading != "" && ColumnNames.IsCounter(heading)) || ColumnNames.IsTakeId(heading) || ColumnNames.IsRate(heading)
            || ColumnNames.IsQuaternion(heading) || ColumnNames.IsGripper(heading) || ColumnNames.IsStatus(heading);
        return !other && (kind == "rad" ? !IsPlace(heading) : IsPlace(heading) || !(placed || ColumnNames.IsJointLike(heading)));
    }

    [GeneratedRegex(@"(?<![\w.])(?<number>[0-9]+([.,][0-9]+)?([eE]-?[0-9]+)?) ?(?<unit>\p{L}*)", RegexOptions.ExplicitCapture)]
    private static partial Regex Quantity();

    [GeneratedRegex(@"(?<!\p{L})(units?|in)[\s:=,;|]+(?!in |are )", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex BeforeUnit();

    [GeneratedRegex(@"^\s*inDegrees\s*=\s*(yes|true)\b|\bRotation Type[,;\t][XYZ]{3}\b",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Degrees();
}
