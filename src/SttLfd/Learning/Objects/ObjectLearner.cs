using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Learning;

/// <summary>
/// Learns a motion that follows objects. Every demonstration is moved to the layout of one of them, and the tube is learned
/// from what that gives. So it is narrow at each object, wherever the objects stood.
/// </summary>
internal static class ObjectLearner
{
    // The minimum half-width unless the user sets one: a fraction of the motion's size, and for turns an angle [rad]. An axis
    // that the demonstrations held still has to move once an object is placed anew.
    private const double LeastWidth = 0.008, LeastTurnWidth = 0.03;

    // A demonstration disagrees with its object if it misses the usual pose by this many times the median miss, and by this
    // fraction of the motion's size or this angle [rad].
    private const double UsualMisses = 5, LeastMiss = 0.05, LeastTurnMiss = 0.5;

    private const int MostObjects = 32, MostCompared = 32, CenterSamples = 2001;

    public static LearnResult Learn(
        IReadOnlyList<Demonstration> recordings, LearnOptions options, IProgress<double>? progress,
        CancellationToken cancellation)
    {
        Check(options);
        List<string> warnings = [];
        Robot? robot = options.Robot?.Validated();
        Demonstration[] motions = [.. recordings.Select(one => ObjectColumns.Motion(one, options.Objects))];
        int[] kept = EmptyRecordings.Others(motions, warnings);
        CleanSet clean = CleanSet.Of(
            [.. kept.Select(index => robot is null ? motions[index] : ObjectColumns.ToolOf(motions[index], robot, warnings))],
            options.Quaternion, warnings, new ParallelLoop(options.Threads, cancellation));
        var space = new MotionSpace(clean.Space, clean.MeanRotation);
        Switches? gripper = Switches.OfGripper(
            clean.Demonstrations[0].ChannelNames, channel =>
                [.. clean.Demonstrations.Select(one => one.Channel(channel).ToArray())]);
        Dictionary<int, ToolPath> paths = [];
        foreach ((int index, Demonstration motion) in kept.Zip(clean.Demonstrations))
        {
            Pose?[] poses = [.. options.Objects.Select(one => ObjectColumns.PoseIn(recordings[index], one, space))];
            if (Array.IndexOf(poses, null) is >= 0 and int unseen)
            {
                warnings.Add($"{motion.Name} has no valid pose of '{options.Objects[unseen].Name}'. It was left out.");
                continue;
            }

            paths[index] = new ToolPath(motion, space, [.. poses.OfType<Pose>()], gripper);
        }

        RequireSome(paths.Count, warnings);
        var keyframes =
            new KeyframeFinder([.. paths.Values], space, options.Objects, options.GripperSymmetry == 2 ? gripper : null);
        SortedDictionary<int, ObjectSegments> timelines = Agreeing(paths, keyframes, space, options.Objects, warnings);
        ObjectSegments[] some = [.. timelines.Values.Take(MostCompared)];
        ObjectSegments usual = timelines.Values.MinBy(one => some.Sum(other => Unlike(one, other)))!;
        bool moved = timelines.Values.Any(other => Apart(usual.Path, other.Path) > LeastMiss * keyframes.Size);
        LearnOptions plain = options with
        {
            Objects = [],
            Robot = null,
            Quaternion = clean.MeanRotation is null ? QuaternionOrder.None : QuaternionOrder.FromNames,
            MinWidth = clean.WithSensorSteps(Require.PerAxis(
                options.MinWidth.IsDefaultOrEmpty ? LeastWidths(clean.Space, space, keyframes.Size) : options.MinWidth,
                clean.Space.Count, $"The least width ({Param.MinWidth})", Require.NotNegative)),
            IsWideByNature = moved,
            Screen = !moved || options.Route is not null,
        };
        LearnResult result =
            Learner.Learn([.. timelines.Values.Select(one => one.MovedTo(usual))], plain, progress, cancellation);

        ImmutableArray<TubeObject> objects = [.. options.Objects.Select(
            (one, owner) => new TubeObject(one.Name, usual.Path.Objects[owner], keyframes.Symmetries[owner], default))];
        var followed = new TubeObjects(objects, VisitsOf(result.Tube, usual.Path.Objects, keyframes, gripper))
        {
            Tool = robot is null ? [] : [.. robot.Tool, .. robot.ToolRotation],
        };
        int[] used = [.. timelines.Keys];
        int[] disagreeing = [.. Enumerable.Range(0, recordings.Count).Except(used)];
        TubeOrigin origin = result.Tube.Origin;
        string names = string.Join(", ", disagreeing.Select(index => recordings[index].Name));
        string history =
            $"It follows {string.Join(", ", objects.Select(one => one.Name))}, placed as in {usual.Path.Recording.Name}."
            + (disagreeing.Length > 0 ? $" Left out: {names}." : "");
        origin = origin with { Objects = followed, History = origin.History.Add(history) };
        string WhyLeftOut(int index) => result.LeftOut.IndexOf(Array.IndexOf(used, index)) switch
        {
            >= 0 and int place => result.Tube.Origin.Findings!.LeftOut[place].Reason,
            _ when paths.ContainsKey(index) => "does not handle the objects as the others do",
            _ => "has no motion, or no valid pose of an object",
        };
        return new LearnResult(result, result.Tube.WithOrigin(origin))
        {
            Warnings = [.. warnings.Concat(result.Warnings).Distinct()],
            Suspects = [.. result.Suspects.Select(index => used[index]).Concat(disagreeing.Intersect(kept)).Order()],
            LeftOut = [.. result.LeftOut.Select(index => used[index]).Concat(disagreeing).Order()],
        }.WithFindings(recordings, WhyLeftOut);
    }

