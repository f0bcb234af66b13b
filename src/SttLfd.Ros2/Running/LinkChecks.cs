using SttLfd.Robots;

namespace SttLfd.Ros2.Running;

/// <summary>Reasons not to drive a robot over a link, each with its fix.</summary>
internal static class LinkChecks
{
    /// <summary>Where the link falls short of what tuning assumed.</summary>
    public static IEnumerable<string> Objections(Robot robot, LinkStatistics link)
    {
        if (link.Rate < 0.95 * robot.ControlRate)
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
}
