namespace SttLfd.Tubes;

/// <summary>How a recorded wrench differs from the one that the tool exerts on its surroundings, in the tube's frame.</summary>
[Flags]
public enum WrenchConvention
{
    /// <summary>It does not. The sensor's offset is taken from the free motion at an end of each recording.</summary>
    None = 0,

    /// <summary>It is in the tool's frame. The tube must hold the tool's pose.</summary>
    Tool = 1,

    /// <summary>It has the other sign: it is what the surroundings exert on the tool.</summary>
    Reaction = 2,

    /// <summary>It has no offset, so none is taken out. For recordings that are in contact from end to end.</summary>
    Tared = 4,

    /// <summary>Each recording begins or ends in free motion, however large the reading there is.</summary>
    Offset = 8,
}
