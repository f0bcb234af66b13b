using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace SttLfd.Workflows;

/// <summary>The most that an option may count, in any command. Each is far above real use; docs/limits.md lists them.</summary>
internal static class Counts
{
    /// <summary>Rows that <c>stt sample</c> prints: nearly three hours at 1 kHz.</summary>
    public const int Rows = 10_000_000;

    private const int Recordings = 10_000, Lambdas = 1000;

    /// <summary>Null for an option that has no limit, or one of its own.</summary>
    public static int? Most(string option) => option switch
    {
        "--points" => Rows,
        "--trials" => Require.MostTrials,
        "--count" or "--demonstrate" => Recordings,
        _ => null,
    };

    /// <summary>Refuses a count past its limit, even one too large to parse, before any work is done.</summary>
    public static void Refuse(ParseResult parsed)
    {
        foreach (OptionResult result in parsed.CommandResult.Children.OfType<OptionResult>())
        {
            if (result is { Option.Name: "--lambdas", Tokens: [Token list] } && list.Value.Count(',') >= Lambdas)
            {
                throw new InputException(
                    Text.Inv($"{Param.Lambdas} lists too many values: the limit is {Lambdas:N0}. Give fewer."));
            }

            if (Most(result.Option.Name) is { } most && result.Tokens is [.., Token typed]
                && double.TryParse(typed.Value, CultureInfo.InvariantCulture, out double count) && count > most)
            {
                throw new InputException(
                    Text.Inv($"{result.Option.AsParam()} is {typed.Value}, and the limit is {most:N0}. Give a smaller number."));
            }
        }
    }
}
