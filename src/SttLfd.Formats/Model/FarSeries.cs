namespace SttLfd.Formats.Model;

/// <summary>A series that is as long as a signal but is stored in another group, and so may or may not be its stamps.</summary>
/// <param name="Column">Its values, under the name that <c>--time</c> takes.</param>
/// <param name="Parallel">Whether it is a clock whose path mirrors the signal's, as "timestamp/arm" does "state/arm".</param>
internal sealed record FarSeries(Column Column, bool Parallel)
{
    private const int Most = 64;

    /// <summary>Whether all that a group of this name holds are stamps.</summary>
    public static bool IsClockGroup(string name) =>
        Text.Words(name) is ["time" or "times" or "timestamp" or "timestamps" or "stamp" or "stamps"];

    /// <summary>The demonstration that an array's path puts it in; empty if none.</summary>
    public static string TakeOf(Entry entry) => string.Join('/', entry.Path.Where(ColumnNames.IsTake));

    /// <summary>The candidates for a signal's stamps, the nearest first.</summary>
    /// <param name="candidates">The arrays of its demonstration that are not yet part of its track.</param>
    /// <param name="signal">Its first array.</param>
    /// <param name="take">Its demonstration.</param>
    /// <param name="samples">Its length.</param>
    public static List<FarSeries> For(IEnumerable<Entry> candidates, Entry signal, EpisodeArrays take, int samples)
    {
        string[] keys = Paths.Split(take.Key);
        return [.. candidates
            .Where(entry => entry.Content is Content.Numbers or Content.Dates && entry.Lengths.SequenceEqual([samples]))
            .Where(entry => keys.All(entry.Path.Contains))
            .Select(entry => Of(entry, signal, keys))
            .OrderBy(far => (!ColumnNames.IsClock(far.Column.Name), far.Column.Distance)).Take(Most)];
    }

    private static FarSeries Of(Entry entry, Entry signal, string[] keys)
    {
        string name = string.Join('/', entry.Path.Select(part => keys.Contains(part) ? "*" : part));
        bool ownName = ColumnNames.IsClock(entry.Name) || signal.Path.Contains(entry.Name);
        var column = new Column(name, new Lazy<Block>(entry.Load))
        {
            Content = entry.Content,
            Unit = StatedUnits.Split(entry.Name).Unit is [_, ..] unit ? unit : entry.Unit,
            Distance = 2 * signal.Path.Except(entry.Path).Count() + (ownName ? 0 : 1),
        };
        string[] groups = entry.Path[..^1];
        return new FarSeries(
            column, groups.Any(IsClockGroup) && groups.All(group => IsClockGroup(group) || signal.Path.Contains(group)));
    }
}
