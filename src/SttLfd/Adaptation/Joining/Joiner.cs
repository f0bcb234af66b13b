using SttLfd.Demonstrations;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>Joins skills into one run.</summary>
public static class Joiner
{
    // A channel that differs between two skills by this fraction of its range is worth a warning.
    private const double Differs = 0.25;

    /// <summary>
    /// One tube that runs each of these in turn, at its own pace, with a smooth way from the end of each to the start of the
    /// next. That way is direct. Channels keep their values along it. Wait marks, objects and forces are kept.
    /// </summary>
    /// <param name="tubes">Two or more, with the same axes, channels and frames. For a cycle, its controller's tube.</param>
    /// <exception cref="InputException">The tubes do not go together.</exception>
    public static TubeChange Join(params IReadOnlyList<Tube> tubes)
    {
        tubes = Require.List(tubes);
        if (tubes.Index().FirstOrDefault(tube => tube.Item.Origin.JointGuide is not null) is (int index, not null))
        {
            throw new InputException(Text.Inv($"Tube {index + 1} holds a path of the joints that keeps its arm clear, ") +
                $"and a joined run plans that anew. Give {Param.Scene}, or join first and change the joined tube afterwards.");
        }

        (Tube joined, _, List<string> warnings) = Directly(tubes);
        warnings.Add("The way from one skill to the next is direct. To route it round obstacles, "
            + $"give {Param.Robot} and {Param.Scene}.");
        return TubeChange.Made(joined, warnings);
    }

    /// <summary>
    /// Like <see cref="Join(IReadOnlyList{Tube})"/>, with each way led round a robot's scene as <see cref="Adapter.Adapt"/> does
    /// it. The skills keep their paths, and the clock slows where the robot needs it.
    /// </summary>
    /// <param name="tubes">The skills.</param>
    /// <param name="robot">The robot, with its scene.</param>
    /// <param name="tuning">Its loads, and the tuning options.</param>
    /// <param name="cancellation">Ends the work with an exception.</param>
    /// <returns>The joined tube, or the reason why there is no way.</returns>
    /// <exception cref="InputException">The tubes do not go together or do not fit the robot, or it has no scene.</exception>
    public static TubeChange JoinInScene(
        IReadOnlyList<Tube> tubes, Robot robot, TuneOptions? tuning = null, CancellationToken cancellation = default)
    {
        tubes = Require.List(tubes);
        ArgumentNullException.ThrowIfNull(robot);
        if (robot.Scene is null)
        {
            throw new InputException(
                $"Joining needs the robot only to keep it clear of a scene. Give {Param.Scene}, or leave it out.");
        }

        (Tube joined, List<JoinedPart> parts, List<string> warnings) = Directly(tubes);
        var options = new AdaptOptions
        {
            Robot = robot,
            Tuning = tuning ?? new(),
            Skills = [.. parts.Select(part => (part.Start / joined.Duration, part.End / joined.Duration))],
        };
        return Adapter.Adapt(joined, options, null, cancellation).After(warnings);
    }

    private static (Tube Joined, List<JoinedPart> Parts, List<string> Warnings) Directly(IReadOnlyList<Tube> tubes)
    {
        if (tubes.Count < 2)
        {
            throw new InputException("Joining takes two or more tubes.");
        }

        List<string> warnings = [];
        List<JoinedPart> parts = [];
        PoseFrames frames = PoseFrames.Unstated;
        for (int index = 0; index < tubes.Count; index++)
        {
            Cycles.RequireWhole(tubes[index], "join");
            RequireAlike(tubes[0], frames, tubes[index], index + 1);
            PoseFrames own = tubes[index].Origin.Frames;
            frames = new PoseFrames(frames.Parent ?? own.Parent, frames.Tool ?? own.Tool);
            var part = new JoinedPart(tubes[index], tubes[0], parts.LastOrDefault());
            if (index > 0)
            {
                warnings.AddRange(Steps(parts[^1].Tube, part.Tube, index + 1));
            }

            parts.Add(part);
        }

        Tube first = tubes[0];
        double duration = parts[^1].End;
        string[] starts = [.. parts.Skip(1).Select(part => Text.Brief(part.Start))];
        string history = $"Joined {Text.Count(tubes.Count, "tube")} into {Text.Brief(duration)} s. " +
            $"After the first they start at {string.Join(", ", starts)} s.";
        var origin = new TubeOrigin(
            first.Origin.History.Add(history), tubes.Any(tube => tube.Origin.Generated), [], first.Origin.SensorNoise)
        {
            Frames = frames,
            Objects = JoinedObjects.Of(parts),
            Force = JoinedForce.Of(parts),
            Coordinated = tubes.Any(tube => tube.Origin.Coordinated),
            AvoidsObstacles = tubes.Any(tube => tube.Origin.AvoidsObstacles),
            AvoidsScene = tubes.Any(tube => tube.Origin.AvoidsScene),
            Recording = RecordedReach.OfJoined(tubes),
            Waits = [.. parts.SelectMany(part => part.Tube.Origin.Waits.Select(
                mark => mark with { Phase = (part.Start + part.Tube.Timing.TimeOf(mark.Phase)) / duration }))],
        };
        warnings.AddRange(tubes.SelectMany(Coordinator.IfCoordinated).Take(1));
        var joined = new Tube(
            first.Space, Curve(parts.SelectMany(part => part.Center)), Curve(parts.SelectMany(part => part.Sigma)),
            first.Lambda, PhaseMap.Even(duration), origin, Channels(parts), first.MeanRotation);
        return (joined, parts, warnings);
    }

