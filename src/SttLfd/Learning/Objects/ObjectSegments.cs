using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Learning;

/// <summary>The samples of one demonstration that keep to each object, and how it looks with the objects elsewhere.</summary>
internal sealed class ObjectSegments
{
    // The tool is with an object until it is this far from it, as fractions of the farthest that it goes before the next stop:
    // on the level, so that a whole lift or descent counts, and in any direction. The fixed start and end keep only their rest.
    private const double LevelRadius = 0.1, Radius = 1.0 / 6, RestRadius = 0.03;

    // Where the next stop is nearly straight above, nothing shows where the lift ends, and this much of it is kept.
    private const double SteepRadius = 0.6;

    private readonly ToolPath _path;
    private readonly KeyframeFinder _keyframes;
    private readonly MotionSpace _space;

    private ObjectSegments(ToolPath path, KeyframeFinder keyframes, MotionSpace space, (int Arrive, int Leave)[] stays)
    {
        _path = path;
        _keyframes = keyframes;
        _space = space;
        Stays = stays;
    }

    /// <summary>The samples at each stop.</summary>
    public (int Arrive, int Leave)[] Stays { get; }

    /// <summary>Each run of stops that have one owner: the stop that shows the owner's pose, and the samples.</summary>
    public List<(int Stop, int From, int To, int Done)> Visits { get; } = [];

    public ToolPath Path => _path;

    /// <summary>Null if the demonstration lacks a stop, or has them in another order.</summary>
    public static ObjectSegments? Of(ToolPath path, KeyframeFinder keyframes, MotionSpace space)
    {
        if (keyframes.StaysOf(path) is not { } stays)
        {
            return null;
        }

        var timeline = new ObjectSegments(path, keyframes, space, stays);
        return timeline.FindVisits() ? timeline : null;
    }

    /// <summary>The owner's pose during a visit.</summary>
    public Pose PoseAt(int visit) =>
        _keyframes.SeenPose(_path, _keyframes.Stops[Visits[visit].Stop], Stays[Visits[visit].Stop].Arrive);

    /// <summary>The demonstration as it would have been with the objects of another.</summary>
    public Demonstration MovedTo(ObjectSegments other)
    {
        RigidMotion[] moves = [.. Visits.Select((_, visit) => MoveOf(visit, other))];
        Demonstration recording = _path.Recording;
        double[][] rows = new double[recording.Samples][];
        for (int sample = 0, left = 0; sample < rows.Length; sample++)
        {
            left += left + 2 < Visits.Count && sample >= Visits[left + 1].From ? 1 : 0;
            int next = Math.Min(left + 1, Visits.Count - 1), start = Visits[left].To, end = Visits[next].From;
            double fraction = next == left ? 0
                : (recording.Times[sample] - recording.Times[start]) / (recording.Times[end] - recording.Times[start]);
            rows[sample] = _path.Row(sample);
            _space.Apply(new Transit(moves[left], moves[next], _path.Points[start], _path.Points[end]), fraction, rows[sample]);
        }

        return recording.Space.CountOf(AxisKind.Rotation) > 0
            ? ObjectColumns.WithPoses(recording, recording.Space.Axes[..3],
                sample => new Pose(_space.PointOf(rows[sample]), _space.OrientationOf(rows[sample])))
            : recording.WithColumns(recording.Space, [.. rows[0].Select((_, axis) => Array.ConvertAll(rows, row => row[axis]))]);
    }

    /// <summary>The move that takes a visit to the other's, turning the way round that their paths from the start do.</summary>
    private RigidMotion MoveOf(int visit, ObjectSegments other)
    {
        int stop = Visits[visit].Stop;
        Keyframe shown = _keyframes.Stops[stop];
        Vec3 guess = other.TurnUpTo(stop) - TurnUpTo(stop);
        if (_keyframes.IsSpun(_path, shown, Stays[stop].Arrive) == _keyframes.IsSpun(other.Path, shown, other.Stays[stop].Arrive))
        {
            return RigidMotion.Between(PoseAt(visit), other.PoseAt(visit), shown.Owner == Visit.Fixed ? default : guess);
        }

        // The tool's z points down, so its spin counts against a turn about the vertical.
        RigidMotion move = RigidMotion.Between(PoseAt(visit), other.PoseAt(visit));
        return move with { Spin = Angles.Nearest(Math.PI, move.Turn.Z - guess.Z) };
    }

