using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Learning;

internal enum KeyframeKind
{
    Start,
    Switch,
    Touch,
    End,
}

/// <summary>An event that every demonstration has, and the object whose frame it keeps to.</summary>
/// <param name="Kind">
/// The start, a switch of the gripper, a nearest approach to an object that is not grasped, or the end.
/// </param>
/// <param name="Owner">The object, or <see cref="Visit.Fixed"/>.</param>
/// <param name="Number">Which switch it is, or which touch of that object.</param>
internal sealed record Keyframe(KeyframeKind Kind, int Owner, int Number)
{
    /// <summary>The tool's usual pose on arrival, as seen from the owner.</summary>
    public Pose Usual { get; init; }

    /// <summary>Whether a gripper that is half a turn round about its own z counts as the same here.</summary>
    public bool MaySpin { get; init; }

    /// <summary>How much of the path before it the demonstrations show to keep to the owner.</summary>
    public double Before { get; init; }

    /// <summary>The same for the path after it.</summary>
    public double After { get; init; }
}

/// <summary>
/// The stops that the demonstrations have in common, and whose each one is. Where the objects moved between demonstrations, a
/// stop belongs to the frame in which it scatters least. Where they did not, it belongs to the object that is near.
/// </summary>
internal sealed class KeyframeFinder
{
    /// <summary>Distances under this fraction of the motion's size are noise.</summary>
    private const double Slight = 0.015;

    /// <summary>A switch is near an object within this fraction of the way to the stops before and after it.</summary>
    private const double NearSwitch = 0.4;

    /// <summary>An end of the motion is near an object within this fraction of the motion's size.</summary>
    private const double NearEnd = 0.1;

    /// <summary>Height counts this much for a switch's nearness, since things are put on and in each other from above.</summary>
    private const double HeightWeight = 1.0 / 3;

    private static readonly Rotation HalfTurn = Rotation.Exp(Math.PI * Vec3.UnitZ);

    private readonly MotionSpace _space;
    private readonly bool[] _pattern;
    private readonly ToolPath[] _tidy;
    private readonly int[] _touches;

    /// <param name="paths">The demonstrations.</param>
    /// <param name="space">What their axes hold.</param>
    /// <param name="objects">The objects.</param>
    /// <param name="fingers">The gripper's channel, if the gripper looks the same after half a turn.</param>
    public KeyframeFinder(ToolPath[] paths, MotionSpace space, ImmutableArray<TaughtObject> objects, Switches? fingers)
    {
        _space = space;
        _pattern = Switches.UsualPattern(paths.Select(path => path.Switches));
        _tidy = Array.FindAll(paths, path => Switches.Fit(path.Switches, _pattern));
        _touches = new int[objects.Length];
        Size = UniformSeries.Median([.. _tidy.Select(path => path.Size)]);
        Symmetries = [.. objects.Select(_ => 1)];
        Stops =
        [
            new(KeyframeKind.Start, Visit.Fixed, 0),
            .. _pattern.Select((_, number) => new Keyframe(KeyframeKind.Switch, Visit.Fixed, number)),
            new(KeyframeKind.End, Visit.Fixed, 0),
        ];
        Stops = [.. Stops.Select((stop, index) => stop with { Owner = OwnerOf(index) })];
        for (int owner = 0; owner < objects.Length; owner++)
        {
            if (!Stops.Exists(stop => stop.Owner == owner && stop.Kind == KeyframeKind.Switch))
            {
                AddTouches(owner);
            }
        }

        Stops =
            [.. Stops.OrderBy(stop => UniformSeries.Median([.. _tidy.Select(path => (double)Arrival(path, stop) / path.Last)]))
            .ThenBy(stop => stop.Kind)];
        bool PointsDown(Keyframe stop) => _tidy.All(path => space.PointsDown(path.OrientationAt(Arrival(path, stop))));
        Stops = [.. Stops.Select(stop => stop with { MaySpin = fingers is not null && PointsDown(stop) })];
        Closes = [.. _pattern.Select((rises, number) => fingers?.Closes(number, rises) ?? false)];
        var shown = new SymmetryFinder(_tidy, Stops, Arrival, Closes, Slight * Size);
        Symmetries = [.. objects.Select((one, owner) => one.Symmetry ?? (space.HasTurn ? shown.Of(owner) : 1))];
        Stops = [.. Stops.Select(stop => stop with { Usual = UsualPose(stop) })];
        for (int index = 1; index < Stops.Count; index++)
        {
            Stops[index - 1] = Stops[index - 1] with { After = ShownLength(Stops[index - 1], Stops[index], direction: 1) };
            Stops[index] = Stops[index] with { Before = ShownLength(Stops[index], Stops[index - 1], direction: -1) };
        }
    }

    /// <summary>In the order of time.</summary>
    public List<Keyframe> Stops { get; }

    public int[] Symmetries { get; }

    /// <summary>For each switch, whether it closes a gripper that may turn by half.</summary>
    public bool[] Closes { get; }

    /// <summary>The usual diagonal of the motion.</summary>
    public double Size { get; }

