using SttLfd.Control;
using SttLfd.Demonstrations;
using SttLfd.Feasibility;
using SttLfd.Geometry;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Storage;

/// <summary>
/// The words that stand for enum values in files, on the command line and in JSON output. They are written out, so that a rename
/// cannot change them.
/// </summary>
internal static class StoredNames
{
    public static string Of<T>(T value)
        where T : struct, Enum => Word(value);

    public static T Parse<T>(string name, string what)
        where T : struct, Enum
    {
        foreach (T value in Enum.GetValues<T>())
        {
            if (Of(value) == name)
            {
                return value;
            }
        }

        throw new InputException($"{what} cannot be '{name}'. Choose from: {string.Join(", ", Enum.GetValues<T>().Select(Of))}.");
    }

    private static string Word(Enum value) => value switch
    {
        AxisKind.Linear => "linear",
        AxisKind.Angle => "angle",
        AxisKind.Rotation => "rotation",

        CommandKind.Effort => "effort",
        CommandKind.Velocity => "velocity",
        CommandKind.Position => "position",

        ControlLaw.Adaptive => "adaptive",
        ControlLaw.Feedforward => "feedforward",
        ControlLaw.Published => "published",

        JointKind.Revolute => "revolute",
        JointKind.Prismatic => "prismatic",

        PsiShape.Tanh => "tanh",
        PsiShape.Line => "line",

        RemedyKind.Other => "other",
        RemedyKind.EffortLimit => "effort-limit",
        RemedyKind.Slower => "slower",
        RemedyKind.Lambda => "lambda",
        RemedyKind.Payload => "payload",
        RemedyKind.Disturbance => "disturbance",
        RemedyKind.ControlRate => "control-rate",
        RemedyKind.Retune => "retune",

        ShapeKind.Box => "box",
        ShapeKind.Cylinder => "cylinder",
        ShapeKind.Plane => "plane",
        ShapeKind.Hull => "hull",

        StopReason.None => "none",
        StopReason.Requested => "requested",
        StopReason.StaleState => "stale-state",
        StopReason.InvalidState => "invalid-state",
        StopReason.TooFarOutside => "too-far-outside",
        StopReason.TooFast => "too-fast",
        StopReason.Blocked => "blocked",
        StopReason.NoSignal => "no-signal",
        StopReason.TooMuchForce => "too-much-force",
        StopReason.NoWrench => "no-wrench",
        StopReason.SurfaceNotFound => "surface-not-found",
        StopReason.SurfaceLost => "surface-lost",

        TaskKind.Joints => "joints",
        TaskKind.Position => "position",
        TaskKind.Pose => "pose",

        WrenchConvention.None => "none",
        WrenchConvention.Tool => "tool",
        WrenchConvention.Reaction => "reaction",
        WrenchConvention.Tared => "tared",
        WrenchConvention.Offset => "offset",
        _ => throw new ArgumentOutOfRangeException(nameof(value), value, "This value has no word."),
    };
}
