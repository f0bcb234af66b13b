using System.CommandLine;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Formats;
using SttLfd.Reports;
using SttLfd.Robots;
using SttLfd.Simulation;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

internal sealed class SimulateCommand : Workflow
{
    /// <summary>From this many steps a run shows its progress.</summary>
    private const double LongRun = 50_000;

    private readonly Argument<string> _file =
        new("TUBE|CONTROLLER") { Description = "A controller, or a tube to tune one for first." };
    private readonly RobotOptions _robot = new(carried: true);
    private readonly Option<int?> _trials = Common.Count("--trials", "Runs, each with a seed of its own. Default: 1.");
    private readonly Option<int> _seed = Common.Seed();
    private readonly Option<string> _trace =
        Common.Word("--trace", "F.csv", "Write the first trial's state and effort at every step.");
    private readonly SceneOptions _scene = new();
    private readonly PlantOption _plant = new();
    private readonly Ros2Playback _playback = new();
    private readonly ReportOptions _report = new();

    private readonly OptionGroup<Scenario> _scenario = new OptionGroup<Scenario>()
        .Number("--push", "F", "Three pushes of 0.2 s at the tool, in seeded directions [N].", (scenario, force) =>
            scenario with { Push = force })
        .With(Common.Word("--payload-joint", "JOINT", "Put the load on this joint's link, and not at the tool."),
            (scenario, joint) => scenario with { PayloadJoint = joint })
        .Flag("--ideal", "No Coulomb friction, noise, delay or rate limit.", scenario => scenario with { Ideal = true })
        .Flag("--flexible", "Flexible joints, and a 100 Hz filter on the command.", scenario =>
            scenario with { Flexibility = new() })
        .Numbers("--start", "X", "Start at rest here, and not on the tube's centre.", (scenario, start) =>
            scenario with { Start = start });

    private readonly OptionGroup<Scenario> _course = new OptionGroup<Scenario>()
        .Flag("--lead-in", $"Lead in from {Param.Start} before the tube begins.", scenario => scenario with { LeadIn = true })
        .Number("--hold",
            "S", "Keep simulating for this long after the tube's end.", (scenario, hold) => scenario with { Hold = hold });

    private readonly OptionGroup<Surface> _surface = new OptionGroup<Surface>()
        .Number("--surface-offset", "M", "The simulated surface is this much nearer to the tool; negative for further.",
            (surface, offset) => surface with { Offset = offset })
        .Number("--surface-stiffness", "K", "Its stiffness [N/m]. Default: 30000.",
            (surface, stiffness) => surface with { Stiffness = stiffness });

    public SimulateCommand()
        : base("simulate", "Run a controller on a simulated robot.",
            "stt simulate stack.controller.json --payload 0.5 --report stack.html")
    {
        Add(_file);
        _report.AddTo(this);
        Array.ForEach<Option>([_trace, _trials, _seed], Add);
        _scenario.AddTo(this);
        _course.AddTo(this);
        _surface.AddTo(this);
        _scene.AddTo(this);
        _plant.AddTo(this);
        _playback.AddTo(this);
        _robot.AddTo(this);
    }

