using System.CommandLine;
using System.CommandLine.Parsing;

namespace SttLfd.Workflows;

/// <summary>Turns a command line that does not parse into one message, with a guess at what was meant.</summary>
internal static class Usage
{
    public static void Check(ParseResult parsed, string[] words)
    {
        Command command = parsed.CommandResult.Command;
        string help = command is Workflow ? $"`stt {command.Name} --help`" : "`stt --help`";

        RequireValues(command, words);

        // A mistyped option passes for a file name where the command takes any number of those. After "--" it is one.
        string[] stray = [.. parsed.UnmatchedTokens, .. parsed.CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(result => result.Tokens).Select(token => token.Value)];
        if (words.TakeWhile(word => word != "--").FirstOrDefault(word => word is ['-', _, ..] && stray.Contains(word))
            is { } typed && command is Workflow)
        {
            string option = typed.Split('=')[0];
            throw new InputException(
                $"`stt {command.Name}` has no option {option}.{Guess(option, command.Options.Select(known => known.Name))} " +
                    $"See {help}.");
        }

        if (command is not Workflow && parsed.UnmatchedTokens is [string first, ..])
        {
            throw new InputException($"There is no command '{first}'." +
                $"{Guess(first, [.. command.Subcommands.Select(known => known.Name), "--version"])} See {help}.");
        }

        if (parsed.Errors is [ParseError error, ..])
        {
            if (Spelling.Current == FrontEnd.Python)
            {
                Option? absent =
                    command.Options.FirstOrDefault(one => one.Required && parsed.GetResult(one) is not { Implicit: false });
                throw new InputException(absent is null ? error.Message : $"{absent.AsParam()} is required.");
            }

            string message = error.SymbolResult switch
            {
                ArgumentResult { Parent: CommandResult, Tokens.Count: 0 } missing => $"{missing.Argument.Name} is missing.",
                _ => error.Message,
            };
            throw new InputException(command is Workflow { Example: var example } ? $"{message} For example: {example}"
                : $"{message} See {help}.");
        }
    }

    /// <summary>
    /// Refuses an option that lacks its value, and a switch that has one. The parser would take the next option for the value,
    /// so that <c>--log --dry-run</c> would move the robot.
    /// </summary>
    private static void RequireValues(Command command, string[] words)
    {
        Option? Named(string word) => command.Options.FirstOrDefault(one => one.Name == word || one.Aliases.Contains(word));
        for (int at = 0; at < words.Length && words[at] != "--"; at++)
        {
            if (words[at].Split('=', 2) is [string name, string value] && Named(name) is Option<bool> flag
                && !bool.TryParse(value, out _))
            {
                throw new InputException($"{flag.AsParam()} takes no value, but was given '{value}'.");
            }

            if (words.AsSpan(at + 1) is [string next, ..] && Named(words[at]) is { Arity.MinimumNumberOfValues: > 0 } option
                && (next.StartsWith("--", StringComparison.Ordinal) || Named(next) is not null))
            {
                throw new InputException($"{option.AsParam()} needs a value.");
            }
        }
    }

    private static string Guess(string typed, IEnumerable<string> known)
    {
        string bare = typed.TrimStart('-').ToUpperInvariant();
        (string Name, int Distance) best = known
            .Select(name => (Name: name, Bare: name.TrimStart('-').ToUpperInvariant()))
            .Select(name => (name.Name, Math.Min(
                Distance(bare, name.Bare),
                bare.Length > 2 && name.Bare.Contains(bare, StringComparison.Ordinal) ? 2 : int.MaxValue)))
            .MinBy(guess => guess.Item2);
        return best.Distance <= Math.Min(2, bare.Length - 1) ? $" Did you mean {best.Name}?" : "";
    }

    /// <summary>The number of letters to add, drop or change.</summary>
    private static int Distance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int at = 1; at <= b.Length; at++)
            {
                int substituted = diagonal + (letter == b[at - 1] ? 0 : 1);
                diagonal = row[at];
                row[at] = Math.Min(Math.Min(row[at], row[at - 1]) + 1, substituted);
            }
        }

        return row[^1];
    }
}