    private static void Check(LearnOptions options)
    {
        ImmutableArray<TaughtObject> objects = options.Objects;
        if (objects.Length > MostObjects || objects.Any(one => string.IsNullOrWhiteSpace(one.Name))
            || objects.DistinctBy(one => one.Name, StringComparer.OrdinalIgnoreCase).Count() < objects.Length)
        {
            throw new InputException(
                Text.Inv($"Each object ({Param.Object}) needs a name of its own, and there may be {MostObjects}."));
        }

        if (objects.FirstOrDefault(one => one.Symmetry is < 1 or > TubeObject.Round) is { } odd)
        {
            throw new InputException(
                $"The symmetry of '{odd.Name}' is the number of its equal poses in a full turn, from 1 to 360: 4 for a cube.");
        }

        if (options.GripperSymmetry is not (1 or 2))
        {
            throw new InputException("The gripper's symmetry is 2 if it looks the same after half a turn, and otherwise 1.");
        }

        if (options.Robot is { Chain: null })
        {
            throw new InputException($"{Param.Robot} turns recordings of joints into the tool's pose, so it must be an arm.");
        }
    }

    private static void RequireSome(int count, List<string> warnings)
    {
        if (count == 0)
        {
            throw new InputException(
                $"No demonstration fits the objects. {string.Join(' ', warnings.TakeLast(3))} Check that the objects' poses "
                + "are in the frame and the unit of the motion, and that no two of them are at one place.");
        }
    }

    private static double Apart(ToolPath one, ToolPath other) =>
        one.Objects.Zip(other.Objects, (here, there) => (here.Position - there.Position).Length).Sum();

    /// <summary>
    /// How far two layouts are apart. Where they are alike, the wrist decides: a radian counts as a slight move.
    /// </summary>
    private static double Unlike(ObjectSegments one, ObjectSegments other) => Apart(one.Path, other.Path)
        + LeastMiss * one.Path.Size * one.Stays.Zip(other.Stays, (here, there) =>
            (one.Path.OrientationAt(here.Arrive) * other.Path.OrientationAt(there.Arrive).Inverse).Log().Length).Sum();

    private static double[] LeastWidths(Space axes, MotionSpace space, double size) =>
        [.. axes.Axes.Select((_, axis) => axis < space.Places ? LeastWidth * size : LeastTurnWidth)];

