using System.Globalization;
using SttLfd.Control;
using SttLfd.Formats.Ros;

namespace SttLfd.Ros2.Messages;

/// <summary>The levels of diagnostic_msgs/msg/DiagnosticStatus.</summary>
internal enum DiagnosticLevel : byte
{
    Ok,
    Warn,
    Error,
}

/// <summary>Writes whole messages. Stamps are in nanoseconds. Nothing allocates.</summary>
internal static class MessageWriter
{
    private static readonly double[] NoCovariance = new double[36];

    /// <summary>A Float64MultiArray with no layout, as ros2_control's forward controllers take it.</summary>
    public static void Numbers(CdrWriter writer, ReadOnlySpan<double> values) =>
        writer.Begin().Integer(0).Integer(0).Sequence(values);

    /// <summary>A Twist or a TwistStamped.</summary>
    public static void Twist(CdrWriter writer, RosType type, long stamp, string frame, PlanarTwist twist) =>
        Twist(type == RosType.TwistStamped ? writer.Begin().Header(stamp, frame) : writer.Begin(), twist);

    public static void JointState(
        CdrWriter writer, long stamp, ReadOnlySpan<string> names, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity) =>
        writer.Begin().Header(stamp, "").Sequence(names).Sequence(position).Sequence(velocity).Integer(0);

    public static void Odometry(CdrWriter writer, long stamp, PlanarPose pose, PlanarTwist twist)
    {
        (double sin, double cos) = Math.SinCos(pose.Heading / 2);
        writer.Begin().Header(stamp, "odom").String("base_link").Numbers(pose.X, pose.Y, 0, 0, 0, sin, cos).Numbers(NoCovariance);
        Twist(writer, twist).Numbers(NoCovariance);
    }

    /// <summary>A DiagnosticArray with one status.</summary>
    public static void Diagnostic(
        CdrWriter writer, long stamp, DiagnosticLevel level, string name, string message, string hardware,
        ReadOnlySpan<(string Key, double Value)> figures)
    {
        writer.Begin().Header(stamp, "").Integer(1).Byte((byte)level).String(name).String(message).String(hardware)
            .Integer(figures.Length);
        Span<char> digits = stackalloc char[32];
        foreach ((string key, double value) in figures)
        {
            value.TryFormat(digits, out int length, "R", CultureInfo.InvariantCulture);
            writer.String(key).String(digits[..length]);
        }
    }

    private static CdrWriter Twist(CdrWriter writer, PlanarTwist twist) =>
        writer.Numbers(twist.Forward, twist.Left, 0, 0, 0, twist.Turn);
}
