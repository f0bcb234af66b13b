using System.CommandLine;
using System.Text.Json.Nodes;
using SttLfd.Baselines;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Robots;

namespace SttLfd.Workflows;

internal sealed class CompareCommand : Workflow
{
    private readonly StudyOptions _study = new();
    private readonly Option<bool> _quick =
        Common.Flag("--quick", "Train the two neural baselines for far less time than their authors do.");

    private readonly Option<bool> _noBaselines =
        Common.Flag("--no-baselines", "Leave out the four methods that need training. The three laws and the PD remain.");

    public CompareCommand()
        : base("compare", "Run STT-LfD beside KMP+LQR, DMP+MPC, NODE-CLF-CBF, S2NNDS and a joint PD.",
            "stt compare demos/*.csv --robot fr3 --payload 0.5")
    {
        _study.AddTo(this);
        Add(_quick);
        Add(_noBaselines);
    }

    public static JsonArray Methods(Comparison comparison) => new([.. comparison.Results.Select(row =>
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
        method["training_seconds"] = Json.Number(row.Method.TrainingSeconds);
        method["settings"] = row.Method.Settings;
        method["note"] = row.Note;
        return method;
    })]);

    public override Result Run(Call call)
    {
        call.Refuse(call.Get(_noBaselines) ? [_quick] : [], "shortens the training of baselines, and there are none.");
        List<string> warnings = [];
        (TimedLearning learned, Robot robot, TuneOptions tuning, ExperimentSetup setup) = _study.Read(call, warnings);
        BaselineRecipe[] recipes = call.Get(_noBaselines)
            ? [] : ComparedMethods.Recipes(call.Get(_quick) ? TrainingSchedule.Quick : TrainingSchedule.Full, setup);
        Comparison comparison =
            Comparison.Of(learned, robot, tuning, recipes, setup, call.Terminal.Progress, call.Files.Memory.Methods);
        warnings.AddRange(comparison.Warnings);
        call.Terminal.Warn(warnings);
        return _study.Finish(call, new Compared(comparison, setup.Trials), comparison.Sheet(), () => comparison.Page(warnings));
    }

    private sealed class Compared(Comparison comparison, int trials) : Result
    {
        internal override IEnumerable<string> NotesBesideJson =>
            comparison.Payload == 0 ? [$"Give {Param.Payload} to compare under a load as well."] : [];

        public override JsonObject ToJson() => new()
        {
            ["trials"] = trials,
            ["payload"] = comparison.Payload,
            ["methods"] = Methods(comparison),
            ["findings"] = Json.Array(comparison.Findings()),
            ["warnings"] = Json.Array(Warnings),
        };

        internal override void Print(Terminal terminal)
        {
            foreach (TextTable table in comparison.Tables())
            {
                terminal.Line(table.Title);
                terminal.Table(table.Header, table.Rows);
                terminal.Line();
            }

            terminal.Lines([.. comparison.Notes(), "", .. comparison.Findings()]);
            NotesBesideJson.ToList().ForEach(terminal.Note);
        }
    }
}
