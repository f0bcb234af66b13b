using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Feasibility;

/// <summary>
/// A controller against its robot's acceleration and jerk limits. These are bounds, and not samples: a servo's commands keep
/// them by the way that they are made, and under efforts the tube's centre is bounded at every instant.
/// </summary>
internal sealed class MotionDemands
{
    private readonly bool _servo;
    private readonly Condition? _acceleration, _jerk;

    public MotionDemands(ControllerSpec spec)
    {
        Robot robot = spec.Robot.WithOwnLimits();
        Tube tube = spec.JointTube;
        _servo = robot.Command != CommandKind.Effort;
        double window = CommandShaper.Steps(spec.Robot, spec.Gains) * robot.Period;

        // Commands that are not shaped go to zero in one step when a state is late.
        double Commanded(int axis, int derivative) => !spec.Robot.ShapesCommands ? double.PositiveInfinity
            : spec.Gains.ServoAcceleration[axis] * (derivative == 2 ? 1 : 2 / window);
        Condition? Compare(string what, int derivative, ImmutableArray<double> limits)
        {
            var margins = new WorstMargins(tube);
            foreach (int axis in Enumerable.Range(0, robot.Axes).Where(axis => double.IsFinite(limits[axis])))
            {
                (double most, double time) =
                    _servo ? (Commanded(axis, derivative), 0) : CenterBounds.Peak(tube, axis, derivative, limits[axis]);
                margins.Add(axis, most, limits[axis], time);
            }

            string title = _servo ? $"The most {what} that any command can have" : $"The centre's {what}";
            return margins.Applies ? margins.As($"{what}_limit", $"{title}, against the {what} limit") : null;
        }

        _acceleration = Compare("acceleration", 2, robot.AccelerationLimit);
        _jerk = Compare("jerk", 3, robot.JerkLimit);
    }

    /// <summary>One for each limit that the robot has.</summary>
    public IEnumerable<Condition> Conditions => new[] { _acceleration, _jerk }.OfType<Condition>();

    public bool Hold => Conditions.All(condition => condition.Holds);

    /// <summary>The limit that is broken, with its remedy; null if none is.</summary>
    public (string Cause, string Remedy)? Fault
    {
        get
        {
            if (Conditions.FirstOrDefault(condition => !condition.Holds) is not { Least: var least } broken)
            {
                return null;
            }

            string what = broken == _jerk ? "jerk" : "acceleration";
            return _servo
                ? ($"The controller was tuned without the robot's {what} limit, which is {Brief(least.Allowed)} on " +
                    $"'{least.Axis}', so its commands can break it.", $"Tune it again: {Verb.Tune} takes the controller's file.")
                : ($"The motion is too abrupt: the {what} of '{least.Axis}' reaches {Brief(least.Needed)} at " +
                    $"{Brief(least.Time)} s, above its limit of {Brief(least.Allowed)}.", $"Slow it there with {Verb.Retime}.");
        }
    }

    /// <summary>What the verdict says of these limits; null if the robot has none.</summary>
    public string? Scope
    {
        get
        {
            if (!Conditions.Any() || !Hold)
            {
                return null;
            }

            if (_servo)
            {
                return "Every command keeps the acceleration and jerk limits, in a lead-in and a stop too, if one goes "
                    + "each period.";
            }

            return "The acceleration and jerk limits are compared with the tube's centre. What feedback, a load or a "
                + "push adds to the " +
                "robot's own acceleration is not covered, nor is the jerk where a lead-in ends or a stop begins.";
        }
    }
}
