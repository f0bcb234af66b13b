using SttLfd.Demonstrations;
using SttLfd.Robots;

namespace SttLfd.Tubes;

/// <summary>Knows the axes that hold a speed, an effort or another reading, which no joint, tool or base can follow.</summary>
internal static class NonPositionAxes
{
    private static readonly string[] Readings =
    [
        "velocity", "velocities", "vel", "vels", "qvel", "dq", "qd", "qdot", "speed", "speeds", "vx", "vy", "vz",
        "acceleration", "accelerations", "accel", "acc", "qacc", "ddq", "qdd", "effort", "efforts", "torque", "torques", "tau",
        "moment", "force", "forces", "wrench", "fx", "fy", "fz", "currents", "temperature", "temperatures",
    ];

    /// <summary>Words that cancel the words before them, as in /velocity_controller/elbow or force_sensor/pose/x.</summary>
    private static readonly string[] Overriding =
        ["position", "positions", "pos", "qpos", "pose", "angle", "angles", "translation", "controller"];

    /// <summary>Whether an axis's name or unit says that it is no position.</summary>
    /// <param name="axis">The axis.</param>
    /// <param name="driven">The name of the joint that it would drive, whose own words say nothing.</param>
    public static bool Includes(Axis axis, string driven = "")
    {
        string[] own = Text.Words(driven);
        string[] words = [.. Text.Words(axis.Name).Where(word => char.IsLetter(word[0]) && !own.Contains(word))];
        string[] telling = words[(Array.FindLastIndex(words, Overriding.Contains) + 1)..];
        return axis.Unit.Contains("/s", StringComparison.Ordinal) || axis.Unit is "N" or "Nm"
            || telling.Intersect(Readings).Any()
            || telling is [.., "current" or "dot" or "rpm" or "nm"] or [.., "rad" or "deg" or "m" or "mm", "s" or "sec"]
                or [.., "twist", "linear" or "angular", _];
    }

    /// <summary>Why a tool or a base cannot follow these axes, and what to do; null if nothing says so.</summary>
    public static string? Objection(Space space, Robot robot)
    {
        string[] names = ["x", "y", robot.IsBase ? "heading" : "z"];
        return space.Axes.FirstOrDefault(axis => Includes(axis)) is not { } reading ? null
            : $"The axis '{reading.Name}' is no position by its name, but '{robot.Name}' would follow it as one. Learn from "
                + $"the positions, with {Param.Signal} or {Param.Columns}. If these are the positions, rename them: "
                + Param.Columns.Is(
                    string.Join(',', names.Zip(space.Names, (name, old) => $"{name}={old}")) + (space.Count > 3 ? ",..." : ""));
    }

    /// <summary>Refuses axes that a tool or a base cannot follow.</summary>
    public static void RequireNone(Space space, Robot robot)
    {
        if (Objection(space, robot) is { } objection)
        {
            throw new InputException(objection);
        }
    }
}
