using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>An arm as it is seen from the frame of its tool's tube, <see cref="Robot.TubeFrame"/>.</summary>
internal static class TubeFrames
{
    /// <summary>How far from 1 the length of a typed quaternion may be.</summary>
    private const double Rounding = 0.01;

    /// <summary>The chain whose kinematics give poses in the tube's frame. Gravity is not along its z: use no dynamics.</summary>
    public static Chain ChainInTubeFrame(this Robot robot)
    {
        Chain chain = robot.Chain!;
        if (robot.TubeFrame.IsEmpty)
        {
            return chain;
        }

        Joint first = chain.Joints[0] with { Placement = robot.BaseInTubeFrame() * chain.Joints[0].Placement };
        return new Chain(chain.Name, chain.Joints.SetItem(0, first), chain.Tip);
    }

    public static Frame BaseInTubeFrame(this Robot robot) => FrameOf(robot.TubeFrame).Inverse();

    /// <summary>The frame for numbers that pass <see cref="IsPose"/>.</summary>
    public static Frame FrameOf(ImmutableArray<double> pose)
    {
        Rotation turn = pose is [_, _, _, double x, double y, double z, double w]
            ? new Rotation(w, x, y, z).Normalized()
            : Rotation.Identity;
        return new Frame(turn.ToMatrix(), Vec3.From(pose.AsSpan()));
    }

    /// <summary>x, y, z, qx, qy, qz, qw.</summary>
    public static ImmutableArray<double> AsPose(this Frame frame)
    {
        Rotation turn = Rotation.FromMatrix(frame.Axes);
        return [frame.Origin.X, frame.Origin.Y, frame.Origin.Z, turn.X, turn.Y, turn.Z, turn.W];
    }

    /// <summary>Whether these numbers are a position, a position and a unit quaternion, or none at all.</summary>
    public static bool IsPose(ImmutableArray<double> pose) =>
        !pose.IsDefault && pose.All(value => Math.Abs(value) < 1e6) && pose switch
        {
            [_, _, _, double x, double y, double z, double w] => Math.Abs(new Rotation(w, x, y, z).Norm - 1) < Rounding,
            _ => pose.Length is 0 or 3,
        };
}
