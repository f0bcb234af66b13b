using System.Collections.Concurrent;
using System.Text.Json.Nodes;

namespace SttLfd.Workflows;

/// <summary>Keeps as data what a command would tell its user. Another thread may ask for the state at any time.</summary>
/// <param name="printed">Takes what is not JSON of the result.</param>
/// <param name="progress">Is told of progress, in place of the state.</param>
internal sealed class QuietTerminal(TextWriter printed, IProgress<double>? progress = null) : Terminal(printed, TextWriter.Null)
{
    private readonly ConcurrentQueue<string> _notes = [];
    private volatile Work? _work;
    private volatile string? _error;

    public Result? Result { get; private set; }

    public bool AsJson { get; private set; }

    /// <summary>The JSON may take work, so it is made only if the program asks for it.</summary>
    public override void Show(Result result, bool json)
    {
        Result = result;
        AsJson = json;
        if (json)
        {
            result.NotesBesideJson.ToList().ForEach(Note);
        }
        else
        {
            result.Print(this);
        }
    }

    public override void Error(string text) => _error = text;

    public override void Note(string text) => _notes.Enqueue(text);

    public override IProgress<double> Progress(string work) => progress ?? new Work(this, work);

    public string State() => new JsonObject
    {
        ["work"] = _work?.Name,
        ["progress"] = _work?.Share ?? 0,
        ["warnings"] = Json.Array(Warnings),
        ["notes"] = Json.Array(_notes),
        ["error"] = _error,
    }.ToJsonString();

    private sealed class Work(QuietTerminal terminal, string name) : IProgress<double>
    {
        public string Name => name;

        public double Share { get; private set; }

        public void Report(double value)
        {
            Share = value > Share ? Math.Min(value, 1) : Share;
            terminal._work = this;
        }
    }
}
