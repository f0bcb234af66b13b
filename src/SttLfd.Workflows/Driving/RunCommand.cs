using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;
using SttLfd.Control;
using SttLfd.Ros2.Dds;
using SttLfd.Ros2.Running;

namespace SttLfd.Workflows;

internal sealed partial class RunCommand : Workflow
{
    private readonly Argument<string> _file = new("CONTROLLER") { Description = $"A controller from {Verb.Tune}." };
    private readonly Option<double?> _slow = Common.Number("--slow", "TIMES", "Take this many times as long, for a first run.");
    private readonly Option<bool> _wait = Common.Flag("--wait", "The tube's time pauses while the robot is held back.");
    private readonly Option<string> _log =
        Common.Word(
            "--log", "F.csv", "Write the last 2,000 steps. Without it, a run that goes wrong writes stt-stop-<time>.csv.");
    private readonly Ros2Options _ros = new();
    private readonly OptionGroup<RunSettings> _settings;

    public RunCommand()
        : base("run", "Drive a robot over ROS 2.", "stt run eight.controller.json --relative --slow 3")
    {
        _settings = new OptionGroup<RunSettings>()
        .With(Common.Word("--wrench", "TOPIC", "A WrenchStamped, for a controller that keeps or limits a force."),
            (settings, topic) => settings with { WrenchTopic = topic })
        .With(Common.Word("--wrench-is", "HOW", $"As for {Verb.Learn}. Default: as the force was taught."),
            (settings, words) => settings with { WrenchIs = WrenchOptions.Parse(words) })
            .Flag("--dry-run", "Listen, check and plan, but send nothing.", settings => settings with { DryRun = true })
            .With(Common.Word("--joints", "A,B",
                "An arm's joints, in the order in which its controller takes commands; JOINT=AXIS where names differ."),
                (settings, list) => settings with { Joints = Ros2Options.Names(list) })
            .With(ObstacleText.Repeated("--object", "NAME=TOPIC",
                "An object's PoseStamped: the run is planned for it, and follows it."),
                (settings, texts) => settings with { Objects = [.. texts.Select(ObjectOptions.Topic)] })
            .With(Common.Word("--gripper-topic", "TOPIC", "The gripper's measured width. The run stops if a grasp is missed."),
                (settings, topic) => settings with { GripperTopic = topic })
            .Flag("--gravity-compensated", "The robot adds the efforts for its own weight, as a UR does. Implied for a Franka.",
                settings => settings with { GravityCompensated = true })
            .Flag("--relative",
                "For a mobile base: replay the motion from where it stands.", settings => settings with { Relative = true })
            .With(Common.Word(
                "--start-at", "TIME", "When the tube begins, after the lead-in: seconds since 1970, or 2030-01-31T12:00:00Z."),
                (settings, time) => settings with { StartAt = ParseTime(time) })
            .With(_ros.State, (settings, topic) => settings with { StateTopic = topic })
            .With(_ros.Commands, (settings, topic) => settings with { CommandTopic = topic })
            .With(Common.Word("--status-topic", "TOPIC", "Where the run's status is published. Default: /stt/status."),
                (settings, topic) => settings with { StatusTopic = topic })
            .With(Common.Word(
                "--channel-topic", "TOPIC", "Where channels, such as a gripper's, are published. Default: /stt/channels."),
                (settings, topic) => settings with { ChannelTopic = topic })
            .With(Common.Word("--speed-topic", "TOPIC", "The speed override, a Float64 from 0 to 1. Default: /stt/speed."),
                (settings, topic) => settings with { SpeedTopic = topic })
            .With(Common.Word("--signal-topic", "TOPIC", "A true Bool lets a run that waits go on. Default: /stt/signal."),
                (settings, topic) => settings with { SignalTopic = topic })
            .Number("--timeout", "S",
                "End the run after this long without a state. Default: 10 periods. A stop command goes out after 3.5 periods.",
                (settings, seconds) => settings with { Timeout = seconds })
            .Number("--stop-beyond", "WIDTHS", "Stop this many half-widths from the centre. Default: 3.",
                (settings, widths) => settings with { StopBeyond = widths })
            .Number("--hold", "S", "Hold the last pose this long. Default: 0.5.",
                (settings, seconds) => settings with { Hold = seconds })
            .With(_ros.DiscoveryTime, (settings, seconds) => settings with { DiscoveryTime = seconds!.Value })
            .Flag("--force", "Run in spite of an infeasible verdict, rigid-arm gains, or a slow link.",
                settings => settings with { Force = true });
        Add(_file);
        Add(_slow);
        Add(_wait);
        _settings.AddTo(this);
        Array.ForEach<Option>([_ros.Domain, _log], Add);
    }

