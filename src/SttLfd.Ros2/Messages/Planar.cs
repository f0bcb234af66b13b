using SttLfd.Control;
using SttLfd.Formats.Ros;
using SttLfd.Numerics;

namespace SttLfd.Ros2.Messages;

/// <summary>What geometry messages say about a base on level ground.</summary>
internal static class Planar
{
    /// <summary>
    /// From a Pose. The heading is NaN if its quaternion is far from unit length, as one that was never set is.
    /// </summary>
    public static PlanarPose Pose(MessageValue pose)
    {
        MessageValue at = pose["position"]!, turn = pose["orientation"]!;
        var rotation = new Rotation(Number(turn, "w"), Number(turn, "x"), Number(turn, "y"), Number(turn, "z"));
        Vec3 forward = rotation.Normalized().ToMatrix().X;
        return new(
            Number(at, "x"), Number(at, "y"), Math.Abs(rotation.Norm - 1) < 0.1 ? Math.Atan2(forward.Y, forward.X) : double.NaN);
    }

    /// <summary>
    /// From a Twist, or from a message that holds one, however deep, in a field of that name. NaN if there is none.
    /// </summary>
    public static PlanarTwist Twist(MessageValue? message)
    {
        if (message is null)
        {
            return new(double.NaN, double.NaN, double.NaN);
        }

        if (message["linear"] is { } linear)
        {
            return new(Number(linear, "x"), Number(linear, "y"), Number(message["angular"]!, "z"));
        }

        return Twist(message["twist"]);
    }

    private static double Number(MessageValue message, string field) => message[field]!.Numbers[0];
}