    /// <summary>The demonstrations that make every stop, and make it where their objects were recorded.</summary>
    private static SortedDictionary<int, ObjectSegments> Agreeing(
        Dictionary<int, ToolPath> paths, KeyframeFinder keyframes, MotionSpace space, ImmutableArray<TaughtObject> objects,
        List<string> warnings)
    {
        SortedDictionary<int, ObjectSegments> timelines = [];
        foreach ((int index, ToolPath path) in paths)
        {
            if (ObjectSegments.Of(path, keyframes, space) is { } timeline)
            {
                timelines[index] = timeline;
            }
            else
            {
                warnings.Add(
                    $"{path.Recording.Name} does not grasp, release and visit the objects in the usual order. It was left out.");
            }
        }

        RequireSome(timelines.Count, warnings);
        foreach ((int at, Keyframe stop) in keyframes.Stops.Index())
        {
            if (stop.Owner == Visit.Fixed || stop.Kind is KeyframeKind.Start or KeyframeKind.End)
            {
                continue;
            }

            string name = objects[stop.Owner].Name;
            Dictionary<int, (double Distance, double Turn)> misses =
                timelines.ToDictionary(one => one.Key, one => keyframes.Miss(one.Value.Path, stop, one.Value.Stays[at].Arrive));
            double usual = UniformSeries.Median([.. misses.Values.Select(miss => miss.Distance)]);
            double usualTurn = UniformSeries.Median([.. misses.Values.Select(miss => miss.Turn)]);
            double least = LeastMiss * keyframes.Size * (stop.Kind == KeyframeKind.Touch ? 2 : 1);
            if (usual > least)
            {
                warnings.Add($"The demonstrations meet '{name}' at places that are about {Text.Brief(2 * usual)} apart, as seen "
                    + "from it, so the tube is wide there. Check its recorded poses.");
            }

            foreach ((int index, (double distance, double turn)) in misses)
            {
                bool away = distance > Math.Max(UsualMisses * usual, least);
                if (away || turn > Math.Max(UsualMisses * usualTurn, LeastTurnMiss))
                {
                    string how = away ? $"{Text.Brief(distance)} away from" : $"turned by {Text.Brief(turn)} rad from";
                    warnings.Add($"{paths[index].Recording.Name} meets '{name}' {how} where the others do, so the object's "
                        + "recorded pose may be wrong. It was left out.");
                    timelines.Remove(index);
                }
            }
        }

        return timelines;
    }

    /// <summary>The visits of the learned centre, which is taken as one more demonstration.</summary>
    private static ImmutableArray<Visit> VisitsOf(Tube tube, Pose[] objects, KeyframeFinder keyframes, Switches? gripper)
    {
        double[] phases = UniformSeries.Even(0, 1, CenterSamples);
        double[] Sampled(Spline curve, int axis) => Array.ConvertAll(phases, phase => curve.At(phase, axis).Value);
        double[][] columns =
        [
            .. tube.Space.Axes.Select((_, axis) => Sampled(tube.Center, axis)),
            .. tube.ChannelNames.Select((_, channel) => Sampled(tube.Channels!.Values, channel)),
        ];
        Demonstration center = Demonstration
            .FromColumns(
                "The tube", new Space([.. tube.Space.Axes, .. tube.ChannelNames.Select(name => new Axis(name))]), phases, columns)
            .WithChannels(tube.ChannelNames);
        var space = new MotionSpace(tube.Space, tube.MeanRotation);
        ObjectSegments timeline =
            ObjectSegments.Of(new ToolPath(center, space, objects, gripper), keyframes, space) ?? throw new InputException(
            "The demonstrations differ so much that their mean does not visit the objects as they do. Learn from those that are "
            + $"alike, with {Param.Exclude}.");
        return [.. timeline.Visits.Zip(Holds.Of(timeline, keyframes, space), (visit, hold) =>
            new Visit(keyframes.Stops[visit.Stop].Owner, phases[visit.From], phases[visit.To], phases[visit.Done])
            {
                Hold = hold,
            })];
    }
}
