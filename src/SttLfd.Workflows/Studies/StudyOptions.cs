using System.CommandLine;
using SttLfd.Demonstrations;
using SttLfd.Experiments;
using SttLfd.Feasibility;
using SttLfd.Learning;
using SttLfd.Reports;
using SttLfd.Robots;

namespace SttLfd.Workflows;

/// <summary>An experiment on the user's own recordings: the inputs, the robot, the trials, and where the results go.</summary>
internal sealed class StudyOptions
{
    private readonly InputOptions _input = new();
    private readonly RobotOptions _robot = new(carried: true);
    private readonly RouteOption _route = new();
    private readonly ExperimentOptions _setup = new();
    private readonly ReportOptions _report = new();
    private readonly Option<string> _csv = Common.Word("--csv", "F.csv", "Write the results of every trial.");
    private readonly OptionGroup<LearnOptions> _learning = new OptionGroup<LearnOptions>()
        .Numbers("--lambda", "L", "The half-width that the gains are tuned for. Default: 1.2.", (options, lambda) =>
            options with { Lambda = lambda })
        .Numbers("--min-width", "W", "The minimum half-width [m or rad].", (options, width) => options with { MinWidth = width });

    public void AddTo(Command command)
    {
        _input.AddTo(command);
        _learning.AddTo(command);
        command.Add(_route);
        _setup.AddTo(command);
        _report.AddTo(command);
        command.Add(_csv);
        _robot.AddTo(command);

        // A study scores how well each method tracks, and judges no clearance.
        _robot.OfClearance.ToList().ForEach(option => command.Options.Remove(option));
    }

    public bool DisturbanceGiven(Call call) => _robot.DisturbanceGiven(call);

    /// <summary>Reads and learns, and collects the warnings.</summary>
    public (TimedLearning Learned, Robot Robot, TuneOptions Tuning, ExperimentSetup Setup) Read(Call call, List<string> warnings)
    {
        ExperimentSetup setup = _setup.Read(call);
        TuneOptions tuning = _robot.ReadTuning(call);
        IReadOnlyList<Demonstration> demonstrations = _input.Read(call, warnings);

        // A file that cannot be written is better found out now than after the work.
        _report.CheckWritable(call);
        if (call.Get(_csv) is { } csv)
        {
            call.Files.CheckWritable(csv);
        }

        LearnOptions options = _learning.Apply(call, new LearnOptions { Route = _route.Read(call) });
        TimedLearning learned =
            _route.Offering(call, () => TimedLearning.From(demonstrations, options, generated: false, call.Cancellation));
        warnings.AddRange(learned.Result.Warnings);
        return (learned, _robot.ReadRobot(call, learned.Tube), tuning, setup);
    }

    /// <summary>Writes the files that were asked for, and suggests learning and saving the tube.</summary>
    public Result Finish(Call call, Result result, ResultSheet sheet, Func<Page> page)
    {
        if (call.Get(_csv) is { } csv)
        {
            ExperimentOptions.Write(call, csv, sheet);
        }

        result.Page = _report.Write(call, page);
        result.Demonstrations = _input.Demonstrations;
        string[] route = call.Get(_route) is { } chosen ? [_route.Name, chosen] : [];
        result.Next = ["stt", "learn", .. _input.Paths(call), .. _input.Typed(call), .. route, "-o", "task.tube.json"];
        return result;
    }
}
