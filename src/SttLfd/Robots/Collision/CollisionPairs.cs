using SttLfd.Geometry;
using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>A robot's shapes and its scene, and which of them must not touch. Immutable.</summary>
internal sealed class CollisionPairs
{
    // A surface up to this far above the plane that the robot stands on still counts as that plane [m].
    private const double FloorTolerance = 0.005;

    // The number of seeded poses that show whether two shapes overlap by design.
    private const int Poses = 32;

    private readonly bool[] _judged;

    /// <inheritdoc cref="ArmClearance(Robot, Scene?, Frame?)"/>
    public CollisionPairs(Robot robot, Scene scene, Frame? basePose = null)
    {
        RobotShapes.RequireFit(robot, scene);
        ArmShapes? described = RobotShapes.Described(robot);
        Chain = RobotShapes.ChainOf(robot);
        Shapes = RobotShapes.Of(robot);
        Obstacles = scene.Obstacles;
        BasePose = basePose;
        Resting = described?.Resting ?? [];

        // A description speaks only of its own links, even if an obstacle has the name of one, as another arm's has.
        HashSet<(string, string)> allowed = Allowed([.. scene.Allowed]), ofLinks = Allowed([.. described?.Allowed ?? []]);
        Frame standing = basePose ?? Frame.Identity, mount = standing * (described?.Mount ?? Frame.Identity);
        bool StandsOn(LinkShape part, Shape obstacle) => IsBelow(obstacle, mount) && (robot.IsBase
            || (part.Link == LinkShape.Fixed
                && ShapeDistance.Between(part.Shape, standing, obstacle, Frame.Identity).Distance <= 0));
        _judged = [.. Shapes.SelectMany(part => Obstacles.Select(obstacle =>
            !allowed.Contains((part.Name, obstacle.Name)) && !StandsOn(part, obstacle.Shape)))];

        // Links on either side of one joint touch by design. What the user attached to the last does not.
        bool IsPlaced(LinkShape part) => described?.AtRest.Contains(part.Name) != true;
        bool IsAttached(LinkShape part) => robot.Attached.Any(attached => attached.Name == part.Name);
        (int Outer, int Inner)[] pairs =
        [
            .. from outer in Shapes.Index()
               where IsPlaced(outer.Item)
               let between = IsAttached(outer.Item) ? 1 : 2
               from inner in Shapes.Index()
               where outer.Item.Link - inner.Item.Link >= between && IsPlaced(inner.Item)
               let names = (Outer: outer.Item.Name, Inner: inner.Item.Name)
               where !allowed.Contains(names) && !ofLinks.Contains(names)
               select (outer.Index, inner.Index),
        ];
        int[] overlaps = CountOverlaps(pairs);
        Self = [.. pairs.Where((_, pair) => overlaps[pair] <= Poses / 2)];
        Overlapping = [.. pairs.Where((_, pair) => overlaps[pair] > Poses / 2)
            .Select(pair => new AllowedContact(Shapes[pair.Inner].Name, Shapes[pair.Outer].Name)).Distinct()];
    }

    public Chain Chain { get; }

    public ImmutableArray<LinkShape> Shapes { get; }

    public ImmutableArray<SceneObstacle> Obstacles { get; }

    public Frame? BasePose { get; }

    /// <summary>The pairs of its own shapes that must not touch, the one farther from the base first.</summary>
    public ImmutableArray<(int Outer, int Inner)> Self { get; }

    /// <summary>Where some of those may touch all the same.</summary>
    public ImmutableArray<RestingContact> Resting { get; }

    /// <summary>
    /// The links whose shapes overlap in most poses, as coarse shapes do. They are not judged against each other.
    /// </summary>
    public ImmutableArray<AllowedContact> Overlapping { get; }

    /// <summary>Those of a robot and its own scene; null for one that has neither a scene nor known shapes.</summary>
    public static CollisionPairs? IfKnown(Robot robot) =>
        robot.Scene is null && RobotShapes.WhyUnknown(robot) is not null ? null : new(robot, robot.Scene ?? new([]));

    /// <summary>False for an allowed contact, and for a base on what it stands on.</summary>
    public bool Judges(int shape, int obstacle) => _judged[shape * Obstacles.Length + obstacle];

    /// <summary>Whether an obstacle does not rise above the plane that a robot stands on.</summary>
    public static bool IsBelow(Shape obstacle, Frame mount)
    {
        Vec3 up = mount.Axes.Z;
        if (obstacle.Kind != ShapeKind.Plane)
        {
            return up.Dot(obstacle.Support(up) - mount.Origin) <= FloorTolerance;
        }

        // A measured table is never quite level: this cosine allows 2.5 degrees.
        return obstacle.Pose.Axes.Z.Dot(up) > 0.999 && obstacle.BoundTo(mount.Origin) >= -FloorTolerance;
    }

    /// <summary>Each allowed pair of names, in both orders.</summary>
    private HashSet<(string, string)> Allowed(AllowedContact[] contacts)
    {
        IEnumerable<string> Named(string given) =>
            Shapes.Select(part => part.Name).Where(name => AllowedContact.Names(given, name)).Append(given).Distinct();
        return
        [
            .. from contact in contacts
               from one in Named(contact.One)
               from other in Named(contact.Other)
               from pair in new[] { (one, other), (other, one) }
               select pair,
        ];
    }

    private int[] CountOverlaps((int Outer, int Inner)[] pairs)
    {
        var arm = new ArmClearance(this);
        var random = new SeededRandom(1);
        int[] overlaps = new int[pairs.Length];
        double Drawn(Joint joint) => double.IsFinite(joint.Upper - joint.Lower)
            ? random.Uniform(joint.Lower, joint.Upper) : Math.Clamp(random.Uniform(-Math.PI, Math.PI), joint.Lower, joint.Upper);
        for (int pose = 0; pose < Poses; pose++)
        {
            arm.SetPose([.. Chain.Joints.Select(Drawn)]);
            for (int pair = 0; pair < pairs.Length; pair++)
            {
                overlaps[pair] += arm.ToSelf(pairs[pair].Outer, pairs[pair].Inner, 0).Exists ? 1 : 0;
            }
        }

        return overlaps;
    }
}
