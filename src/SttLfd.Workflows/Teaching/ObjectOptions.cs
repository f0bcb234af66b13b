using System.CommandLine;
using System.Globalization;
using System.Text.Json.Nodes;
using SttLfd.Adaptation;
using SttLfd.Demonstrations;
using SttLfd.Formats;
using SttLfd.Learning;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

/// <summary>The objects that a motion is learned about, and the arm whose joints were recorded among them.</summary>
internal sealed class ObjectOptions
{
    private const string Gripper = "gripper";

    private readonly Option<string[]> _objects = new("--object")
    {
        Description = "An object that the motion follows, with its pose in the columns NAME.x, NAME.y and so on. "
            + "Or NAME=SIGNAL; or NAME=POSE, where it always stood. May be repeated.",
        HelpName = "NAME",
    };

    private readonly Option<string[]> _symmetries = new("--symmetry")
    {
        Description = "An object looks the same N times in a turn about its z: 4 for a cube, 360 if round. "
            + "gripper=1 says that the gripper, unlike one with two fingers, may not turn by half. May be repeated.",
        HelpName = "NAME=N",
    };

    private readonly Option<string> _robot =
        Common.Word(
            "--robot", "fr3|F.urdf", $"With {Param.Object}: the arm whose joints were recorded. Its tool's pose is learned.");
    private readonly Option<string> _tip = Common.Word("--tip", "LINK", "The URDF's link that carries the tool.");
    private readonly Option<IReadOnlyList<double>?> _tool = Common.Numbers("--tool", "X,Y,Z", "The tool point beyond the tip.");
    private readonly Option<IReadOnlyList<double>?> _toolTurn =
        Common.Numbers("--tool-rpy", "R,P,Y", "How the tool is turned from the tip, as in URDF [rad].");

    /// <summary>NAME=POSE.</summary>
    public static ObjectPose Place(string text) => text.Split('=', 2) is [{ Length: > 0 } name, string pose]
        ? new ObjectPose(name, Common.ParseNumbers(pose, $"{Param.Object.Is(name)}"))
        : throw new InputException($"{Param.Object} takes a name and a pose, such as cup=0.5,0.1,0.05, not '{text}'.");

    /// <summary>NAME=TOPIC.</summary>
    public static (string Name, string Topic) Topic(string text) => text.Split('=', 2) is [{ Length: > 0 } name, string topic]
        ? (name, topic)
        : throw new InputException($"{Param.Object} takes a name and a topic, such as cup=/cup/pose, not '{text}'.");

    /// <summary>A line for each object: where it stands, and when the motion keeps to it.</summary>
    public static IEnumerable<string> Lines(Tube tube) => (tube.Objects?.Objects ?? []).Select((one, index) =>
        $"{one.Name}, at {string.Join(", ", PlaceOf(tube, one).Select(Text.Brief))}: followed "
        + string.Join(" and ", SpansOf(tube, index).Select(span => $"from {Text.Brief(span[0])} to {Text.Brief(span[1])} s"))
        + one.Symmetry switch { 1 => ".", TubeObject.Round => "; round.", _ => Text.Inv($"; {one.Symmetry} equal turns.") })
        .Concat(tube.Objects?.Visits.Any(visit => visit.Hold > 0) == true
            ? [$"The gripper may take an object half a turn round, as two fingers can. {Param.Symmetry:gripper=1} forbids that."]
            : []);

    public static JsonArray ToJson(Tube tube) => new([.. (tube.Objects?.Objects ?? []).Select((one, index) => new JsonObject
    {
        ["name"] = one.Name,
        ["position"] = Json.Array(PlaceOf(tube, one)),
        ["symmetry"] = one.Symmetry,
        ["spans"] = new JsonArray([.. SpansOf(tube, index).Select(span => Json.Array(span))]),
    })]);

    public void AddTo(Command command) =>
        Array.ForEach<Option>([_objects, _symmetries, _robot, _tip, _tool, _toolTurn], command.Add);

    /// <summary>The robot as it was named, for a suggested command; empty if it was not.</summary>
    public string[] TypedRobot(Call call) =>
        call.Has(_robot) ? [call.Get(_robot)!, .. call.Has(_tip) ? ["--tip", call.Get(_tip)!] : (string[])[]] : [];