    /// <summary>The samples at which a demonstration arrives at each stop and leaves it; null if it lacks one.</summary>
    public (int Arrive, int Leave)[]? StaysOf(ToolPath path)
    {
        (int Arrive, int Leave)?[] stays = [.. Stops.Select(stop => Stay(path, stop))];
        if (!Switches.Fit(path.Switches, _pattern))
        {
            // The gripper was switched too often or too seldom. Each stop takes the next switch that is in its place.
            int next = 0;
            foreach ((int index, Keyframe stop) in Stops.Index().Where(one => one.Item.Kind == KeyframeKind.Switch))
            {
                int found = path.Switches.FindIndex(
                    next, one => one.Rises == _pattern[stop.Number] && Miss(path, stop, SampleOf(one)).Distance < NearEnd * Size);
                stays[index] = found < 0 ? null : (SampleOf(path.Switches[found]), SampleOf(path.Switches[found]));
                next = Math.Max(next, found + 1);
            }
        }

        return stays.Contains(null) ? null : [.. stays.Select(stay => stay!.Value)];
    }

    /// <summary>The owner's pose in a demonstration: of its equal ones, that in which the tool is turned as usual.</summary>
    public Pose SeenPose(ToolPath path, Keyframe stop, int sample)
    {
        // A half turn that the object's symmetry does not explain is the gripper's, and must not move the object's sides.
        Rotation tool = path.OrientationAt(sample);
        Pose Nearest(Rotation turned) => stop.Owner == Visit.Fixed
            ? path.PoseOf(stop.Owner)
            : path.Objects[stop.Owner].NearestTo(turned * stop.Usual.Orientation.Inverse, Symmetries[stop.Owner]);
        Pose seen = Nearest(tool);
        if (!stop.MaySpin || stop.Owner == Visit.Fixed || Symmetries[stop.Owner] % 2 == 0)
        {
            return seen;
        }

        Pose spun = Nearest(tool * HalfTurn);
        return Math.Abs(Twist(spun, tool * HalfTurn, stop)) < Math.Abs(Twist(seen, tool, stop)) ? spun : seen;
    }

    /// <summary>Whether the gripper is half a turn round from its usual pose at a stop.</summary>
    public bool IsSpun(ToolPath path, Keyframe stop, int sample)
    {
        Pose seen = SeenPose(path, stop, sample);
        return stop.MaySpin && Math.Abs(Twist(seen, path.OrientationAt(sample), stop)) > Math.PI / 2;
    }

    /// <summary>
    /// How far the tool is from its usual pose at a stop, and by how much it is turned about the owner's z [rad].
    /// </summary>
    public (double Distance, double Turn) Miss(ToolPath path, Keyframe stop, int sample)
    {
        Pose seen = SeenPose(path, stop, sample);
        double turn = _space.HasTurn ? Twist(seen, path.OrientationAt(sample), stop) : 0;
        turn = stop.MaySpin ? Math.IEEERemainder(turn, Math.PI) : turn;
        return ((seen.Local(path.Points[sample]) - stop.Usual.Position).Length, Math.Abs(turn));
    }

    /// <summary>The distances of some points from their median.</summary>
    public static double[] Scatter(Vec3[] points)
    {
        Vec3 middle = Median(points);
        return Array.ConvertAll(points, point => (point - middle).Length);
    }

    private static double Twist(Pose owner, Rotation tool, Keyframe stop) => owner.TwistTo(tool * stop.Usual.Orientation.Inverse);

    private static int SampleOf(Switch one) => (int)Math.Ceiling(one.Place);

    private static Vec3 Median(Vec3[] points)
    {
        double Of(int axis) => UniformSeries.Median([.. points.Select(point => point[axis])]);
        return new Vec3(Of(0), Of(1), Of(2));
    }

    private (int Arrive, int Leave)? Stay(ToolPath path, Keyframe stop)
    {
        if (stop.Kind == KeyframeKind.Touch)
        {
            (int, int)[] touches = [.. path.Touches(stop.Owner).Take(_touches[stop.Owner]).Order()];
            return touches.Length == _touches[stop.Owner] ? touches[stop.Number] : null;
        }

        int? sample = stop.Kind switch
        {
            KeyframeKind.Start => 0,
            KeyframeKind.End => path.Last,
            _ => stop.Number < path.Switches.Count ? SampleOf(path.Switches[stop.Number]) : null,
        };
        return sample is { } at ? (at, at) : null;
    }

    private int Arrival(ToolPath tidy, Keyframe stop) => Stay(tidy, stop)!.Value.Arrive;

    /// <summary>
    /// How the tool scatters in a frame: as the frame is turned, or where its turns do not matter, as it is placed.
    /// </summary>
    private double[] ScatterIn(int owner, int[] samples)
    {
        double[] turned = Scatter([.. _tidy.Select((path, at) => path.PoseOf(owner).Local(path.Points[samples[at]]))]);
        double[] placed = Scatter([.. _tidy.Select((path, at) => path.Points[samples[at]] - path.PoseOf(owner).Position)]);
        return turned.Sum() < placed.Sum() ? turned : placed;
    }

