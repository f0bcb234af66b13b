using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>For a tube of the robot's own axes: an arm's joints, or a base's place and heading.</summary>
internal sealed class JointMap(Tube tube, Robot robot) : TaskMap(tube.Space, tube.Axes)
{
    private Mechanics? _mechanics;

    public override void Locate(ReadOnlySpan<double> position, ReadOnlySpan<double> near, Span<double> inTube)
    {
        for (int axis = 0; axis < position.Length; axis++)
        {
            inTube[axis] = tube.Space[axis].Kind == AxisKind.Angle ? Angles.Nearest(position[axis], near[axis]) : position[axis];
        }
    }

    public override Vec3 PointAt(ReadOnlySpan<double> inTube) => (_mechanics ??= new Mechanics(robot)).ToolAt(inTube);

    public override bool Moves(int joint, int axis) => joint == axis;

    public override void Measure(double tubeTime, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        position.CopyTo(Position);
        velocity.CopyTo(Velocity);
    }
}
