namespace SttLfd.Formats.Model;

/// <summary>One run of the readers: what was asked for, the file in hand, and the warnings so far.</summary>
internal sealed class ReadContext
{
    private const int NamedFiles = 3;
    private readonly OrderedDictionary<string, List<string>> _warnings = [];
    private readonly Dictionary<string, List<string>> _subjects = [];
    private readonly IProgress<double>? _progress;
    private readonly ImmutableArray<string> _typed = [];
    private double _done, _fraction = 1;

    public ReadContext(ReadOptions options, CancellationToken cancellation, IProgress<double>? progress = null)
    {
        Options = options;
        Cancellation = cancellation;
        _progress = progress;
        if (options.Columns.Any(word => word.Contains('=')))
        {
            _typed = options.Columns;
            Options = options with { Columns = [.. options.Columns.Select(word => word.Split('=', 2)[^1])] };
        }

        if (options.Rate is double rate)
        {
            Require.Positive(rate, $"The rate ({Param.Rate})");
        }
    }

    public ReadOptions Options { get; set; }

    /// <summary>Whether <c>--columns</c> may give some axis a new name.</summary>
    public bool Renames => !_typed.IsEmpty;

    /// <summary>The columns that were asked for, with their new names, as in "x=Z".</summary>
    public ImmutableArray<string> TypedColumns => _typed.IsEmpty ? Options.Columns : _typed;

    /// <summary>A value for <c>--columns</c> that would be a better choice than all the axes that were read, or null.</summary>
    public string? BetterColumns { get; set; }

    public CancellationToken Cancellation { get; }

    /// <summary>By a LeRobot data set's folder: the different states of each joint, in each of its files.</summary>
    public Dictionary<string, List<Dictionary<string, double[]>>> LeRobotStates { get; } = [];

    /// <summary>What messages call the input in hand.</summary>
    public string File { get; private set; } = "";

    /// <summary>Each warning once, after the files that it concerns.</summary>
    public IEnumerable<string> Warnings => _warnings.Select(warning =>
        string.Join(", ", warning.Value.Take(NamedFiles))
        + (warning.Value.Count > NamedFiles ? Text.Inv($" and {warning.Value.Count - NamedFiles} more") : "") + ": "
        + (_subjects.TryGetValue(warning.Key, out List<string>? subjects)
            ? warning.Key.Replace("{0}", ReadErrors.List(subjects.Distinct()), StringComparison.Ordinal) : warning.Key));

    public void Begin(string file, int index = 0, int count = 1)
    {
        File = file;
        _done = (double)index / count;
        _fraction = 1.0 / count;
        Report(0);
    }

    /// <summary>Tells how much of the input in hand has been read, 0 to 1, and stops if asked to.</summary>
    public void Report(double fraction)
    {
        Cancellation.ThrowIfCancellationRequested();
        _progress?.Report(_done + fraction * _fraction);
    }

    /// <summary>Drops the warnings so far, before the input is read in another way.</summary>
    public void Forget()
    {
        _warnings.Clear();
        _subjects.Clear();
        BetterColumns = null;
    }

    public void Warn(string text, string? file = null)
    {
        _warnings.TryAdd(text, []);
        List<string> files = _warnings[text];
        if (files.Count == 0 || files[^1] != (file ?? File))
        {
            files.Add(file ?? File);
        }
    }

    /// <summary>Gives one warning for all its subjects in all files. They are listed where the text has "{0}".</summary>
    public void WarnOf(string subject, string text)
    {
        _subjects.TryAdd(text, []);
        _subjects[text].Add(subject);
        Warn(text);
    }

    /// <summary>Adds the warnings of another reading, as if they had been given here.</summary>
    public void TakeWarningsOf(ReadContext other)
    {
        foreach ((string text, List<string> files) in other._warnings)
        {
            files.ForEach(file => Warn(text, file));
        }

        foreach ((string text, List<string> subjects) in other._subjects)
        {
            _subjects.TryAdd(text, []);
            _subjects[text].AddRange(subjects);
        }
    }

    /// <summary>Does some work on the input in hand, and puts its name before the message of any failure.</summary>
    public T Named<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is InputException or IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{File}: {error.Message}", error);
        }
    }
}
