using System.CommandLine;
using System.Text.Json.Nodes;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Reports;
using static SttLfd.Text;

namespace SttLfd.Workflows;

internal sealed class CheckCommand : Workflow
{
    private readonly Argument<string> _controller = new("CONTROLLER") { Description = $"A controller from {Verb.Tune}." };
    private readonly OptionGroup<Terms> _terms = TermsOptions.Group();
    private readonly OptionGroup<CheckOptions> _options = new OptionGroup<CheckOptions>()
        .Numbers("--from", "X", "Judge the whole run from rest at these joint positions, its lead-in included.",
            (options, start) => options with { From = start })
        .Count("--trials", "The number of trials: 12 worst-case ones, which always run, and then random ones.",
            (options, trials) => options with { Trials = trials })
        .Flag("--no-remedies", "Do not search for remedies, which is quicker.", options => options with { FindRemedies = false });

    private readonly ShapeOptions _shapes = new();
    private readonly Option<int> _seed = Common.Seed();
    private readonly Option<bool> _all = Common.Flag("--all-axes", "Print every axis's margins, and not only the smallest.");
    private readonly ReportOptions _report = new();

    public CheckCommand()
        : base("check", "Say what can be promised before the robot moves: certified, simulated or infeasible.",
            "stt check stack.controller.json")
    {
        Add(_controller);
        _terms.AddTo(this);
        _shapes.Options.ToList().ForEach(Add);
        _options.AddTo(this);
        Add(_seed);
        Add(_all);
        _report.AddTo(this);
    }

    public override Result Run(Call call)
    {
        string path = call.Get(_controller);
        ControllerSpec spec = call.Files.ReadController(path);
        spec = spec.With(robot: _shapes.Apply(call, spec.Robot, null)) with { Terms = _terms.Apply(call, spec.Terms) };
        CheckOptions options = _options.Apply(call, new CheckOptions { Seed = call.Get(_seed) });
        Verdict verdict = Checker.Check(spec, options, call.Terminal.Progress("checking"), call.Cancellation);
        string[] start = options.From.IsEmpty ? [] : [Param.Start.Flag, PerAxis(options.From, Exact), Param.LeadIn.Flag];
        string[] scene = ShapeOptions.Typed(call);
        string[] next = ["stt", "simulate", path, "--payload", Exact(spec.Payload), .. start, .. scene, "--report", "run.html"];
        if (scene.Length > 0 && verdict.Kind != VerdictKind.Infeasible)
        {
            call.Terminal.Note("A real run knows only the scene and the shapes in its controller. To store these: "
                + ShellText.Line(TuneCommand.ForRealRobot(path, scene)));
        }

        return new Checked(verdict, call.Get(_all))
        {
            Exit = verdict.Kind == VerdictKind.Infeasible ? Exit.No : Exit.Good,
            Verdict = verdict,
            Page = _report.Write(call, () => CheckReport.Of(
                verdict, title: Path.GetFileName(path), trial: verdict.Trial?.Invoke(call.Cancellation)), next, path),
            Next = next,
        };
    }

    private static void Print(Terminal terminal, Verdict verdict, bool allAxes)
    {
        terminal.Line($"{verdict.Word}: {verdict.Sentence}");
        foreach (Reason reason in verdict.Reasons)
        {
            terminal.Line($"- {reason.Cause}");
            reason.Remedies.ToList().ForEach(remedy => terminal.Line($"    {remedy.Sentence}"));
        }

        terminal.Line();
        terminal.Line("Scope");
        verdict.Scope.ToList().ForEach(sentence => terminal.Line($"- {sentence}"));
        terminal.Line();
        terminal.Line("Margins (no verdict rests on the published conditions, which are neither necessary nor sufficient)");
        static string Figure(double value, string infinite) => double.IsFinite(value) ? Brief(value) : infinite;
        ImmutableArray<Margin> Shown(Condition condition) => allAxes ? condition.Margins : [condition.Least];
        terminal.Table(
            ["condition", "axis", "needed", "allowed", "margin", "at [s]"],
            verdict.Conditions.SelectMany(condition => Shown(condition).Select(margin => (string[])
            [
                condition.Name, margin.Axis, Figure(margin.Needed, "no bound"), Figure(margin.Allowed, "no limit"),
                margin switch
                {
                    _ when double.IsInfinity(margin.Allowed) => "",
                    { Share: < -9.99 } => "fails",
                    _ => Inv($"{(int)Math.Floor(100 * margin.Share)} %"),
                },
                Brief(margin.Time),
            ])));
    }

    private static IEnumerable<Remedy> RemediesOf(Verdict verdict) =>
        verdict.Reasons.SelectMany(reason => reason.Remedies).DistinctBy(remedy => remedy.Sentence);

    private static JsonObject ToJson(Verdict verdict) => new()
    {
        ["verdict"] = verdict.Word,
        ["covers"] = Json.Array(verdict.Covers),
        ["tool_error_mm"] = 1000 * verdict.ToolError,
        ["tool_speed"] = verdict.ToolSpeed,
        ["tube_allows_mm"] = verdict.TubeAllows is (double least, double most) ? Json.Array([1000 * least, 1000 * most]) : null,
        ["lead_in_fails"] = verdict.LeadInFails,
        ["clearance_mm"] = verdict.Clearance?.Millimetres,
        ["nearest"] = ClearanceOutput.ToJson(verdict.Clearance),
        ["hit"] = ClearanceOutput.ToJson(verdict.Hit),
        ["peak_force"] = verdict.PeakForce,
        ["thin_margin"] = verdict.IsThin,
        ["not_checked"] = Json.Array(UncheckedLimits.Of(verdict.Spec)),
        ["summary"] = verdict.Sentence,
        ["reasons"] = Json.Array(verdict.Reasons.Select(reason => reason.ToString())),
        ["remedies"] = Json.Array(RemediesOf(verdict), remedy => new JsonObject
        {
            ["kind"] = Storage.StoredNames.Of(remedy.Kind),
            ["figures"] = Json.Array(remedy.Figures),
            ["sentence"] = remedy.Sentence,
        }),
        ["scope"] = Json.Array(verdict.Scope),
        ["conditions"] = Json.Array(verdict.Conditions, condition => new JsonObject
        {
            ["name"] = condition.Name,
            ["title"] = condition.Title,
            ["holds"] = condition.Holds,
            ["margins"] = Json.Array(condition.Margins, margin => new JsonObject
            {
                ["axis"] = margin.Axis,
                ["needed"] = Json.Number(margin.Needed),
                ["allowed"] = Json.Number(margin.Allowed),
                ["margin"] = Json.Number(margin.Share),
                ["time"] = margin.Time,
            }),
        }),
    };

    private sealed class Checked(Verdict verdict, bool allAxes) : Result
    {
        public override JsonObject ToJson() => CheckCommand.ToJson(verdict);

        internal override void Print(Terminal terminal) => CheckCommand.Print(terminal, verdict, allAxes);
    }
}
