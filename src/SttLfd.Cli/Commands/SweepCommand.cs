using System.CommandLine;
using System.Text.Json.Nodes;
using SttLfd.Cli.Options;
using SttLfd.Cli.Shell;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Robots;

namespace SttLfd.Cli.Commands;

internal sealed class SweepCommand : SttCommand
{
    private readonly StudyOptions _study = new();
    private readonly Option<IReadOnlyList<double>?> _lambdas =
        Common.Numbers("--lambdas", "a,b", "The values of λ; 0.2 to 2.4 unless told.");

    public SweepCommand()
        : base(
            "sweep", "Show how error and effort change with the tube's width λ, under a random disturbance.",
            "stt sweep demos/*.csv --robot omni --law published --report sweep.html")
    {
        _study.AddTo(this);
        Add(_lambdas);
    }

    public override Exit Run(Call call)
    {
        List<string> warnings = [];
        double[] lambdas =
            [.. (call.Get(_lambdas) ?? Sweep.UsualLambdas).Select(lambda => Require.Positive(lambda, "Each λ (--lambdas)"))];
        (TimedLearning learned, Robot robot, TuneOptions tuning, ExperimentSetup bench) = _study.Read(call, warnings);

        // The disturbance is what the runs meet, and no wish for a certificate.
        TuneResult tuned = Tuner.Tune(learned.Tube, robot, tuning with { Certify = false }, null, call.Cancellation);
        warnings.AddRange(tuned.Warnings);
        bool told = _study.DisturbanceGiven(call);
        var sweep = Sweep.Of(
            tuned.Spec, lambdas, tuning.Payload, told ? tuning.Disturbance : null, bench, call.Terminal.Progress("sweeping λ"));
        call.Terminal.Warn(warnings);
        if (call.Get(_study.Json))
        {
            call.Terminal.Json(new JsonObject
            {
                ["law"] = Storage.StoredNames.Of(tuning.Law),
                ["trials"] = bench.Trials,
                ["disturbance"] = Json.Array(sweep.Scenario.Disturbance),
                ["points"] = new JsonArray([.. sweep.Points.Select(ToJson)]),
                ["warnings"] = Json.Array(warnings),
            });
        }
        else
        {
            call.Terminal.Line(sweep.Conditions);
            call.Terminal.Table(sweep.Table.Header, sweep.Table.Rows);
            call.Terminal.Line(sweep.Finding);
        }

        _study.Finish(call, sweep.Sheet, () => sweep.Page(warnings));
        return Exit.Good;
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
        ["first_exit"] = RunOutput.FirstExit([point.Exit]),
    };
}
