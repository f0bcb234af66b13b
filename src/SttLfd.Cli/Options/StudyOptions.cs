using System.CommandLine;
using SttLfd.Cli.Shell;
using SttLfd.Demonstrations;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Learning;
using SttLfd.Reports;
using SttLfd.Robots;

namespace SttLfd.Cli.Options;

/// <summary>An experiment on the user's own recordings: INPUT..., ROBOT..., the trials, and where the results go.</summary>
internal sealed class StudyOptions
{
    private readonly InputOptions _input = new();
    private readonly RobotOptions _robot = new(carried: true);
    private readonly RouteOption _route = new();
    private readonly BenchOptions _bench = new();
    private readonly ReportOptions _report = new();
    private readonly Option<string> _csv = Common.Word("--csv", "F.csv", "Write the figures of every trial.");
    private readonly OptionGroup<LearnOptions> _learning = new OptionGroup<LearnOptions>()
        .Numbers("--lambda", "L", "The half-width that the gains are tuned for; 1.2 unless told.", (options, lambda) =>
            options with { Lambda = lambda })
        .Numbers("--min-width", "W", "The least half-width, in m or rad.", (options, width) => options with { MinWidth = width });

    public Option<bool> Json { get; } = Common.Json();

    public void AddTo(Command command)
    {
        _input.AddTo(command);
        _learning.AddTo(command);
        command.Add(_route);
        _bench.AddTo(command);
        _report.AddTo(command);
        command.Add(_csv);
        _robot.AddTo(command);
        command.Add(Json);
    }

    public bool DisturbanceGiven(Call call) => _robot.DisturbanceGiven(call);

    /// <summary>Reads and learns, and adds what was doubtful to the warnings.</summary>
    public (TimedLearning Learned, Robot Robot, TuneOptions Tuning, ExperimentSetup Bench) Read(Call call, List<string> warnings)
    {
        ExperimentSetup bench = _bench.Read(call);
        TuneOptions tuning = _robot.ReadTuning(call);
        IReadOnlyList<Demonstration> demonstrations = _input.Read(call, warnings);
        LearnOptions options = _learning.Apply(call, new LearnOptions { Route = _route.Read(call) });
        TimedLearning learned =
            _route.Offering(call, () => TimedLearning.From(demonstrations, options, generated: false, call.Cancellation));
        warnings.AddRange(learned.Result.Warnings);
        return (learned, _robot.ReadRobot(call, learned.Tube), tuning, bench);
    }

    /// <summary>Writes the files that were asked for, and suggests learning the tube for good.</summary>
    public void Finish(Call call, ResultSheet sheet, Func<Page> page)
    {
        if (call.Get(_csv) is { } csv)
        {
            BenchOptions.Write(csv, sheet);
        }

        _report.Write(call, page);
        string[] route = call.Get(_route) is { } chosen ? [_route.Name, chosen] : [];
        call.Terminal.Next(["stt", "learn", .. _input.Paths(call), .. _input.Typed(call), .. route, "-o", "task.tube.json"]);
    }
}
