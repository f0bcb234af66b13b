using System.CommandLine;
using System.Text.Json.Nodes;
using SttLfd.Adaptation;
using SttLfd.Reports;
using SttLfd.Reports.Pages;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

internal sealed class CoordinateCommand : Workflow
{
    private readonly Argument<string[]> _tubes =
        new("TUBE")
        {
            Description = "Each robot's tube: all in one frame, or each of an arm on its base.",
            Arity = ArgumentArity.OneOrMore
        };

    private readonly Option<double?> _clearance =
        Common.Number("--clearance", "D", "The least distance between two arms; or tubes, and then it must cover their size.");

    private readonly Option<string> _axes =
        Common.Word("--axes", "a,b", "The axes in which distance is measured. Default: all but angles.");

    private readonly Option<string[]> _bases = ObstacleText.Repeated(
        "--base",
            "POSE", "Where an arm's base stands: x,y,z[,qx,qy,qz,qw], once for each tube. Their links are then kept apart.");

    private readonly Option<string> _output = Common.Output("DIR", "The folder for the new tubes, which keep their file names.");
    private readonly ReportOptions _report = new();
    private readonly CarriedRobot _robot = new();

    public CoordinateCommand()
        : base("coordinate", "Time several robots' tubes so that they stay apart.",
            "stt coordinate a.tube.json b.tube.json --clearance 0.3 -o together")
    {
        _clearance.Required = true;
        Add(_tubes);
        Array.ForEach<Option>([_clearance, _axes, _bases, _output], Add);
        _report.AddTo(this);
        _robot.AddTo(this);
    }

    public override Result Run(Call call)
    {
        string[] paths = call.Get(_tubes), names = [.. paths.Select(path => Path.GetFileName(path))];
        if (names.GroupBy(name => name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(same => same.Count() > 1) is { } twins)
        {
            throw new InputException(
                $"Two of the tubes are called {twins.Key}, and one would overwrite the other. Give each file its own name.");
        }

        string[] written = [.. names.Select(name => Path.Combine(call.Get(_output)!, name))];
        Array.ForEach(written, path => Overwrites.Refuse(call.Parsed, path));
        Tube[] tubes = [.. paths.Select(call.Files.ReadTube)];
        double clearance = call.Get(_clearance)!.Value;
        var options = new CoordinateOptions
        {
            Names = [.. names],
            AxisNames = [.. call.Get(_axes)?.Split(',') ?? []],
            Bases = [.. (call.Get(_bases) ?? []).Select(pose => ImmutableArray.Create(Common.ParseNumbers(pose, _bases.Name)))],
            Robot = _robot.ReadIfAny(call, tubes[0]),
            Tuning = _robot.ReadTuning(call),
        };
        Coordination result = Coordinator.Coordinate(
            tubes, clearance, options, call.Terminal.Progress("Coordinating"), call.Cancellation);
        string Apart() => options.Bases.IsEmpty
            ? $"tubes stay {Text.Brief(clearance)} or more apart in " +
                string.Join(", ", result.Axes[0].Select(axis => tubes[0].Space[axis].Name))
            : $"arms stay {Text.Brief(clearance)} m or more apart, if no joint strays over twice as far as in simulation";
        string sentence = result.Refusal ?? $"Started together, the {tubes.Length} {Apart()}, " +
            $"and all have ended after {Text.Brief(result.Tubes.Max(tube => tube.Duration))} s.";
        Lazy<Page>? page = null;
        if (result.Succeeded)
        {
            Parallel.For(0, written.Length, index => call.Files.WriteTube(written[index], result.Tubes[index]));
            page = _report.Write(
                call, () => CoordinationReport.Of(tubes, result, options, clearance, sentence), _robot.Next(call, written[0]));
        }

        call.Terminal.Warn(result.Warnings);
        return new Coordinated(result, names, written, sentence)
        {
            Exit = result.Succeeded ? Exit.Good : Exit.No,
            Tubes = result.Succeeded ? result.Tubes : [],
            Page = page,
            Next = result.Succeeded ? _robot.Next(call, written[0]) : [],
        };
    }

    private sealed class Coordinated(Coordination result, string[] names, string[] written, string sentence) : Result
    {
        public override JsonObject ToJson() => new()
        {
            ["succeeded"] = result.Succeeded,
            ["reason"] = result.Refusal,
            ["pair"] = result.Pair is var (first, second) ? Json.Array([names[first], names[second]]) : null,
            ["duration"] = result.Succeeded ? result.Tubes.Max(tube => tube.Duration) : null,
            ["least_gap"] = Json.Number(result.LeastGap),
            ["tubes"] = new JsonArray([.. result.Tubes.Select((tube, index) => new JsonObject
            {
                ["name"] = names[index],
                ["sets_off"] = PhaseMapBuilder.SettingOff(tube.Timing),
                ["duration"] = tube.Duration,
            })]),
            ["warnings"] = Json.Array(Warnings),
        };

        internal override void Print(Terminal terminal)
        {
            terminal.Line(sentence);
            if (Succeeded)
            {
                terminal.Table(["tube", "sets off [s]", "ends [s]"], Tubes.Select((tube, index) =>
                    (string[])[written[index], Text.Brief(PhaseMapBuilder.SettingOff(tube.Timing)), Text.Brief(tube.Duration)]));
            }
        }
    }
}
