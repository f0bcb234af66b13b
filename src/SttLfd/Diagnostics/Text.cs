using System.Globalization;

namespace SttLfd;

/// <summary>Text for messages and files that is the same in every locale.</summary>
internal static class Text
{
    /// <summary>Formats an interpolated string in the invariant culture.</summary>
    public static string Inv(FormattableString text) => text.ToString(CultureInfo.InvariantCulture);

    /// <summary>The shortest text that reads back as the same number.</summary>
    public static string Exact(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    /// <summary>A number to three significant digits, with an exponent only where it is very large or small.</summary>
    public static string Brief(double value)
    {
        double size = Math.Abs(value);
        return value.ToString(size is >= 999.5 and < 1e9 ? "F0" : "G3", CultureInfo.InvariantCulture).Replace('E', 'e');
    }

    /// <summary>Rounds to two significant digits, up or down, so that what is printed is exactly what was tried.</summary>
    public static double Rounded(double value, Func<double, double> round)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(value)) - 1);
        return value > 0 ? double.Parse(Brief(round(value / unit) * unit), CultureInfo.InvariantCulture) : 0;
    }

    /// <summary>A value for each axis as an option takes it: a list, or one value if all axes share it.</summary>
    public static string PerAxis(IEnumerable<double> values, Func<double, string> write) =>
        values.Distinct().Count() == 1 ? write(values.First()) : string.Join(',', values.Select(write));

    /// <summary>The words of a name in lower case: "jointPos_2" gives joint, pos, 2.</summary>
    public static string[] Words(string name) => [.. NameWords.Of(name)];

    /// <summary>"1 axis", "2 axes".</summary>
    public static string Count(int count, string one, string? many = null) =>
        Inv($"{count} {(count == 1 ? one : many ?? one + "s")}");
}
