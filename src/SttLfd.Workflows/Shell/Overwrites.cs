using System.CommandLine;
using System.CommandLine.Parsing;

namespace SttLfd.Workflows;

/// <summary>Refuses a command line whose output would replace one of its inputs, or another of its outputs.</summary>
internal static class Overwrites
{
    private static readonly string[] Outputs = ["--output", "--report", "--trace", "--log", "--csv"];

    /// <summary>The files and folders that the command line says to write.</summary>
    public static IEnumerable<string> OutputsOf(ParseResult parsed) => parsed.CommandResult.Children.OfType<OptionResult>()
        .Where(result => Outputs.Contains(result.Option.Name)).SelectMany(result => result.Tokens).Select(token => token.Value);

    public static void Refuse(ParseResult parsed)
    {
        foreach (Word output in Words(parsed).Where(word => Outputs.Contains(word.Role) && !Directory.Exists(word.Text)))
        {
            Refuse(parsed, output);
        }
    }

    /// <summary>The same for a file that a command names itself, in the folder of its --output.</summary>
    public static void Refuse(ParseResult parsed, string written) => Refuse(parsed, new Word("--output", written));

    private static void Refuse(ParseResult parsed, Word output)
    {
        bool newVersion = output.Role == "--output" && parsed.CommandResult.Command is Workflow { ChangesItsTube: true };
        foreach ((string role, string other) in Words(parsed).Where(word => word.Role != output.Role && word.Text != ""))
        {
            bool isOutput = Outputs.Contains(role);
            bool isInput = role is "" or "--robot" or "--scene" or "--shape" && File.Exists(other);
            if ((isOutput || isInput) && output.Text != "" && Workspace.Target(output.Text) == Workspace.Target(other)
                && !(newVersion && role == "" && new Workspace(new()).ReadTubeOrController(other).Spec is null))
            {
                throw new InputException(
                    $"{output.Text} is {(isOutput ? $"the file of {Common.Named(role)} too" : "an input")}, " +
                    $"and would be overwritten. Give {Common.Named(output.Role)} another name.");
            }
        }
    }

    private static IEnumerable<Word> Words(ParseResult parsed) => parsed.CommandResult.Children.SelectMany(result =>
        result.Tokens.Select(token => new Word(result is OptionResult option ? option.Option.Name : "", token.Value)));

    /// <summary>A value on the command line, with its option's name; that of an argument is empty.</summary>
    private sealed record Word(string Role, string Text);
}