    public LearnOptions Apply(Call call, LearnOptions options)
    {
        call.Refuse(call.Has(_objects) ? [] : [_symmetries, _robot], $"goes with {Param.Object}. Name the robot to {Verb.Tune}.");
        call.Refuse(call.Has(_robot) ? [] : [_tip, _tool, _toolTurn], $"goes with {Param.Robot}, for recordings of joints.");
        List<TaughtObject> objects = [.. Given(call).Select(one =>
            new TaughtObject(one.Name) { Pose = one.IsPose ? Place($"{one.Name}={one.Text}").Pose : [] })];
        foreach (string text in call.Get(_symmetries) ?? [])
        {
            int index = objects.FindIndex(one => text.StartsWith(one.Name + "=", StringComparison.Ordinal));
            bool isGripper = text.StartsWith(Gripper + "=", StringComparison.Ordinal);
            if ((index < 0 && !isGripper) || !int.TryParse(text.Split('=', 2)[1], CultureInfo.InvariantCulture, out int turns))
            {
                throw new InputException($"{Param.Symmetry} takes an object's name and a count, such as cube=4, not '{text}'.");
            }

            if (index < 0)
            {
                options = options with { GripperSymmetry = turns };
            }
            else
            {
                objects[index] = objects[index] with { Symmetry = turns };
            }
        }

        return options with { Objects = [.. objects], Robot = call.Has(_robot) ? Arm(call) : null };
    }

    /// <summary>The demonstrations with the columns of each object that has a signal of its own.</summary>
    public IReadOnlyList<Demonstration> WithSignals(Call call, InputOptions input, IReadOnlyList<Demonstration> demonstrations)
    {
        foreach (Source one in Given(call).Where(one => one is { Text: not null, IsPose: false }))
        {
            ReadOptions given = input.Options(call);
            var own = new ReadOptions
            {
                Arrays = given.Arrays,
                Signals = [one.Text!],
                Time = given.Time,
                Rate = given.Rate,
                TimeUnit = given.TimeUnit,
            };
            ImmutableArray<Demonstration> tracks =
                Recordings.Read(input.Paths(call), own, null, call.Cancellation).Demonstrations;
            if (tracks.Length != demonstrations.Count || tracks[0].Space.Count is not (2 or 3 or 7))
            {
                throw new InputException(
                    $"{Param.Object.Is(one.Name)} needs a pose of 2, 3 or 7 numbers in each of the {demonstrations.Count} "
                    + $"demonstrations, but '{one.Text}' has {tracks[0].Space.Count} in {tracks.Length}. If it holds several "
                    + $"objects, read it with {Param.Signal} and name its columns: "
                    + Param.Columns.Is($"...,{one.Name}.x={tracks[0].Space[0].Name},..."));
            }

            demonstrations = [.. demonstrations.Zip(tracks, (motion, track) => WithTrack(motion, one.Name, track))];
        }

        return demonstrations;
    }

    /// <summary>
    /// The track's first readings as columns beside a motion. Only those count, so its own times do not matter.
    /// </summary>
    private static Demonstration WithTrack(Demonstration motion, string name, Demonstration track)
    {
        Space axes = track.Space;
        string[] parts = axes.Count switch
        {
            3 when axes.RoleOf(2) == PoseRole.Heading => ["x", "y", "yaw"],
            7 when axes[3].LastWord().EndsWith('w') => ["x", "y", "z", "qw", "qx", "qy", "qz"],
            _ => [.. ObjectColumns.Parts.Take(axes.Count)],
        };
        double[] Column(int axis) =>
            [.. Enumerable.Range(0, motion.Samples)
                .Select(sample => sample < track.Samples ? track.Values(axis)[sample] : double.NaN)];
        return motion.WithColumns(
            new Space([.. motion.Space.Axes, .. parts.Select(part => new Axis($"{name}.{part}"))]),
            [.. motion.Space.Axes.Select((_, axis) => motion.Values(axis).ToArray()),
                .. parts.Select((_, axis) => Column(axis))]);
    }

    private static double[] PlaceOf(Tube tube, TubeObject one) =>
        [.. Enumerable.Range(0, new MotionSpace(tube.Space, tube.MeanRotation).Places).Select(axis => one.Pose.Position[axis])];

    private static IEnumerable<double[]> SpansOf(Tube tube, int index) => tube.Objects!.Visits
        .Where(visit => visit.Owner == index).Select(
            visit => new[] { tube.Timing.TimeOf(visit.From), tube.Timing.TimeOf(visit.To) });

    private IEnumerable<Source> Given(Call call) => (call.Get(_objects) ?? [])
        .Select(text => text.Split('=', 2)).Select(parts => new Source(parts[0], parts.ElementAtOrDefault(1)));

    private Robot Arm(Call call)
    {
        string name = call.Get(_robot)!;
        call.Refuse(name == "fr3" ? [_tip] : [], $"goes with a URDF. For a point beyond the tip, use {Param.Tool}.");
        Robot arm = name == "fr3"
            ? Robot.Fr3()
            : Robot.FromChain(call.Files.Read(name, stream => RobotDescription.ReadFrom(stream, name, call.Get(_tip), null)));
        return arm with { Tool = [.. call.Get(_tool) ?? [0, 0, 0]], ToolRotation = [.. call.Get(_toolTurn) ?? [0, 0, 0]] };
    }

    private sealed record Source(string Name, string? Text)
    {
        public bool IsPose =>
            Text?.Split(',') is [string first, _, ..] && double.TryParse(first, CultureInfo.InvariantCulture, out _);
    }
}
