using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>Holds lead-ins, stops and a servo's commands to a validated robot's acceleration and jerk limits.</summary>
internal static class AccelerationLimits
{
    /// <summary>The fraction of a limit that is planned for. A robot refuses a command that is at its limit.</summary>
    public const double Share = 0.99;

    // A servo reaches its whole acceleration in at most this time, which bounds the lag of smoothing its commands [s].
    private const double LongestRise = 0.1;

    /// <summary>Tuned gains, with each acceleration lowered to what the robot allows.</summary>
    public static Gains Within(this Gains gains, Robot robot)
    {
        ImmutableArray<double> Lowered(ImmutableArray<double> figures, double fraction) =>
            [.. figures.Select((figure, axis) => Math.Min(figure, fraction * Share * Most(robot, axis)))];

        // A servo needs acceleration to spare, to correct errors with.
        double planned = robot.Command == CommandKind.Effort ? 1 : 0.7;
        return gains with
        {
            ApproachAcceleration = Lowered(gains.ApproachAcceleration, planned / 2),
            BrakeAcceleration = Lowered(gains.BrakeAcceleration, planned),
            ServoAcceleration = Lowered(gains.ServoAcceleration, 1),
        };
    }

    /// <summary>Refuses validated gains that ask for more than the robot allows.</summary>
    public static void Require(Gains gains, Robot robot, Tube joints)
    {
        foreach ((string option, ImmutableArray<double> figures) in (ReadOnlySpan<(string, ImmutableArray<double>)>)
            [
                (Param.ServoAcceleration, gains.ServoAcceleration), (Param.BrakeAcceleration, gains.BrakeAcceleration),
                (Param.ApproachAcceleration, gains.ApproachAcceleration),
            ])
        {
            for (int axis = 0; axis < robot.Axes; axis++)
            {
                if (figures[axis] > Most(robot, axis))
                {
                    throw new InputException(
                        $"{option} is {Text.Exact(figures[axis])} on '{joints.Space[axis].Name}', but the robot's " +
                        $"acceleration and jerk limits allow {Text.Exact(Most(robot, axis))}. Lower it, or leave it to tuning.");
                }
            }
        }
    }

    /// <summary>
    /// The rate nearest a wanted one that a clock may take in this cycle. A change of rate accelerates the centre by ċ ṙ on top
    /// of the tube's own c̈ r², so it gets what that leaves; and always a little, so that a stop ends.
    /// </summary>
    /// <param name="spec">The controller.</param>
    /// <param name="clock">The clock, advanced to this cycle.</param>
    /// <param name="wanted">The rate to head for.</param>
    /// <param name="reference">At full pace.</param>
    public static double RateWithin(ControllerSpec spec, TimeScaler clock, double wanted, TubePoint reference)
    {
        double way = Math.Sign(wanted - clock.Rate), most = double.MaxValue;
        ImmutableArray<double> limits = spec.Robot.ShapesCommands ? spec.Gains.ServoAcceleration : spec.Robot.AccelerationLimit;
        for (int axis = 0; axis < limits.Length && way != 0; axis++)
        {
            double velocity = reference.Velocity[axis], own = reference.Acceleration[axis] * clock.Rate * clock.Rate;
            double room = Math.Max(limits[axis] - (way * velocity > 0 ? own : -own), (1 - Share) * limits[axis]);
            most = Math.Min(most, room / Math.Abs(velocity));
        }

        return most < double.MaxValue
            ? Math.Clamp(wanted, clock.Rate - most * clock.Elapsed, clock.Rate + most * clock.Elapsed)
            : wanted;
    }

    private static double Most(Robot robot, int axis) => robot.Command == CommandKind.Effort
        ? robot.AccelerationLimit[axis]
        : Math.Min(robot.AccelerationLimit[axis], LongestRise * robot.JerkLimit[axis]);
}