    private Vec3 TurnUpTo(int stop)
    {
        const int Steps = 64;
        Rotation[] way = [.. UniformSeries.Even(0, Stays[stop].Arrive, Steps).Select(sample => _path.OrientationAt((int)sample))];
        return way.Skip(1).Zip(way, (after, before) => (after * before.Inverse).Log()).Aggregate((sum, turn) => sum + turn);
    }

    private bool FindVisits()
    {
        List<Keyframe> stops = _keyframes.Stops;
        int from = 0;
        for (int first = 0, next; first < stops.Count; first = next)
        {
            next = stops.FindIndex(first, stop => stop.Owner != stops[first].Owner) is >= 0 and int other ? other : stops.Count;
            int[] own = [.. Enumerable.Range(first, next - first)];
            int[] switches = Array.FindAll(own, stop => stops[stop].Kind == KeyframeKind.Switch);
            int leave = own.Max(stop => Stays[stop].Leave), arrive = next < stops.Count ? Stays[next].Arrive : leave;
            if (next < stops.Count && leave >= arrive)
            {
                return false;
            }

            (int start, int end) =
                next < stops.Count ? TransitBetween(stops[next - 1], leave, stops[next], arrive) : (leave, leave);
            int shown = own.FirstOrDefault(stop => stops[stop].Kind is KeyframeKind.Switch or KeyframeKind.Touch, first);
            Visits.Add((shown, from, start, switches.Length > 0 ? Stays[switches[^1]].Leave : start));
            from = end;
        }

        return true;
    }

    /// <summary>The samples at which the tool has left one stop's owner, and at which it is with the next one's.</summary>
    private (int Start, int End) TransitBetween(Keyframe left, int leave, Keyframe next, int arrive)
    {
        // Where both sides claim the way, each gives up its fraction of what is too much.
        double direct = (_path.Points[arrive] - _path.Points[leave]).Length;
        double spare = Math.Max(_path.Lengths[arrive] - _path.Lengths[leave] - 0.7 * direct, 0);
        double share = left.After + next.Before > spare ? spare / (left.After + next.Before) : 1;
        int shownStart = Math.Max(_path.Along(leave, share * left.After), leave);
        int shownEnd = Math.Min(_path.Along(arrive, -share * next.Before), arrive);
        foreach (bool level in (ReadOnlySpan<bool>)[true, false])
        {
            int start = Math.Max(Edge(left, leave, arrive, level), shownStart);
            int end = Math.Min(Edge(next, arrive, leave, level), shownEnd);
            if (end > start && _path.Lengths[end] - _path.Lengths[start] > direct / 4)
            {
                return (start, end);
            }
        }

        return (leave, arrive);
    }

    /// <summary>The last sample that is near a stop, going from it toward another.</summary>
    private int Edge(Keyframe stop, int own, int other, bool level)
    {
        Vec3[] ways =
            [.. _path.Points[Math.Min(own, other)..(Math.Max(own, other) + 1)].Select(point => point - _path.Points[own])];
        double farthest = ways.Max(way => way.Length), farthestLevel = ways.Max(way => _space.Level(way).Length);
        bool rests = stop is { Owner: Visit.Fixed, Kind: KeyframeKind.Start or KeyframeKind.End };
        bool lifts = level && !rests && farthestLevel > farthest / 4;
        double radius = level && !lifts && stop.Kind == KeyframeKind.Switch ? SteepRadius : Radius;
        bool IsNear(Vec3 way) => way.Length < (rests ? RestRadius : radius) * farthest
            || (lifts && _space.Level(way).Length < LevelRadius * farthestLevel);
        int step = Math.Sign(other - own), sample = own;
        while (sample != other && IsNear(_path.Points[sample + step] - _path.Points[own]))
        {
            sample += step;
        }

        return sample;
    }
}
