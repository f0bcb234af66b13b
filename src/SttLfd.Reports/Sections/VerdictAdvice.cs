using SttLfd.Feasibility;

namespace SttLfd.Reports.Sections;

/// <summary>What a verdict means for the reader, and the step that follows from it.</summary>
internal static class VerdictAdvice
{
    /// <summary>What a proof is not. The section of the scope has the details.</summary>
    public static string Limits(Verdict verdict)
    {
        string?[] gaps =
        [
            verdict.Covers.Contains("lead-in") ? null : $"the lead-in of a real run (give its start with {Param.From})",
            verdict.Covers.Contains("hold") ? null : "the hold after the tube's end",
            "stops", "changes of pace", "moving objects and obstacles", "flexible joints",
            "errors in the model beyond those declared", "late or lost commands", "faults of sensors or drives", "people nearby",
        ];
        string surroundings = verdict.Spec.Scene is { Obstacles.IsEmpty: false } ? "what the scene lacks" : "the surroundings";
        return "This is a proof about a model, and no safety certification. It leaves out "
            + $"{string.Join(", ", gaps.OfType<string>())}, and {surroundings}. Scope, below, has the rest.";
    }

    public static Page AddAdvice(this Page page, Verdict verdict, bool trialFailed)
    {
        static string[] Simulate(Invocation typed) =>
            typed.NextOr("stt", "simulate", typed.Controller, Param.Report.Flag, "run.html");
        if (verdict.Kind == VerdictKind.Infeasible || trialFailed)
        {
            Reason? reason = verdict.Reasons.FirstOrDefault();
            if (reason is not null && !verdict.Sentence.Contains(reason.Cause[1..^1], StringComparison.Ordinal))
            {
                page.Advise("Cause", reason.Cause);
            }

            string remedy = verdict.Reasons.SelectMany(each => each.Remedies).FirstOrDefault()?.Sentence
                ?? $"Lighten the load, slow the motion with {Verb.Retime}, or widen the tube.";
            return page.Advise("Next", $"Do not run it on a robot. {remedy} Then check it again.");
        }

        if (verdict.LeadInFault is { } fault)
        {
            return page.Advise("Next", $"Do not run it on a robot, since a real run leads in. {fault}");
        }

        return verdict.Kind == VerdictKind.Certified
            ? page.Advise("What the proof leaves out", Limits(verdict)).Advise("Next", "Watch it run in simulation.", Simulate)
            : page.Advise("Next", "It has no certificate, and the reasons below say why. "
                + "Watch it run in simulation before you try it on a robot.", Simulate);
    }
}
