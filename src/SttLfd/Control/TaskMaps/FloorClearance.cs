using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Control;

/// <summary>
/// How low an arm's joints hang. Most arms stand on a table, so a joint should be no lower than the base, and better no lower
/// than the first joint, which leaves room for the links' thickness. Where the tool itself is lower, that is the level.
/// </summary>
internal sealed class FloorClearance
{
    private readonly ChainKinematics _arm;
    private readonly Vec3 _up, _tool;
    private readonly double _base, _shoulder;

    public FloorClearance(Robot robot)
    {
        _arm = new ChainKinematics(robot.Chain!);
        _tool = robot.ToolOffset;
        _arm.SetPose(new double[_arm.Count]);

        // On a wall or a ceiling, "up" is away from it. The mount's z is trusted for that if the first joint lies along it.
        Frame mount = robot.Links?.Mount ?? Frame.Identity, first = _arm.JointFrames[0];
        _up = Math.Abs(mount.Axes.Z.Dot(first.Axes.Z)) > 0.99 ? mount.Axes.Z : Vec3.UnitZ;
        _base = _up.Dot(mount.Origin);
        _shoulder = Math.Max(_base, _up.Dot(first.Origin));
    }

    /// <summary>How far the lowest joint is below the base, and below the first joint; 0 where it is not [m].</summary>
    public (double Below, double Sag) At(ReadOnlySpan<double> position)
    {
        _arm.SetPose(position);
        double lowest = double.PositiveInfinity;
        for (int joint = 1; joint < _arm.Count; joint++)
        {
            lowest = Math.Min(lowest, _up.Dot(_arm.JointFrames[joint].Origin));
        }

        return (Math.Max(Level(_base) - lowest, 0), Math.Max(Level(_shoulder) - lowest, 0));
    }

    /// <summary>A motion of the joints that raises each one that sags, fully once it does by a twentieth of the arm.</summary>
    /// <param name="position">The joints' positions.</param>
    /// <param name="size">The arm's length [m].</param>
    /// <param name="lift">Receives the motion, of order 1 [rad or m].</param>
    public void Lift(ReadOnlySpan<double> position, double size, Span<double> lift)
    {
        const double Strength = 5;
        _arm.SetPose(position);
        lift.Clear();
        for (int joint = 1; joint < _arm.Count; joint++)
        {
            Vec3 point = _arm.JointFrames[joint].Origin;
            double fraction = Math.Clamp((Level(_shoulder) - _up.Dot(point)) / (size / 20), 0, 1);
            _arm.AddForce(joint - 1, point, Strength * fraction / size * _up, lift);
        }
    }

    private double Level(double height) => Math.Min(height, _up.Dot(_arm.Tip * _tool));
}
