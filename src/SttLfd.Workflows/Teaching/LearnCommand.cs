using System.CommandLine;
using System.Diagnostics;
using System.Text.Json.Nodes;
using SttLfd.Demonstrations;
using SttLfd.Learning;
using SttLfd.Numerics;
using SttLfd.Reports;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

internal sealed class LearnCommand : Workflow
{
    /// <summary>From this many samples, counted once for each fit, the work may last a second and shows its progress.</summary>
    private const double LongWork = 5e6;

    private readonly InputOptions _input = new();
    private readonly Option<string> _output = Common.Output("F.tube.json", "The tube to write.");
    private readonly Option<IReadOnlyList<double>?> _lambda =
        Common.Numbers("--lambda", "L", "The half-width in standard deviations, for all axes or for each. Default: 1.2.");

    private readonly Option<double?> _coverage =
        Common.Number(
            "--coverage", "P", "Choose λ so that this fraction of new demonstrations, such as 0.9, lies wholly inside.");

    private readonly Option<IReadOnlyList<double>?> _minWidth =
        Common.Numbers("--min-width", "W", "The minimum half-width, for all axes or for each [m or rad].");

    private readonly Option<double?> _timingSlack =
        Common.Number("--timing-slack", "S", "How early or late a run may be: a standard deviation, in seconds.");

    private readonly Option<bool> _leaveOneOut =
        Common.Flag("--leave-one-out", "Also measure coverage on demonstrations left out in turn.");
    private readonly Option<string[]> _exclude =
        new("--exclude") { Description = "Demonstrations to leave out, by name or by index from 0.", HelpName = "a,b" };
    private readonly Option<string[]> _channels =
        new("--channels")
        {
            Description = "Columns that are replayed but not controlled, such as a gripper's.",
            HelpName = "a,b"
        };
    private readonly ObjectOptions _objects = new();
    private readonly RouteOption _route = new();
    private readonly Option<bool> _noAlign =
        Common.Flag("--no-align", "Skip time alignment (DTW): the demonstrations are aligned already.");
    private readonly Option<bool> _periodic =
        Common.Flag("--periodic", "Learn one closed cycle, from any number of repeats that begin anywhere.");
    private readonly QuaternionOption _quaternion = new();
    private readonly WrenchOptions _wrench = new();
    private readonly ReportOptions _report = new();
    private readonly Option<int> _seed = Common.Seed();

    public LearnCommand()
        : base("learn", "Learn a tube from demonstrations.", "stt learn demos/*.csv --coverage 0.8 -o pour.tube.json")
    {
        _input.AddTo(this);
        Option[] all =
        [
            _output, _lambda, _coverage, _minWidth, _timingSlack, _leaveOneOut, _exclude, _route, _noAlign, _channels,
            _periodic, _quaternion, _seed,
        ];
        Array.ForEach(all, Options.Add);
        _objects.AddTo(this);
        _report.AddTo(this);
        _wrench.AddTo(this);
    }

