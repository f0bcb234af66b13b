using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Control;

/// <summary>The distances that steering goes by [m].</summary>
/// <param name="Clearance">What the robot must keep from every obstacle.</param>
/// <param name="Least">A path with less room than this beyond the clearance is steered. It is for the tracking error.</param>
/// <param name="Aim">The room that steering then makes, where it can.</param>
internal readonly record struct SteeringMargins(double Clearance, double Least, double Aim)
{
    /// <summary>For an FR3 about 5 mm and 20 mm. Its tool strays by about 2 mm in simulation.</summary>
    public static SteeringMargins For(Robot robot, double clearance = 0)
    {
        double aim = ArmShift.SizeOf(robot) / 50;
        return new(clearance, aim / 4, aim);
    }
}

/// <summary>How one pose of a detour falls short.</summary>
/// <param name="Missing">The most that any link lacks of the room that is aimed for [m].</param>
/// <param name="Passes">Whether each has the least room all the same.</param>
/// <param name="Worst">The link that lacks most; null if that is a joint's limit, or nothing.</param>
internal readonly record struct Shortfall(double Missing, bool Passes, Obstruction? Worst);

/// <summary>
/// The room that a detour must leave at each sample of a path. About a place that is too tight, that is the aim. Elsewhere a link
/// only may not come nearer than the path was, so a motion that skims a table is not lifted. Where the robot is held, no more is
/// asked than it has. It is a workspace for one thread.
/// </summary>
internal sealed class ClearanceGoal
{
    // In place of an obstacle's index: the robot itself.
    private const int Self = -1;

    private const int LeastSamples = 256, MostSamples = 8192;

    // As fractions of the robot's size: the travel between samples, and how far beyond its aim a gap is still watched.
    private const double Spacing = 0.01, Watched = 0.03;

    // The aim falls by this for each metre of travel from a tight place.
    private const double Fade = 0.1;

    // This fraction of the room that is aimed for counts as reaching it.
    private const double Enough = 0.75;

    // The least room anywhere [m].
    private const double Touching = 1e-3;

    // A joint stays this far from its limit unless the path was nearer [rad or m]. A radian counts as this many robot sizes.
    private const double LimitMargin = 0.1, LimitLever = 0.2;

    // Spare joints that move a link by this fraction of a unit's move can steer it.
    private const double FullAuthority = 0.5;

    private readonly ArmClearance _arm;
    private readonly ArmShift _map;
    private readonly Spline _path;
    private readonly SteeringMargins _margins;
    private readonly Chain? _chain;
    private readonly double[] _gradient;

    public ClearanceGoal(Robot robot, ArmClearance arm, ArmShift map, Spline path, SteeringMargins margins)
    {
        _arm = arm;
        _map = map;
        _path = path;
        _margins = margins;
        _chain = robot.Chain;
        _gradient = new double[path.Axes];
        Samples = Sampled();
        Travel = Samples[^1].Travel;
        AimAboutTightPlaces();
    }

    public List<Sample> Samples { get; }

    /// <summary>How far the robot's quickest point travels along the path [m].</summary>
    public double Travel { get; }

    public bool IsTightSomewhere => Samples.Exists(sample => sample.IsTight);

    /// <summary>Also looks at one more phase, at which the samples missed a contact.</summary>
    public void Add(double phase)
    {
        int next = Math.Max(Samples.FindIndex(sample => sample.Phase >= phase), 1);
        Samples.Insert(next, SampleAt(phase, Samples[next - 1].Travel));
        AimAboutTightPlaces();
    }

