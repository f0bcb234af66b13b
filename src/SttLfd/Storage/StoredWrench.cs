using System.Text.Json.Serialization;
using SttLfd.Tubes;

namespace SttLfd.Storage;

/// <summary>A <see cref="ForceTube"/> as it is stored.</summary>
internal sealed record StoredWrench(
    [property: JsonPropertyName("columns")] string[] Columns,
    [property: JsonPropertyName("recorded_as")] string[] RecordedAs,
    [property: JsonPropertyName("center")] double[] Center,
    [property: JsonPropertyName("half_width")] double[] HalfWidth)
{
    public static StoredWrench From(ForceTube force) => new(
        [.. force.Columns],
        [.. Enum.GetValues<WrenchConvention>().Where(flag => (force.Convention & flag) != 0).Select(StoredNames.Of)],
        [.. force.Center], [.. force.HalfWidth]);

    public ForceTube ToForce() => new ForceTube(
        [.. StoredFile.Whole(Columns, "columns")],
        StoredFile.Whole(RecordedAs, "recorded_as").Aggregate(
            WrenchConvention.None, (all, word) => all | StoredNames.Parse<WrenchConvention>(word, "'recorded_as'")),
        [.. Center], [.. HalfWidth]).Validated();
}
