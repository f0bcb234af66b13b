using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Robots;

namespace SttLfd.Ros2.Running;

/// <summary>Reasons not to let a controller drive a robot, each with its fix.</summary>
internal static class PreflightChecks
{
    // A contact this near to the tube's start or end reaches it [s].
    private const double AtAnEnd = 0.1;

    /// <summary>Those that need no robot.</summary>
    public static IEnumerable<string> ToController(ControllerSpec spec, Verdict verdict)
    {
        if (verdict.Kind == VerdictKind.Infeasible)
        {
            yield return $"The controller is infeasible. {string.Join(' ', verdict.Reasons.Take(2))} {Verb.Check} says more.";
        }

        if (verdict.LeadInFault is { } fault)
        {
            yield return $"{fault} {Verb.Check} says more.";
        }

        if (spec.Robot is { Command: CommandKind.Effort, IsBase: false } && !spec.Hardware)
        {
            yield return $"These gains are for a rigid arm, and can shake a real one. Tune with {Param.Hardware}.";
        }

        if (spec.Robot is { Command: CommandKind.Effort, Chain.HasRotors: false })
        {
            yield return "These gains were chosen for an arm with no rotor inertia, and are too weak for a real one. " +
                $"Tune with {Param.Robot:F.urdf} {Param.Armature:A}.";
        }

        foreach (string objection in ToContacts(spec))
        {
            yield return objection;
        }
    }

    /// <summary>A lead-in seeks no surface, and the last effort stays with nothing to steer it.</summary>
    public static IEnumerable<string> ToContacts(ControllerSpec spec)
    {
        foreach ((double from, double to, _, _) in ContactGuard.PlanOf(spec)?.Summary() ?? [])
        {
            if (from < AtAnEnd)
            {
                yield return "The tube begins in contact, so its lead-in would meet the surface at full speed. " +
                    "Teach the approach too.";
            }

            if (to > spec.Tube.Duration - AtAnEnd && spec.Robot.Command == CommandKind.Effort)
            {
                yield return "The tube ends in contact, so the arm would go on pressing after the run, and lunge if the " +
                    "surface gave way. Teach the way back too.";
            }
        }
    }

    /// <summary>Where the link falls short of what tuning assumed.</summary>
    public static IEnumerable<string> ToLink(Robot robot, LinkStatistics link)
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
