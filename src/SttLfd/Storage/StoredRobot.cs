using System.Text.Json.Serialization;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Storage;

/// <summary>A robot as it is stored. A limit that does not exist is null, since JSON has no infinity.</summary>
internal sealed record StoredRobot(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("axes")] int Axes,
    [property: JsonPropertyName("command")] string Command,
    [property: JsonPropertyName("effort_limit")] double[] EffortLimit,
    [property: JsonPropertyName("speed_limit")] double?[] SpeedLimit,
    [property: JsonPropertyName("control_rate")] double ControlRate,
    [property: JsonPropertyName("delay")] int Delay,
    [property: JsonPropertyName("servo_lag")] double ServoLag,
    [property: JsonPropertyName("velocity_noise")] double VelocityNoise,
    [property: JsonPropertyName("position_noise")] double PositionNoise,
    [property: JsonPropertyName("gravity_compensation")] bool GravityCompensation,
    [property: JsonPropertyName("tool")] double[] Tool,
    [property: JsonPropertyName("look_ahead")] double LookAhead,
    [property: JsonPropertyName("inertia")] double[] Inertia,
    [property: JsonPropertyName("inertia_per_kilogram")] double InertiaPerKilogram,
    [property: JsonPropertyName("drag")] double Drag,
    [property: JsonPropertyName("is_base")] bool IsBase,
    [property: JsonPropertyName("effort_rate_limit")] double? EffortRateLimit = null,
    [property: JsonPropertyName("chain")] StoredChain? Chain = null,
    [property: JsonPropertyName("tool_rotation")] double[]? ToolRotation = null,
    [property: JsonPropertyName("posture")] double[]? Posture = null,
    [property: JsonPropertyName("tube_frame")] double[]? TubeFrame = null,
    [property: JsonPropertyName("acceleration_limit")] double?[]? AccelerationLimit = null,
    [property: JsonPropertyName("jerk_limit")] double?[]? JerkLimit = null,
    [property: JsonPropertyName("hand")] bool? Hand = null,
    [property: JsonPropertyName("attached")] StoredPart[]? Attached = null,
    [property: JsonPropertyName("scene")] StoredScene? Scene = null,
    [property: JsonPropertyName("shapes")] StoredArmShapes? Shapes = null)
{
    public static StoredRobot From(Robot robot) => new(
        robot.Name, robot.Axes, StoredNames.Of(robot.Command), [.. robot.EffortLimit], Limits.Store(robot.SpeedLimit),
        robot.ControlRate, robot.Delay, robot.ServoLag, robot.VelocityNoise, robot.PositionNoise, robot.GravityCompensation,
        [.. robot.Tool], robot.LookAhead, [.. robot.Inertia], robot.InertiaPerKilogram, robot.Drag, robot.IsBase,
        Limits.Store(robot.EffortRateLimit),
        robot.Chain is { } chain ? new(chain.Name, [.. chain.Joints.Select(StoredJoint.From)], Geometry.Store(chain.Tip)) : null,
        robot.ToolRotation.Any(angle => angle != 0) ? [.. robot.ToolRotation] : null,
        robot.Posture.IsEmpty ? null : [.. robot.Posture],
        robot.TubeFrame.IsEmpty ? null : [.. robot.TubeFrame],
        Limits.StoreIfAny(robot.AccelerationLimit), Limits.StoreIfAny(robot.JerkLimit), robot.Hand,
        robot.Attached.IsEmpty ? null : StoredPart.From(robot.Attached),
        robot.Scene is { } scene ? StoredScene.From(scene) : null,
        robot.Shapes is { } shapes ? StoredArmShapes.From(shapes) : null);

    public Robot ToRobot()
    {
        if (Axes != EffortLimit.Length || (Chain is not null && Chain.Joints.Length != Axes)
            || (IsBase && (Chain is not null || Axes is not (2 or 3))))
        {
            throw new InputException("The robot's number of axes does not match its limits or its joints.");
        }

        Chain? chain = Chain is null ? null
            : new(
                Chain.Name, StoredFile.Whole(Chain.Joints, "joints").Select(joint => joint.ToJoint()), Geometry.Frame(Chain.Tip));
        return new Robot(Name, Axes, chain)
        {
            Command = StoredNames.Parse<CommandKind>(Command, "The robot's command"),
            EffortLimit = [.. EffortLimit],
            SpeedLimit = Limits.Load(SpeedLimit),
            AccelerationLimit = Limits.Load(AccelerationLimit ?? [null]),
            JerkLimit = Limits.Load(JerkLimit ?? [null]),
            EffortRateLimit = Limits.Load(EffortRateLimit),
            ControlRate = ControlRate,
            Delay = Delay,
            ServoLag = ServoLag,
            VelocityNoise = VelocityNoise,
            PositionNoise = PositionNoise,
            GravityCompensation = GravityCompensation,
            Tool = [.. Tool],
            ToolRotation = [.. ToolRotation ?? [0, 0, 0]],
            Posture = [.. Posture ?? []],
            TubeFrame = [.. TubeFrame ?? []],
            LookAhead = LookAhead,
            Inertia = [.. Inertia],
            InertiaPerKilogram = InertiaPerKilogram,
            Drag = Drag,
            IsBase = IsBase,
            Hand = Hand,
            Attached = [.. StoredPart.Checked(Attached ?? []).Select(part => new SceneObstacle(part.Name, part.Shape.ToSolid()))],
            Scene = Scene?.ToScene(),
            Shapes = Shapes?.ToShapes(Axes),
        };
    }
}

