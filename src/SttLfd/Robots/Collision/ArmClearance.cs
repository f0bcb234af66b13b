using SttLfd.Geometry;
using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>
/// How near a robot is to its scene, to itself and to another robot. It is a workspace: set a pose or a box of poses, then ask.
/// Nothing allocates. Each question takes a distance, <c>beyond</c>, at or past which the answer is <see cref="Gap.None"/>.
/// </summary>
internal sealed class ArmClearance
{
    private static readonly Frame World = Frame.Identity;

    private readonly PosedShapes _posed;
    private readonly double[] _bounds;

    /// <param name="robot">An arm or a mobile base.</param>
    /// <param name="scene">Null for the robot's own.</param>
    /// <param name="basePose">Where its base stands in the scene; null for the origin.</param>
    /// <exception cref="InputException">Its shapes are not known, or the scene does not fit it.</exception>
    public ArmClearance(Robot robot, Scene? scene = null, Frame? basePose = null)
        : this(new CollisionPairs(robot, scene ?? robot.Scene ?? new([]), basePose))
    {
    }

    /// <summary>Another workspace for pairs that are worked out already.</summary>
    public ArmClearance(CollisionPairs pairs)
    {
        Pairs = pairs;
        _posed = new PosedShapes(pairs.Chain, pairs.Shapes, pairs.BasePose);
        _bounds = new double[Shapes.Length * Obstacles.Length];
    }

    public CollisionPairs Pairs { get; }

    public ImmutableArray<LinkShape> Shapes => Pairs.Shapes;

    public ImmutableArray<SceneObstacle> Obstacles => Pairs.Obstacles;

    public int Axes => _posed.Axes;

    public void SetPose(ReadOnlySpan<double> position) => _posed.Set(position, []);

    /// <summary>
    /// Makes every distance a lower bound over all poses within <paramref name="radius"/> of <paramref name="middle"/>, joint by
    /// joint. The points and the normal are those at the middle.
    /// </summary>
    public void SetBox(ReadOnlySpan<double> middle, ReadOnlySpan<double> radius) => _posed.Set(middle, radius);

    /// <summary>Where the frame is that a shape is given in.</summary>
    public Frame FrameOf(int shape) => _posed.FrameOf(shape);

    /// <inheritdoc cref="PosedShapes.Lever"/>
    public double Lever(int shape, int joint) => joint <= Shapes[shape].Link ? _posed.Lever(shape, joint) : 0;

    public (string Link, string Other) NameOf(in Gap gap) => (Shapes[gap.Shape].Name, Obstacles[gap.Other].Name);

    public (string Link, string Other) SelfNameOf(in Gap gap) => (Shapes[gap.Shape].Name, Shapes[gap.Other].Name);

    /// <summary>The least gap between any shape and any obstacle.</summary>
    public Gap ToScene(double beyond = double.PositiveInfinity, bool movingOnly = false)
    {
        // The pair whose balls are nearest is measured first, after which few others can be nearer.
        int count = Obstacles.Length, likeliest = -1;
        double lowest = beyond;
        for (int shape = 0, pair = 0; shape < Shapes.Length; shape++)
        {
            bool skipped = movingOnly && Shapes[shape].Link == LinkShape.Fixed;
            Vec3 center = _posed.CenterOf(shape);
            double reach = Reach(shape, LinkShape.Fixed);
            for (int obstacle = 0; obstacle < count; obstacle++, pair++)
            {
                _bounds[pair] = skipped || !Pairs.Judges(shape, obstacle)
                    ? double.PositiveInfinity : Obstacles[obstacle].Shape.BoundTo(center) - reach;
                if (_bounds[pair] < lowest)
                {
                    lowest = _bounds[pair];
                    likeliest = pair;
                }
            }
        }

        Gap least = likeliest < 0 ? Gap.None : ToObstacle(likeliest / count, likeliest % count, beyond);
        for (int pair = 0; pair < _bounds.Length; pair++)
        {
            beyond = double.MinNative(beyond, least.Distance);
            if (_bounds[pair] < beyond && pair != likeliest
                && ToObstacle(pair / count, pair % count, beyond) is { Exists: true } gap)
            {
                least = gap;
            }
        }

        return least;
    }

    public Gap ToObstacle(int shape, int obstacle, double beyond = double.PositiveInfinity)
    {
        Shape own = Shapes[shape].Shape, other = Obstacles[obstacle].Shape;
        if (!Pairs.Judges(shape, obstacle) || other.BoundTo(_posed.CenterOf(shape)) - Reach(shape, LinkShape.Fixed) >= beyond)
        {
            return Gap.None;
        }

        Separation apart =
            ShapeDistance.Between(own, _posed.FrameOf(shape), other, World, beyond + _posed.Sway(shape, LinkShape.Fixed));
        return GapOf(apart, _posed.SwayAlong(shape, own, LinkShape.Fixed, apart.Normal), shape, obstacle, beyond);
    }

    /// <summary>The least gap between two of its own shapes. <see cref="Gap.Shape"/> is the one farther from the base.</summary>
    public Gap ToSelf(double beyond = double.PositiveInfinity)
    {
        Gap least = Gap.None;
        foreach ((int outer, int inner) in Pairs.Self)
        {
            Gap gap = ToSelf(outer, inner, double.MinNative(beyond, least.Distance));
            least = gap.Exists ? gap : least;
        }

        return least;
    }

