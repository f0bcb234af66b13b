using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>
/// An obstacle in the arm's base frame that the tool point must miss, whatever the joints do within a box.
/// Distance from a convex shape lies above its tangent plane, with normal n, and the tool moves by J δ and a remainder, so
/// <c>distance ≥ d − Σ |n·J_j| h_j − ½ Σ Σ h_j h_k L_max(j,k)</c>, where L_k bounds |J_k| over the box. (A second derivative
/// of the tool's position is the earlier joint's axis crossed with the later one's column, or zero if the earlier one slides.)
/// Where that is too coarse, the box is halved.
/// </summary>
internal sealed class ToolKeepout : Keepout
{
    private const int MostHalvings = 8;
    private readonly ChainKinematics _kinematics;
    private readonly Vec3 _tool;

    /// <param name="obstacle">A shape in three axes.</param>
    /// <param name="robot">A robot with a chain.</param>
    /// <param name="order">For each joint, its axis in the tube.</param>
    public ToolKeepout(Obstacle obstacle, Robot robot, int[] order)
        : base(obstacle, order)
    {
        _kinematics = new ChainKinematics(robot.Chain!);
        _tool = robot.ToolOffset;
    }

    public override bool IsClear(ReadOnlySpan<double> center, ReadOnlySpan<double> halfWidth, double gap)
    {
        Span<double> pose = stackalloc double[Axes.Length], half = stackalloc double[Axes.Length];
        for (int joint = 0; joint < Axes.Length; joint++)
        {
            pose[joint] = center[Axes[joint]];
            half[joint] = halfWidth[Axes[joint]];
        }

        return IsClear(pose, half, gap, MostHalvings);
    }

    public override double[] Place(double[] position)
    {
        Vec3 tool = ToolAt([.. Axes.Select(axis => position[axis])]);
        return [tool.X, tool.Y, tool.Z];
    }

    /// <summary>The least joint motion, by damped least squares.</summary>
    public override double[] Lift(double[] position, double[] move)
    {
        Vec3 tool = Vec3.From(Place(position));
        Vec3[] columns = [.. Axes.Select((_, joint) => _kinematics.Motion(joint, tool).Linear)];
        double damping = 1e-4 * columns.Sum(column => column.Dot(column)) + 1e-12;
        Mat3 square = columns.Aggregate(damping * Mat3.Identity, (sum, column) => sum + Mat3.Outer(column, column));
        Vec3 force = new Ldl3(square).Solve(Vec3.From(move));
        double[] change = new double[position.Length];
        for (int joint = 0; joint < Axes.Length; joint++)
        {
            change[Axes[joint]] = columns[joint].Dot(force);
        }

        return change;
    }

    private Vec3 ToolAt(ReadOnlySpan<double> pose)
    {
        _kinematics.SetPose(pose);
        return _kinematics.Tip * _tool;
    }

    private bool IsClear(ReadOnlySpan<double> pose, ReadOnlySpan<double> half, double gap, int halvings)
    {
        Span<double> away = stackalloc double[3], corner = stackalloc double[pose.Length];
        Vec3 tool = ToolAt(pose);
        double bound = Obstacle.Distance([tool.X, tool.Y, tool.Z], [], away), beyond = 0;
        (int Joint, double Sweep) widest = (0, 0);
        for (int joint = pose.Length - 1; joint >= 0; joint--)
        {
            // `beyond` bounds how far the later joints move the tool, which is all that changes this joint's lever.
            Vec3 column = _kinematics.Motion(joint, tool).Linear;
            bool slides = _kinematics.Slides(joint);
            double toward = column.Dot(Vec3.From(away));
            double sweep = half[joint] * (slides ? 1 : column.Length + beyond);
            bound -= Math.Abs(toward) * half[joint] + (slides ? 0 : half[joint] * (sweep / 2 + beyond));
            beyond += sweep;
            corner[joint] = pose[joint] - Math.CopySign(half[joint], toward);
            widest = sweep > widest.Sweep ? (joint, sweep) : widest;
        }

        if (bound > gap || halvings == 0)
        {
            return bound > gap;
        }

        tool = ToolAt(corner);
        if (!(Obstacle.Distance([tool.X, tool.Y, tool.Z], []) > gap))
        {
            return false;
        }

        Span<double> part = stackalloc double[pose.Length], partHalf = stackalloc double[pose.Length];
        pose.CopyTo(part);
        half.CopyTo(partHalf);
        partHalf[widest.Joint] /= 2;
        part[widest.Joint] = (pose[widest.Joint] + corner[widest.Joint]) / 2;
        if (!IsClear(part, partHalf, gap, halvings - 1))
        {
            return false;
        }

        part[widest.Joint] = 2 * pose[widest.Joint] - part[widest.Joint];
        return IsClear(part, partHalf, gap, halvings - 1);
    }
}
