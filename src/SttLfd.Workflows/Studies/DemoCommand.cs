using System.CommandLine;
using SttLfd.Demonstrations;
using SttLfd.Experiments;
using SttLfd.Formats;
using SttLfd.Mujoco;
using SttLfd.Reports;

namespace SttLfd.Workflows;

internal sealed class DemoCommand : Workflow
{
    private readonly Argument<string> _task = new("arm|base|stack|wipe")
    {
        Description = "An FR3 draws a W, a base drives a figure eight, or an FR3 stacks cubes in a new layout or wipes a table.",
        DefaultValueFactory = _ => "arm",
    };

    private readonly Option<string> _output =
        Common.Output("DIR", "Where the report and the other files go. Default: stt-demo.", required: false);
    private readonly ReportOptions _report = new();
    private readonly Option<int> _seed = Common.Seed();

    public DemoCommand()
        : base("demo", "Do the whole job on generated demonstrations: learn, tune, check, simulate and report.",
            "stt demo base -o eight")
    {
        Add(_task);
        Array.ForEach<Option>([_output, _seed], Add);
        _report.AddTo(this);
    }

    public override Result Run(Call call)
    {
        bool? stacked = null;
        Demo demo = call.Get(_task) switch
        {
            "arm" => Demo.Arm(call.Get(_seed), call.Cancellation),
            "wipe" => Demo.Wipe(call.Get(_seed), call.Cancellation),
            "base" => Demo.Base(call.Get(_seed), call.Cancellation),
            "stack" => Stack(call, out stacked),
            string other => throw new InputException($"There is no demo '{other}'. Choose arm, base, stack or wipe."),
        };
        string folder = call.Get(_output) ?? "stt-demo";
        string report = Path.Combine(folder, "report.html"), controller = Path.Combine(folder, "demo.controller.json");
        foreach (Demonstration demonstration in demo.Demonstrations)
        {
            call.Files.WriteText(
                Path.Combine(folder, "demonstrations", demonstration.Name + ".csv"), writer =>
                    CsvText.Write(writer, demonstration, call.Cancellation));
        }

        call.Files.WriteTube(Path.Combine(folder, "demo.tube.json"), demo.Spec.Tube);
        call.Files.WriteController(controller, demo.Spec);
        string? outcome = (demo.Spec.Tube.Objects, stacked) switch
        {
            (null, _) => null,
            (_, true) => "The cubes were stacked, in MuJoCo with contact.",
            (_, false) => "The cubes were not stacked, in MuJoCo with contact.",
            _ => $"No cube was touched: that takes MuJoCo, which is found through {MujocoLibrary.Variable}.",
        };
        Page page =
            RunReport.Of([demo.Run], demo.Warnings, outcome is null ? demo.Title : $"{demo.Title}. {outcome}", demo.Verdict);
        string[] next = ["stt", "check", controller];
        page.Invocation = ReportOptions.InvocationOf(call, next, controller);
        call.Files.WriteText(report, page.Write);
        call.Terminal.Warn(demo.Warnings);
        return new Demonstrated(demo, [.. outcome is null ? [] : (string[])[outcome], $"Open {report}."])
        {
            Exit = demo.Run.Succeeded && stacked != false ? Exit.Good : Exit.No,
            Stacked = stacked,
            Tubes = [demo.Spec.Tube],
            Controller = demo.Spec,
            Verdict = demo.Verdict,
            Page = _report.Write(call, () => page, next, controller),
            Next = next,
        };
    }

    /// <summary>With MuJoCo the cubes are there to be grasped. Without it the arm only makes the motion.</summary>
    private Demo Stack(Call call, out bool? stacked)
    {
        MujocoLibrary? library = MujocoLibrary.LoadIfPresent();
        StackingCell? cell = null;
        try
        {
            Demo demo = Demo.Stack(
                call.Get(_seed),
                (spec, cubes) => cell = library is null ? null : new(library, spec.Robot, spec.Tube, cubes, Stacking.Side),
                call.Cancellation);
            stacked = cell?.IsStacked;
            return demo;
        }
        finally
        {
            cell?.Dispose();
        }
    }

    private sealed class Demonstrated(Demo demo, string[] closing) : Simulated([demo.Run])
    {
        internal override IEnumerable<string> NotesBesideJson => [.. Opening, .. base.NotesBesideJson, .. closing];

        private IEnumerable<string> Opening => ObjectOptions.Lines(demo.Spec.Tube).Prepend(
            $"{demo.Title}: learned from {demo.Demonstrations.Count} generated demonstrations, " +
            (demo.Spec.Tube.Objects is null
                ? $"and run with {Text.Brief(demo.Run.Scenario.Payload)} kg that the controller is not told of."
                : "and run in a layout that none of them had."));

        internal override void Print(Terminal terminal)
        {
            terminal.Lines(Opening);
            base.Print(terminal);
            terminal.Lines(closing);
        }
    }
}
