using System.Diagnostics;
using System.Text.Json;

namespace SttLfd.Workflows;

/// <summary>Results go to standard output; warnings, hints and progress to standard error. Users' text stays text.</summary>
/// <param name="output">Standard output.</param>
/// <param name="errors">Standard error.</param>
/// <param name="interactive">Whether standard error is a terminal, where colour and a redrawn line are welcome.</param>
/// <param name="environment">Looks up an environment variable.</param>
internal class Terminal(
    TextWriter output, TextWriter errors, bool interactive = false, Func<string, string?>? environment = null)
{
    private static readonly JsonSerializerOptions Indented = new() { WriteIndented = true };
    private readonly bool _fancy = interactive && environment?.Invoke("TERM") != "dumb";
    private readonly bool _colour = string.IsNullOrEmpty(environment?.Invoke("NO_COLOR"));
    private readonly Lock _lock = new();
    private ImmutableArray<string> _warnings = [];
    private List<(TextWriter Writer, string Line)>? _held;
    private bool _progressShown;

    /// <summary>Every warning so far, for a JSON result.</summary>
    public ImmutableArray<string> Warnings => _warnings;

    /// <summary>Standard output, for CSV and help. It is buffered.</summary>
    public TextWriter Out { get; } = new PlainWriter(output) { NewLine = "\n" };

    /// <summary>Whether nobody reads standard output any more.</summary>
    public Func<bool> OutputIsClosed { get; init; } = () => false;

    /// <summary>Holds back all output but progress, until <see cref="Release"/>. An error drops what was kept.</summary>
    public void Hold()
    {
        lock (_lock)
        {
            _held ??= [];
        }
    }

    public void Release() => TakeHeld().ForEach(held => Write(held.Writer, held.Line));

    /// <summary>One line of the result.</summary>
    public void Line(string text = "") => Write(output, Plain(text));

    public void Lines(IEnumerable<string> lines) => lines.ToList().ForEach(Line);

    /// <summary>Rows of the result in columns: the first to the left, the others to the right.</summary>
    public void Table(string[] header, IEnumerable<string[]> rows)
    {
        string[][] cells = [header, .. rows.Select(row => row.Select(Plain).ToArray())];
        int[] widths = [.. header.Select((_, column) => cells.Max(row => row[column].Length))];
        foreach (string[] row in cells)
        {
            Line("  " + string.Join(
                "  ", row.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column]))));
        }
    }

    /// <summary>Prints a result, as one JSON object or as lines, and then the likely next command.</summary>
    public virtual void Show(Result result, bool json)
    {
        if (json)
        {
            Write(output, result.ToJson().ToJsonString(Indented));
            result.NotesBesideJson.ToList().ForEach(Note);
        }
        else
        {
            result.Print(this);
        }

        if (result.Next is [_, ..] next)
        {
            Next(next);
        }
    }

    public void Warn(string text)
    {
        ImmutableInterlocked.Update(ref _warnings, before => before.Add(text));
        Write(errors, Label("warning:", 33) + Plain(text));
    }

    public void Warn(IEnumerable<string> texts) => texts.ToList().ForEach(Warn);

    /// <summary>The one message of a failure. It may span lines.</summary>
    public virtual void Error(string text)
    {
        TakeHeld();
        Write(errors, Label("error:", 31) + string.Join("\n  ", text.Split('\n').Select(Plain)));
    }

    /// <summary>A remark beside the result.</summary>
    public virtual void Note(string text) => Write(errors, Plain(text));

    /// <summary>Suggests the likely next command, given word by word.</summary>
    public virtual void Next(params IEnumerable<string> words) => Write(errors, Label("next:", 36) + CommandLine(words));

    /// <summary>Shows the fraction of some work that is done, 0 to 1. It may be called from any thread, and often.</summary>
    public virtual IProgress<double> Progress(string work) => new ProgressLine(this, Plain(work), _fancy ? 100 : 4);

    /// <summary>Words as a POSIX shell command that passes each one unchanged.</summary>
    public static string CommandLine(IEnumerable<string> words) => Reports.ShellText.Line(words);

    /// <summary>Text with its control and direction characters spelled out, so that it cannot drive the terminal.</summary>
    public static string Plain(string text) =>
        string.Concat(text.Select(c => Reports.ShellText.IsHidden(c) ? Text.Inv($"\\u{(int)c:x4}") : c.ToString()));

    private string Label(string label, int colour) => _fancy && _colour ? Text.Inv($"\e[{colour}m{label}\e[0m ") : label + " ";

    private List<(TextWriter Writer, string Line)> TakeHeld()
    {
        lock (_lock)
        {
            return Interlocked.Exchange(ref _held, null) ?? [];
        }
    }

    private void ShowProgress(string line) => Write(errors, line, progress: true);

    private void Write(TextWriter writer, string line, bool progress = false)
    {
        lock (_lock)
        {
            if (_held is not null && !progress)
            {
                _held.Add((writer, line));
                return;
            }

            if (_progressShown)
            {
                Put(errors, "\r\e[K");
            }

            _progressShown = progress && _fancy;
            Put(writer, _progressShown ? line : line + "\n");
        }
    }

    private void Put(TextWriter writer, string text)
    {
        try
        {
            writer.Write(text);
            writer.Flush();
        }
        catch (Exception error) when (writer == errors && Workspace.Refusal(error) is not null)
        {
            // The terminal has gone. There is nobody left to tell, and the work, such as stopping a robot, must go on.
        }
    }

    /// <summary>Shows some even marks as they are passed, and where those are far apart, what is done between them.</summary>
    private sealed class ProgressLine(Terminal terminal, string work, int marks) : IProgress<double>
    {
        private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(2);

        private readonly Stopwatch _silence = Stopwatch.StartNew();
        private int _shown = -1;

        public void Report(double value)
        {
            value = Math.Clamp(value, 0, 1);
            lock (terminal._lock)
            {
                int percent = _silence.Elapsed < LongestSilence ? (int)(value * marks) * 100 / marks : (int)(value * 100);
                if (percent > _shown)
                {
                    _shown = percent;
                    _silence.Restart();
                    terminal.ShowProgress(Text.Inv($"{work}: {percent} %"));
                }
            }
        }
    }
}
