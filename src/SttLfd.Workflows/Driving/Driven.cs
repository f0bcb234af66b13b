using System.Text.Json.Nodes;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Ros2.Running;
using SttLfd.Storage;

namespace SttLfd.Workflows;

/// <summary>What came of <c>stt run</c>.</summary>
internal sealed class Driven : Result
{
    private readonly RunResult _result;

    /// <summary>Warns at once if the robot may still be moving.</summary>
    public Driven(Terminal terminal, RunResult result, Verdict verdict)
    {
        _result = result;
        Verdict = verdict;
        if (result.MayBeMoving)
        {
            string unseen = result.LastCommandAcknowledged is null ? "was not seen to come to rest"
                : "did not acknowledge the last command";
            terminal.Warn($"The robot {unseen}. It may still be moving: check it now.");
        }

        Exit = result switch
        {
            { MayBeMoving: true } => Exit.No,
            { Inside: true } or { Ending: RunOutcome.Ready } => Exit.Good,
            { Reason: StopReason.Requested, Fault: null } => Exit.Interrupted,
            _ => Exit.No,
        };
    }

    public override JsonObject ToJson() => new()
    {
        ["ending"] = WordOf(_result.Ending),
        ["verdict"] = Verdict!.Word,
        ["objections"] = Json.Array(_result.Objections),
        ["rate"] = _result.Link?.Rate,
        ["latency_ms"] = 1e3 * _result.Link?.Latency,
        ["lead_in"] = _result.Link is null ? null : _result.LeadIn,
        ["inside"] = _result.Moved ? _result.Inside : null,
        ["max_tube_error"] = _result.Moved ? Json.Number(_result.MaxTubeError) : null,
        ["stop_reason"] = ReasonOf(_result),
        ["cause"] = _result.Ending == RunOutcome.Stopped ? Headline(_result, Verdict!) : null,
        ["steps"] = _result.Steps,
        ["dropouts"] = _result.Dropouts,
        ["last_command_acknowledged"] = _result.Moved ? _result.LastCommandAcknowledged : null,
        ["may_be_moving"] = _result.MayBeMoving,
        ["warnings"] = Json.Array(Warnings),
    };

    internal override void Print(Terminal terminal)
    {
        terminal.Line(Headline(_result, Verdict!));
        if (_result.Moved)
        {
            terminal.Line(
                $"{Text.Count(_result.Steps, "step")}; " +
                $"at most {Text.Brief(_result.MaxTubeError)} half-widths from the centre; " +
                $"{Text.Count(_result.Dropouts, "gap")} in the states that called for a stop command.");
        }
        else
        {
            terminal.Lines(_result.Objections.Select(objection => "- " + objection));
        }
    }

    private static string WordOf(RunOutcome value) => value switch
    {
        RunOutcome.Refused => "refused",
        RunOutcome.Ready => "ready",
        RunOutcome.Finished => "finished",
        RunOutcome.Stopped => "stopped",
        _ => throw new ArgumentOutOfRangeException(nameof(value)),
    };

    private static string? ReasonOf(RunResult result) => result switch
    {
        { Reason: StopReason.None } => null,
        { Reason: StopReason.Requested, Fault: { } fault } => fault.Word,
        _ => StoredNames.Of(result.Reason),
    };

    private static string Headline(RunResult result, Verdict verdict) => (result.Ending, result.Reason) switch
    {
        (RunOutcome.Refused, _) => $"Refused, and nothing was sent. {Param.Force} overrules this.",
        (RunOutcome.Ready, _) => $"Ready, and nothing was sent. The controller's verdict is '{verdict.Word}'.",
        (RunOutcome.Finished, _) when !result.Inside => "Finished, but the robot left its tube on the way.",
        (RunOutcome.Finished, _) when result.MayBeMoving => "Finished inside the tube, but the robot may not have come to rest.",
        (RunOutcome.Finished, _) => "Finished inside the tube.",
        _ when result.Fault is { } fault => $"Stopped: {fault.Clause}.",
        (_, StopReason.Requested) => "Stopped on request.",
        (_, StopReason.StaleState) =>
            "Stopped: the robot's states stopped coming, came late, or their stamps stood still or leapt.",
        (_, StopReason.InvalidState) => "Stopped: the robot's state was not finite.",
        (_, StopReason.TooFarOutside) => "Stopped: the robot was too far outside its tube.",
        (_, StopReason.NoSignal) => $"Stopped: no signal came within {Param.WaitTimeout}.",
        (_, StopReason.TooFast) => "Stopped: the robot passed its speed limit.",
        _ when ContactMessages.Clause(result.Reason) is { } clause => $"Stopped: {clause}.",
        _ => "Stopped.",
    };
}