    public override Result Run(Call call)
    {
        LearnOptions options = _objects.Apply(call, ReadOptions(call));
        string output = call.Get(_output)!;
        _input.Claimed = _wrench.Columns(call);
        var warnings = new List<string>();
        IReadOnlyList<Demonstration> demonstrations = _objects.WithSignals(call, _input, _input.Read(call, warnings));
        options = _wrench.Apply(call, _input, options, ref demonstrations);
        string[] excluded = call.Has(_exclude) ? Exclude(call, ref demonstrations) : [];
        if (call.Has(_channels))
        {
            string[] channels = Picks.Axes(demonstrations[0].Space, call.Get(_channels)!, _channels.AsParam());
            demonstrations = [.. demonstrations.Select(one => one.WithChannels(channels))];
        }

        int fits = options.LeaveOneOut || options.Coverage is not null ? demonstrations.Count : 1;
        IProgress<double>? progress = (double)fits * demonstrations.Count * demonstrations[0].Samples > LongWork
            ? call.Terminal.Progress("learning") : null;
        long began = Stopwatch.GetTimestamp();
        LearnResult result = _route.Offering(call, () => Learner.Learn(demonstrations, options, progress, call.Cancellation));
        double seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        warnings.AddRange(result.Warnings);
        Tube tube = excluded.Length > 0 ? result.Tube.With($"Left out on request: {string.Join(", ", excluded)}.") : result.Tube;
        LearningFindings found = tube.Origin.Findings ?? new();
        LeftOutDemonstration[] asked = [.. excluded.Select(name => new LeftOutDemonstration(name, "was excluded on request"))];
        tube = (found with { Warnings = [.. warnings], LeftOut = [.. asked, .. found.LeftOut] }).Attach(tube);
        var estimate = new Lazy<Coverage?>(() => result.EstimateCoverage(call.Get(_seed), call.Cancellation));
        string[] robot = _objects.TypedRobot(call) is [_, ..] typed ? typed : LikelyRobot(tube.Space);
        string[] next = ["stt", "tune", output, "--robot", .. robot, "-o", FileNames.ControllerOf(output)];
        Lazy<Page> page = _report.Write(call, () => TubeReport.Of(tube, warnings, Path.GetFileName(output)), next);

        // A terminal will show the estimate, so it is made while the file is written. A program may never ask for it.
        Action[] jobs = [() => call.Files.WriteTube(output, tube), () => _ = estimate.Value];
        new ParallelLoop(0, call.Cancellation).For(call.Terminal is QuietTerminal ? 1 : 2, job => jobs[job]());
        call.Terminal.Warn(warnings);
        return new Learned(result, demonstrations, excluded, estimate, seconds, output)
        {
            Tubes = [tube],
            Demonstrations = _input.Demonstrations,
            Page = page,
            Next = next,
        };
    }

    /// <summary>Seven axes may be any arm's, so only their names can tell an FR3.</summary>
    private static string[] LikelyRobot(Space space) => space.Count switch
    {
        7 when space.Names.All(name => name.Contains("fr3_joint", StringComparison.Ordinal)) => ["fr3"],
        2 when space.Axes.All(axis => axis.Unit != "rad") => ["omni"],
        3 => (space.RoleOf(0), space.RoleOf(1), space.RoleOf(2)) switch
        {
            (PoseRole.X, PoseRole.Y, PoseRole.Heading) => ["omni"],
            (PoseRole.X, PoseRole.Y, PoseRole.Z) => ["ROBOT.urdf", "--task", "position"],
            _ => ["ROBOT.urdf"],
        },
        _ => ["ROBOT.urdf"],
    };

    private LearnOptions ReadOptions(Call call) => new()
    {
        Lambda = [.. call.Get(_lambda) ?? []],
        Coverage = call.Get(_coverage),
        MinWidth = [.. call.Get(_minWidth) ?? []],
        TimingSlack = call.Get(_timingSlack),
        LeaveOneOut = call.Get(_leaveOneOut),
        Route = _route.Read(call),
        Align = !call.Get(_noAlign),
        Periodic = call.Get(_periodic),
        Quaternion = _quaternion.Read(call),
    };

    private string[] Exclude(Call call, ref IReadOnlyList<Demonstration> demonstrations)
    {
        IReadOnlyList<Demonstration> all = demonstrations;
        int[] left = Picks.Demonstrations(all, call.Get(_exclude)!, _exclude.AsParam());
        demonstrations = left.Length < all.Count
            ? [.. all.Where((_, index) => !left.Contains(index))]
            : throw new InputException($"{Param.Exclude} leaves no demonstration. Keep one or more.");
        return [.. left.Select(index => all[index].Name)];
    }