    /// <summary>Judges a pose for a sample, and adds to a list what the detour must do about each link that is near.</summary>
    public Shortfall Judge(Sample sample, double[] position, ArmDetour detour, List<DetourDemand>? demands)
    {
        var shortfall = new Shortfall(0, true, null);
        double[][]? columns = null;
        double[] Direction()
        {
            columns ??= _map.ColumnsAt(position);
            return detour.Freed(sample.Phase, Array.ConvertAll(columns, column => ArmDetour.Dot(column, _gradient)));
        }

        double watched = demands is null ? 0 : Watched * _map.Size;
        foreach ((int obstacle, Gap gap) in Near(position, watched))
        {
            (obstacle == Self ? (GradientOf)_arm.SelfGradient : _arm.Gradient)(gap, _gradient);
            double[] direction = Direction();
            double authority = ArmDetour.Length(direction.AsSpan(ArmShift.ToolAxes)) / (FullAuthority * _map.Unit);
            double freedom = Math.Max(detour.FreedomAt(sample.Phase).Tool, Math.Min(authority, 1));
            double aim = AimFor(obstacle), room = RoomOf(obstacle, gap);
            (double before, double local) = sample.Rooms.GetValueOrDefault(obstacle, (aim, aim));

            // Spare joints that cannot reach a link do not lower the goal while the tool is free to move.
            freedom = detour.MovesTool || !sample.IsToolFree ? freedom : 1;
            double wanted = Math.Min(local, Math.Max(before, Touching) + freedom * aim), missing = Enough * wanted - room;
            demands?.Add(new DetourDemand(sample.Phase, direction, wanted - room));
            shortfall = shortfall with { Passes = shortfall.Passes && room >= Enough * Math.Min(wanted, _margins.Least) };
            if (missing > shortfall.Missing)
            {
                shortfall = shortfall with { Missing = missing, Worst = Named(sample.Phase, obstacle, gap) };
            }
        }

        for (int joint = 0; joint < position.Length && _chain is not null; joint++)
        {
            (double lower, double upper) = _chain.Travel(joint);
            double inward = position[joint] - lower < upper - position[joint] ? 1 : -1, limit = inward > 0 ? lower : upper;
            double room = inward * (position[joint] - limit), lever = LimitLever * _map.Size;
            double margin = Math.Min(LimitMargin, (upper - lower) / 20);
            if (room < 4 * margin)
            {
                double wanted = Math.Min(margin, inward * (sample.Position[joint] - limit));
                double missing = lever * (Math.Min(wanted, Enough * wanted) - room);
                Array.Clear(_gradient);
                _gradient[joint] = inward * lever;
                demands?.Add(new DetourDemand(sample.Phase, Direction(), lever * (wanted - room)));
                shortfall =
                    missing > 0 ? shortfall with { Missing = Math.Max(missing, shortfall.Missing), Passes = false } : shortfall;
            }
        }

        return shortfall;
    }

    /// <summary>A link that is within the clearance at a sample, where nothing may move it; null if there is none.</summary>
    public Obstruction? Immovable(Sample sample, ArmDetour detour)
    {
        (double tool, double spare) = detour.FreedomAt(sample.Phase);
        int last = _arm.Axes - 1;
        return tool > 0 || !sample.IsTight ? null : Near(sample.Position, 0)
            .Where(near => RoomOf(near.Obstacle, near.Gap) <= 0)
            .Where(near =>
                spare == 0 || (near.Obstacle != Self && _arm.Shapes[near.Gap.Shape].Link == last && _map.HoldsLastLink))
            .Select(near => Named(sample.Phase, near.Obstacle, near.Gap)).FirstOrDefault();
    }

    private double AimFor(int obstacle) => obstacle == Self ? _margins.Least : _margins.Aim;

    private double RoomOf(int obstacle, in Gap gap) => gap.Distance - (obstacle == Self ? 0 : _margins.Clearance);

    private Obstruction Named(double phase, int obstacle, in Gap gap)
    {
        (string link, string other) = obstacle == Self ? _arm.SelfNameOf(gap) : _arm.NameOf(gap);
        return new Obstruction(phase, link, other);
    }

