using System.Globalization;
using SttLfd.Demonstrations;

namespace SttLfd.Formats;

/// <summary>Writes CSV in which users' names stay text.</summary>
internal static class CsvText
{
    /// <summary>
    /// A heading that a spreadsheet will not run as a formula and that our reader turns back into the same name:
    /// an apostrophe goes before a risky first character, and quotes go round separators.
    /// </summary>
    public static string Cell(string name)
    {
        string text = NeedsMark(name) ? "'" + name : name;
        return text.Any(",;\"\t\r\n".Contains) || text != text.Trim()
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    /// <summary>A header line, without its line end.</summary>
    public static string Header(IEnumerable<string> names) => string.Join(',', names.Select(Cell));

    /// <summary>Writes a demonstration as <c>t</c> and its axes.</summary>
    public static void Write(TextWriter writer, Demonstration demonstration, CancellationToken cancellation)
    {
        writer.WriteLine(Header(["t", .. demonstration.Space.Names]));
        double[] values = new double[demonstration.Space.Count];
        for (int sample = 0; sample < demonstration.Samples; sample++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int axis = 0; axis < values.Length; axis++)
            {
                values[axis] = demonstration.Values(axis)[sample];
            }

            WriteRow(writer, demonstration.Times[sample], values);
        }
    }

    /// <summary>Writes a line of a time and its values, in numbers that read back exactly.</summary>
    public static void WriteRow(TextWriter writer, double time, ReadOnlySpan<double> values)
    {
        Span<char> digits = stackalloc char[32];
        for (int at = -1; at < values.Length; at++)
        {
            (at < 0 ? time : values[at]).TryFormat(digits, out int length, "R", CultureInfo.InvariantCulture);
            writer.Write(digits[..length]);
            writer.Write(at + 1 < values.Length ? "," : writer.NewLine);
        }
    }

    /// <summary>The name in a heading from which the quotes are gone.</summary>
    public static string Unmark(string heading) => heading.StartsWith('\'') && NeedsMark(heading[1..]) ? heading[1..] : heading;

    private static bool NeedsMark(string name) =>
        name.TrimStart('\'') is [char first, ..] rest
            && (first is '=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠' || char.IsWhiteSpace(first)
            || char.IsControl(first) || Tables.CellParser.TryNumber(rest, out _));
}
