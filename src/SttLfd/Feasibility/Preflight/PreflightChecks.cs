using SttLfd.Control;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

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
}
