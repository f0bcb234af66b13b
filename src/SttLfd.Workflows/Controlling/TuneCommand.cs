using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Nodes;
using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Robots;
using SttLfd.Storage;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

internal sealed class TuneCommand : Workflow
{
    private readonly Argument<string> _tube =
        new("TUBE") { Description = $"A tube from {Verb.Learn}; or a controller, to tune again in the way that it was tuned." };

    private readonly RobotOptions _robot = new();
    private readonly Option<string> _output = Common.Output("F.controller.json", "The controller to write.");
    private readonly Option<bool> _certify =
        Common.Flag("--certify", $"Prefer gains that can be certified, as any {Param.Disturbance} does.");
    private readonly Option<bool> _noCertify =
        Common.Flag("--no-certify", $"Prefer the gains that track best, even with a {Param.Disturbance}.");
    private readonly OptionGroup<Terms> _terms = TermsOptions.Group();
    private readonly OptionGroup<TuneOptions> _run = new OptionGroup<TuneOptions>()
        .Count("--cycles", "How often a cycle runs; 0 for until it is stopped. Default: 1.",
            (options, count) => options with { Cycles = count })
        .Numbers("--wait-at", "T1,T2", "Times of the tube, or of each cycle, at which the run pauses until it gets a signal.",
            (options, times) => options with { WaitAt = times })
        .Number("--wait-timeout", "S", "End the run when no signal has come for this long. Default: 60.",
            (options, seconds) => options with { WaitTimeout = seconds });

    public TuneCommand()
        : base("tune", "Choose the gains that keep a robot inside a tube.",
            "stt tune stack.tube.json --robot fr3 --payload 0.5 -o stack.controller.json")
    {
        Add(_tube);
        Add(_output);
        _robot.AddTo(this);
        Add(_certify);
        Add(_noCertify);
        _terms.AddTo(this);
        _run.AddTo(this);
    }

    /// <summary>The command that stores some options in a controller, since a real run knows only what is stored.</summary>
    public static string[] ForRealRobot(string path, string[] options) =>
        ["stt", "tune", path, .. options, "-o", "real.controller.json"];

    public override Result Run(Call call)
    {
        (Tube tube, ControllerSpec? earlier) = call.Files.ReadTubeOrController(call.Get(_tube));
        TuneOptions wishes = _run.Apply(call, _robot.ReadTuning(call, earlier));
        TuneOptions options =
            wishes with { Terms = _terms.Apply(call, wishes.Terms), Certify = call.Either(_certify, _noCertify) };
        List<string> warnings = [];
        Robot robot = _robot.ReadRobot(call, tube, earlier?.Robot, warnings.Add);
        tube = WristRange.Fit(tube, robot, options, warnings.Add, call.Cancellation);
        TuneResult Tune(TuneOptions chosen) =>
            Tuner.Tune(tube, robot, chosen, new WhenSlow(call.Terminal.Progress("tuning")), call.Cancellation);
        TuneResult tuned = earlier is null ? Tune(options) : Retuning.Tune(earlier, options, _robot.AsksForHardware(call), Tune);
        warnings.AddRange(tuned.Warnings);
        ControllerSpec spec = tuned.Spec;
        warnings.AddRange(ClearanceOutput.Warnings(spec, call.Cancellation));
        string path = call.Get(_output)!;
        call.Files.WriteController(path, spec);
        call.Terminal.Warn(warnings);
        return new Tuned(spec, path, tuned.ToolError)
        {
            Exit = options.Certify != false && (tuned.ToolError ?? double.MaxValue) > spec.Terms.Tolerance ? Exit.No : Exit.Good,
            Controller = spec,
            Next = ["stt", "check", path],
        };
    }

    private sealed class Tuned(ControllerSpec spec, string path, double? toolError) : Result
    {
        internal override IEnumerable<string> NotesBesideJson => ContactOutput.Lines(spec);

        /// <summary>A servo's stiffness is its own; all that the law sets is how fast it returns.</summary>
        private bool IsServo => spec.Robot.Command != CommandKind.Effort;

        private IEnumerable<double> Damping =>
            spec.Gains.Effort.Select((_, axis) => IsServo ? 1 : Stiffness.Damping(spec.Gains, axis));

        public override JsonObject ToJson()
        {
            (double Most, double Least)[] stiffness = Stiffnesses();
            var range = new JsonObject
            {
                ["narrowest"] = Json.Array(stiffness.Select(axis => axis.Most)),
                ["widest"] = Json.Array(stiffness.Select(axis => axis.Least)),
            };
            return new JsonObject
            {
                ["law"] = StoredNames.Of(spec.Gains.Law),
                ["axes"] = Json.Array(spec.JointTube.Space.Names),
                ["gains"] = JsonSerializer.SerializeToNode(StoredGains.From(spec.Gains), StoredJson.Default.StoredGains),
                ["stiffness"] = IsServo ? null : range,
                ["return_rate"] = IsServo ? range : null,
                ["damping"] = IsServo ? null : Json.Array(Damping),
                ["tool_error_mm"] = 1000 * toolError,
                ["tube_allows_mm"] =
                    TubeAllowance.Of(spec) is (double least, double most) ? Json.Array([1000 * least, 1000 * most]) : null,
                ["warnings"] = Json.Array(Warnings),
            };
        }

        internal override void Print(Terminal terminal)
        {
            Gains gains = spec.Gains;
            terminal.Line($"Tuned the {StoredNames.Of(gains.Law)} law for '{spec.Robot.Name}' and wrote {path}.");
            if (Cycles.Sentence(spec.Tube) is { } cycles)
            {
                terminal.Line(cycles);
            }

            (double Most, double Least)[] stiffness = Stiffnesses();
            (string Title, IEnumerable<double> Values)[] columns =
            [
                ("effort", gains.Effort), ("return speed", gains.ReturnSpeed), ("sharpness", gains.Sharpness),
                .. IsServo ? [] : ((string, IEnumerable<double>)[])[("funnel", gains.FunnelEnd), ("bias rate", gains.BiasRate)],
                (IsServo ? "return rate" : "stiffness", stiffness.Select(axis => axis.Most)),
                ("where widest", stiffness.Select(axis => axis.Least)),
            ];
            terminal.Table(
                ["axis", .. columns.Select(column => column.Title)],
                spec.JointTube.Space.Names.Select((name, axis) => (string[])
                [
                    spec.FollowsTool ? name : spec.Tube.LabelOf(axis, spec.Robot),
                    .. columns.Select(column => Text.Brief(column.Values.ElementAt(axis))),
                ]));
            terminal.Line(IsServo
                ? "The return rate is the speed asked for by a unit of error [1/s], where the tube is narrowest."
                : "Stiffness is the effort for a unit of error where the tube is narrowest, before any load is learned.");
            string?[] ofTool =
            [
                toolError is { } error
                    ? $"These gains are proved to keep within {ProofWriter.Millimetres(error)} of the taught path." : null,
                TubeAllowance.Sentence(spec),
            ];
            terminal.Lines(ofTool.OfType<string>());
            terminal.Lines(ContactOutput.Lines(spec));
        }

        private (double Most, double Least)[] Stiffnesses() =>
        [
            .. Stiffness.Bandwidths(spec.Gains, spec.JointTube)
                .Zip(Damping, (rate, factor) => (factor * rate.Most, factor * rate.Least)),
        ];
    }
}
