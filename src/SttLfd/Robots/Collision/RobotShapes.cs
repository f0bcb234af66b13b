using SttLfd.Geometry;
using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>Puts together all the shapes of a robot: its links, its hand, and what the user attached.</summary>
internal static class RobotShapes
{
    /// <summary>The name of the line from the tip to a tool point that no shape holds.</summary>
    public const string ToolLine = "tool";

    // A shape this near to the flange is mounted on it [m].
    private const double OnFlange = 0.02;

    // A scene in millimetres would be this far from an arm [m], and pass.
    private const double Far = 20;

    /// <summary>The warning for a result that was made <see cref="WithLikelyHand"/>.</summary>
    public static string RoomForHand =>
        $"Room was left for the Franka Hand. If the flange is bare or carries something else, say so with {Param.Shape}.";

    /// <summary>What its description gives; null if that is nothing.</summary>
    public static ArmShapes? Described(Robot robot) => robot.Shapes ?? (IsBuiltInFr3(robot) ? Fr3Shapes.Arm : null);

    public static bool IsBuiltInFr3(Robot robot) => robot is { Shapes: null, Chain: { } chain } && Fr3Shapes.Fit(chain);

    /// <summary>Unless the user says, the built-in FR3 has its hand when its tool point is the hand's, to 5 mm.</summary>
    public static bool HasFrankaHand(Robot robot) =>
        IsBuiltInFr3(robot) && (robot.Hand ?? (robot.ToolOffset - ArmLinks.FrankaHand.Origin).Length < 0.005);

    /// <summary>Whether it is the built-in FR3 with nothing on its flange.</summary>
    public static bool IsBareFr3(Robot robot) => IsBuiltInFr3(robot) && !HasFrankaHand(robot) && robot.Attached.IsEmpty;

    /// <summary>
    /// Whether it is a built-in FR3 that is judged without its hand only because nobody said what is on its flange.
    /// Most have one. A load that is attached some way from the flange is held by something.
    /// </summary>
    public static bool MayHaveHand(Robot robot) => IsBuiltInFr3(robot) && robot.Hand is null && !HasFrankaHand(robot)
        && robot.Attached.All(part => ShapeDistance.FromCore(part.Shape, default) - part.Shape.Rounding > OnFlange);

    /// <summary>The robot to make room for. Room for a hand does no harm to an arm that has none.</summary>
    public static Robot WithLikelyHand(Robot robot) => MayHaveHand(robot) ? robot with { Hand = true } : robot;

    /// <summary>Why nothing can be said of its clearance, as a clause; null if its shapes are known.</summary>
    public static string? WhyUnknown(Robot robot)
    {
        if (robot.IsBase)
        {
            return robot.Attached.IsEmpty ? "the base has no shape" : null;
        }

        return Described(robot) switch
        {
            _ when robot.Chain is null => "the robot has no description",
            null => "no collision shapes are known for its links",
            { Missing: [string only] } => $"the mesh {only}",
            { Missing: [string first, ..] missing } =>
                $"the mesh {first}, and {Text.Count(missing.Length - 1, "more mesh is", "more meshes are")} missing",
            _ => null,
        };
    }

    /// <summary>Refuses a scene that the robot cannot be judged against.</summary>
    public static void RequireFit(Robot robot, Scene scene)
    {
        if (WhyUnknown(robot) is { } why)
        {
            string fix = robot switch
            {
                { IsBase: true } => $"Give it one with {Param.Shape}.",
                { Shapes: not null } =>
                    $"Put the meshes beside the description as STL or OBJ, and name it again with {Param.Robot}.",
                _ => $"Name a description with collision shapes: {Param.Robot:fr3}, F.urdf or F.xml.",
            };
            throw new InputException($"'{robot.Name}' cannot be kept clear of a scene: {why}. {fix}");
        }

        string[] links = [.. Of(robot).Select(shape => shape.Name).Distinct()];
        HashSet<string> obstacles = [.. scene.Obstacles.Select(obstacle => obstacle.Name)];
        bool IsLink(string given) => given == AllowedContact.Fingers || links.Contains(given);
        foreach ((string one, string other) in scene.Allowed)
        {
            bool known = IsLink(one) ? IsLink(other) || obstacles.Contains(other) : obstacles.Contains(one) && IsLink(other);
            if (!known)
            {
                throw new InputException($"The scene allows '{one}' to touch '{other}', but one of them must be a part of the " +
                    $"robot, and the other an obstacle or another part. The parts are: {string.Join(", ", links)}.");
            }
        }

        if (robot.Chain?.Joints.All(joint => joint.Kind == JointKind.Revolute) == true && IsFar(scene, Described(robot)!.Mount))
        {
            throw new InputException(Text.Inv(
                $"All of the scene but its floor is more than {Far} m from the arm. ")
                + "Give it in metres, and in the arm's base frame.");
        }
    }

