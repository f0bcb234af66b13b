namespace SttLfd.Formats.Model;

/// <summary>Something in a file that <c>--signal</c> can name.</summary>
/// <param name="Path">The value for <c>--signal</c>.</param>
/// <param name="Description">Its type and size, in a few words.</param>
/// <param name="Usable">Whether it could hold a motion.</param>
internal sealed record Signal(string Path, string Description, bool Usable = true);

/// <summary>The columns of one recording before any is chosen as the time, the id or an axis.</summary>
/// <param name="Name">Its place in the file; empty if it is the whole file.</param>
/// <param name="Columns">The signal's columns and those beside it, all of one length.</param>
/// <param name="Rate">The sampling rate, if the file states one [Hz].</param>
internal sealed record Track(string Name, List<Column> Columns, double? Rate = null)
{
    /// <summary>Whether a sample may be about other columns altogether, as when an arm and its gripper share a topic.</summary>
    public bool Sparse { get; init; }

    /// <inheritdoc cref="Entry.Blanks"/>
    public int[] Blanks { get; init; } = [];

    /// <inheritdoc cref="Entry.RateRemark"/>
    public RateRemark? RateRemark { get; init; }

    /// <summary>Series of the same length elsewhere in the file, which may be its stamps if it has none beside it.</summary>
    public Func<List<FarSeries>> Elsewhere { get; init; } = () => [];
}

/// <summary>An open recording, of whatever format.</summary>
internal abstract class Source : IDisposable
{
    private readonly List<IDisposable> _owned = [];

    public abstract string Format { get; }

    /// <summary>What the format knows of the robot that was recorded; null if nothing.</summary>
    public IRobotRecording? Robot { get; init; }

    public abstract IReadOnlyList<Signal> Signals();

    /// <summary>The signals that the options name, or the obvious one.</summary>
    public abstract IEnumerable<Track> Read();

    /// <summary>Keeps something open, or a temporary file on disk, for as long as this source.</summary>
    public Source Owning(params IEnumerable<IDisposable> things)
    {
        _owned.AddRange(things);
        return this;
    }

    public void Dispose() => _owned.ForEach(thing => thing.Dispose());

    /// <summary>The refusal for a signal that is absent, or for a file with none or several.</summary>
    protected static InputException Choose(string? asked, IEnumerable<Signal> signals)
    {
        Signal[] all = [.. signals], usable = [.. all.Where(signal => signal.Usable)];
        string Lines(Signal[] listed) =>
            "\n" + ReadErrors.List(listed.Select(signal => $"{signal.Path}  ({signal.Description})"), "\n");
        if (usable.Length == 0)
        {
            string none = (asked is null ? "" : $"'{asked}' cannot be read from it: ") + "it holds no series of numbers";
            return all.Length == 0 ? new InputException($"{none}, nor anything else. Record it again.")
                : new InputException($"{none}, only:{Lines(all)}") { Summary = none + "." };
        }

        string cause = asked is null ? "no one signal is the obvious choice" : $"it has no signal '{asked}' with samples";
        string message = $"{cause}. Choose with {Param.Signal}:{Lines(usable)}";
        return asked is null
            ? ReadErrors.Open(message, Param.Signal.Is(usable.MaxBy(signal => ColumnNames.Promise(signal))!.Path)) : new(message);
    }
}
