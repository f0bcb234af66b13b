namespace SttLfd.Demonstrations;

/// <summary>
/// How an axis or a channel was converted from the numbers in its recordings: value = Scale × recorded + Offset.
/// A robot that takes commands in the unit of its recordings needs the inverse, <see cref="ToRecorded"/>.
/// </summary>
public sealed class RecordedUnit
{
    /// <summary>LeRobot's unit that runs from −100 to 100 over a joint's calibrated range.</summary>
    internal const string Percent = "percent";

    internal RecordedUnit(string name, double scale = 1, double offset = 0)
    {
        Name = Column = name;
        Scale = scale;
        Offset = offset;
    }

    /// <summary>The axis or the channel.</summary>
    public string Name { get; }

    /// <summary>Metres or radians for one recorded unit. It is never 0.</summary>
    public double Scale { get; }

    /// <summary>The value at a recorded 0 [m or rad].</summary>
    public double Offset { get; }

    /// <summary>What the recordings called it.</summary>
    internal string Column { get; init; }

    /// <summary>The recorded unit, such as "deg" or <see cref="Percent"/>; empty where only its scale is known.</summary>
    internal string Unit { get; init; } = "";

    internal bool Converts => Scale != 1 || Offset != 0;

    /// <summary>A position [m or rad] in the recorded unit. For a velocity, divide by <see cref="Scale"/>.</summary>
    public double ToRecorded(double value) => (value - Offset) / Scale;

    /// <summary>A recorded position in metres or radians.</summary>
    public double FromRecorded(double recorded) => Scale * recorded + Offset;

    internal bool IsLike(RecordedUnit other) => (Name, Scale, Offset) == (other.Name, other.Scale, other.Offset);
}
