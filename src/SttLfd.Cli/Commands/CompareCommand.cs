using System.CommandLine;
using System.Text.Json.Nodes;
using SttLfd.Baselines;
using SttLfd.Cli.Options;
using SttLfd.Cli.Shell;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Robots;

namespace SttLfd.Cli.Commands;

internal sealed class CompareCommand : SttCommand
{
    private readonly StudyOptions _study = new();
    private readonly Option<bool> _quick =
        Common.Flag("--quick", "Train the two neural baselines for far less long than their authors do.");

    public CompareCommand()
        : base("compare", "Run STT-LfD beside KMP+LQR, DMP+MPC, NODE-CLF-CBF, S2NNDS and a joint PD.",
            "stt compare demos/*.csv --robot fr3 --payload 0.5")
    {
        _study.AddTo(this);
        Add(_quick);
    }

    public static JsonArray Methods(Comparison comparison) => new([.. comparison.Standings.Select(row =>
    {
        var method = new JsonObject { ["name"] = row.Name };
        foreach ((string key, Func<Score, double> figure) in ComparisonReport.Figures)
        {
            MeanAndDeviation nominal = row.Nominal.Of(figure);
            MeanAndDeviation loaded = row.Loaded.Of(figure);
            method[key] = new JsonObject { ["nominal"] = Json.Number(nominal.Mean), ["payload"] = Json.Number(loaded.Mean) };
            method[key + "_sd"] =
                new JsonObject { ["nominal"] = Json.Number(nominal.Deviation), ["payload"] = Json.Number(loaded.Deviation) };
        }

        method["step_ms"] = Json.Number(row.StepTime.Mean);
        method["step_ms_sd"] = Json.Number(row.StepTime.Deviation);
        method["step_ms_payload"] = Json.Number(row.LoadedStepTime.Mean);
        method["step_ms_without_precomputation"] = Json.Number(row.UnpreparedStepTime);
        method["training_seconds"] = Json.Number(row.Entrant.TrainingSeconds);
        method["settings"] = row.Entrant.Settings;
        method["note"] = row.Note;
        return method;
    })]);

    public override Exit Run(Call call)
    {
        List<string> warnings = [];
        (TimedLearning learned, Robot robot, TuneOptions tuning, ExperimentSetup bench) = _study.Read(call, warnings);
        BaselineRecipe[] recipes =
            ComparedMethods.Recipes(call.Get(_quick) ? TrainingSchedule.Quick : TrainingSchedule.Full, bench);
        Comparison comparison = Comparison.Of(learned, robot, tuning, recipes, bench, call.Terminal.Progress);
        warnings.AddRange(comparison.Warnings);
        call.Terminal.Warn(warnings);
        if (call.Get(_study.Json))
        {
            call.Terminal.Json(new JsonObject
            {
                ["trials"] = bench.Trials,
                ["payload"] = comparison.Payload,
                ["methods"] = Methods(comparison),
                ["findings"] = Json.Array(comparison.Findings()),
                ["warnings"] = Json.Array(warnings),
            });
        }
        else
        {
            foreach (TextTable table in comparison.Tables())
            {
                call.Terminal.Line(table.Title);
                call.Terminal.Table(table.Header, table.Rows);
                call.Terminal.Line();
            }

            List<string> lines = [.. comparison.Notes(), "", .. comparison.Findings()];
            lines.ForEach(call.Terminal.Line);
        }

        if (comparison.Payload == 0)
        {
            call.Terminal.Note("Give --payload to compare under a load as well.");
        }

        _study.Finish(call, comparison.Sheet(), () => comparison.Page(warnings));
        return Exit.Good;
    }
}
