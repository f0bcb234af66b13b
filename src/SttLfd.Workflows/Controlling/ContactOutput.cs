using System.Text.Json.Nodes;
using SttLfd.Control;
using SttLfd.Simulation;
using SttLfd.Storage;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

/// <summary>What the commands print about force.</summary>
internal static class ContactOutput
{
    public static IEnumerable<string> Lines(Tube tube) => (tube.Force, ContactPlan.For(tube)) switch
    {
        (null, _) => [],
        (_, { } plan) => plan.Sentences(),
        _ when ContactPlan.WithoutPath(tube) is var plan => plan.Contacts == 0 ? plan.Sentences()
            : plan.Sentences().Append("Friction is still in that force. Tuning, which knows the tool's path, takes it out."),
    };

    public static IEnumerable<string> Lines(ControllerSpec spec) => !spec.WatchesForce ? []
        : (ContactGuard.PlanOf(spec)?.Sentences() ?? []).Append(spec.NeedsWrench
            ? "The controller needs a measured wrench in each cycle."
            : "The force limit goes by a measured wrench if one is given, and else, less exactly, by the arm's own effort.");

    public static IEnumerable<string> Lines(IReadOnlyList<Run> runs) => runs[0].Contact is null ? [] :
    [
        $"Force up to {Text.Brief(runs.Max(run => run.Contact!.Peak))} N"
        + (runs.Max(run => run.Contact!.RmsError) is { } error ? $", and {Text.Brief(error)} N RMS from the taught one." : "."),
    ];

    public static JsonArray? ToJson(Tube tube) => tube.Force is null ? null
        : new([.. (ContactPlan.For(tube) ?? ContactPlan.WithoutPath(tube)).Summary().Select(one => new JsonObject
        {
            ["from"] = one.From,
            ["to"] = one.To,
            ["force"] = one.Force,
            ["direction"] = Json.Array(Enumerable.Range(0, 3).Select(part => one.Direction[part])),
        })]);

    public static JsonObject ToJson(IReadOnlyList<Run> runs) => new()
    {
        ["peak_force"] = Json.Number(runs.Max(run => run.Contact!.Peak)),
        ["rms_force_error"] = runs.Max(run => run.Contact!.RmsError) is { } error ? Json.Number(error) : null,
        ["stop_reason"] = runs.Max(run => run.Contact!.Fault) is not StopReason.None and var fault ? StoredNames.Of(fault) : null,
    };
}
