using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>
/// What following the tube's centre asks of the robot, against its limits. It is sampled: it explains a verdict, and proves
/// nothing.
/// </summary>
internal sealed class CenterDemands
{
    public CenterDemands(ControllerSpec spec, int samples = 2000)
    {
        spec = spec.InJoints;
        Tube tube = spec.Tube;
        Robot robot = spec.Robot;
        WorstMargins position = new(tube), speed = new(tube), effort = new(tube), holding = new(tube), stated = new(tube);
        var assumed = new Assumptions(spec);
        Mechanics[] loads = [assumed.MechanicsAt(0), assumed.MechanicsAt(1)];
        var point = new TubePoint(tube.Axes);
        double[] needed = new double[tube.Axes], whole = new double[tube.Axes];
        bool servo = robot.Command != CommandKind.Effort;
        Mechanics carrier = robot.Chain is null ? loads[1]
            : new(robot with { GravityCompensation = false }, assumed.LoadAt(1));
        for (int sample = 0; sample <= samples; sample++)
        {
            double time = tube.Duration * sample / samples;
            tube.Evaluate(time, point);
            foreach (Mechanics load in loads)
            {
                load.Effort(point.Center, point.Velocity, point.Acceleration, needed);
                for (int axis = 0; axis < tube.Axes; axis++)
                {
                    double friction = Math.Sign(point.Velocity[axis]) * load.Friction[axis];
                    effort.Add(
                        axis, servo
                            ? Math.Abs(point.Acceleration[axis]) : Math.Abs(needed[axis] + friction) + assumed.Disturbance[axis],
                        servo ? spec.Gains.ServoAcceleration[axis] : spec.Gains.Effort[axis], time);
                }
            }

            for (int axis = 0; axis < tube.Axes; axis++)
            {
                double speedLimit = robot.SpeedLimitAt(axis, point.Center[axis], point.Velocity[axis]);
                speed.Add(axis, Math.Abs(point.Velocity[axis]), speedLimit, time);
                AddPosition(position, robot, axis, point.Center[axis], point.Center[axis], time);
            }

            carrier.Effort(point.Center, point.Velocity, point.Acceleration, whole);
            for (int axis = 0; axis < tube.Axes && (servo || robot.Chain is not null); axis++)
            {
                // Nothing else holds a servo with no rating to its effort limit, which leaves out the arm's own weight.
                (double carried, double most) = servo && double.IsInfinity(RatingOf(robot, axis))
                    ? (needed[axis], robot.EffortLimit[axis]) : (whole[axis], RatingOf(robot, axis));
                double load = Math.Abs(carried) + carrier.Friction[axis] + assumed.Disturbance[axis];
                holding.Add(axis, load, Math.Max(most, robot.EffortLimit[axis]), time);
                stated.Add(axis, load, most, time);
            }
        }

        Position =
            position.As("position_limit", "The centre's distance from the middle of the joint's range, against half that range");
        Rated = holding.Applies
            ? holding.As("rated_effort",
                "All the effort to carry the robot and the payload along the centre, against what its drive is rated for")
            : null;
        Overrated = Rated is { Holds: true } && stated.As(Rated.Name, Rated.Title) is { Holds: false } beyond ? beyond : null;
        Speed = speed.As("speed_limit", "The centre's speed, against the speed limit");
        Effort = effort.As("effort_limit", servo
            ? "The centre's acceleration, against the most that is commanded"
            : "The effort to follow the centre with payload, friction and disturbance, against the effort limit");
    }

    public Condition Position { get; }

    public Condition Speed { get; }

    public Condition Effort { get; }

    /// <summary>
    /// For a servo, or an arm whose joints are rated; else null. No trial shows it: a simulated servo or gravity compensation
    /// holds any weight.
    /// </summary>
    public Condition? Rated { get; }

    public bool Overloaded => Rated is { Holds: false };

    /// <summary>
    /// The load against the description's ratings, where it passes them and only a higher effort limit allows it; else null.
    /// The two disagree, so no proof rests on the higher.
    /// </summary>
    public Condition? Overrated { get; }

    /// <summary>All that a drive can give by its description, gravity compensation included.</summary>
    public static double RatingOf(Robot robot, int axis) => robot.Chain?.Joints[axis].EffortLimit ?? robot.EffortLimit[axis];

    /// <summary>Compares a span of positions with a joint's range, as a distance from its middle.</summary>
    public static void AddPosition(WorstMargins margins, Robot robot, int axis, double low, double high, double time)
    {
        (double lower, double upper) = robot.Chain?.Travel(axis) ?? new(double.NegativeInfinity, double.PositiveInfinity);
        if (double.IsInfinity(lower) && double.IsInfinity(upper))
        {
            margins.Add(axis, Math.Max(-low, high), double.PositiveInfinity, time);
            return;
        }

        // A range with one end only is given another, far beyond the robot.
        double finiteLower = double.IsInfinity(lower) ? Math.Min(upper, low) - 100 : lower;
        upper = double.IsInfinity(upper) ? Math.Max(lower, high) + 100 : upper;
        lower = finiteLower;
        double middle = (lower + upper) / 2;
        margins.Add(axis, Math.Max(high - middle, middle - low), upper - middle, time);
    }
}
