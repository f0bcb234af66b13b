using System.CommandLine;
using System.CommandLine.Help;
using SttLfd.Cli.Commands;
using SttLfd.Cli.Shell;

namespace SttLfd.Cli;

/// <summary>Parses a command line, runs its command, and turns a failure into one message and an exit code.</summary>
internal static class Application
{
    /// <summary>The commands, in the order in which a user meets them.</summary>
    private static readonly OrderedDictionary<string, Func<SttCommand>> Makers = new()
    {
        ["demo"] = () => new DemoCommand(),
        ["inspect"] = () => new InspectCommand(),
        ["convert"] = () => new ConvertCommand(),
        ["learn"] = () => new LearnCommand(),
        ["sample"] = () => new SampleCommand(),
        ["monitor"] = () => new MonitorCommand(),
        ["tune"] = () => new TuneCommand(),
        ["check"] = () => new CheckCommand(),
        ["simulate"] = () => new SimulateCommand(),
        ["retime"] = () => new RetimeCommand { ChangesItsTube = true },
        ["adapt"] = () => new AdaptCommand { ChangesItsTube = true },
        ["join"] = () => new JoinCommand(),
        ["coordinate"] = () => new CoordinateCommand(),
        ["record"] = () => new RecordCommand(),
        ["run"] = () => new RunCommand(),
        ["export"] = () => new ExportCommand(),
        ["compare"] = () => new CompareCommand(),
        ["sweep"] = () => new SweepCommand(),
        ["reproduce"] = () => new ReproduceCommand(),
    };

    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        try
        {
            return (int)Dispatch(arguments, terminal, cancellation);
        }
        catch (Exception thrown)
        {
            (Exit exit, string message) = (thrown is AggregateException many ? many.Flatten().InnerExceptions[0] : thrown) switch
            {
                OperationCanceledException => (Exit.Interrupted, "Interrupted."),
                OutOfMemoryException => (Exit.BadInput, "There is not enough memory for this input."),
                InputException error => (Exit.BadInput, error.Message),
                Exception error when Files.Refusal(error) is { } cause => (Exit.BadInput, cause),
                Exception error =>
                    (Exit.Fault, $"This is a fault in stt, not in your input. Please report it with what follows.\n{error}"),
            };
            terminal.Error(message);
            return (int)exit;
        }
    }

    /// <summary>The whole program; or, where a command is named, only that one, which is quicker to set up.</summary>
    public static Command Commands(string? named = null)
    {
        var root = new Command(
            "stt", "Teach a robot by demonstration: learn a tube around the recordings, and keep the robot inside it.")
        {
            new HelpOption(),
            new VersionOption(),
        };
        foreach (Func<SttCommand> make in named is not null && Makers.TryGetValue(named, out Func<SttCommand>? one) ? [one]
            : Makers.Values.ToArray())
        {
            root.Add(make());
        }

        return root;
    }

    /// <summary>
    /// Whether each file is put in place at once, because it holds what a robot did and cannot be made again. Otherwise a
    /// command's files are written all or none.
    /// </summary>
    public static bool SavesAsItGoes(string command) => command is "record" or "run";

    private static Exit Dispatch(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        string[] words = arguments switch
        {
            [] => ["--help"],
            ["help", .. string[] rest] => [.. rest, "--help"],
            _ => arguments,
        };
        ParseResult parsed = Commands(words[0])
            .Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
        var command = parsed.CommandResult.Command as SttCommand;
        if (parsed.Action is HelpAction)
        {
            parsed.Invoke(new InvocationConfiguration { Output = terminal.Out });
            terminal.Line("Example:");
            terminal.Line("  " + (command?.Example ?? "stt demo"));
            return arguments.Length == 0 ? Exit.BadInput : Exit.Good;
        }

        if (arguments is ["--version"])
        {
            terminal.Line(Storage.StoredFile.Product);
            return Exit.Good;
        }

        Counts.Refuse(parsed);
        Usage.Check(parsed, words);
        Overwrites.Refuse(parsed);
        var call = new Call(parsed, terminal, cancellation);
        if (command is null)
        {
            throw new InputException("Name a command. `stt --help` lists them.");
        }

        if (SavesAsItGoes(command.Name))
        {
            return command.Run(call);
        }

        return Files.AllOrNone(terminal, () => command.Run(call));
    }
}
