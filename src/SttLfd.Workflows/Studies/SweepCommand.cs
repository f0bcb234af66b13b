using System.CommandLine;
using System.Text.Json.Nodes;
using SttLfd.Control;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Robots;

namespace SttLfd.Workflows;

internal sealed class SweepCommand : Workflow
{
    private readonly StudyOptions _study = new();
    private readonly Option<IReadOnlyList<double>?> _lambdas =
        Common.Numbers("--lambdas", "a,b", "The values of λ. Default: 0.2 to 2.4.");

    public SweepCommand()
        : base(
            "sweep", "Show how error and effort change with the tube's width λ, under a random disturbance.",
            "stt sweep demos/*.csv --robot omni --law published --report sweep.html")
    {
        _study.AddTo(this);
        Add(_lambdas);
    }

    public override Result Run(Call call)
    {
        List<string> warnings = [];
        double[] lambdas =
            [.. (call.Get(_lambdas) ?? Sweep.UsualLambdas).Select(lambda =>
                Require.Positive(lambda, $"Each λ ({Param.Lambdas})"))];
        (TimedLearning learned, Robot robot, TuneOptions tuning, ExperimentSetup setup) = _study.Read(call, warnings);

        // The disturbance acts on the runs. It does not ask tuning for certified gains.
        TuneResult tuned = Tuner.Tune(learned.Tube, robot, tuning with { Certify = false }, null, call.Cancellation);
        warnings.AddRange(tuned.Warnings);
        bool told = _study.DisturbanceGiven(call);
        var sweep = Sweep.Of(
            tuned.Spec, lambdas, tuning.Payload, told ? tuning.Disturbance : null, setup, call.Terminal.Progress("sweeping λ"));
        call.Terminal.Warn(warnings);
        return _study.Finish(call, new Swept(sweep, tuning.Law, setup.Trials), sweep.Sheet, () => sweep.Page(warnings));
    }

    private static JsonObject ToJson(SweepPoint point) => new()
    {
        ["lambda"] = point.Lambda,
        ["rms_error_mm"] = Json.Number(point.Error.Mean),
        ["rms_error_mm_sd"] = Json.Number(point.Error.Deviation),
        ["rms_effort"] = Json.Number(point.Effort.Mean),
        ["rms_effort_sd"] = Json.Number(point.Effort.Deviation),
        ["inside_percent"] = Json.Number(point.Inside.Mean),
        ["trials_outside"] = point.Outside,
        ["trials_unfinished"] = point.Unfinished,
        ["first_exit"] = Simulated.FirstExit([point.Exit]),
    };

    private sealed class Swept(Sweep sweep, ControlLaw law, int trials) : Result
    {
        public override JsonObject ToJson() => new()
        {
            ["law"] = Storage.StoredNames.Of(law),
            ["trials"] = trials,
            ["disturbance"] = Json.Array(sweep.Scenario.Disturbance),
            ["points"] = new JsonArray([.. sweep.Points.Select(SweepCommand.ToJson)]),
            ["warnings"] = Json.Array(Warnings),
        };

        internal override void Print(Terminal terminal)
        {
            terminal.Line(sweep.Conditions);
            terminal.Table(sweep.Table.Header, sweep.Table.Rows);
            terminal.Line(sweep.Finding);
        }
    }
}
