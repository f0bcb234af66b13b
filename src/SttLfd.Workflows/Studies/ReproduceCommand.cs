using System.CommandLine;
using System.Text.Json.Nodes;
using SttLfd.Baselines;
using SttLfd.Experiments;
using SttLfd.Formats;
using SttLfd.Reports;

namespace SttLfd.Workflows;

internal sealed class ReproduceCommand : Workflow
{
    private readonly Option<string> _output =
        Common.Output("DIR", "Where the report and its data go. Default: stt-paper.", required: false);
    private readonly Option<bool> _quick =
        Common.Flag("--quick", "Three trials, and shorter training of the two neural baselines.");
    private readonly ExperimentOptions _setup = new();

    public ReproduceCommand()
        : base("reproduce", "Run every experiment of the paper, on generated demonstrations and simulated robots.",
            "stt reproduce --quick -o paper")
    {
        Array.ForEach<Option>([_output, _quick], Add);
        _setup.AddTo(this);
    }

    public override Result Run(Call call)
    {
        call.Refuse(
            _setup.Plant.Name(call) == "gazebo" ? [_setup.Plant.Option] : [],
            $"gazebo simulates only arms, but the paper has a base too. Use builtin or mujoco, or {Verb.Compare} for an arm.");
        bool quick = call.Get(_quick);
        ExperimentSetup setup = _setup.Read(call, quick ? 3 : 10);
        string folder = call.Get(_output) ?? "stt-paper", report = Path.Combine(folder, "report.html");

        // A folder that cannot be made is better found out now than after the work.
        Directory.CreateDirectory(Path.Combine(folder, "data"));
        var all = Reproduction.Of(quick ? TrainingSchedule.Quick : TrainingSchedule.Full, setup, call.Terminal.Progress);
        foreach (ResultSheet sheet in all.Sheets())
        {
            ExperimentOptions.Write(call, Path.Combine(folder, "data", sheet.Name + ".csv"), sheet);
        }

        foreach ((string task, Study study) in new[] { ("figure-eight", all.Eight), ("w", all.W) })
        {
            foreach (Demonstrations.Demonstration one in study.Demonstrations)
            {
                call.Files.WriteText(Path.Combine(folder, "demonstrations", task, one.Name + ".csv"), writer =>
                    CsvText.Write(writer, one, call.Cancellation));
            }
        }

        Page page = all.Page(_setup.Plant.Name(call), quick);
        foreach ((string name, string svg) in page.Svgs())
        {
            call.Files.WriteText(Path.Combine(folder, "figures", name), writer => writer.Write(svg));
        }

        call.Files.WriteText(report, page.Write);
        call.Terminal.Warn(all.Comparison.Warnings);
        return new Reproduced(all, report)
        {
            Page = new(page),
            Next = ["stt", "compare", Path.Combine(folder, "demonstrations", "w"), "--robot", "fr3", "--payload", "0.5"],
        };
    }

    private sealed class Reproduced(Reproduction all, string report) : Result
    {
        public override JsonObject ToJson() => new()
        {
            ["report"] = report,
            ["results"] = new JsonArray([.. all.Claims().Select(claim => new JsonObject
            {
                ["result"] = claim.What,
                ["paper"] = claim.InPaper,
                ["here"] = claim.Here,
                ["reproduced"] = claim.Holds,
            })]),
            ["methods"] = CompareCommand.Methods(all.Comparison),
            ["warnings"] = Json.Array(Warnings),
        };

        internal override void Print(Terminal terminal)
        {
            TextTable summary = all.Summary();
            terminal.Line(summary.Title);
            terminal.Table(summary.Header, summary.Rows);
            terminal.Line(Report!.Summary);
            terminal.Line($"Open {report}.");
        }
    }
}