    private sealed class Learned(
        LearnResult learning, IReadOnlyList<Demonstration> given, string[] excluded, Lazy<Coverage?> monteCarlo,
        double seconds, string output) : Result
    {
        private Coverage? Estimate => monteCarlo.Value;

        private new Tube Tube => Tubes[0];

        private bool OneLambda => Tube.Lambda.AsSpan().IndexOfAnyExcept(Tube.Lambda[0]) < 0;

        private int Used => given.Count - learning.LeftOut.Length;

        public override JsonObject ToJson() => new()
        {
            ["demonstrations"] = Used,
            ["axes"] = Json.Array(Tube.Space.Names),
            ["channels"] = Json.Array(Tube.ChannelNames),
            ["objects"] = ObjectOptions.ToJson(Tube),
            ["recorded_units"] = RecordingOutput.ToJson(Tube),
            ["duration"] = Tube.Duration,
            ["lambda"] = OneLambda ? Tube.Lambda[0] : Json.Array(Tube.Lambda),
            ["contacts"] = ContactOutput.ToJson(Tube),
            ["learn_seconds"] = seconds,
            ["coverage"] = new JsonObject { ["monte_carlo"] = ToJson(Estimate), ["leave_one_out"] = ToJson(learning.HeldOut) },
            ["excluded"] = Json.Array(excluded),
            ["left_out"] = Json.Array(Names(learning.LeftOut)),
            ["routes"] = learning.Routes,
            ["suspects"] = Json.Array(Names(learning.Suspects)),
            ["warnings"] = Json.Array(Warnings),
        };

        internal override void Print(Terminal terminal)
        {
            terminal.Line(
                $"Wrote {output}: {(Tube.Origin.Cycle is null ? "" : "a cycle of ")}"
                + $"{Text.Brief(Tube.Duration)} s in {Text.Count(Tube.Axes, "axis", "axes")}, learned from "
                + $"{Text.Count(Used, "demonstration")} in {Text.Brief(1000 * seconds)} ms.");
            terminal.Line($"Axes: {string.Join(", ", Tube.Space.Names)}."
                + (Tube.ChannelNames.IsEmpty ? "" : $" Riding along: {string.Join(", ", Tube.ChannelNames)}."));
            terminal.Lines(RecordingOutput.Lines(Tube));
            terminal.Lines(ObjectOptions.Lines(Tube));
            if (excluded.Length + learning.LeftOut.Length > 0)
            {
                terminal.Line($"Left out: {string.Join(", ", excluded.Concat(Names(learning.LeftOut)))}.");
            }

            terminal.Lines(ContactOutput.Lines(Tube));
            terminal.Line($"λ = {(OneLambda ? Text.Brief(Tube.Lambda[0]) : string.Join(", ", Tube.Lambda.Select(Text.Brief)))}.");
            if (Estimate is not null)
            {
                terminal.Line($"Coverage by Monte Carlo, which is optimistic: {Percentages(Estimate)}.");
            }

            if (learning.HeldOut is { } held)
            {
                terminal.Line($"Coverage of {Text.Count(held.Trials, "demonstration")} left out in turn: {Percentages(held)}.");
            }
            else if (Estimate is { Whole: < 0.5 })
            {
                terminal.Note("The tube is a specification for the robot. To hold most new demonstrations as well, "
                    + $"choose λ with {Param.Coverage}.");
            }
        }

        private IEnumerable<string> Names(ImmutableArray<int> indices) =>
            indices.IsEmpty ? [] : indices.Select(index => given[index].Name);

        private static string Percentages(Coverage coverage) =>
            $"{Percent(coverage.Points)} of points, {Percent(coverage.Whole)} of whole demonstrations";

        /// <summary>Rounded down, so that 100 % means all.</summary>
        private static string Percent(double fraction) => Text.Inv($"{Math.Floor(1000 * fraction + 1e-9) / 10} %");

        private static JsonObject? ToJson(Coverage? coverage) => coverage is null ? null
            : new() { ["points"] = coverage.Points, ["whole_demonstrations"] = coverage.Whole, ["trials"] = coverage.Trials };
    }
}
