using System.Text.Json.Nodes;
using SttLfd.Reports;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Workflows;

/// <summary>A summary of simulated runs: the worst of each metric, and the mean of the tool's error.</summary>
internal class Simulated : Result
{
    public Simulated(IReadOnlyList<Run> runs)
    {
        Runs = runs;
        Exit = runs.All(run => run.Succeeded) ? Exit.Good : Exit.No;
    }

    /// <summary>Whether the cubes of the stacking demo ended on each other; null in any other run.</summary>
    public bool? Stacked { get; init; }

    internal override IEnumerable<string> NotesBesideJson => Runs.All(run => run.Succeeded) ? [] : [RunSummary.Sentence(Runs)];

    private bool HasTool => Runs[0].Robot.Chain is not null || Runs[0].Robot.Axes <= 3;

    /// <summary>[mm]</summary>
    private double ToolError => 1000 * Runs.Average(run => run.RmsToolError);

    private double TubeError => Runs.Max(run => run.MaxTubeError);

    private Clearance? Nearest => Clearance.Least(Runs.Select(run => run.Clearance));

    public override JsonObject ToJson() => new()
    {
        ["inside"] = Runs.All(run => run.Inside && run.Finished),
        ["finished"] = Runs.All(run => run.Finished),
        ["within_limits"] = Runs.All(run => run.WithinLimits),
        ["summary"] = RunSummary.Sentence(Runs),
        ["trials"] = Runs.Count,
        ["max_tube_error"] = Json.Number(TubeError),
        ["rms_error_mm"] = HasTool ? Json.Number(ToolError) : null,
        ["max_effort"] = Json.Number(Runs.Max(run => run.MaxEffort)),
        ["max_speed"] = Json.Number(Runs.Max(run => run.PeakSpeed.Max())),
        ["rms_effort_change"] = Json.Number(Runs.Max(run => run.RmsEffortChange)),
        ["contact"] = Runs[0].Contact is null ? null : ContactOutput.ToJson(Runs),
        ["first_exit"] = FirstExit(Runs.Select(run => run.Exit)),
        ["obstacles"] = Runs[0].Encounter is null ? null : Obstacles(Runs),
        ["clearance_mm"] = Nearest?.Millimetres,
        ["nearest"] = ClearanceOutput.ToJson(Nearest),
        ["hit"] = ClearanceOutput.ToJson(Clearance.Earliest(Runs.Select(run => run.Hit))),
        ["stacked"] = Stacked,
        ["warnings"] = Json.Array(Warnings),
    };

    internal override void Print(Terminal terminal)
    {
        terminal.Line(RunSummary.Sentence(Runs));
        string opening = !HasTool ? "At"
            : $"Tool error {Text.Brief(ToolError)} mm RMS{(Runs.Count > 1 ? " on average" : "")}; at";
        terminal.Line($"{opening} most {Text.Brief(TubeError)} half-widths from the centre; " +
            (Runs[0].Robot.Command == CommandKind.Effort
                ? $"effort up to {Text.Brief(Runs.Max(run => run.MaxEffort))}."
                : $"speed up to {Text.Brief(Runs.Max(run => run.PeakSpeed.Max()))}."));
        terminal.Lines(ContactOutput.Lines(Runs));
        terminal.Lines(Nearest is { Distance: > 0 } nearest ? [$"Nearest to the scene: {nearest.AsGap}."] : []);
    }

    /// <summary>The earliest of some trials' exits from the tube, or null.</summary>
    public static JsonObject? FirstExit(IEnumerable<TubeExit?> exits) =>
        exits.OfType<TubeExit>().MinBy(exit => exit.Time) is { } first
            ? new() { ["axis"] = first.Axis, ["joint"] = first.Joint, ["time"] = first.Time, ["saturated"] = first.Saturated }
            : null;

    private static JsonObject Obstacles(IReadOnlyList<Run> runs) => new()
    {
        ["least_distance"] = Json.Number(runs.Min(run => run.Encounter!.Distances.Min())),
        ["max_offset"] = Json.Number(runs.Max(run => run.Encounter!.MostAside)),
        ["blocked_at"] = runs.Min(run => run.BlockedAt),
        ["delay"] = runs.Max(run => run.Time(run.Steps - 1) - run.TubeTime(run.Steps - 1) + run.TubeTime(0)),
        ["collision"] = runs.Select(run => run.Collision).OfType<Collision>().MinBy(hit => (hit.Warned, hit.Time)) is { } first
            ? new JsonObject
            {
                ["obstacle"] = first.Obstacle,
                ["time"] = first.Time,
                ["warned"] = first.Warned,
                ["link"] = first.Link
            }
            : null,
    };
}
