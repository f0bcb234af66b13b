namespace SttLfd.Formats.Model;

/// <summary>The arrays that make one demonstration.</summary>
/// <param name="Key">What tells it from the others in its file, such as "demo_3".</param>
/// <param name="Entries">Its arrays, side by side.</param>
internal sealed record EpisodeArrays(string Key, List<Entry> Entries)
{
    public static List<EpisodeArrays> Group(IEnumerable<Entry> entries, Func<Entry, string> key) =>
        [.. entries.GroupBy(key).Select(same => new EpisodeArrays(same.Key, [.. same])).OrderBy(take => take.Key,
            ColumnNames.Natural)];
}

/// <summary>One thing in a file that could be the motion: a matrix, or series of one length that lie together.</summary>
internal sealed record SignalCandidate(Signal Signal, List<EpisodeArrays> Takes)
{
    /// <param name="entries">The arrays to look among.</param>
    /// <param name="asked">The demonstration to which the user's wildcards assign an array; empty where there are none.</param>
    public static List<SignalCandidate> Among(IReadOnlyList<Entry> entries, Func<Entry, string>? asked = null)
    {
        string Key(Entry entry)
        {
            if (asked?.Invoke(entry) is { Length: > 0 } key)
            {
                return key;
            }

            return TakeDepth(entry) is >= 0 and int at ? entry.Path[at] : "";
        }
        string General(Entry entry, int depth) => asked?.Invoke(entry) is { Length: > 0 } key
            ? string.Join('/', entry.Path.Take(depth).Select(name => key.Split('/').Contains(name) ? "*" : name))
            : Pattern(entry, depth);

        var choices = new List<SignalCandidate>();
        foreach (IGrouping<string, Entry> same in entries.Where(IsMotion).GroupBy(entry =>
            entry.Lengths.Length > 1 ? General(entry, entry.Path.Length) : "\0" + General(entry, Root(entry))))
        {
            List<EpisodeArrays> takes = EpisodeArrays.Group(same, Key);
            if (!same.Key.StartsWith('\0'))
            {
                choices.Add(Of(same.Key, takes));
                continue;
            }

            // Short series beside long ones are settings, such as a goal or limits.
            takes.ForEach(take =>
            {
                int longest = take.Entries.Max(entry => entry.Lengths[0]);
                take.Entries.RemoveAll(entry => entry.Lengths[0] != longest && entry.Lengths[0] * 2 <= longest);
            });
            List<Entry> series = takes[0].Entries;
            int shared = Enumerable.Range(0, series[0].Path.Length)
                .TakeWhile(at => series.All(entry => entry.Path.Length > at && entry.Path[at] == series[0].Path[at])).Count();
            choices.Add(Of(General(series[0], shared), takes));
        }

        int most = choices.Count > 0 ? choices.Max(choice => choice.Takes.Max(take => take.Entries[0].Lengths.Max())) : 0;
        choices.RemoveAll(choice => choice.Takes.All(take =>
            !take.Entries[0].InTable && take.Entries[0].Lengths.Max() is <= 16 and int length && length * 2 < most));
        return choices;
    }

    /// <summary>An entry's path with a wildcard for the demonstration.</summary>
    public static string Pattern(Entry entry) => Pattern(entry, entry.Path.Length);

    public static string Describe(Entry entry) => string.Join(" x ", entry.Shape.DefaultIfEmpty(1)) + entry.Content switch
    {
        Content.Text => ", text",
        Content.Dates => ", stamps",
        _ => ColumnNames.IsClock(entry.Name) ? ", stamps" : "",
    };

    private static string Pattern(Entry entry, int depth)
    {
        int take = TakeDepth(entry);
        string Pattern(string name) => take == entry.Path.Length - 1 ? name.TrimEnd("0123456789".ToCharArray()) + "*" : "*";
        return string.Join('/', entry.Path.Take(depth).Select((name, at) => at == take ? Pattern(name) : name));
    }

    private static int TakeDepth(Entry entry) =>
        Array.FindIndex(entry.Path, 0, entry.InTable ? entry.TableDepth : entry.Path.Length, ColumnNames.IsTake);

    private static int Root(Entry entry) =>
        entry.InTable ? entry.TableDepth : Math.Max(entry.Path.Length - 1, TakeDepth(entry) + 1);

    private static bool IsMotion(Entry entry) =>
        entry is { Content: Content.Numbers, Spare: false, Lengths.Length: 1 or 2 or 3 } && !entry.Shape.Contains(0)
        && !(entry.InTable && entry.Lengths.Length == 3)
        && !(entry.Path.Length > 1 && ColumnNames.IsTake(entry.Name) && ColumnNames.ClockRank(entry.Path[^2]) is 0 or 1)
        && ColumnNames.ClockRank(entry.Name) is not (0 or 1) && !entry.Path.SkipLast(1).Any(FarSeries.IsClockGroup)
        && (entry.Lengths.Length > 1 || entry.Name.Length == 0
            || !(ColumnNames.IsClock(entry.Name) || ColumnNames.IsCounter(entry.Name) || ColumnNames.IsTakeId(entry.Name)));

    private static SignalCandidate Of(string path, List<EpisodeArrays> takes)
    {
        List<Entry> first = takes[0].Entries;
        string what = first.Count == 1 ? Describe(first[0])
            : $"{Describe(first[0])} x {first.Count}" + (first.Exists(entry => entry.Name == "") ? ""
                : $": {ReadErrors.List(first.Select(entry => entry.Name).Take(8))}{(first.Count > 8 ? ", ..." : "")}");
        return new SignalCandidate(new Signal(path.Length > 0 ? path : "/", takes.Count > 1
            ? $"{takes.Count} demonstrations, the first {what}" : what), takes);
    }
}
