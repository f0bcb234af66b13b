using System.CommandLine;
using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Reports;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

internal sealed class JoinCommand : Workflow
{
    private readonly Argument<string[]> _tubes = new("TUBE")
    {
        Description = "Two or more tubes or controllers, in the order in which they run.",
        Arity = ArgumentArity.OneOrMore,
    };

    private readonly ChangeOutput _output = new();

    public JoinCommand()
        : base("join", "Join skills into one run, with a smooth way between them.",
            "stt join pick.tube.json place.tube.json -o job.tube.json")
    {
        Add(_tubes);
        _output.AddTo(this);
    }

    public override Result Run(Call call)
    {
        (Tube Tube, ControllerSpec? Spec)[] read = [.. call.Get(_tubes).Select(call.Files.ReadTubeOrController)];
        Tube[] tubes = [.. read.Select(file => file.Tube)];
        ControllerSpec? strictest = read.Select(file => file.Spec).MinBy(spec => spec?.ForceLimit);
        TubeChange change = Joiner.Join(tubes);
        return _output.Finish(
            call, new CarriedRobot(), tubes[0], strictest, change, "", (joined, _) => TubeReport.Of(joined, change.Warnings));
    }
}
