using SttLfd.Robots;

namespace SttLfd.Ros2.Running;

/// <summary>Reasons not to drive a robot over a link, each with its fix.</summary>
internal static class LinkChecks
{
    /// <summary>
    /// Efforts hold no term for gravity, so an arm that does not carry itself drops at the first command. Nothing on the network
    /// says whether it does. A controller may have been tuned to carry the weight itself.
    /// </summary>
    public static string? ToGravity(Robot robot, bool isCompensated) =>
        robot is { Command: CommandKind.Effort, GravityCompensation: true } && !isCompensated && !CarriesItself(robot.Chain)
            ? "It is not known who carries the arm's weight, and our efforts do not: an arm that does not carry itself would "
                + $"drop. If it does, as a UR does, run with {Param.GravityCompensated}. If not, drive it by positions, or tune "
                + $"with {Param.NoGravityCompensation}."
            : null;

    /// <summary>Where the link falls short of what tuning assumed.</summary>
    /// <param name="robot">As it was tuned for.</param>
    /// <param name="link">As it was measured.</param>
    /// <param name="copy">A sentence that says that the states are only a copy of the robot's; else null.</param>
    public static IEnumerable<string> Objections(Robot robot, LinkStatistics link, string? copy = null)
    {
        if (link.Repeats)
        {
            yield return "The robot sends the same state again and again, under fresh stamps, with velocities that are not "
                + "zero. Its source is dead: check the robot's driver.";
        }

        // The rate of a copy is no reason to tune for a lower one.
        if (copy is not null)
        {
            yield return copy;
        }
        else if (link.Rate < 0.95 * robot.ControlRate)
        {
            yield return $"States come at {Text.Brief(link.Rate)} Hz, " +
                $"but the controller was tuned for {Text.Brief(robot.ControlRate)} Hz. " +
                $"Raise the robot's rate, or tune with {Param.ControlRate.Is(Text.Brief(link.Rate))}.";
        }

        if (link.Latency > robot.Delay * robot.Period)
        {
            yield return $"A state and its command take {Text.Brief(1e3 * link.Latency)} ms, but the controller was tuned for " +
                $"{Text.Brief(1e3 * robot.Delay * robot.Period)} ms. " +
                    $"Tune with {Param.Delay.Is(Text.Exact(Math.Ceiling(link.Latency / robot.Period)))}, " +
                "or, if the robot has a computer of its own, bring the two clocks in step.";
        }

        if (!link.HasVelocity && robot.Command == CommandKind.Effort)
        {
            yield return "The robot's states hold no velocities, and efforts need measured ones. " +
                "Add the velocity interface to its state broadcaster.";
        }
    }

    /// <summary>A Franka always does, but a lift or a joint that is added to it may not.</summary>
    private static bool CarriesItself(Chain? chain) =>
        chain?.Franka is { } franka && Enumerable.Range(0, chain.Count).All(franka.Has);
}