    public override Result Run(Call call)
    {
        ControllerSpec spec = call.Files.ReadController(call.Get(_file));
        spec = spec with { WaitWhenHeld = spec.WaitWhenHeld || call.Get(_wait) };
        if (call.Get(_slow) is { } slow)
        {
            spec = slow is >= 1 and <= 1000
                ? spec.With(spec.Tube.With("Slowed for one run.", timing: spec.Tube.Timing.Stretched(slow)))
                : throw new InputException(
                    $"{Param.Slow} takes a number from 1 to 1000: 3 takes three times as long. To go faster, use {Verb.Retime}.");
        }

        RunSettings settings = _settings.Apply(call, new RunSettings());
        var run = new RobotRun(spec, settings)
        {
            Note = call.Terminal.Note,
            Warn = call.Terminal.Warn,
            Progress = Harmless(call.Terminal.Progress("running")),
        };
        if (call.Get(_log) is { } log)
        {
            call.Files.CheckWritable(
                settings.DryRun ? throw new InputException(
                    $"{Param.DryRun} takes no steps to log. Leave out {Param.Log}.") : log);
        }

        Network network = _ros.ReadNetwork(call);
        run.CheckController(call.Cancellation);

        // Signals are held off until the steps are saved and the outcome is printed, and the steps come first: printing can fail.
        RunSignals signals = call.Keep(new RunSignals());
        try
        {
            run.Run(network, call.Cancellation, signals.Abort);
        }
        finally
        {
            PostMortem.Save(call.Terminal, call.Files, run.Result, call.Get(_log));
        }

        string[] words = [.. call.Parsed.Tokens.Select(token => token.Value).Where(word => word != "--dry-run")];
        string[] slowly = call.Has(_slow) ? [] : ["--slow", "3"];
        return new Driven(call.Terminal, run.Result, run.Result.Verdict!)
        {
            Next = run.Result.Ending == RunOutcome.Ready ? ["stt", .. words, .. slowly] : [],
        };
    }

    /// <summary>
    /// Reports from another thread, so a terminal that is stuck or gone cannot hold up or end the robot's commands.
    /// </summary>
    private static Progress<double> Harmless(IProgress<double> progress) => new(fraction =>
    {
        try
        {
            progress.Report(fraction);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // An exception on that thread would end the process, with the robot still moving.
        }
    });

    private static long ParseTime(string text)
    {
        if (decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal seconds)
            && seconds is > 1e9m and < 9e9m)
        {
            return (long)(seconds * 1e9m);
        }

        if (WithZone().IsMatch(text) && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out DateTimeOffset time)
            && time.Year is > 2000 and < 2250)
        {
            return (time - DateTimeOffset.UnixEpoch).Ticks * TimeSpan.NanosecondsPerTick;
        }

        throw new InputException($"{Param.StartAt} takes seconds since 1970, as `date +%s` gives them, " +
            $"or a time with its zone, such as 2030-01-31T12:00:00Z, not '{text}'.");
    }

    /// <summary>Without a zone, two robots' computers could read one time as hours apart.</summary>
    [GeneratedRegex(@"\A\d{4}-\d\d-\d\dT[\d:.,]+(Z|[+-]\d\d:?\d\d)\z")]
    private static partial Regex WithZone();
}
