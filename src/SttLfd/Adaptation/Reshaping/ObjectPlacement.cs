using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>A new place for one of a tube's objects.</summary>
/// <param name="name">The object.</param>
/// <param name="pose">
/// x,y,z[,qx,qy,qz,qw] in the tube's frame, or in a plane x,y[,yaw]. With no orientation it keeps its own.
/// </param>
public sealed class ObjectPose(string name, IReadOnlyList<double> pose)
{
    /// <summary>The object.</summary>
    public string Name { get; } = Require.NotNull(name);

    /// <summary>Where it is [m and rad].</summary>
    public ImmutableArray<double> Pose { get; } = [.. Require.List(pose)];

    /// <summary>Its name and pose.</summary>
    public override string ToString() => $"{Name} at {Records.Print(Pose)}";
}

/// <summary>Moves each visit of a tube rigidly with its object, and blends the transits between them.</summary>
internal static class ObjectPlacement
{
    /// <summary>The step in phase by which a displacement's derivatives are taken.</summary>
    private const double Step = 1e-5;

    private const int MostTries = 10;

    /// <summary>Beyond this many times the motion's own size, a move is a mistake of unit or frame.</summary>
    private const double MostSizes = 30;

    /// <summary>The tube for the objects at these places.</summary>
    /// <param name="tube">A tube that follows objects.</param>
    /// <param name="places">Some of its objects. The others stay.</param>
    /// <param name="robot">An arm that must reach them, if there is one.</param>
    /// <param name="paths">Keeps the arm's path that was planned to find that out.</param>
    /// <param name="cancellation">Ends the work with an exception.</param>
    /// <exception cref="InputException">An object is unknown, or its pose is not valid or out of reach.</exception>
    public static Tube Place(
        Tube tube, IReadOnlyList<ObjectPose> places, Robot? robot, JointPlan.Memory? paths, CancellationToken cancellation)
    {
        TubeObjects objects = tube.Objects ?? throw new InputException(TubeObjects.Unknown(null, places[0].Name));
        var space = new MotionSpace(tube.Space, tube.MeanRotation);
        Pose?[] poses = Read(tube, objects, space, places);
        Robot? arm = robot is not null && ToolTuner.Applies(tube, robot) ? ToolBinding.Bound(tube, robot).Validated() : null;
        var turns = new WristTurns(objects, poses);
        string? firstMiss = null;
        for (int tried = 0; tried < MostTries && turns.Best() is { } choice; tried++)
        {
            Tube moved = Moved(tube, space, choice, Sentence(places) + HalfTurns(choice));
            if (arm is null
                || ToolTuner.OutOfReach(moved, arm, JointPlan.CloseEnough, cancellation, paths) is not var (clause, time))
            {
                return moved;
            }

            firstMiss ??= clause;
            turns.RuleOut(choice, moved.Timing.At(time).Phase);
        }

        throw new InputException($"The new place is out of the reach of '{arm?.Name}': {firstMiss}. Move or turn the object.");
    }

    public static string Sentence(IEnumerable<ObjectPose> places) =>
        $"Placed {string.Join("; ", places.Select(one => $"{one.Name} at {string.Join(", ", one.Pose.Select(Text.Brief))}"))}.";

    private static Pose?[] Read(Tube tube, TubeObjects objects, MotionSpace space, IReadOnlyList<ObjectPose> places)
    {
        double Range(int axis) => tube.Center.Bounds(axis, 0, 0, 1) is var (low, high) ? high - low : 0;
        double size = Enumerable.Range(0, space.Places).Max(Range);
        var poses = new Pose?[objects.Objects.Length];
        foreach (ObjectPose place in places)
        {
            int index = objects.IndexOf(place.Name);
            if (index < 0 || poses[index] is not null)
            {
                throw new InputException(index < 0
                    ? TubeObjects.Unknown(objects, place.Name)
                    : $"'{place.Name}' is given two places. Drop one of them.");
            }

            Pose old = objects.Objects[index].Pose;
            Pose pose = space.PoseOf(place.Pose.AsSpan(), old.Orientation) ?? throw new InputException(space.NoPose(place.Name));
            if ((pose.Position - old.Position).Length > MostSizes * size)
            {
                throw new InputException(
                    $"The new place of '{place.Name}' is {Text.Brief((pose.Position - old.Position).Length)} from its old one, "
                    + $"out of reach for a motion that spans {Text.Brief(size)}. Check its unit and its frame.");
            }

            if ((pose.Orientation * old.Orientation.Inverse).ToMatrix().Z.Z < -1e-6)
            {
                throw new InputException(
                    $"The new pose turns '{place.Name}' upside down, so the tool would come from below. Check that its "
                    + "quaternion is qx,qy,qz,qw, here and in the recordings.");
            }

            poses[index] = pose;
        }

        return poses;
    }

