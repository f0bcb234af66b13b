using System.CommandLine;
using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Reports.Pages;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

internal sealed class RetimeCommand : Workflow
{
    private readonly Argument<string> _tube =
        new("TUBE") { Description = $"A tube from {Verb.Learn}; or a controller, whose robot and loads then count." };
    private readonly CarriedRobot _robot = new();
    private readonly ChangeOutput _output = new();

    private readonly OptionGroup<RetimeOptions> _wishes = new OptionGroup<RetimeOptions>()
        .Flag("--fastest", "Find the fastest timing. Without it, the tube is only slowed, and only where needed.",
            options => options with { Fastest = true })
        .Number("--reserve", "FRACTION", "The fraction of the spare effort that is left for feedback. Default: 0.25.",
            (options, reserve) => options with { Reserve = reserve })
        .Flag("--no-simulation", "Keep the limits, but do not test the new timing in simulation.",
            options => options with { Simulate = false });

    public RetimeCommand()
        : base("retime", "Keep a tube's path, and change its timing to fit a robot's limits.",
            "stt retime eight.tube.json --robot omni --fastest -o quick.tube.json")
    {
        Add(_tube);
        _wishes.AddTo(this);
        _output.AddTo(this);
        _robot.AddTo(this);
    }

    public override Result Run(Call call)
    {
        (Tube tube, ControllerSpec? spec) = call.Files.ReadTubeOrController(call.Get(_tube));
        Robot robot = _robot.Read(call, tube, spec);
        tube = Cycles.Folded(tube);
        RetimeOptions options = _wishes.Apply(call, new RetimeOptions { Tuning = _robot.ReadTuning(call, spec) });
        TubeChange change = Retimer.Retime(tube, robot, options, call.Terminal.Progress("Retiming"), call.Cancellation);
        return _output.Finish(
            call, _robot, tube, spec, change, $"'{robot.Name}' can keep the tube's own clock of {Text.Brief(tube.Duration)} s.",
            (after, sentence) => ChangeReport.OfRetiming(
                Cycles.AsRun(tube), Cycles.AsRun(after), robot, options, sentence, change.Warnings));
    }
}