    /// <summary>The pairs that have less room than their aim and so much more.</summary>
    private List<(int Obstacle, Gap Gap)> Near(double[] position, double more)
    {
        List<(int, Gap)> near = [];
        _arm.SetPose(position);
        for (int shape = 0; shape < _arm.Shapes.Length; shape++)
        {
            for (int obstacle = 0; obstacle < _arm.Obstacles.Length && _arm.Shapes[shape].Link >= 0; obstacle++)
            {
                if (_arm.ToObstacle(shape, obstacle, _margins.Clearance + _margins.Aim + more) is { Exists: true } gap)
                {
                    near.Add((obstacle, gap));
                }
            }
        }

        if (_arm.ToSelf(_margins.Least) is { Exists: true } own)
        {
            near.Add((Self, own));
        }

        return near;
    }

    private Sample SampleAt(double phase, double travel)
    {
        var sample = new Sample(phase, travel, new double[_path.Axes]);
        _path.Evaluate(phase, sample.Position);
        foreach ((int obstacle, Gap gap) in Near(sample.Position, 0).OrderByDescending(near => near.Gap.Distance))
        {
            double room = RoomOf(obstacle, gap);
            sample.Rooms[obstacle] = (room, room);
            sample.IsTight |= IsTight(obstacle, room);
        }

        return sample;
    }

    private bool IsTight(int obstacle, double room) => room < (obstacle == Self ? Touching : _margins.Least);

    /// <summary>Even phases, with more between them where the robot moves far.</summary>
    private List<Sample> Sampled()
    {
        int cells = Math.Clamp(_path.Segments, LeastSamples, MostSamples / 2);
        double[] position = new double[_path.Axes], strides = new double[cells];
        Frame[] before = [];
        for (int cell = 0; cell <= cells; cell++)
        {
            _path.Evaluate((double)cell / cells, position);
            _arm.SetPose(position);
            Frame[] frames = [.. Enumerable.Range(0, _arm.Shapes.Length).Select(_arm.FrameOf)];
            for (int shape = 0; shape < before.Length; shape++)
            {
                Vec3 center = _arm.Shapes[shape].Shape.Center;
                double turn = Rotation.FromMatrix(frames[shape].Axes * before[shape].Axes.Transposed).Log().Length;
                double stride = (frames[shape] * center - before[shape] * center).Length + turn * _arm.Shapes[shape].Shape.Reach;
                strides[cell - 1] = Math.Max(strides[cell - 1], stride);
            }

            before = frames;
        }

        double spacing = Math.Max(Spacing * _map.Size, 2 * strides.Sum() / MostSamples), travel = 0;
        List<Sample> samples = [SampleAt(0, 0)];
        for (int cell = 0; cell < cells; cell++)
        {
            int parts = Math.Max((int)Math.Ceiling(strides[cell] / spacing), 1);
            for (int part = 1; part <= parts; part++)
            {
                travel += strides[cell] / parts;
                samples.Add(SampleAt((cell + (double)part / parts) / cells, travel));
            }
        }

        return samples;
    }

    private void AimAboutTightPlaces()
    {
        foreach (IEnumerable<Sample> way in (IEnumerable<Sample>[])[Samples, Enumerable.Reverse(Samples)])
        {
            Dictionary<int, double> lastTight = [];
            foreach (Sample sample in way)
            {
                foreach ((int obstacle, (double before, double local)) in sample.Rooms.ToArray())
                {
                    if (IsTight(obstacle, before))
                    {
                        lastTight[obstacle] = sample.Travel;
                    }

                    double away = Math.Abs(sample.Travel - lastTight.GetValueOrDefault(obstacle, double.PositiveInfinity));
                    sample.Rooms[obstacle] = (before, Math.Max(local, AimFor(obstacle) - Fade * away));
                }
            }
        }
    }

    private delegate void GradientOf(in Gap gap, Span<double> gradient);

    /// <summary>The path at one phase, and how far it has travelled there [m].</summary>
    internal sealed record Sample(double Phase, double Travel, double[] Position)
    {
        /// <summary>
        /// For each obstacle that is nearer than the aim: the room that the path has, and what is aimed for here.
        /// </summary>
        public Dictionary<int, (double Before, double Local)> Rooms { get; } = [];

        public bool IsTight { get; set; }

        /// <summary>Whether some detour, though perhaps not the one that is being tried, may move the tool here.</summary>
        public bool IsToolFree { get; set; }
    }
}
