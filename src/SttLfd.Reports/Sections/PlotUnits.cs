using SttLfd.Demonstrations;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Reports.Sections;

/// <summary>The units of what is plotted; empty where they are not known.</summary>
internal static class PlotUnits
{
    /// <summary>"position [rad]".</summary>
    public static string Label(string quantity, string unit) => unit.Length == 0 ? quantity : $"{quantity} [{unit}]";

    /// <summary>"8 N·m".</summary>
    public static string Amount(double value, string unit = "")
    {
        if (double.IsNaN(value))
        {
            return "unknown";
        }

        return Math.Abs(value) > 1e100 ? "unbounded" : $"{Text.Brief(value)} {unit}".TrimEnd();
    }

    /// <summary>A small distance along an axis: in millimetres if the axis is in metres.</summary>
    public static string Distance(double value, string unit) => unit == "m" ? Amount(1000 * value, "mm") : Amount(value, unit);

    /// <summary>The units of all of a robot's axes: "rad", or "rad or m".</summary>
    public static string OfAll(Robot robot, Func<Robot, int, string> unit) =>
        string.Join(" or ", Enumerable.Range(0, robot.Axes).Select(joint => unit(robot, joint)).Distinct());

    /// <summary>Whether the tube's axes are the robot's own, and not a tool's position or pose.</summary>
    public static bool IsInJoints(Tube tube, Robot robot) => robot.Task == TaskKind.Joints && tube.MeanRotation is null;

    public static string OfAxis(Tube tube, int axis, Robot? robot = null)
    {
        if (tube.Space[axis].Unit is { Length: > 0 } unit)
        {
            return unit;
        }

        if (tube.Space[axis].Kind != AxisKind.Linear)
        {
            return "rad";
        }

        if (robot is null)
        {
            return "";
        }

        return IsInJoints(tube, robot) ? OfJoint(robot, axis) : "m";
    }

    public static string OfJoint(Robot robot, int joint)
    {
        if (robot.Chain is { } chain)
        {
            return chain.Joints[joint].Kind == JointKind.Prismatic ? "m" : "rad";
        }

        if (!robot.IsBase)
        {
            return "";
        }

        return joint < 2 ? "m" : "rad";
    }

    public static string OfSpeed(Robot robot, int joint) => OfJoint(robot, joint) is { Length: > 0 } unit ? unit + "/s" : "";

    public static string OfCommand(Robot robot, int joint) => robot.Command switch
    {
        CommandKind.Position => OfJoint(robot, joint),
        CommandKind.Velocity => OfSpeed(robot, joint),
        _ => OfEffort(robot, joint),
    };

    /// <summary>The effort of a mobile base is an acceleration.</summary>
    public static string OfEffort(Robot robot, int joint) => robot.IsBase
        ? OfSpeed(robot, joint) + "²"
        : OfJoint(robot, joint) switch { "m" => "N", "rad" => "N·m", _ => "" };
}
