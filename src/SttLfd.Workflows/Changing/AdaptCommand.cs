using System.CommandLine;
using SttLfd.Adaptation;
using SttLfd.Control;
using SttLfd.Reports.Pages;
using SttLfd.Tubes;
using static SttLfd.Workflows.ObstacleText;

namespace SttLfd.Workflows;

internal sealed class AdaptCommand : Workflow
{
    private readonly Argument<string> _tube =
        new("TUBE") { Description = $"A tube from {Verb.Learn}; or a controller, whose robot and loads then count." };
    private readonly CarriedRobot _robot = new();
    private readonly ChangeOutput _output = new();

    private readonly OptionGroup<AdaptOptions> _changes = new OptionGroup<AdaptOptions>()
        .With(Repeated("--object", "NAME=POSE", "A new place for an object: x,y,z[,qx,qy,qz,qw], or in a plane x,y[,yaw]."),
            (options, texts) => options with { Objects = [.. texts.Select(ObjectOptions.Place)] })
        .Numbers("--start", "X", "A new start: one value per axis.", (options, start) => options with { Start = start })
        .Numbers("--goal", "X", "A new goal: one value per axis.", (options, goal) => options with { Goal = goal })
        .With(Repeated("--via", "T:X", "A place to pass at T seconds."),
            (options, texts) => options with { Vias = [.. texts.Select(Via)] })
        .With(Repeated("--obstacle", "X,R",
            $"A sphere: its centre and radius. With an arm as {Param.Robot}, X may be the tool's x,y,z."),
            (options, texts) => InTube(options, texts.Select(text => Sphere(text, Param.Obstacle))))
        .With(Repeated("--box", "X:H", "A box: its centre, and half its side along each axis."),
            (options, texts) => InTube(options, texts.Select(text => Box(text, Param.Box))))
        .With(Repeated("--tool-obstacle", "X,Y,Z,R", "A sphere that an arm's tool and links must miss."),
            (options, texts) => AtTool(options, texts.Select(text => Sphere(text, Param.ToolObstacle))))
        .With(Repeated("--tool-box", "X,Y,Z:H", "A box that an arm's tool and links must miss."),
            (options, texts) => AtTool(options, texts.Select(text => Box(text, Param.ToolBox))))
        .Numbers("--during", "T1,T2", "Points and obstacles change the path only between these times.",
            (options, span) => options with { During = span })
        .Flag("--keep-clock", "Never slow the changed tube down.", options => options with { KeepClock = true });

    private readonly OptionGroup<AdaptOptions> _passing = new OptionGroup<AdaptOptions>()
        .Number("--clearance", "D", "The distance to keep from every obstacle. Default: 0.",
            (options, gap) => options with { Clearance = gap })
        .Number("--kept-width", "FRACTION", "The fraction of its width that the tube keeps beside an obstacle. Default: a third.",
            (options, fraction) => options with { KeptWidth = fraction });

    public AdaptCommand()
        : base("adapt", "Change a tube for moved objects, a new start, goal or via-point, or to miss obstacles and a scene.",
            "stt adapt eight.tube.json --goal 0.1,0 --obstacle 0.5,0,0.05 -o new.tube.json")
    {
        Add(_tube);
        _changes.AddTo(this);
        _passing.AddTo(this);
        _output.AddTo(this);
        _robot.AddTo(this);
    }

    public override Result Run(Call call)
    {
        (Tube tube, ControllerSpec? spec) = call.Files.ReadTubeOrController(call.Get(_tube));
        AdaptOptions options = _changes.Apply(
            call, new AdaptOptions { Robot = _robot.ReadIfAny(call, tube, spec), Tuning = _robot.ReadTuning(call, spec) });
        bool hasScene = options.Robot?.Scene is not null;
        bool bends = hasScene || options is not { Start: [], Goal: [], Vias: [], Obstacles: [], ToolObstacles: [] };
        if (!bends && (options.Objects.IsEmpty || !options.During.IsEmpty))
        {
            throw new InputException(options.Objects.IsEmpty
                ? $"Say what is to change: {Param.Start}, {Param.Goal}, {Param.Via}, {Param.Obstacle} or {Param.Box}; "
                    + $"or {Param.Object} or {Param.Scene}."
                : $"{Param.During} confines points and obstacles, but an object takes its own part of the motion along. "
                    + "Leave it out.");
        }

        call.Refuse(
            options is { Obstacles: [], ToolObstacles: [] } && !hasScene ? _passing.Options : [],
            $"says how to pass obstacles, but there are none. Add {Param.Obstacle}, {Param.Box} or {Param.Scene}.");
        options = _passing.Apply(call, options);
        if (options is { Obstacles: [], ToolObstacles: [] } && options.KeptWidth != new AdaptOptions().KeptWidth)
        {
            throw new InputException(
                $"{Param.KeptWidth} is for {Param.Obstacle} and {Param.Box}. A scene narrows no tube. Leave it out.");
        }

        TubeChange change = Adapter.Adapt(tube, options, call.Terminal.Progress("Adapting"), call.Cancellation);
        return _output.Finish(
            call, _robot, tube, spec, change, $"The tube is clear of the {(hasScene ? "scene" : "obstacles")} as it is.",
            (after, sentence) => ChangeReport.OfAdapting(tube, after, options, sentence, change.Warnings, change.Tried));
    }

    private static AdaptOptions InTube(AdaptOptions options, IEnumerable<Obstacle> more) =>
        options with { Obstacles = options.Obstacles.AddRange(more) };

    private static AdaptOptions AtTool(AdaptOptions options, IEnumerable<Obstacle> more) =>
        options with { ToolObstacles = options.ToolObstacles.AddRange(more) };

    private static ViaPoint Via(string text) => text.Split(':') is [string time, string position]
        ? new ViaPoint(Common.ParseNumber(time, Param.Via), Common.ParseNumbers(position, Param.Via))
        : throw new InputException(
            $"{Param.Via} takes a time, a colon and one value per axis, such as 4.5:0.3,0.1, not '{text}'.");
}
