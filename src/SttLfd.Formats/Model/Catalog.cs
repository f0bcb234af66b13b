namespace SttLfd.Formats.Model;

/// <summary>
/// A file as a list of named arrays, which is what every format but a bag is. It decides which of them a signal means.
/// </summary>
internal sealed class Catalog : Source
{
    private readonly List<Entry> _entries;
    private readonly Episodes _episodes;
    private readonly ReadContext _reading;

    public Catalog(string format, IEnumerable<Entry> entries, ReadContext reading)
    {
        Format = format;
        _reading = reading;
        _entries = StampPairs.Join([.. entries], reading.Options.Time);
        _episodes = new Episodes(_entries, reading);
    }

    public override string Format { get; }

    /// <summary>
    /// Whether the file's columns are all that it has, so that <c>--columns</c> counts them whatever they hold.
    /// </summary>
    public bool IsSheet { get; init; }

    public bool IsMatlab { get; init; }

    /// <summary>The rate that the file states [Hz].</summary>
    public double? Rate { get; init; }

    /// <summary>The signal that the format itself makes the obvious one.</summary>
    public string? Usual { get; init; }

    public override IReadOnlyList<Signal> Signals()
    {
        List<SignalCandidate> choices = SignalCandidate.Among(_entries);
        var used = choices.SelectMany(choice => choice.Takes).SelectMany(take => take.Entries)
            .ToHashSet(ReferenceEqualityComparer.Instance);
        return [.. choices.Select(choice => choice.Signal), .. _entries.Where(entry => !used.Contains(entry))
            .GroupBy(SignalCandidate.Pattern).Select(
                same => new Signal(same.Key, SignalCandidate.Describe(same.First()), Usable: false))];
    }

    public override IEnumerable<Track> Read()
    {
        IReadOnlyList<string> asked = _reading.Options.Signals;
        List<EpisodeArrays>[] signals = asked.Count > 0 ? [.. asked.Select(Find)] : [DefaultSignal()];
        if (signals.Any(takes => !takes.Select(take => take.Key).SequenceEqual(signals[0].Select(take => take.Key))))
        {
            throw new InputException($"the signals {ReadErrors.List(asked)} are not of the same demonstrations "
                + $"({string.Join(", ", signals.Select(takes => takes.Count))} of them), so they cannot be joined. "
                + $"Check each {Param.Signal}.");
        }

        var maker = new TrackMaker(_entries, _episodes, IsMatlab, Rate, _reading);
        return signals[0].SelectMany((take, at) => maker.Make(
            take with { Entries = [.. signals.SelectMany(takes => takes[at].Entries)] },
            whole: asked.Count == 0 ? IsSheet || take.Entries.All(entry => entry.Lengths.Length == 1)
                : asked.Count == 1 && take.Entries is [Entry first, _, ..]
                    && (first.InTable ? first.TableDepth : first.Path.Length - 1) == Paths.Split(asked[0]).Length));
    }

    private List<EpisodeArrays> DefaultSignal()
    {
        if (Usual is not null && Paths.Find(_entries, Usual).Count > 0)
        {
            return Find(Usual);
        }

        List<SignalCandidate> choices = SignalCandidate.Among(_entries);
        IReadOnlyList<string> columns = _reading.Options.Columns;
        bool named = columns.Any(column => !int.TryParse(column, out _));
        if (columns.Count > 0 && (IsSheet || named) && _entries.Count > 0 && _entries.All(entry => entry.InTable)
            && _entries.DistinctBy(entry => entry.Prefix(entry.TableDepth)).Count() == 1)
        {
            return [new EpisodeArrays("",
                [.. _entries.Where(entry => entry.Lengths.Length < 3 && entry.Content != Content.Text)])];
        }

        List<SignalCandidate> holding = [.. choices.Where(choice => named && choice.Takes[0].Entries.Any(entry =>
            columns.Contains(entry.Name) || entry.Axes?.Any(columns.Contains) == true))];
        return Obvious(holding.Count > 0 ? holding : choices, null);
    }

    private List<EpisodeArrays> Obvious(List<SignalCandidate> choices, string? asked)
    {
        List<SignalCandidate> positions =
            [.. choices.Where(choice => !choice.Takes[0].Entries.All(entry => ColumnNames.IsRate(entry.Name)))];
        SignalCandidate? named = choices.Find(choice => asked is not null && Paths.Same(choice.Signal.Path, asked));
        if (choices.Count == 1 || named is not null)
        {
            return (named ?? choices[0]).Takes;
        }

        if (positions is [SignalCandidate only] && ColumnNames.Promise(only.Signal) > 0)
        {
            return only.Takes;
        }

        throw (choices.Count > 0 ? Choose(null, choices.Select(choice => choice.Signal)) : Choose(asked, Signals()));
    }

    private List<EpisodeArrays> Find(string signal)
    {
        List<(Entry Entry, int Depth)> found = Paths.Find(_entries, signal);
        string[] pattern = Paths.Split(signal);
        List<Entry> whole = [.. found.Where(match => match.Depth == match.Entry.Path.Length && pattern.Length > 0
            && match.Entry.Content != Content.Text).Select(match => match.Entry)];
        if (whole.Count > 1 && pattern[^1].Contains('*') && whole.Any(entry => !ColumnNames.IsClock(entry.Name)))
        {
            whole.RemoveAll(entry => ColumnNames.IsClock(entry.Name) || entry.Lengths.Length == 0);
        }

        // A wildcard ranges over demonstrations, except within a table, where it ranges over columns.
        string Key(Entry entry) =>
            string.Join('/', entry.Path.Take(entry.InTable ? entry.TableDepth : entry.Path.Length).Where((name, at) =>
            at < pattern.Length && pattern[at].Contains('*')
            || (ColumnNames.IsTake(name) && !pattern.Contains(name) && !signal.Contains('*'))));
        if (whole.Count > 0 && (whole.Count == found.Count || !whole.All(entry => entry.Lengths.Length == 1)))
        {
            return EpisodeArrays.Group(whole, Key);
        }

        return Obvious(SignalCandidate.Among([.. found.Select(match => match.Entry)], Key), signal);
    }
}