internal sealed record StoredChain(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("joints")] StoredJoint[] Joints,
    [property: JsonPropertyName("tip")] double[] Tip);

internal sealed record StoredJoint(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("kind")] string Kind,
    [property: JsonPropertyName("placement")] double[] Placement,
    [property: JsonPropertyName("axis")] double[] Axis,
    [property: JsonPropertyName("mass")] double Mass,
    [property: JsonPropertyName("center")] double[] Center,
    [property: JsonPropertyName("inertia")] double[] Inertia,
    [property: JsonPropertyName("armature")] double Armature,
    [property: JsonPropertyName("damping")] double Damping,
    [property: JsonPropertyName("friction")] double Friction,
    [property: JsonPropertyName("lower")] double? Lower = null,
    [property: JsonPropertyName("upper")] double? Upper = null,
    [property: JsonPropertyName("speed_limit")] double? SpeedLimit = null,
    [property: JsonPropertyName("effort_limit")] double? EffortLimit = null,
    [property: JsonPropertyName("acceleration_limit")] double? AccelerationLimit = null,
    [property: JsonPropertyName("jerk_limit")] double? JerkLimit = null,
    [property: JsonPropertyName("speed_taper")] StoredTaper? SpeedTaper = null)
{
    public static StoredJoint From(Joint joint) => new(
        joint.Name, StoredNames.Of(joint.Kind), Geometry.Store(joint.Placement), Geometry.Store(joint.Axis),
        joint.Link.Mass, Geometry.Store(joint.Link.Center), Geometry.Store(joint.Link.Inertia), joint.Armature, joint.Damping,
        joint.Friction,
        Limits.Store(joint.Lower), Limits.Store(joint.Upper), Limits.Store(joint.SpeedLimit), Limits.Store(joint.EffortLimit),
        Limits.Store(joint.AccelerationLimit), Limits.Store(joint.JerkLimit),
        joint.Taper is { } taper ? new(taper.Lower, taper.Upper, taper.Deceleration, taper.Offset) : null);

    public Joint ToJoint() => new(
        Name, StoredNames.Parse<JointKind>(Kind, "A joint's kind"), Geometry.Frame(Placement), Geometry.Vector(Axis),
        new Body(Mass, Geometry.Vector(Center), Geometry.Matrix(Inertia)))
    {
        Armature = Armature,
        Damping = Damping,
        Friction = Friction,
        Lower = Lower ?? double.NegativeInfinity,
        Upper = Limits.Load(Upper),
        SpeedLimit = Limits.Load(SpeedLimit),
        EffortLimit = Limits.Load(EffortLimit),
        AccelerationLimit = Limits.Load(AccelerationLimit),
        JerkLimit = Limits.Load(JerkLimit),
        Taper = SpeedTaper is { } taper ? new(taper.Lower, taper.Upper, taper.Deceleration, taper.Offset) : null,
    };
}

internal sealed record StoredTaper(
    [property: JsonPropertyName("lower")] double Lower,
    [property: JsonPropertyName("upper")] double Upper,
    [property: JsonPropertyName("deceleration")] double Deceleration,
    [property: JsonPropertyName("offset")] double Offset);

internal static class Limits
{
    public static double? Store(double limit) => double.IsFinite(limit) ? limit : null;

    public static double?[] Store(ImmutableArray<double> limits) => [.. limits.Select(Store)];

    public static double?[]? StoreIfAny(ImmutableArray<double> limits) => limits.Any(double.IsFinite) ? Store(limits) : null;

    public static double Load(double? limit) => limit ?? double.PositiveInfinity;

    public static ImmutableArray<double> Load(double?[] limits) => [.. limits.Select(Load)];
}

/// <summary>A matrix is stored column by column, and a frame as its three axes and then its origin.</summary>
internal static class Geometry
{
    public static double[] Store(Vec3 vector) => [vector.X, vector.Y, vector.Z];

    public static double[] Store(Mat3 matrix) => [.. Store(matrix.X), .. Store(matrix.Y), .. Store(matrix.Z)];

    public static double[] Store(Frame frame) => [.. Store(frame.Axes), .. Store(frame.Origin)];

    public static Vec3 Vector(double[] values) => Vec3.From(Sized(values, 3));

    public static Mat3 Matrix(double[] values) =>
        new(Vec3.From(Sized(values, 9)), Vec3.From(values.AsSpan(3)), Vec3.From(values.AsSpan(6)));

    public static Frame Frame(double[] values)
    {
        Mat3 axes = Matrix(Sized(values, 12)[..9]);
        double skew = Math.Abs(axes.X.Length - 1) + Math.Abs(axes.Y.Length - 1) + Math.Abs(axes.X.Dot(axes.Y))
            + (axes.X.Cross(axes.Y) - axes.Z).Length;
        return skew < 1e-6 ? new(axes, Vector(values[9..])) : throw new InputException("A frame of the robot is not a rotation.");
    }

    private static double[] Sized(double[] values, int length) => values.Length == length
        ? values
        : throw new InputException(Text.Inv($"The robot's description has {values.Length} numbers where {length} are needed."));
}