    private static void RequireAlike(Tube first, PoseFrames frames, Tube tube, int number)
    {
        static string Listed(IEnumerable<string> names) => names.Any() ? string.Join(", ", names) : "none";
        static bool Differ(string? a, string? b) => a is not null && b is not null && !FrameNames.AreAlike(a, b);
        PoseFrames own = tube.Origin.Frames;
        string? fault = tube switch
        {
            _ when !tube.Space.Names.SequenceEqual(first.Space.Names) =>
                $"has the axes {Listed(tube.Space.Names)}, but the first has {Listed(first.Space.Names)}. " +
                $"Learn both with the same {Param.Columns}",
            _ when tube.Space.Axes.Zip(first.Space.Axes).Any(pair => pair.First.Unit.Length * pair.Second.Unit.Length > 0
                && pair.First.Unit != pair.Second.Unit) || (tube.MeanRotation is null) != (first.MeanRotation is null) =>
                "has other units than the first. Learn both from recordings of the same signal",
            _ when !tube.ChannelNames.SequenceEqual(first.ChannelNames) =>
                $"has the channels {Listed(tube.ChannelNames)}, but the first has {Listed(first.ChannelNames)}. " +
                $"Learn both with the same {Param.Channels}",
            _ when tube.ChannelNames.Any(name => !tube.RecordedUnitOf(name).IsLike(first.RecordedUnitOf(name))) =>
                "has channels that were scaled otherwise than the first's. "
                    + $"Learn both with the same {Param.Scale} and {Param.Offset}",
            _ when Differ(own.Parent, frames.Parent) || Differ(own.Tool, frames.Tool) =>
                "was recorded in other frames than one before it. Record all in the same ones",
            _ => null,
        };
        if (fault is not null)
        {
            throw new InputException(Text.Inv($"Tube {number} {fault}."));
        }
    }

    /// <summary>A warning for each channel that the next skill starts with another value, as when it opens a gripper.</summary>
    private static IEnumerable<string> Steps(Tube before, Tube next, int number)
    {
        for (int channel = 0; channel < next.ChannelNames.Length; channel++)
        {
            (double low, double high) = before.Channels!.Values.Bounds(channel, 0, 0, 1);
            double from = before.Channels.Values.At(1, channel).Value;
            double to = next.Channels!.Values.At(0, channel).Value;
            if (Math.Abs(to - from) > Differs * (high - low))
            {
                yield return $"'{next.ChannelNames[channel]}' steps from {Text.Brief(from)} to {Text.Brief(to)} " +
                    Text.Inv($"as tube {number} starts. If that is a gripper, it acts there.");
            }
        }
    }

    private static TubeChannels? Channels(List<JoinedPart> parts)
    {
        if (parts[0].Tube.Channels is not { } first)
        {
            return null;
        }

        double[] tolerance = [.. first.Names.Select((_, channel) =>
            parts.Max(part => part.Tube.Channels!.Tolerance.ElementAtOrDefault(channel)))];
        return new TubeChannels(first.Names, Curve(parts.SelectMany(part => part.Channels)))
        {
            Tolerance = tolerance.Max() > 0 ? [.. tolerance] : [],
        };
    }

    private static Spline Curve(IEnumerable<TimedKnot> all)
    {
        TimedKnot[] knots = [.. all];
        return Laps.Stretched(new Spline(
            [.. knots.Select(knot => knot.Time)], [.. knots.SelectMany(knot => knot.Values)],
            [.. knots.SelectMany(knot => knot.Slopes)],
            knots[0].Curvatures is null ? null : [.. knots.SelectMany(knot => knot.Curvatures!)]));
    }
}
