using SttLfd.Demonstrations;
using SttLfd.Formats.Model;
using SttLfd.Numerics;

namespace SttLfd.Formats.Ros;

/// <summary>The frames on a TF topic: each in its parent, or any one in any other.</summary>
internal sealed class Transforms(string topic, string asked, ReadContext reading)
{
    private readonly OrderedDictionary<string, (string Parent, TopicSamples Poses)> _frames = [];

    /// <summary>What is wrong with a frame, which matters only if that frame is used.</summary>
    private readonly Dictionary<string, string> _faults = [];

    public static bool Holds(MessageType type) => type.Field("transforms")?.Nested?.Field("child_frame_id") is not null;

    /// <summary>Whether one frame is asked for in another, for which the static frames are needed too.</summary>
    public bool Composes => asked.Contains(':');

    public void Add(MessageValue message, long recorded)
    {
        MessageValue? transforms = message["transforms"];
        for (int at = 0; at < transforms?.Count; at++)
        {
            MessageValue transform = transforms[at];
            string parent = transform.Frame ?? "";
            string child = transform.ChildFrame ?? "";
            if (!_frames.TryGetValue(child, out (string Parent, TopicSamples Poses) frame))
            {
                _frames[child] = frame = (parent, new TopicSamples("") { Frames = new(transform.Frame, transform.ChildFrame) });
                FileLimits.Check(_frames.Count, FileLimits.Axes, "frames");
            }

            if (asked.Length == 0 || Composes || asked == child)
            {
                frame.Poses.Begin(recorded, transform.Stamp);
                if (frame.Parent != parent || !MessageCollector.SetPose(frame.Poses, transform))
                {
                    _faults.TryAdd(
                        child, frame.Parent != parent ? $"is given in both '{frame.Parent}' and '{parent}'" : "has no pose");
                }
            }
        }
    }

    public TimedTopic Finish()
    {
        Dictionary<string, TimedTopic> poses = _frames.Where(frame => frame.Value.Poses.Count > 0)
            .ToDictionary(frame => frame.Key, frame => TimedTopic.Of(frame.Value.Poses) with { IsTransform = true });
        Link Sound(string frame) => _faults.TryGetValue(frame, out string? fault)
            ? throw new InputException(
                $"the frame '{frame}' {fault}. Choose another with {Param.Signal}.") : new(frame, poses[frame]);
        string[] moving = [.. poses.Keys.Where(frame => !poses[frame].IsStill)];
        if (asked.Split(':') is [string from, string to] && Ancestors(from) is var up && Ancestors(to) is var down
            && up[^1] == down[^1] && from != to)
        {
            return Compose([.. up.Except(down).Select(Sound)], [.. down.Except(up).Select(Sound)], new PoseFrames(from, to));
        }

        if (asked.Length == 0 ? poses.Count == 1 || moving.Length == 1 : poses.ContainsKey(asked))
        {
            string likeliest = moving.Length == 1 ? moving[0] : poses.Keys.First();
            return Sound(asked.Length > 0 ? asked : likeliest).Poses;
        }

        string[] choices = asked.Length == 0 && moving.Length > 0 ? moving : [.. _frames.Keys];
        string message = (asked.Length == 0 ? $"{topic} has several frames"
            : $"{topic} has no frame, or no joined pair of frames, '{asked}'")
            + $". Choose one with {Param.Signal}, or one as seen from another with {topic}/FROM:TO:\n"
            + ReadErrors.List(choices.Select(frame => $"{topic}/{frame}  (in {_frames[frame].Parent})"), "\n");
        throw asked.Length == 0 && choices.Length > 0 ? ReadErrors.Open(message, Param.Signal.Is($"{topic}/{choices[^1]}"))
            : new InputException(message);
    }

    private List<string> Ancestors(string frame)
    {
        List<string> line = [frame];
        while (_frames.TryGetValue(line[^1], out (string Parent, TopicSamples) known) && !line.Contains(known.Parent))
        {
            line.Add(known.Parent);
        }

        return line;
    }

    /// <summary>
    /// Chains the links at the stamps of the one that is sent most often. Both lists run from a frame towards the root.
    /// </summary>
    private TimedTopic Compose(Link[] up, Link[] down, PoseFrames frames)
    {
        TimedTopic clock = up.Concat(down).MaxBy(link => link.Poses.Count)!.Poses;
        double[][] pose = [.. PoseNames.Short.Select(_ => new double[clock.Count])];

        // A link that never changes holds at all times, however seldom it is sent.
        double[][] Sample(Link link) => link.Poses.IsStill
            ? [.. link.Poses.Track.Columns.Skip(2).Select(column => Enumerable.Repeat(column.Values[0], clock.Count).ToArray())]
            : [.. link.Poses.At(clock, $"the frame '{link.Frame}'", reading).Select(column => column.Values)];
        double[][][] from = [.. up.Select(Sample)];
        double[][][] to = [.. down.Select(Sample)];
        for (int row = 0; row < clock.Count; row++)
        {
            (Vec3 origin, Rotation turn) = InRoot(from, row);
            (Vec3 place, Rotation facing) = InRoot(to, row);
            place = turn.Inverse.ToMatrix() * (place - origin);
            facing = turn.Inverse * facing;
            pose[0][row] = place.X;
            pose[1][row] = place.Y;
            pose[2][row] = place.Z;
            pose[3][row] = facing.X;
            pose[4][row] = facing.Y;
            pose[5][row] = facing.Z;
            pose[6][row] = facing.W;
        }

        // Where a link is silent there is no pose at all, as before localisation starts, so those samples are left out.
        List<Column> columns = [.. clock.Track.Columns.Select((column, at) =>
            at < 2 ? column : column with { Data = new(new Block(pose[at - 2])), Frames = frames })];
        return clock with { Track = new Track("", columns) { Sparse = true } };
    }

    private static (Vec3, Rotation) InRoot(double[][][] links, int row)
    {
        Vec3 place = default(Vec3);
        Rotation facing = Rotation.Identity;
        foreach (double[][] link in links)
        {
            Rotation turn = new Rotation(link[6][row], link[3][row], link[4][row], link[5][row]).Normalized();
            place = turn.ToMatrix() * place + new Vec3(link[0][row], link[1][row], link[2][row]);
            facing = turn * facing;
        }

        return (place, facing);
    }

    private sealed record Link(string Frame, TimedTopic Poses);
}