    private static string HalfTurns(TubeObjects objects) => string.Concat(objects.Visits.Index()
        .Where(one => Math.Cos(one.Item.Spin) < 0).DistinctBy(one => one.Item.Hold)
        .Select(one => $" The gripper takes {objects.NameOf(one.Index)} half a turn round."));

    /// <summary>An object that is placed again may hardly move, and yet be turned to the other way round.</summary>
    private static RigidMotion Between(TubeObject old, TubeObject now)
    {
        RigidMotion move = RigidMotion.Between(old.Pose, now.Pose, now.Turn - old.Turn);
        return move with { Winding = Math.Tau * Math.Round((now.Turn - old.Turn - move.Turn).Z / Math.Tau) };
    }

    private static Tube Moved(Tube tube, MotionSpace space, TubeObjects placed, string history)
    {
        TubeObjects objects = tube.Objects!;
        RigidMotion[] moves = [.. objects.Objects.Zip(placed.Objects, Between)];
        RigidMotion MoveOf(int visit)
        {
            Visit old = objects.Visits[visit];
            RigidMotion move = old.Owner == Visit.Fixed ? default : moves[old.Owner];
            return move with { Spin = placed.Visits[visit].Spin - old.Spin };
        }

        (Vec3 From, Vec3 To)[] edges = objects.Edges(tube, space);
        (Transit Transit, double Fraction) At(double phase)
        {
            (int left, int next, double fraction) = objects.Locate(phase);
            return (new Transit(MoveOf(left), MoveOf(next), edges[left].To, edges[next].From), fraction);
        }

        Spline old = tube.Center;
        int axes = tube.Axes;
        double[] knots = old.Knots.ToArray(), sigma = tube.Sigma.Values.ToArray();
        double[] values = new double[sigma.Length], slopes = new double[sigma.Length], curvatures = new double[sigma.Length];
        for (int knot = 0, at = 0; knot < knots.Length; knot++, at += axes)
        {
            double[] Near(double step)
            {
                double[] point = [.. Enumerable.Range(at, axes)
                    .Select(index => old.Values[index] + step * (old.Slopes[index] + step / 2 * old.Curvatures[index]))];
                (Transit transit, double fraction) = At(knots[knot] + step);
                space.Apply(transit, fraction, point);
                return point;
            }

            double[] before = Near(-Step), here = Near(0), after = Near(Step);
            for (int axis = 0; axis < axes; axis++)
            {
                values[at + axis] = here[axis];
                slopes[at + axis] = (after[axis] - before[axis]) / (2 * Step);
                curvatures[at + axis] = (after[axis] - 2 * here[axis] + before[axis]) / (Step * Step);
            }

            (Transit now, double share) = At(knots[knot]);
            TurnWidths(sigma.AsSpan(at, space.Places), tube.Lambda, now.TurnAt(share));
        }

        bool turns = Array.Exists(moves, move => move.Turn.Length > 1e-9);
        Tube moved =
            tube.With(history, new Spline(knots, values, slopes, curvatures), turns ? Spline.Monotone(knots, sigma) : null);
        return moved.WithOrigin(moved.Origin with { Objects = placed });
    }

    /// <summary>Turns the tube's cross-section with the object, as a covariance: what was narrow across it stays so.</summary>
    private static void TurnWidths(Span<double> sigma, ImmutableArray<double> lambda, Vec3 turn)
    {
        Mat3 rows = Rotation.Exp(-turn).ToMatrix();
        var old = new Vec3(lambda[0] * sigma[0], lambda[1] * sigma[1], sigma.Length > 2 ? lambda[2] * sigma[2] : 0);
        ReadOnlySpan<Vec3> mixes = [rows.X, rows.Y, rows.Z];
        for (int axis = 0; axis < sigma.Length; axis++)
        {
            sigma[axis] = new Vec3(mixes[axis].X * old.X, mixes[axis].Y * old.Y, mixes[axis].Z * old.Z).Length / lambda[axis];
        }
    }
}
