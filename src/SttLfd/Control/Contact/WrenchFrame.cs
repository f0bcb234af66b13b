namespace SttLfd.Control;

/// <summary>The axes along which a measured wrench is given.</summary>
public enum WrenchFrame
{
    /// <summary>The tube's. For a tube of joints, that is the arm's base.</summary>
    Tube = 0,

    /// <summary>The arm's base.</summary>
    Base = 1,

    /// <summary>The tool's, which turn with it.</summary>
    Tool = 2,
}
