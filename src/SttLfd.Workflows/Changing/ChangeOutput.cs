using System.CommandLine;
using System.Text.Json.Nodes;
using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Reports;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

/// <summary>How a command that changes one tube ends: the new file and its report, or the reason and exit 1.</summary>
internal sealed class ChangeOutput
{
    private readonly Option<string> _output = Common.Output("F.tube.json", "The tube to write.");
    private readonly ReportOptions _report = new();

    public void AddTo(Command command)
    {
        command.Add(_output);
        _report.AddTo(command);
    }

    /// <param name="call">The command line.</param>
    /// <param name="robot">Its robot, for the next command.</param>
    /// <param name="before">The tube as read.</param>
    /// <param name="spec">The controller that it came in, if any.</param>
    /// <param name="change">What came of it.</param>
    /// <param name="unchanged">What to say if nothing had to change.</param>
    /// <param name="page">Makes the report of the new tube, given a sentence on what was done.</param>
    public Result Finish(
        Call call, CarriedRobot robot, Tube before, ControllerSpec? spec, TubeChange change, string unchanged,
        Func<Tube, string, Page> page)
    {
        string path = call.Get(_output)!;
        string[] steps = [.. change.Tube?.Origin.History.Skip(before.Origin.History.Length) ?? []];
        string sentence = change.Refusal ?? (steps.Length == 0 ? unchanged : string.Join(' ', steps));
        sentence += change.Tried?.Least is { } least ? $" In the trials of a check, {least.AsGap}." : "";
        string[] next = change.Succeeded ? robot.Next(call, path, stored: spec is not null) : [];
        Lazy<Page>? report = null;
        if (change.Succeeded)
        {
            call.Files.WriteTube(path, change.Tube);
            report = _report.Write(call, () => page(change.Tube, sentence), next);
        }

        call.Terminal.Warn(change.Warnings);
        if (change.Succeeded && spec is not null && double.IsFinite(spec.ForceLimit))
        {
            call.Terminal.Warn($"A tube holds no force limit. Tune it with {Param.ForceLimit.Is(Text.Exact(spec.ForceLimit))}.");
        }

        return new Changed(before, change, steps, change.Succeeded ? $"{sentence} Wrote {path}." : sentence)
        {
            Exit = change.Succeeded ? Exit.Good : Exit.No,
            Tubes = change.Succeeded ? [change.Tube] : [],
            Page = report,
            Next = next,
        };
    }

    private sealed class Changed(Tube before, TubeChange change, string[] steps, string sentence) : Result
    {
        public override JsonObject ToJson() => new()
        {
            ["succeeded"] = change.Succeeded,
            ["reason"] = change.Refusal,
            ["changes"] = Json.Array(steps),
            ["duration_before"] = before.Duration,
            ["duration"] = change.Tube?.Duration,
            ["clearance_mm"] = change.Tried?.Least?.Millimetres,
            ["warnings"] = Json.Array(Warnings),
        };

        internal override void Print(Terminal terminal) => terminal.Line(sentence);
    }
}
