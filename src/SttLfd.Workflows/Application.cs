using System.CommandLine;
using System.CommandLine.Help;

namespace SttLfd.Workflows;

/// <summary>The <c>stt</c> program: it parses a command line, runs its command, and prints the result or one error.</summary>
public static class Application
{
    /// <summary>The commands, in the order in which a user meets them.</summary>
    private static readonly OrderedDictionary<string, Func<Workflow>> Makers = new()
    {
        ["demo"] = () => new DemoCommand(),
        ["inspect"] = () => new InspectCommand(),
        ["convert"] = () => new ConvertCommand(),
        ["learn"] = () => new LearnCommand(),
        ["sample"] = () => new SampleCommand { HasJson = false },
        ["monitor"] = () => new MonitorCommand(),
        ["tune"] = () => new TuneCommand(),
        ["check"] = () => new CheckCommand(),
        ["simulate"] = () => new SimulateCommand(),
        ["retime"] = () => new RetimeCommand { ChangesItsTube = true },
        ["adapt"] = () => new AdaptCommand { ChangesItsTube = true },
        ["join"] = () => new JoinCommand(),
        ["coordinate"] = () => new CoordinateCommand(),
        ["record"] = () => new RecordCommand { SavesAsItGoes = true },
        ["run"] = () => new RunCommand { SavesAsItGoes = true },
        ["export"] = () => new ExportCommand(),
        ["compare"] = () => new CompareCommand(),
        ["sweep"] = () => new SweepCommand(),
        ["reproduce"] = () => new ReproduceCommand(),
    };

    /// <summary>Runs a command line on the process's console. While it runs, Ctrl-C cancels the command.</summary>
    /// <param name="arguments">The words after <c>stt</c>.</param>
    /// <returns>The exit code.</returns>
    public static int Run(string[] arguments)
    {
        ArgumentNullException.ThrowIfNull(arguments);
        using var interrupt = new Interrupt();

        // Each writer flushes it, at a point where a failure can still be reported. Disposing of it would retry a failed write.
        var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16) { NewLine = "\n" };
        var terminal = new Terminal(output, Console.Error, !Console.IsErrorRedirected, Environment.GetEnvironmentVariable)
        {
            OutputIsClosed = Pipes.OutputIsClosed,
        };
        return Spelling.For(FrontEnd.CommandLine, () => Run(arguments, terminal, interrupt.Token));
    }

    internal static int Run(string[] arguments, Terminal terminal, CancellationToken cancellation) =>
        Run(arguments, terminal, new InMemory(), cancellation);

    /// <summary>Turns a failure into one message and an exit code.</summary>
    internal static int Run(string[] arguments, Terminal terminal, InMemory memory, CancellationToken cancellation)
    {
        try
        {
            return (int)Dispatch(arguments, terminal, memory, cancellation);
        }
        catch (Exception thrown)
        {
            (Exit exit, string message) = (thrown is AggregateException many ? many.Flatten().InnerExceptions[0] : thrown) switch
            {
                OperationCanceledException => (Exit.Interrupted, "Interrupted."),
                OutOfMemoryException => (Exit.BadInput, "There is not enough memory for this input."),
                InputException error => (Exit.BadInput, error.Message),
                Exception error when Workspace.Refusal(error) is { } cause => (Exit.BadInput, cause),
                Exception error =>
                    (Exit.Fault, $"This is a fault in stt, not in your input. Please report it with what follows.\n{error}"),
            };
            terminal.Error(message);
            return (int)exit;
        }
    }

    /// <summary>The whole program; or, where a command is named, only that one, which is quicker to set up.</summary>
    internal static Command Commands(string? named = null)
    {
        var root = new Command(
            "stt", "Teach a robot by demonstration: learn a tube around the recordings, and keep the robot inside it.")
        {
            new HelpOption(),
            new VersionOption(),
        };
        foreach (Func<Workflow> make in named is not null && Makers.TryGetValue(named, out Func<Workflow>? one) ? [one]
            : Makers.Values.ToArray())
        {
            Workflow workflow = make();
            if (workflow.HasJson)
            {
                workflow.Add(workflow.AsJson);
            }

            root.Add(workflow);
        }

        return root;
    }

    /// <summary>Whether a command line moves or records a real robot.</summary>
    internal static bool UsesRobot(string[] arguments) => arguments is ["record" or "run", ..];

    internal static Exit Dispatch(string[] arguments, Terminal terminal, InMemory memory, CancellationToken cancellation)
    {
        string[] words = arguments switch
        {
            [] => ["--help"],
            ["help", .. string[] rest] => [.. rest, "--help"],
            _ => arguments,
        };
        ParseResult parsed = Commands(words[0])
            .Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
        var command = parsed.CommandResult.Command as Workflow;
        if (parsed.Action is HelpAction)
        {
            Help.Print(parsed, terminal);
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
        if (command is null)
        {
            throw new InputException("Name a command. `stt --help` lists them.");
        }

        using Drafts? drafts = command.SavesAsItGoes ? null : new Drafts(terminal.Hold);
        using var call = new Call(parsed, terminal, new Workspace(memory, drafts), cancellation);
        Result result = command.Run(call);
        result.Warnings = terminal.Warnings;
        terminal.Show(result, call.Has(command.AsJson));

        // Output has been held back since the first file was written, so that it never names a file that does not exist.
        drafts?.Commit();
        terminal.Release();
        return result.Exit;
    }
}
