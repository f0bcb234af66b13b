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
        facts.Arm is { } arm ? StoredArm.From(arm) : null);

    public RecordingFacts ToFacts() => new([.. StoredFile.Whole(Units, "units").Select(unit => unit.ToUnit())])
    {
        Arm = Arm?.ToArm(),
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
    [property: JsonPropertyName("lag")] double? Lag = null,
    [property: JsonPropertyName("joints")] StoredRecordedJoint[]? Joints = null)
{
    public static StoredArm From(RecordedArm arm) => new(arm.Type, arm.Rate, arm.Lag, arm.Joints.IsEmpty ? null
        : [.. arm.Joints.Select(joint => new StoredRecordedJoint(joint.Name, joint.Low, joint.High, [.. joint.Rests]))]);

    public RecordedArm ToArm()
    {
        ImmutableArray<RecordedJoint> joints = [.. StoredFile.Whole(Joints ?? [], "joints").Select(joint => joint.ToJoint())];
        if (joints.Any(joint => joint.Rests.Length != joints[0].Rests.Length))
        {
            throw new InputException("The arm's 'joints' must all have the same number of 'rests'.");
        }

        double? lag = Lag is { } stated ? Require.Positive(stated, "The arm's 'lag'") : null;
        return new RecordedArm(Type, Require.Positive(Rate, "The arm's 'rate'"), lag) { Joints = joints };
    }
}

internal sealed record StoredRecordedJoint(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("low")] double Low,
    [property: JsonPropertyName("high")] double High,
    [property: JsonPropertyName("rests")] double[] Rests)
{
    public RecordedJoint ToJoint() => new(
        Name, Require.Finite(Low, "A joint's 'low'"), Require.Finite(High, "A joint's 'high'"),
        [.. Rests.Select(rest => Require.Finite(rest, "A joint's 'rests'"))]);
}
