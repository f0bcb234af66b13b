using System.Runtime.InteropServices;
using SttLfd.Reports;
using SttLfd.Storage;
using SttLfd.Tubes;
using SttLfd.Workflows;

namespace SttLfd.Native.Full;

/// <summary>One run of one command of <c>stt</c>, on inputs and outputs in memory.</summary>
internal sealed unsafe class Job : IDisposable
{
    private readonly InMemory _memory = new();
    private readonly StringWriter _printed = new() { NewLine = "\n" };
    private readonly CancellationTokenSource _cancellation = new();
    private Task<Exit>? _running;
    private void* _answer;

    public Job() => Terminal = new QuietTerminal(_printed);

    public QuietTerminal Terminal { get; }

    /// <summary>What it holds, to add to.</summary>
    public InMemory Inputs => _running is null ? _memory : throw new InputException("The job has been started already.");

    /// <summary>Its result, once it has ended.</summary>
    public InMemory Outputs => _running is { IsCompleted: true, Result: Exit.Good or Exit.No } ? _memory
        : throw new InputException("The job has not ended, or has failed.");

    public Result Result
    {
        get
        {
            _ = Outputs;
            return Terminal.Result ?? throw new InputException("The job ran no command.");
        }
    }

    public void Start(string[] words)
    {
        _ = Inputs;
        _running = Task.Run(() => Application.UsesRobot(words) ? RunOnRobot(words) : Run(words));
    }

    /// <summary>Null if it has not ended by then.</summary>
    public Exit? Wait(double seconds)
    {
        Task<Exit> running = _running ?? throw new InputException("The job has not been started.");
        double milliseconds = 1000 * Math.Max(seconds, 0);
        return running.Wait(milliseconds < int.MaxValue ? (int)milliseconds : Timeout.Infinite) ? running.Result : null;
    }

    public void Cancel() => _cancellation.Cancel();

    public string Printed()
    {
        _ = Outputs;
        return Terminal.AsJson ? Result.ToJson().ToJsonString() : _printed.ToString();
    }

    public string Report()
    {
        Page page = (_running is null ? null : Result.Report) ?? TubeReport.Of(ControllerFile.ReadOrTube(
            new MemoryStream(_memory.Files.Values.FirstOrDefault() ?? throw new InputException("The job has no report."))).Tube);
        using var html = new StringWriter { NewLine = "\n" };
        page.Write(html);
        return html.ToString();
    }

    public Tube Tube(string name) => Outputs.Tubes.GetValueOrDefault(name)
        ?? (name == "simulated" && Result.Runs is [var run, ..] ? run.Tube : null)
        ?? throw new InputException($"The job has written no tube {name}.");

    public byte[] Output(string name)
    {
        using var file = new MemoryStream();
        Action<Stream> write = Outputs.Outputs.GetValueOrDefault(name) ?? throw new InputException($"No file {name} was kept.");
        write(file);
        return file.ToArray();
    }

    /// <summary>A copy with a zero after it, which stays where it is until the next one is made.</summary>
    public void* Lend(ReadOnlySpan<byte> bytes)
    {
        _answer = NativeMemory.Realloc(_answer, (nuint)bytes.Length + 1);
        bytes.CopyTo(new Span<byte>(_answer, bytes.Length));
        ((byte*)_answer)[bytes.Length] = 0;
        return _answer;
    }

    public void Dispose()
    {
        Cancel();
        _running?.Wait();
        NativeMemory.Free(_answer);
        _cancellation.Dispose();
        _printed.Dispose();
    }

    private Exit Run(string[] words) => (Exit)Application.Run(words, Terminal, _memory, _cancellation.Token);

    /// <summary>
    /// A signal must not end the process while a robot moves. The caller does not see one that is taken here, and must not go
    /// on to its next run, so the job counts as interrupted whatever the command says.
    /// </summary>
    private Exit RunOnRobot(string[] words)
    {
        using var interrupt = new Interrupt();
        using CancellationTokenRegistration passedOn = interrupt.Token.Register(Cancel);
        Exit exit = Run(words);
        return interrupt.Token.IsCancellationRequested ? Exit.Interrupted : exit;
    }
}
