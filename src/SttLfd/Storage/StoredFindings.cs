using System.Text.Json.Serialization;
using SttLfd.Tubes;

namespace SttLfd.Storage;

internal sealed record StoredFindings(
    [property: JsonPropertyName("left_out")] StoredLeftOut[] LeftOut,
    [property: JsonPropertyName("suspects")] string[] Suspects,
    [property: JsonPropertyName("routes")] int Routes,
    [property: JsonPropertyName("warnings")] string[] Warnings,
    [property: JsonPropertyName("leave_one_out")] StoredCoverage? LeaveOneOut = null,
    [property: JsonPropertyName("route_members")] string[][]? RouteMembers = null)
{
    public static StoredFindings From(LearningFindings findings) => new(
        [.. findings.LeftOut.Select(StoredLeftOut.From)], [.. findings.Suspects], findings.Routes,
        [.. findings.Warnings], findings.HeldOut is { } held ? new(held.Points, held.Whole, held.Trials) : null,
        findings.RouteMembers.IsEmpty ? null : [.. findings.RouteMembers.Select(route => route.ToArray())]);

    public LearningFindings ToFindings(int axes) => new()
    {
        LeftOut = [.. StoredFile.Whole(LeftOut, "left_out").Select(one => one.ToLeftOut(axes))],
        RouteMembers = [.. StoredFile.Whole(RouteMembers ?? [], "route_members")
            .Select(route => StoredFile.Whole(route, "route_members").ToImmutableArray())],
        Suspects = [.. StoredFile.Whole(Suspects, "suspects")],
        Routes = (int)Require.Positive(Routes, "'routes'"),
        Warnings = [.. StoredFile.Whole(Warnings, "warnings")],
        HeldOut = LeaveOneOut?.ToCoverage(),
    };
}

internal sealed record StoredLeftOut(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("reason")] string Reason,
    [property: JsonPropertyName("duration")] double? Duration = null,
    [property: JsonPropertyName("raw")] float[]? Raw = null)
{
    public static StoredLeftOut From(LeftOutDemonstration one) =>
        one.Raw.IsEmpty ? new(one.Name, one.Reason) : new(one.Name, one.Reason, one.Duration, [.. one.Raw]);

    public LeftOutDemonstration ToLeftOut(int axes) => Raw switch
    {
        null => new(Name, Reason),
        _ when Raw.Length >= 2 * axes && Raw.Length % axes == 0 && Raw.All(float.IsFinite) =>
            new(Name, Reason) { Duration = Require.Positive(Duration ?? 0, "A demonstration's duration"), Raw = [.. Raw] },
        _ => throw new InputException("'left_out' does not hold one finite value for each axis of the tube."),
    };
}

internal sealed record StoredCoverage(
    [property: JsonPropertyName("points")] double Points,
    [property: JsonPropertyName("whole_demonstrations")] double WholeDemonstrations,
    [property: JsonPropertyName("trials")] int Trials)
{
    public TubeCoverage ToCoverage() => this is { Points: >= 0 and <= 1, WholeDemonstrations: >= 0 and <= 1, Trials: > 0 }
        ? new(Points, WholeDemonstrations, Trials)
        : throw new InputException("'leave_one_out' must hold two fractions from 0 to 1, and a number of trials.");
}
