using SttLfd.Demonstrations;
using SttLfd.Robots;

namespace SttLfd.Tubes;

/// <summary>Gives a robot the rate, lag and noise that its LeRobot data set shows.</summary>
internal static class RecordedServo
{
    // One tick of a 12-bit encoder [rad].
    private const double Tick = Math.Tau / 4096;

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
}
