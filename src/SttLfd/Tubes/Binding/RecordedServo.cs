using SttLfd.Demonstrations;
using SttLfd.Robots;

namespace SttLfd.Tubes;

/// <summary>Gives a robot the rate, lag and noise that its LeRobot data set shows.</summary>
internal static class RecordedServo
{
    // One tick of a 12-bit encoder [rad].
    private const double Tick = Math.Tau / 4096;

    // A calibrated range differs from the description's by some degrees. Beyond this, the zero or the unit is wrong [rad].
    private const double MostBeyond = 0.2;

    // How far a servo at the end of its range may be sent against its stop, as its teleoperator does [rad].
    private const double AgainstStop = 0.02;

    /// <summary>The robot as one that takes positions, at the data set's rate and with the lag that it shows.</summary>
    public static Robot Timed(Robot robot, RecordedArm arm)
    {
        // Rounding to ticks is uniform noise, and velocities are differences of positions.
        double noise = Tick / Math.Sqrt(12);
        robot = robot with
        {
            Command = CommandKind.Position,
            ControlRate = arm.Rate,
            PositionNoise = noise,
            VelocityNoise = Math.Sqrt(2) * noise * arm.Rate,
        };

        // The recorded lag includes the loop's own, which a robot states apart.
        return arm.Lag is { } lag ? robot with { ServoLag = Math.Max(lag - robot.LoopLag, robot.Period / 2) } : robot;
    }

    /// <summary>
    /// The arm with its joints' ranges widened to where it was recorded. An SO-101 rests on its stops, which its calibration
    /// puts a little beyond the limits in its URDF.
    /// </summary>
    public static Robot Reaching(Robot robot, Tube tube, Action<string>? warn)
    {
        if (robot.Chain is not { } chain || tube.Origin.Demonstrations.IsEmpty)
        {
            return robot;
        }

        int[] axes = JointNames.Match([.. tube.Space.Names], [.. chain.JointNames], byNumber: false);
        Joint[] joints = [.. chain.Joints.Zip(axes, (joint, axis) => axis < 0 ? joint : Widened(joint, tube, axis))];
        string[] widened = [.. joints.Except(chain.Joints)
            .Select(joint => $"'{joint.Name}' {Text.Brief(joint.Lower)} to {Text.Brief(joint.Upper)} rad")];
        if (widened.Length == 0)
        {
            return robot;
        }

        warn?.Invoke("The arm was recorded at or past the limits in its description, so these ranges were widened to "
            + $"{Text.Exact(AgainstStop)} rad beyond the recordings: {string.Join(", ", widened)}.");
        return robot with { Chain = new Chain(chain.Name, joints, chain.Tip) { Links = chain.Links, Shapes = chain.Shapes } };
    }

    private static Joint Widened(Joint joint, Tube tube, int axis)
    {
        float[] recorded = [.. tube.Origin.Demonstrations.SelectMany(one => one.Raw.Where((_, at) => at % tube.Axes == axis))];
        double low = recorded.Min() - AgainstStop;
        double high = recorded.Max() + AgainstStop;
        return joint.Kind != JointKind.Revolute || joint.Lower - low > MostBeyond || high - joint.Upper > MostBeyond
            ? joint
            : joint with { Lower = Math.Min(joint.Lower, low), Upper = Math.Max(joint.Upper, high) };
    }
}
