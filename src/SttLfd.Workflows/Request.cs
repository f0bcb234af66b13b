using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Experiments;
using SttLfd.Storage;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

/// <summary>
/// One command of <c>stt</c> as a library call. It takes the command's own options, and its inputs may be in memory.
/// </summary>
/// <example><c>new Request("tune").Add(tube).Set("--robot", "fr3").Set("--payload", 0.5).Run().Controller</c></example>
public sealed class Request
{
    /// <summary>The placeholder name of an output that stays in memory.</summary>
    private const string Unwritten = "the result";

    private readonly string _command;
    private readonly List<string> _options = [], _inputs = [];
    private readonly InMemory _memory = new();
    private bool _hasOutput;

    /// <summary>Begins a request.</summary>
    /// <param name="command">The word after <c>stt</c>, such as <c>learn</c>.</param>
    public Request(string command)
    {
        ArgumentNullException.ThrowIfNull(command);
        _command = command;
        _memory.Kept.Add(Unwritten);
    }

    /// <summary>Whether the <see cref="Result"/> holds all that the command would write.</summary>
    private bool NeedsNoFile => _command is "convert" or "learn" or "tune" or "retime" or "adapt" or "join" or "coordinate";

    private bool TakesDemonstrations => _command is "convert" or "learn" or "monitor" or "compare" or "sweep";

    /// <summary>Adds an input as it would be typed: a file, a folder or a glob.</summary>
    /// <returns>This request.</returns>
    public Request Add(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        _inputs.Add(path);
        return this;
    }

    /// <summary>Adds a tube as an input.</summary>
    /// <returns>This request.</returns>
    public Request Add(Tube tube)
    {
        ArgumentNullException.ThrowIfNull(tube);
        return AddFile("tube", stream => TubeFile.Write(stream, tube));
    }

    /// <summary>Adds a controller as an input.</summary>
    /// <returns>This request.</returns>
    public Request Add(ControllerSpec controller)
    {
        ArgumentNullException.ThrowIfNull(controller);
        return AddFile("controller", stream => ControllerFile.Write(stream, controller));
    }

    /// <summary>Adds demonstrations that have been read or made. Options that say how to read are then refused.</summary>
    /// <returns>This request.</returns>
    public Request Add(IEnumerable<Demonstration> demonstrations)
    {
        demonstrations = Require.List(demonstrations);
        if (!TakesDemonstrations)
        {
            throw new InputException($"'{_command}' takes no demonstrations from memory. Check the command and its inputs.");
        }

        foreach (Demonstration one in demonstrations)
        {
            string name = NextName("demonstration");
            _memory.Demonstrations[name] = one;
            _memory.Arrays[name] = [];
            Add(name);
        }

        return this;
    }

    /// <summary>Adds a method of your own as a row of <c>compare</c>.</summary>
    /// <returns>This request.</returns>
    /// <exception cref="InputException">The command is another.</exception>
    public Request Add(IMethod method)
    {
        ArgumentNullException.ThrowIfNull(method);
        _memory.Methods.Add(_command == "compare" ? method : throw new InputException("Only compare takes a method."));
        return this;
    }

    /// <summary>Gives an option a text. Call it again for an option that may be repeated.</summary>
    /// <param name="option">As on the command line, with its dashes.</param>
    /// <param name="value">As on the command line, with no quotes for a shell.</param>
    /// <returns>This request.</returns>
    public Request Set(string option, string value)
    {
        ArgumentNullException.ThrowIfNull(option);
        ArgumentNullException.ThrowIfNull(value);
        return AddOption(option, value);
    }

    /// <summary>Gives an option a number, or one for each axis. With no number, it turns a switch on.</summary>
    /// <param name="option">As on the command line, with its dashes.</param>
    /// <param name="values">The numbers.</param>
    /// <returns>This request.</returns>
    public Request Set(string option, params double[] values)
    {
        ArgumentNullException.ThrowIfNull(option);
        ArgumentNullException.ThrowIfNull(values);
        return AddOption(option, values.Length == 0 ? null : string.Join(',', values.Select(Text.Exact)));
    }

    /// <summary>
    /// Runs the command, and prints nothing. A tube or a controller is written to a file only if an output was set. While
    /// <c>run</c> or <c>record</c> lasts, Ctrl-C stops the robot or the recording, and then this call throws.
    /// </summary>
    /// <param name="progress">Receives the fraction of the work in hand that is done, 0 to 1.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The inputs or the options cannot be used: exit code 2.</exception>
    /// <exception cref="IOException">The system refused to read a file.</exception>
    public Result Run(IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        string[] output = NeedsNoFile && !_hasOutput ? ["--output", Unwritten] : [];
        string[] words = [_command, .. _options, .. output, "--", .. _inputs];
        var terminal = new QuietTerminal(TextWriter.Null, progress) { OutputIsClosed = () => true };
        using Interrupt? interrupt = Application.UsesRobot(words) ? new Interrupt() : null;
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, interrupt?.Token ?? default);
        Spelling.For(FrontEnd.CommandLine, () => Application.Dispatch(words, terminal, _memory, either.Token));
        interrupt?.Token.ThrowIfCancellationRequested();
        return terminal.Result ?? throw new InputException("The request runs no command. For the help, run stt itself.");
    }

    private Request AddOption(string option, string? value)
    {
        if (option is not ['-', _, ..] or "--")
        {
            throw new InputException($"'{option}' is not an option. Give it as on the command line, with its dashes.");
        }

        if (value == "")
        {
            throw new InputException($"{option} cannot be empty. Leave it out.");
        }

        _hasOutput |= option is "--output" or "-o";
        _options.Add(value is null ? option : $"{option}={value}");
        return this;
    }

    private Request AddFile(string kind, Action<Stream> write)
    {
        if (_command is "inspect" or "convert" or "learn" or "compare" or "sweep")
        {
            throw new InputException($"'{_command}' takes recordings, and not a {kind}.");
        }

        using var file = new MemoryStream();
        write(file);
        string name = NextName(kind);
        _memory.Files[name] = file.ToArray();
        return Add(name);
    }

    private string NextName(string kind) => Text.Inv($"{kind} {_inputs.Count}");
}
