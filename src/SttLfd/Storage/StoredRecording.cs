using SttLfd.Demonstrations;

namespace SttLfd.Storage;

/// <summary>The units of a tube's recordings, and the LeRobot arm that made them.</summary>
internal sealed record StoredRecording(StoredUnit[] Units, StoredArm? Arm = null)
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

internal sealed record StoredUnit(string Name, string Column, string Unit, double Scale, double Offset)
{
    public RecordedUnit ToUnit()
    {
        Require.Positive(Math.Abs(Scale), "The size of a unit's 'scale'");
        return new RecordedUnit(Name, Scale, Require.Finite(Offset, "A unit's 'offset'")) { Column = Column, Unit = Unit };
    }
}

internal sealed record StoredArm(string Type, double Rate, double? Lag = null);
