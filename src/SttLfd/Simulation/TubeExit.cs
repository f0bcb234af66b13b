using SttLfd.Tubes;

namespace SttLfd.Simulation;

/// <summary>Where and when a run first left its tube.</summary>
public sealed class TubeExit
{
    internal TubeExit(string axis, string? joint, double time, bool saturated)
    {
        Axis = axis;
        Joint = joint;
        Time = time;
        Saturated = saturated;
    }

    /// <summary>The axis's name.</summary>
    public string Axis { get; }

    /// <summary>The robot's joint, where the axis was matched to it by order and has another name; else null.</summary>
    public string? Joint { get; }

    /// <summary>Time since the run began [s].</summary>
    public double Time { get; }

    /// <summary>
    /// Whether that axis's effort, or for a tool any joint's, was at its limit in the quarter of a second before.
    /// </summary>
    public bool Saturated { get; }

    /// <summary>"joint_pos_1 (fr3_joint2)", or the axis's name alone.</summary>
    internal string Label => AxisLabels.Label(Axis, Joint);

    /// <summary>The same as a clause.</summary>
    public override string ToString() =>
        $"'{Label}' leaves the tube at {Text.Brief(Time)} s{(Saturated ? ", with its effort at the limit" : "")}";
}
