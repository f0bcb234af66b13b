using System.Diagnostics;
using System.Globalization;

namespace SttLfd.Tests.Ros2;

/// <summary>A program that runs beside a test, whose lines can be awaited. It ends with the test.</summary>
internal sealed class Started : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);
    private readonly List<string> _output = [], _errors = [];
    private readonly object _gate = new();
    private readonly Process _process;
    private readonly Thread[] _readers;

    public Started(ProcessStartInfo start)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        _process = Process.Start(start)!;
        _readers = [Collect(_process.StandardOutput, _output), Collect(_process.StandardError, _errors)];
    }

    public string Id => _process.Id.ToString(CultureInfo.InvariantCulture);

    public string[] Output => Copy(_output);

    /// <summary>Waits until so many lines of either stream hold a text.</summary>
    public Started Await(string text, int times = 1)
    {
        var waited = Stopwatch.StartNew();
        lock (_gate)
        {
            while (_output.Concat(_errors).Count(line => line.Contains(text, StringComparison.Ordinal)) < times)
            {
                Assert.True(
                    waited.Elapsed < Patience && Array.Exists(_readers, reader => reader.IsAlive),
                    $"'{text}' never came.\n{string.Join('\n', [.. _output.TakeLast(10), .. _errors])}");
                Monitor.Wait(_gate, 20);
            }
        }

        return this;
    }

    public void PressEnter() => Type("");

    public void Type(string line)
    {
        _process.StandardInput.WriteLine(line);
        _process.StandardInput.Flush();
    }

    /// <summary>Sends signals in one go, so that the program cannot end between them.</summary>
    public void Signal(params string[] names) =>
        Stt.Spawn("sh", "-c", string.Join(" && ", names.Select(name => $"kill -s {name} {Id}"))).Expect();

    public Outcome End()
    {
        Assert.True(_process.WaitForExit(Patience), $"It hung.\n{string.Join('\n', Copy(_errors))}");
        Array.ForEach(_readers, reader => reader.Join());
        return new Outcome(_process.ExitCode, string.Join('\n', Output), string.Join('\n', Copy(_errors)));
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        Array.ForEach(_readers, reader => reader.Join());
        _process.Dispose();
    }

    private string[] Copy(List<string> lines)
    {
        lock (_gate)
        {
            return [.. lines];
        }
    }

    private Thread Collect(StreamReader stream, List<string> lines)
    {
        var reader = new Thread(() =>
        {
            while (stream.ReadLine() is { } line)
            {
                lock (_gate)
                {
                    lines.Add(line);
                }
            }
        });
        reader.Start();
        return reader;
    }
}