    public override Result Run(Call call)
    {
        (Tube tube, ControllerSpec? spec) = call.Files.ReadTubeOrController(call.Get(_file));
        string? controller = spec is null ? null : call.Get(_file);
        List<string> warnings = [];
        Robot robot = _robot.ReadRobot(call, tube, spec?.Robot, warnings.Add);
        TuneOptions loads = _robot.ReadTuning(call);
        call.Refuse(
            spec is null ? [] : _robot.OfTuning,
            $"is a choice of tuning, but {call.Get(_file)} is tuned already. Give it to {Verb.Tune}, or simulate the tube.");
        if (spec is null)
        {
            TuneResult tuned = Tuner.Tune(tube, robot, loads with { Certify = false }, null, call.Cancellation);
            spec = tuned.Spec;
            warnings.AddRange(tuned.Warnings);
        }
        else if (loads.Payload > spec.Payload)
        {
            warnings.Add($"The load of {Text.Brief(loads.Payload)} kg is more than the {Text.Brief(spec.Payload)} kg " +
                "that the controller was tuned for.");
        }

        spec = ShapeOptions.InSceneOf(robot, spec);
        string[] ofHand = [.. ClearanceOutput.OfHand(spec, call.Cancellation)];
        warnings.AddRange(ofHand);
        if (spec.Tube.Origin.Cycle is { Repeats: true })
        {
            warnings.Add(Text.Inv($"{Cycles.Sentence(spec.Tube)} The simulation runs it {Cycle.RepeatingLaps} times."));
        }

        Scenario scenario = _scenario.Apply(
            call,
            new Scenario { Robot = robot, Payload = loads.Payload, Disturbance = loads.Disturbance, Seed = call.Get(_seed) });
        scenario = _scene.Apply(call, spec, _course.Apply(call, scenario));
        call.Refuse(
            tube.Force is null ? _surface.Options : [], $"needs a tube with a force, from {Verb.Learn.With(Param.Wrench)}.");
        scenario = scenario with { Surface = _surface.Apply(call, scenario.Surface) };
        if (scenario is { PayloadJoint: not null, Payload: 0 })
        {
            throw new InputException($"{Param.PayloadJoint} says where the load is. Give its mass with {Param.Payload}.");
        }

        if (_playback.Requested(call))
        {
            if (!scenario.Obstacles.IsEmpty)
            {
                throw new InputException(
                    $"With {Param.Ros2} the controller is elsewhere, and is not told of obstacles. "
                    + $"Leave out {Param.Obstacle} and {Param.Box}.");
            }

            _playback.RefuseUnused(
                call, robot, [_trials, _plant.Option, AsJson, .. _report.Options, .. _course.Options],
                [_trace, .. _scenario.Options, .. _robot.Loads]);
            call.Terminal.Warn(warnings);
            return _playback.Run(call, call.Get(_file), spec, scenario, call.Get(_trace));
        }

        Func<Tube, Robot, Scenario, IPlant?> plants = _plant.Factory(call);
        int trials = call.Get(_trials) ?? 1;
        double steps = spec.Tube.Duration * robot.ControlRate;
        Run[] runs = Simulator.Trials(
            spec, scenario, trials, seeded => plants(spec.Tube, robot, seeded),
            trials > 4 || steps > LongRun ? call.Terminal.Progress("simulating") : null, call.Cancellation);
        if (spec.Tube.Channels is not null
            && runs.Any(run => run.Encounter?.Yieldings.Exists(what => what.HasFlag(Yielding.GivingWay)) == true))
        {
            warnings.Add("The tube's channels went on while it was aside, so a gripper may have acted in the wrong place. " +
                $"{Param.GiveWay:0} only waits.");
        }

        warnings.AddRange(
            runs.SelectMany(run => run.LimitsPassed()).DistinctBy(passed => passed.Limit).Select(passed => passed.Sentence));
        if (call.Get(_trace) is { } trace)
        {
            call.Files.WriteText(trace, writer => TraceCsv.Write(writer, runs[0], call.Cancellation));
        }

        bool asTuned = scenario.Obstacles.IsEmpty && !_robot.Given(call);
        bool succeeded = runs.All(run => run.Succeeded) && ofHand.Length == 0;
        string[] next = asTuned ? Next(call.Get(_file), spec, ShapeOptions.Typed(call), succeeded) : [];
        var judged = new CheckOptions { FindRemedies = false, From = scenario.LeadIn ? [.. runs[0].Position(0)] : [] };
        Page Report() => RunReport.Of(
            runs, warnings, verdict: Checker.Check(spec, judged, call.Terminal.Progress("checking"), call.Cancellation));
        Lazy<Page> page = _report.Write(call, Report, next, controller);
        call.Terminal.Warn(warnings);
        return new Simulated(runs)
        {
            Controller = spec,
            Page = page,
            Next = next,
        };
    }

    /// <summary>
    /// A real robot needs gains that suit it, the scene in its controller, and an arm the order of its own controller's joints.
    /// </summary>
    private static string[] Next(string path, ControllerSpec spec, string[] scene, bool succeeded) => spec.Robot switch
    {
        _ when !succeeded => ["stt", "check", path, .. scene],
        { IsBase: true, Command: not CommandKind.Velocity } =>
            TuneCommand.ForRealRobot(path, ["--command", "velocity", .. scene]),
        { IsBase: false, Command: CommandKind.Effort } when !spec.Hardware =>
            TuneCommand.ForRealRobot(path, ["--hardware", .. scene]),
        _ when scene.Length > 0 => TuneCommand.ForRealRobot(path, scene),
        { IsBase: true } => ["stt", "run", path, "--dry-run"],
        _ => ["stt", "run", path, "--joints", "JOINT,JOINT,...", "--dry-run"],
    };
}
