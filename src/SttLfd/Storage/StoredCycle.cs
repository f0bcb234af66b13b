using System.Text.Json.Serialization;
using SttLfd.Tubes;

namespace SttLfd.Storage;

/// <summary>How a tube repeats, as it is stored.</summary>
internal sealed record StoredCycle(
    [property: JsonPropertyName("count")] int Count,
    [property: JsonPropertyName("is_run")] bool IsRun)
{
    public static StoredCycle? From(Cycle? cycle) => cycle is null ? null : new(cycle.Count, cycle.IsRun);

    public Cycle ToCycle() => new(Cycle.RequireCount(Count), IsRun);
}

/// <summary>A wait mark as it is stored.</summary>
internal sealed record StoredWait(
    [property: JsonPropertyName("phase")] double Phase,
    [property: JsonPropertyName("timeout")] double Timeout)
{
    public static StoredWait[]? From(ImmutableArray<WaitMark> marks) =>
        marks.IsEmpty ? null : [.. marks.Select(mark => new StoredWait(mark.Phase, mark.Timeout))];

    public static ImmutableArray<WaitMark> ToMarks(StoredWait[]? waits) =>
        WaitMark.Validated([.. StoredFile.Whole(waits ?? [], "waits").Select(wait => new WaitMark(wait.Phase, wait.Timeout))]);
}
