using SttLfd.Demonstrations;

namespace SttLfd.Formats.Model;

/// <summary>One value for each sample of a <see cref="Track"/>. It is loaded only if it is used.</summary>
/// <param name="Name">Its name as an axis; empty where the file gives none.</param>
/// <param name="Data">Its values.</param>
internal sealed record Column(string Name, Lazy<Block> Data)
{
    /// <summary>The unit of values that are in metres or radians, where the file does not say which.</summary>
    public const string Si = "SI";

    public Content Content { get; init; }

    /// <summary>The unit as the file states it, such as "mm"; empty if it states none.</summary>
    public string Unit { get; init; } = "";

    /// <summary>How many of its unit make a radian, where a calibration says so.</summary>
    public double? PerRadian { get; init; }

    /// <summary>Whether it is a gripper's, which an option that converts all axes leaves as it is.</summary>
    public bool KeepsUnit { get; init; }

    /// <summary>Whether it is a joint whose unit must be asked for before it is learned from.</summary>
    public bool HasOpenUnit { get; init; }

    /// <summary>The number by which options name it, or −1. The parts of a vector in one cell share theirs.</summary>
    public int Index { get; init; } = -1;

    /// <summary>What else options may call it: its path, its heading, the vector of which it is a part.</summary>
    public string[] Aliases { get; init; } = [];

    /// <summary>Whether it is an axis only when asked for.</summary>
    public bool Spare { get; init; }

    /// <summary>Whether the name is our own, so that it says nothing of the column's role.</summary>
    public bool Unnamed { get; init; }

    /// <summary>How far it lies from the signal. Of two clocks, the nearer one is taken.</summary>
    public int Distance { get; init; }

    /// <summary>Its own stamps, if it was recorded apart from the track's first column. It then has their length.</summary>
    public Column? Stamps { get; init; }

    /// <summary>Whether it is an angle that wraps at ±π, though the user did not say so.</summary>
    public bool Wraps { get; init; }

    /// <summary>For a part of a pose, the frames that the file names; else null.</summary>
    public PoseFrames? Frames { get; init; }

    /// <summary>The length or angle unit that it states, as <see cref="StatedUnits.Find"/> gives it; else null.</summary>
    public (string Unit, double PerUnit)? Measure
    {
        get
        {
            if (PerRadian is { } perRadian)
            {
                return ("rad", perRadian);
            }

            if (Unit == Si)
            {
                return ("", 1);
            }

            return StatedUnits.Find(Unit) is ("m" or "rad", _) known ? known : null;
        }
    }

    public double[] Values => Data.Value.Values;

    public static Column Of(string name, double[] values, string unit = "") =>
        new(name, new Lazy<Block>(new Block(values))) { Unit = unit };
}
