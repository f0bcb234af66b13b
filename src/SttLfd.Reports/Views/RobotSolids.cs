using SttLfd.Geometry;
using SttLfd.Numerics;
using SttLfd.Reports.Plots;
using SttLfd.Robots;

namespace SttLfd.Reports.Views;

/// <summary>Puts a robot and its scene into a 3D view.</summary>
internal static class RobotSolids
{
    private const string RobotLabel = "robot";

    /// <summary>The radius of a rod that stands for a link, as a fraction of the arm's length.</summary>
    private const double RodRadius = 0.02;

    /// <param name="view">The view to add to.</param>
    /// <param name="robot">Null for none.</param>
    /// <param name="poses">Its joints at each frame; null where they are not known.</param>
    public static void AddRobot(this RobotView view, Robot? robot, double[][]? poses)
    {
        if (robot is null || poses is null || !Sections.MotionSections.HasTool(robot))
        {
            return;
        }

        string? unknown = RobotShapes.WhyUnknown(robot);
        if (unknown is null || robot.Chain is not null)
        {
            view.Chain = RobotShapes.ChainOf(robot);
            view.Poses = poses;
        }

        if (unknown is null)
        {
            view.AddShapes(robot);
        }
        else if (robot.Chain is not null)
        {
            view.AddRods(robot);
            view.Note($"The arm is drawn as rods between its joints: {unknown}.");
        }
    }

    /// <summary>What stands still about the robot. Add it last: a plane is drawn as large as all else.</summary>
    public static void AddScene(this RobotView view, Scene? scene)
    {
        foreach (SceneObstacle obstacle in scene?.Obstacles ?? [])
        {
            Shape shape = obstacle.Shape;
            double opacity = shape.Kind == ShapeKind.Plane ? Solid.OfPlane : Solid.OfObstacle;
            if (shape.Kind == ShapeKind.Plane)
            {
                (Vec3 low, Vec3 high) = Shape.BoundsOf([default, .. view.Tool.Where(point => point.IsFinite)]);
                Vec3 middle = shape.Pose.Origin + (0.5 * (low + high) - shape.Pose.Origin).Across(shape.Pose.Axes.Z);
                double side = 0.6 * (high - low).Length;
                shape = Shape.Box(shape.Pose with { Origin = middle }, new Vec3(side, side, 0), shape.Rounding);
            }

            view.Solids.AddRange(SolidsOf(shape, "scene", Ink.Orange).Select(solid => solid with { Opacity = opacity }));
        }
    }

    /// <summary>A concave mesh looks most like itself as its pieces.</summary>
    private static IEnumerable<Solid> SolidsOf(Shape shape, string label, Ink ink) =>
        (shape.Pieces.IsEmpty ? [shape] : shape.Pieces)
        .Select(piece => new Solid(label, Hulls.Outermost([.. piece.Corners()]), piece.Rounding, ink));

    private static void AddShapes(this RobotView view, Robot robot)
    {
        var arm = new ChainKinematics(view.Chain!);
        foreach ((int index, Frame stand) in view.Bases.Index())
        {
            foreach ((_, int link, Shape shape) in RobotShapes.Of(robot))
            {
                Shape placed = shape.Placed(link < 0 ? stand : arm.Unturn(link));
                int joint = link < 0 ? link : index * arm.Count + link;
                view.Solids.AddRange(SolidsOf(placed, RobotLabel, Ink.Steel).Select(solid => solid with { Link = joint }));
            }
        }
    }

    /// <summary>A rod from each joint to the next, and to the tool point.</summary>
    private static void AddRods(this RobotView view, Robot robot)
    {
        var arm = new ChainKinematics(robot.Chain!);
        Vec3 tool = arm.Unturn(arm.Count - 1) * robot.Chain!.Tip * robot.ToolOffset;
        Vec3[] ends = [.. arm.Placements.ToArray().Select(placement => placement.Origin), tool];
        double radius = RodRadius * Math.Max(0.1, ends.Sum(end => end.Length));
        foreach ((int index, Vec3 end) in ends.Index())
        {
            double thinner = index == arm.Count ? 0.4 : 1;
            view.Solids.Add(new Solid(RobotLabel, [default, end], thinner * radius, Ink.Steel) { Link = index - 1 });
        }
    }
}
