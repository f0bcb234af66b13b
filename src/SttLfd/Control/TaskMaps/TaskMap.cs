using SttLfd.Demonstrations;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// Relates the tube's axes to the robot's. It is chosen once for a controller, and is a workspace that holds one cycle's
/// reference and state in both. A cycle allocates nothing.
/// </summary>
internal abstract class TaskMap(Space joints, int tubeAxes)
{
    private readonly int[] _wrapping = [.. Enumerable.Range(0, joints.Count).Where(axis => joints[axis].Kind == AxisKind.Angle)];

    /// <summary>The reference in the robot's axes. The caller sets it from the plan.</summary>
    public TubePoint Joints { get; } = new(joints.Count);

    /// <summary>The reference of the tool, where the tube is the tool's; else null.</summary>
    public virtual TubePoint? Tool => null;

    /// <summary>The reference in the tube's axes.</summary>
    public TubePoint Reference => Tool ?? Joints;

    /// <summary>The measured position, in the tube's axes.</summary>
    public double[] Position { get; } = new double[tubeAxes];

    public virtual double[] Velocity { get; } = new double[tubeAxes];

    /// <summary>The names of the robot's axes.</summary>
    public ImmutableArray<string> JointNames { get; } = [.. joints.Names];

    /// <summary>Whether the tube's values are the law's reference as they stand.</summary>
    public bool IsIdentity => Tool is null && _wrapping.Length == 0;

    public static TaskMap For(ControllerSpec spec) => spec.FollowsTool
        ? new ToolMap(spec.Tube, spec.Robot) { StartWidth = spec.JointTube.At(0).HalfWidth, Zeroing = spec.Gains.Zeroing }
        : new JointMap(spec.Tube, spec.Robot);

    /// <summary>For judging a run of any policy.</summary>
    public static TaskMap For(Tube tube, Robot robot) =>
        robot.Task == TaskKind.Joints ? new JointMap(tube, robot) : new ToolMap(tube, robot);

    /// <summary>Gives a position of the robot in the tube's axes. Angles take the turn nearest to those given.</summary>
    public abstract void Locate(ReadOnlySpan<double> position, ReadOnlySpan<double> near, Span<double> inTube);

    /// <summary>Where the tool point is for a position in the tube's axes [m].</summary>
    public abstract Vec3 PointAt(ReadOnlySpan<double> inTube);

    /// <summary>Whether one of the robot's axes moves one of the tube's.</summary>
    public abstract bool Moves(int joint, int axis);

    /// <summary>Takes this cycle's state, and sets any <see cref="Tool"/> to its tube at full pace.</summary>
    public abstract void Measure(double tubeTime, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity);

    /// <summary>For a lead-in or a brake: sets any <see cref="Tool"/> to where <see cref="Joints"/> would put it.</summary>
    public virtual void Trail()
    {
    }

    /// <summary>Changes <see cref="Joints"/> from the planned reference to one that brings any tool to its own.</summary>
    public virtual void Resolve(ReadOnlySpan<double> position)
    {
    }

    /// <summary>In place of <see cref="Resolve"/>: leaves the planned reference alone, and only judges any tool.</summary>
    public virtual void Judge()
    {
    }

    /// <summary>Moves the centre of each of the robot's axes that wraps by whole turns, to the one nearest the robot.</summary>
    public void TurnToward(ReadOnlySpan<double> position)
    {
        foreach (int axis in _wrapping)
        {
            double apart = Math.IEEERemainder(position[axis], Math.Tau) - Math.IEEERemainder(Joints.Center[axis], Math.Tau);
            Joints.Center[axis] = position[axis] - Math.IEEERemainder(apart, Math.Tau);
        }
    }
}