    /// <summary>The joints that move its shapes. Those of a mobile base are x, y and perhaps the heading.</summary>
    public static Chain ChainOf(Robot robot) => robot.Chain ?? new Chain(
        robot.Name,
        new Joint[]
        {
            new("x", JointKind.Prismatic, Frame.Identity, Vec3.UnitX, default),
            new("y", JointKind.Prismatic, Frame.Identity, Vec3.UnitY, default),
            new("heading", JointKind.Revolute, Frame.Identity, Vec3.UnitZ, default),
        }.Take(robot.Axes),
        Frame.Identity);

    /// <summary>All its shapes, for a robot whose shapes are known.</summary>
    public static ImmutableArray<LinkShape> Of(Robot robot)
    {
        int last = robot.Axes - 1;
        if (robot.Chain is not { } chain)
        {
            return [.. robot.Attached.Select(part =>
                new LinkShape(part.Name, last, robot.Axes == 3 ? part.Shape : AtAnyHeading(part.Shape, robot.LookAhead)))];
        }

        ImmutableArray<LinkShape> shapes =
        [
            .. Described(robot)!.Links,
            .. HasFrankaHand(robot) ? Fr3Shapes.Hand : [],
            .. robot.Attached.Select(part => new LinkShape(part.Name, last, part.Shape.Placed(chain.Tip))),
        ];

        // A description's tool point is often on the very surface of its mesh.
        const double Near = 0.002;
        Vec3 tool = chain.Tip * robot.ToolOffset;
        bool isHeld = shapes.Any(part => part.Link == last
            && ShapeDistance.FromCore(part.Shape, tool) < part.Shape.Rounding + Near);
        return isHeld ? shapes : shapes.Add(new(ToolLine, last, Shape.Hull([chain.Tip.Origin, tool])));
    }

    /// <summary>Whether a scene is in another unit. Its floor does not tell, and planes only if there is no solid.</summary>
    private static bool IsFar(Scene scene, Frame mount)
    {
        Shape[] all = [.. scene.Obstacles.Select(obstacle => obstacle.Shape)];
        bool IsBeyond(Shape shape) => shape.BoundTo(mount.Origin) > Far;
        Shape[] solids = [.. all.Where(shape =>
            shape.Kind != ShapeKind.Plane && (IsBeyond(shape) || !CollisionPairs.IsBelow(shape, mount)))];
        if (solids.Length > 0)
        {
            return solids.All(shape => (shape.Center - mount.Origin).Length > Far);
        }

        return all.Any(IsBeyond) && all.All(shape => IsBeyond(shape) || CollisionPairs.IsBelow(shape, mount));
    }

    /// <summary>Where a base's heading is not an axis, it may have any, about the point that follows the tube.</summary>
    private static Shape AtAnyHeading(Shape shape, double lookAhead)
    {
        Vec3 point = lookAhead * Vec3.UnitX;
        double radius = shape.Corners().Max(corner => (corner - point).Across(Vec3.UnitZ).Length);
        double top = shape.CoreSupport(Vec3.UnitZ).Z, bottom = shape.CoreSupport(-Vec3.UnitZ).Z;
        return Shape.Cylinder(Frame.At((top + bottom) / 2 * Vec3.UnitZ), radius, (top - bottom) / 2, shape.Rounding);
    }
}
