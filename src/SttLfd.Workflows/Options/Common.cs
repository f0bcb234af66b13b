using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace SttLfd.Workflows;

/// <summary>
/// The kinds of option that many commands share. Numbers are read the same in every locale, and must be finite.
/// </summary>
internal static class Common
{
    public static Option<int> Seed() => new("--seed")
    {
        Description = "The random seed.",
        HelpName = "N",
        DefaultValueFactory = _ => 1,
        CustomParser = result => Parsed(result, text => ParseWhole(text, Param.Seed)),
    };

    public static Option<string> Output(string value, string description, bool required = true) =>
        new("--output", "-o") { Description = description, HelpName = value, Required = required };

    public static Option<string> Report() => Word("--report", "F.html", "Write a report: one page that works offline.");

    public static Option<bool> Flag(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.Zero };

    public static Option<string> Word(string name, string value, string description) =>
        new(name) { Description = description, HelpName = value };

    public static Option<int?> Count(string name, string description) => new(name)
    {
        Description = Counts.Most(name) is { } most ? Text.Inv($"{description} At most {most:N0}.") : description,
        HelpName = "N",
        CustomParser = result => Parsed(result, text => (int?)ParseWhole(text, Named(name))),
    };

    public static Option<double?> Number(string name, string value, string description) => new(name)
    {
        Description = description,
        HelpName = value,
        CustomParser = result => Parsed(result, text => (double?)ParseNumber(text, Named(name))),
    };

    /// <summary>One number, or a comma-separated list; null when the option is absent.</summary>
    public static Option<IReadOnlyList<double>?> Numbers(string name, string value, string description) => new(name)
    {
        Description = description,
        HelpName = value,
        Arity = ArgumentArity.ExactlyOne,
        CustomParser = result => Parsed(result, text => ParseNumbers(text, Named(name))),
    };

    /// <summary>An option as a message names it.</summary>
    public static Param AsParam(this Option option) =>
        new(option.Name[2..], option is Option<bool> ? ParamKind.Switch : ParamKind.Number);

    /// <summary>The same, from the name of an option that takes a value.</summary>
    public static Param Named(string option) => new(option[2..]);

    public static double ParseNumber(string text, string option) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value)
            ? value
            : throw new InputException($"{option} takes a finite number, such as 0.5, not '{text}'.");

    public static double[] ParseNumbers(string text, string option) =>
        [.. text.Split(',').Select(part => ParseNumber(part, option))];

    /// <summary>System.CommandLine's own refusal asks for the program's name, and so throws within the C library.</summary>
    private static int ParseWhole(string text, string option) => int.TryParse(text, CultureInfo.InvariantCulture, out int value)
        ? value
        : throw new InputException($"{option} takes a whole number, not '{text}'.");

    private static T? Parsed<T>(ArgumentResult result, Func<string, T> parse)
    {
        try
        {
            return parse(result.Tokens[^1].Value);
        }
        catch (InputException error)
        {
            result.AddError(error.Message);
            return default;
        }
    }
}