    /// <summary>
    /// The gap between two of its own shapes; none where they rest on each other. A link may reach into another's hollow, so
    /// their pieces count.
    /// </summary>
    public Gap ToSelf(int outer, int inner, double beyond = double.PositiveInfinity)
    {
        Shape one = Shapes[outer].Shape, other = Shapes[inner].Shape;
        Gap whole = BetweenPieces(outer, one, inner, other, beyond);
        if (whole.Exists && AreResting(Shapes[outer], Shapes[inner]))
        {
            return Gap.None;
        }

        if (!whole.Exists || (one.Pieces.IsEmpty && other.Pieces.IsEmpty))
        {
            return whole;
        }

        Gap least = Gap.None;
        foreach (Shape piece in one.Pieces.IsEmpty ? new ReadOnlySpan<Shape>(in one) : one.Pieces.AsSpan())
        {
            foreach (Shape otherPiece in other.Pieces.IsEmpty ? new ReadOnlySpan<Shape>(in other) : other.Pieces.AsSpan())
            {
                Gap gap = BetweenPieces(outer, piece, inner, otherPiece, double.MinNative(beyond, least.Distance));
                least = gap.Exists ? gap : least;
            }
        }

        return least.Distance > whole.Distance ? least : whole;
    }

    /// <summary>The least gap to another robot, as that is posed.</summary>
    public Gap ToArm(ArmClearance other, double beyond = double.PositiveInfinity)
    {
        Gap least = Gap.None;
        for (int shape = 0; shape < Shapes.Length; shape++)
        {
            for (int otherShape = 0; otherShape < other.Shapes.Length; otherShape++)
            {
                Gap gap = ToArm(shape, other, otherShape, double.MinNative(beyond, least.Distance));
                least = gap.Exists ? gap : least;
            }
        }

        return least;
    }

    public Gap ToArm(int shape, ArmClearance other, int otherShape, double beyond = double.PositiveInfinity)
    {
        const int Base = LinkShape.Fixed;
        PosedShapes theirs = other._posed;
        double between = (_posed.CenterOf(shape) - theirs.CenterOf(otherShape)).Length;
        if (between - Reach(shape, Base) - other.Reach(otherShape, Base) >= beyond)
        {
            return Gap.None;
        }

        Shape own = Shapes[shape].Shape, their = other.Shapes[otherShape].Shape;
        double enough = beyond + _posed.Sway(shape, Base) + theirs.Sway(otherShape, Base);
        Separation apart = ShapeDistance.Between(own, _posed.FrameOf(shape), their, theirs.FrameOf(otherShape), enough);
        double sway = _posed.SwayAlong(shape, own, Base, apart.Normal) + theirs.SwayAlong(otherShape, their, Base, apart.Normal);
        return GapOf(apart, sway, shape, otherShape, beyond);
    }

    /// <summary>How the distance of a gap to an obstacle, or to another robot, changes with each joint.</summary>
    public void Gradient(in Gap gap, Span<double> gradient) => Gradient(gap, LinkShape.Fixed, gradient);

    /// <summary>The same for a gap between two of its own shapes.</summary>
    public void SelfGradient(in Gap gap, Span<double> gradient) => Gradient(gap, Shapes[gap.Other].Link, gradient);

    private static Gap GapOf(in Separation apart, double sway, int shape, int other, double beyond) =>
        apart.Distance - sway >= beyond
            ? Gap.None : new(apart.Distance - sway, shape, other, apart.OnFirst, apart.OnSecond, apart.Normal);

    private void Gradient(in Gap gap, int seenFrom, Span<double> gradient)
    {
        gradient.Clear();
        for (int joint = seenFrom + 1; joint <= Shapes[gap.Shape].Link; joint++)
        {
            gradient[joint] = _posed.Motion(joint, gap.OnArm).Dot(gap.Normal);
        }
    }

    /// <summary>Whether the whole box is near a pose in which the two rest on each other.</summary>
    private bool AreResting(LinkShape outer, LinkShape inner)
    {
        foreach (RestingContact contact in Pairs.Resting)
        {
            bool isNear = contact.Outer == outer.Name && contact.Inner == inner.Name;
            for (int joint = inner.Link + 1; joint <= outer.Link && isNear; joint++)
            {
                isNear = _posed.Departure(joint, contact.Pose[joint]) <= RestingContact.Near;
            }

            if (isNear)
            {
                return true;
            }
        }

        return false;
    }

    private double Reach(int shape, int seenFrom) => Shapes[shape].Shape.Reach + _posed.Sway(shape, seenFrom);

    /// <summary>Seen from the inner link, only the outer one moves, and only by the joints between them.</summary>
    private Gap BetweenPieces(int outer, Shape piece, int inner, Shape otherPiece, double beyond)
    {
        int seenFrom = Shapes[inner].Link;
        ref readonly Frame frame = ref _posed.FrameOf(outer), otherFrame = ref _posed.FrameOf(inner);
        double enough = beyond + _posed.Sway(outer, seenFrom);
        if ((frame * piece.Center - otherFrame * otherPiece.Center).Length - piece.Reach - otherPiece.Reach >= enough)
        {
            return Gap.None;
        }

        Separation apart = ShapeDistance.Between(piece, frame, otherPiece, otherFrame, enough);
        return apart.Distance >= enough
            ? Gap.None : GapOf(apart, _posed.SwayAlong(outer, piece, seenFrom, apart.Normal), outer, inner, beyond);
    }
}
