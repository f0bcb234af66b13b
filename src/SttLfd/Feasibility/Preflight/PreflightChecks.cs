using SttLfd.Control;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

/// <summary>Reasons not to let a controller drive a robot, each with its fix.</summary>
internal static class PreflightChecks
{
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
    }
}
