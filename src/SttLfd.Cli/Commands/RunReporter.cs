using System.Text.Json.Nodes;
using SttLfd.Cli.Shell;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Ros2.Running;
using SttLfd.Storage;

namespace SttLfd.Cli.Commands;

/// <summary>Prints what came of <c>stt run</c>.</summary>
internal static class RunReporter
{
    public static Exit Print(Terminal terminal, RunResult result, Verdict verdict, bool json)
    {
        bool moved = result.Moved, mayBeMoving = moved && !result.LastCommandAcknowledged;
        if (mayBeMoving)
        {
            terminal.Warn("The robot did not acknowledge the last command. It may still be moving: check it now.");
        }

        if (json)
        {
            terminal.Json(new JsonObject
            {
                ["ending"] = StoredNames.Of(result.Ending),
                ["verdict"] = verdict.Word,
                ["objections"] = Json.Array(result.Objections),
                ["rate"] = result.Link?.Rate,
                ["latency_ms"] = 1e3 * result.Link?.Latency,
                ["lead_in"] = result.Link is null ? null : result.LeadIn,
                ["inside"] = moved ? result.Inside : null,
                ["max_tube_error"] = moved ? Json.Number(result.MaxTubeError) : null,
                ["stop_reason"] = ReasonOf(result),
                ["steps"] = result.Steps,
                ["dropouts"] = result.Dropouts,
                ["last_command_acknowledged"] = moved ? result.LastCommandAcknowledged : null,
                ["warnings"] = Json.Array(terminal.Warnings),
            });
        }
        else
        {
            terminal.Line(Headline(result, verdict));
            (moved ? [] : result.Objections).ForEach(objection => terminal.Line("- " + objection));
            if (moved)
            {
                terminal.Line(
                    $"{Text.Count(result.Steps, "step")}; " +
                    $"at most {Text.Brief(result.MaxTubeError)} half-widths from the centre; " +
                    $"{Text.Count(result.Dropouts, "gap")} in the states that called for a stop command.");
            }
        }

        if (mayBeMoving)
        {
            return Exit.No;
        }

        if (result.Inside || result.Ending == RunOutcome.Ready)
        {
            return Exit.Good;
        }

        return result is { Reason: StopReason.Requested, LostObject: null } ? Exit.Interrupted : Exit.No;
    }

    private static string? ReasonOf(RunResult result) => result switch
    {
        { Reason: StopReason.None } => null,
        { Reason: StopReason.Requested, LostObject: not null } => "object_moved",
        _ => StoredNames.Of(result.Reason),
    };

    private static string Headline(RunResult result, Verdict verdict) => (result.Ending, result.Reason) switch
    {
        (RunOutcome.Refused, _) => "Refused, and nothing was sent. --force overrules this.",
        (RunOutcome.Ready, _) => $"Ready, and nothing was sent. The controller's verdict is '{verdict.Word}'.",
        (RunOutcome.Finished, _) => !result.Inside ? "Finished, but the robot left its tube on the way."
            : result.LastCommandAcknowledged ? "Finished inside the tube."
            : "Finished inside the tube, but the robot may not have come to rest.",
        (_, StopReason.Requested) => result.LostObject is { } lost ? $"Stopped: {lost}." : "Stopped on request.",
        (_, StopReason.StaleState) =>
            "Stopped: the robot's states stopped coming, came late, or their stamps stood still or leapt.",
        (_, StopReason.InvalidState) => "Stopped: the robot's state was not finite.",
        (_, StopReason.TooFarOutside) => "Stopped: the robot was too far outside its tube.",
        (_, StopReason.NoSignal) => "Stopped: no signal came within --wait-timeout.",
        (_, StopReason.TooFast) => "Stopped: the robot passed its speed limit.",
        _ when ContactMessages.Clause(result.Reason) is { } clause => $"Stopped: {clause}.",
        _ => "Stopped.",
    };
}
