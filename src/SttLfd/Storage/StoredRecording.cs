using System.Text.Json.Serialization;
using SttLfd.Demonstrations;

namespace SttLfd.Storage;

/// <summary>The units of a tube's recordings, and the LeRobot arm that made them.</summary>
internal sealed record StoredRecording(
    [property: JsonPropertyName("units")] StoredUnit[] Units,
    [property: JsonPropertyName("arm")] StoredArm? Arm = null)
{
    public static StoredRecording From(RecordingFacts facts) => new(
        [.. facts.Units.Select(unit => new StoredUnit(unit.Name, unit.Column, unit.Unit, unit.Scale, unit.Offset))],
        facts.Arm is { } arm ? new StoredArm(arm.Type, arm.Rate, arm.Lag) : null);

    public RecordingFacts ToFacts() => new([.. StoredFile.Whole(Units, "units").Select(unit => unit.ToUnit())])
    {
        Arm = Arm is null ? null : new RecordedArm(
            Arm.Type, Require.Positive(Arm.Rate, "The arm's 'rate'"),
            Arm.Lag is { } lag ? Require.Positive(lag, "The arm's 'lag'") : null),
    };
}

internal sealed record StoredUnit(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("column")] string Column,
    [property: JsonPropertyName("unit")] string Unit,
    [property: JsonPropertyName("scale")] double Scale,
    [property: JsonPropertyName("offset")] double Offset)
{
    public RecordedUnit ToUnit()
    {
        Require.Positive(Math.Abs(Scale), "The size of a unit's 'scale'");
        return new RecordedUnit(Name, Scale, Require.Finite(Offset, "A unit's 'offset'")) { Column = Column, Unit = Unit };
    }
}

internal sealed record StoredArm(
    [property: JsonPropertyName("type")] string Type,
    [property: JsonPropertyName("rate")] double Rate,
    [property: JsonPropertyName("lag")] double? Lag = null);
