using SttLfd.Robots;

namespace SttLfd.Tubes;

/// <summary>What messages call an axis of a tube that is in a robot's order.</summary>
internal static class AxisLabels
{
    /// <summary>The joint that an axis was matched to by order; null where it has the joint's own name, or is no joint.</summary>
    public static string? JointOf(this Tube tube, int axis, Robot robot) =>
        robot is { Chain: { } chain, Task: TaskKind.Joints } && tube.Axes == chain.Count
            && chain.Joints[axis].Name != tube.Space[axis].Name
            ? chain.Joints[axis].Name
            : null;

    /// <summary>"joint_pos_1 (fr3_joint2)", or the axis's name alone.</summary>
    public static string LabelOf(this Tube tube, int axis, Robot robot) =>
        Label(tube.Space[axis].Name, tube.JointOf(axis, robot));

    public static string Label(string axis, string? joint) => joint is null ? axis : $"{axis} ({joint})";
}
