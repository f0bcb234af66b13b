using SttLfd.Control;
using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Simulation;

/// <summary>How near an arm's moving links are to moving obstacles, by their shapes and not by the controller's boxes.</summary>
internal sealed class LinkEncounter
{
    // An obstacle is cut off this far from the arm, so that its shape stays within what can be computed with [m].
    private const double Far = 1000;

    private readonly ArmClearance _arm;

    private LinkEncounter(Robot robot) => _arm = new ArmClearance(robot, new Scene([]), robot.BaseInTubeFrame());

    /// <summary>Null unless the robot is an arm whose shapes are known.</summary>
    public static LinkEncounter? For(Robot robot) =>
        robot.Chain is not null && RobotShapes.WhyUnknown(robot) is null ? new(RobotShapes.WithLikelyHand(robot)) : null;

    public void SetPose(ReadOnlySpan<double> position) => _arm.SetPose(position);

    /// <summary>
    /// The link that is nearest to an obstacle, and its distance; null if none is nearer than some distance [m].
    /// </summary>
    public (string Link, double Distance)? Nearest(in MovingObstacle obstacle, double beyond)
    {
        (string Link, double Distance)? nearest = null;
        Shape? other = null;
        for (int index = _arm.Shapes.Length - 1; index >= 0; index--)
        {
            (string name, int link, Shape shape) = _arm.Shapes[index];
            Frame frame = _arm.FrameOf(index);
            double bound = obstacle.Distance(frame * shape.Center, 3) - shape.Reach;
            if (link == LinkShape.Fixed || !(bound < beyond))
            {
                continue;
            }

            other ??= CoreOf(obstacle, frame.Origin);
            double distance = other is null ? bound
                : ShapeDistance.Between(shape, frame, other, Frame.Identity, beyond + obstacle.Radius).Distance - obstacle.Radius;
            if (distance < beyond)
            {
                nearest = (name, distance);
                beyond = distance;
            }
        }

        return nearest;
    }

    /// <summary>The part of its box that is near a place; null if none is.</summary>
    private static Shape? CoreOf(in MovingObstacle obstacle, Vec3 near)
    {
        static Vec3 Cut(Vec3 point) =>
            new(Math.Clamp(point.X, -Far, Far), Math.Clamp(point.Y, -Far, Far), Math.Clamp(point.Z, -Far, Far));
        Vec3 low = Cut(obstacle.Center - obstacle.HalfExtents - near), high = Cut(obstacle.Center + obstacle.HalfExtents - near);
        return obstacle.Distance(near, 3) + obstacle.Radius < Far / 2 && near.Length < Far
            ? Shape.Box(Frame.At(near + 0.5 * (low + high)), 0.5 * (high - low)) : null;
    }
}
