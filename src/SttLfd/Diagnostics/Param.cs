using System.Globalization;

namespace SttLfd;

/// <summary>What a parameter takes, as far as its spelling depends on that.</summary>
internal enum ParamKind
{
    /// <summary>A number, or one for each axis.</summary>
    Number,

    /// <summary>Nothing: it is on or off.</summary>
    Switch,

    /// <summary>One text.</summary>
    Text,

    /// <summary>In C#, a list of texts.</summary>
    Texts,

    /// <summary>One of some words. In C#, the value of an enum.</summary>
    Choice,
}

/// <summary>
/// A parameter, as a message names it. Each front end spells it in its own way: see <see cref="Spelling"/>. In an interpolated
/// string, write <c>{Param.Rate}</c>; with a value, <c>{Param.Rate:20}</c> or <c>{Param.Rate.Is(text)}</c>.
/// </summary>
/// <param name="Name">The option's name without its dashes.</param>
/// <param name="Kind">What it takes.</param>
/// <param name="Member">How C# gives it; null if only a command takes it.</param>
internal readonly partial record struct Param(string Name, ParamKind Kind = ParamKind.Number, string? Member = null)
    : IFormattable
{
    /// <summary>As it is typed on the command line, but without quotes. Capitals, as in HZ, stand for the user's value.</summary>
    public string? Value { get; private init; }

    /// <summary>The command line's option, whichever front end is in use.</summary>
    public string Flag => "--" + Name;

    /// <summary>Python's keyword argument.</summary>
    public string Keyword => Name is "lambda" or "from" ? Name + "_" : Name.Replace('-', '_');

    public static implicit operator string(Param parameter) => parameter.ToString();

    /// <summary>The same parameter with a value.</summary>
    public Param Is(string? value) => this with { Value = value };

    public Param Is(int value) => Is(value.ToString(CultureInfo.InvariantCulture));

    public override string ToString() => Spelling.Current switch
    {
        FrontEnd.Python => InPython(),
        FrontEnd.CSharp when Member is not null => InCSharp(Member),
        _ => Value is null ? Flag : $"{Flag} {ForShell(Value)}",
    };

    public string ToString(string? format, IFormatProvider? formatProvider) => Is(format ?? Value).ToString();

    private static string ForShell(string value) =>
        value.All(c => char.IsLetterOrDigit(c) || "_-+=.,:/@%".Contains(c)) ? value : $"'{value.Replace("'", @"'\''")}'";

    private static bool IsNumber(string text) => double.TryParse(text, CultureInfo.InvariantCulture, out _);

    private static string Quoted(string text, char quote) =>
        quote + text.Replace(@"\", @"\\").Replace($"{quote}", $@"\{quote}") + quote;

    private static string Listed(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";

    /// <summary>Numbers, and capitals that stand for them, as Python and C# write them. Null for any other value.</summary>
    private string? Numbers(string value)
    {
        string[] parts = value.Split(',');
        if (Kind != ParamKind.Number || !parts.All(part => IsNumber(part) || part.All(char.IsAsciiLetterUpper)))
        {
            return null;
        }

        return parts.Length == 1 ? value : Listed(parts);
    }

    private string InPython() => Value switch
    {
        null when Kind == ParamKind.Switch => $"{Keyword}=True",
        null => $"`{Keyword}`",
        _ => $"{Keyword}={Numbers(Value) ?? Quoted(Value, '\'')}",
    };

    private string InCSharp(string member)
    {
        if (Value is null)
        {
            return member;
        }

        return (Name, Value) switch
        {
            ("robot", "fr3") => "Robot.Fr3()",
            ("robot", _) => "Robot.FromChain(Urdf.Read(...))",
            ("route", "all") => $"{member} = LearnOptions.AllRoutes",
            _ when Kind == ParamKind.Choice => $"{member} = {string.Join(", ", Value.Split(',').Select(EnumName))}",
            _ when Kind == ParamKind.Texts => $"{member} = {Listed(Value.Split(',').Select(each => Quoted(each, '"')))}",
            _ => $"{member} = {Numbers(Value) ?? Quoted(Value, '"')}",
        };
    }

    private static string EnumName(string word) => word switch
    {
        "s" => "Seconds",
        "rotvec" => "RotationVector",
        "rpy" => "RollPitchYaw",
        "rows" => "MatrixRows",
        "columns" => "MatrixColumns",
        _ => CultureInfo.InvariantCulture.TextInfo.ToTitleCase(word),
    };
}
