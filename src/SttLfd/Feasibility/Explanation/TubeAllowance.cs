using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Feasibility;

/// <summary>How far a tool can be from the taught path while the robot is inside its tube. It is sampled, and no bound.</summary>
internal static class TubeAllowance
{
    private const int Samples = 200, Rounds = 4;

    /// <summary>At the times when that is least and most [m]; null for a robot with no tool.</summary>
    public static (double Least, double Most)? Of(ControllerSpec spec)
    {
        Robot robot = spec.Robot;
        if (robot is { Chain: null, IsBase: false })
        {
            return null;
        }

        ToolJacobian? arm = robot.Chain is null || spec.FollowsTool ? null : new(robot.Chain, robot.ToolFrame, turns: false);
        double[] distances = [.. UniformSeries.Even(0, spec.Tube.Duration, Samples + 1).Select(spec.Tube.At).Select(point =>
            arm is null ? Vec3.From(point.HalfWidth.AsSpan(0, robot.IsBase ? 2 : 3)).Length : FarthestCorner(arm, point))];
        return (distances.Min(), distances.Max());
    }

    /// <summary>The same as a sentence.</summary>
    public static string? Sentence(ControllerSpec spec) => Of(spec) is (double least, double most)
        ? $"The tube itself lets the {(spec.Robot.IsBase ? "base" : "tool")} stray by {Text.Brief(1000 * least)} mm where " +
            $"it is narrowest, and {Text.Brief(1000 * most)} mm where it is widest."
        : null;

    /// <summary>From each joint's own direction, it turns every joint the way that takes the tool further along.</summary>
    private static double FarthestCorner(ToolJacobian arm, TubePoint point)
    {
        arm.SetPose(point.Center);
        Vec3 center = arm.Pose.Origin;
        Vec3[] moves = [.. point.HalfWidth.Select((width, joint) => width * arm[joint].Linear)];
        double[] corner = new double[moves.Length];
        double farthest = 0;
        foreach (Vec3 first in moves)
        {
            Vec3 direction = first;
            for (int round = 0; round < Rounds; round++)
            {
                Vec3 along = direction;
                direction = default;
                foreach (Vec3 move in moves)
                {
                    direction = move.Dot(along) < 0 ? direction - move : direction + move;
                }
            }

            foreach (int side in (ReadOnlySpan<int>)[1, -1])
            {
                for (int joint = 0; joint < corner.Length; joint++)
                {
                    double toward = side * moves[joint].Dot(direction);
                    corner[joint] = point.Center[joint] + double.CopySign(point.HalfWidth[joint], toward);
                }

                arm.SetPose(corner);
                farthest = Math.Max(farthest, (arm.Pose.Origin - center).Length);
            }
        }

        return farthest;
    }
}
