using SttLfd.Robots;
using SttLfd.Tubes;
using static SttLfd.Text;

namespace SttLfd.Simulation;

/// <summary>
/// The robot's own limits that a run exceeded, whether or not it stayed in its tube. A NaN exceeds every limit.
/// </summary>
internal static class RunLimits
{
    // A jerk is a third difference of positions, over the cube of a period.
    private const double Rounding = 1 + 1e-9, DifferenceRounding = 1 + 1e-6;

    public static IEnumerable<(string Limit, string Sentence)> PassedBy(Run run)
    {
        Robot robot = run.Robot.WithOwnLimits();
        for (int axis = 0; axis < robot.Axes; axis++)
        {
            string name = run.JointNames[axis];
            if (TooFast(run, axis) is { } speed)
            {
                yield return (name + " speed", $"'{name}' reached a speed of {speed}.");
            }

            if (robot.Chain?.Joints[axis] is { } joint && FirstStepBeyond(run, axis, joint) is >= 0 and int step)
            {
                yield return (name + " position",
                    $"'{name}' passed its position limits of {Brief(joint.Lower)} to {Brief(joint.Upper)} at " +
                    $"{Brief(run.Time(step))} s.");
            }

            foreach ((string what, int derivative, double limit) in
                new[] { ("acceleration", 2, robot.AccelerationLimit[axis]), ("jerk", 3, robot.JerkLimit[axis]) })
            {
                if (double.IsFinite(limit) && Asked(run, axis, derivative, limit) is var (most, time)
                    && !(most <= limit * DifferenceRounding))
                {
                    yield return ($"{name} {what}",
                        $"The {what} asked of '{name}' reached {Brief(most)} at {Brief(time)} s, " +
                        $"above its limit of {Brief(limit)}.");
                }
            }
        }
    }

    private static string? TooFast(Run run, int axis)
    {
        if (!(run.PeakSpeed[axis] <= run.Robot.SpeedLimit[axis] * Rounding))
        {
            return $"{Brief(run.PeakSpeed[axis])}, above its limit of {Brief(run.Robot.SpeedLimit[axis])}";
        }

        SpeedTapers tapers = run.Robot.Tapers;
        for (int step = 0; step < run.Steps; step++)
        {
            double position = run.Position(step)[axis];
            double velocity = run.Velocity(step)[axis];
            if (!tapers.Allow(axis, position, velocity, Math.Abs(velocity) / Rounding))
            {
                return $"{Brief(Math.Abs(velocity))} at {Brief(run.Time(step))} s, which is more than its limit allows at " +
                    $"{Brief(position)}, so near the end of its range";
            }
        }

        return null;
    }

    /// <summary>The largest acceleration or jerk: of a servo's commands, and under efforts of the tube's centre.</summary>
    private static (double Most, double Time) Asked(Run run, int axis, int derivative, double limit)
    {
        Robot robot = run.Robot;
        if (robot.Command == CommandKind.Effort)
        {
            return CenterBounds.Peak(run.Spec?.JointTube ?? run.Tube, axis, derivative, limit);
        }

        // What acts until the first command arrives is the simulator's own.
        int first = run.Scenario.Ideal ? 0 : robot.Delay;
        int order = robot.Command == CommandKind.Position ? derivative : derivative - 1;
        double[] last = new double[order];
        (double Most, double Time) peak = default;
        for (int step = first; step < run.Steps; step++)
        {
            double value = run.Effort(step)[axis];
            for (int level = 0; level < order; level++)
            {
                double rate = (value - last[level]) / robot.Period;
                last[level] = value;
                value = rate;
            }

            peak = step - first >= order && !(Math.Abs(value) <= peak.Most) ? (Math.Abs(value), run.Time(step)) : peak;
        }

        return peak;
    }

    private static int FirstStepBeyond(Run run, int axis, Joint joint)
    {
        for (int step = 0; step < run.Steps; step++)
        {
            if (!(run.Position(step)[axis] >= joint.Lower && run.Position(step)[axis] <= joint.Upper))
            {
                return step;
            }
        }

        return -1;
    }
}