    private int OwnerOf(int index)
    {
        Keyframe stop = Stops[index];
        int[] samples = [.. _tidy.Select(path => Arrival(path, stop))];
        double Usually(Func<ToolPath, Vec3, double> figure) =>
            UniformSeries.Median([.. _tidy.Select((path, at) => figure(path, path.Points[samples[at]]))]);
        double Length(Vec3 way) => stop.Kind == KeyframeKind.Switch
            ? (_space.Level(way) + HeightWeight * (way - _space.Level(way))).Length
            : way.Length;
        double Distance(int owner) => Usually((path, point) => Length(point - path.Objects[owner].Position));
        double Way(int other) => Usually((path, point) => (point - path.Points[Arrival(path, Stops[other])]).Length);

        Dictionary<int, double[]> scatter =
            Enumerable.Range(Visit.Fixed, _touches.Length + 1).ToDictionary(owner => owner, owner => ScatterIn(owner, samples));
        double least = scatter.Values.Min(distances => UniformSeries.Median([.. distances]));
        int[] steady = [.. Enumerable.Range(0, _touches.Length)
            .Where(owner => UniformSeries.Median([.. scatter[owner]]) <= 2 * least + Slight * Size).OrderBy(Distance)];
        double near = NearEnd * Size;
        if (stop.Kind == KeyframeKind.Switch)
        {
            near = Math.Max(near, NearSwitch * Math.Min(Way(index - 1), Way(index + 1)));
        }

        if (steady.Length > 0 && Distance(steady[0]) < near)
        {
            return steady[0];
        }

        // Far from every object, it takes clear evidence to leave the fixed frame.
        return steady.Where(owner => 3 * scatter[owner].Average() + Slight * Size < scatter[Visit.Fixed].Average())
            .DefaultIfEmpty(Visit.Fixed).First();
    }

    /// <summary>Adds the nearest approaches to an object, which also gets the fixed stops that fall within them.</summary>
    private void AddTouches(int owner)
    {
        _touches[owner] = _tidy.Min(path => path.Touches(owner).Count);
        for (int number = 0; number < _touches[owner]; number++)
        {
            var touch = new Keyframe(KeyframeKind.Touch, owner, number);
            bool Holds(ToolPath path, Keyframe stop)
            {
                (int arrive, int leave) = Stay(path, touch)!.Value;
                double length = path.Lengths[Arrival(path, stop)];
                return Math.Max(path.Lengths[arrive] - length, length - path.Lengths[leave]) < NearEnd * Size;
            }

            for (int index = 0; index < Stops.Count; index++)
            {
                if (Stops[index].Owner == Visit.Fixed && 2 * _tidy.Count(path => Holds(path, Stops[index])) > _tidy.Length)
                {
                    Stops[index] = Stops[index] with { Owner = owner };
                }
            }

            Stops.Add(touch);
        }
    }

    private Pose UsualPose(Keyframe stop)
    {
        Rotation[] turns =
            [.. _tidy.Select(path => path.PoseOf(stop.Owner).Orientation.Inverse * path.OrientationAt(Arrival(path, stop)))];
        Rotation usual = turns.MaxBy(turn => turns.Take(32).Sum(other => Math.Abs(turn.Dot(other))));
        Vec3 Seen(ToolPath path, int sample) =>
            SeenPose(path, stop with { Usual = new Pose(default, usual) }, sample).Local(path.Points[sample]);
        return new Pose(Median([.. _tidy.Select(path => Seen(path, Arrival(path, stop)))]), usual);
    }

    /// <summary>
    /// How far from a touch, toward a neighbouring stop, the demonstrations agree in its frame although the neighbour's differs.
    /// So the whole of a wiping or a stirring belongs to its object. Most of the direct way is left for the transit.
    /// </summary>
    private double ShownLength(Keyframe stop, Keyframe neighbour, int direction)
    {
        const int Steps = 100;
        const double KeptForTransit = 0.8, Agreement = 0.15;
        if (stop.Kind != KeyframeKind.Touch || stop.Owner == neighbour.Owner)
        {
            return 0;
        }

        int Edge(ToolPath path, Keyframe of, int side) => side > 0 ? Stay(path, of)!.Value.Leave : Arrival(path, of);
        int[] own = [.. _tidy.Select(path => Edge(path, stop, direction))];
        int[] other = [.. _tidy.Select(path => Edge(path, neighbour, -direction))];
        double apart = ScatterIn(neighbour.Owner, own).Average(), noise = ScatterIn(stop.Owner, own).Average();
        double most = _tidy.Select((path, at) => Math.Abs(path.Lengths[other[at]] - path.Lengths[own[at]])
            - KeptForTransit * (path.Points[other[at]] - path.Points[own[at]]).Length).Min();
        bool Agrees(double length) =>
            ScatterIn(stop.Owner, [.. _tidy.Select((path, at) => path.Along(own[at], direction * length))])
            .Average() < 1.5 * noise + Agreement * apart;
        return apart < 3 * noise + Slight * Size || most <= 0
            ? 0 : UniformSeries.Even(0, most, Steps).TakeWhile(Agrees).LastOrDefault();
    }
}
