using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>
/// Carries forces and small motions between a robot's tool point, in the tube's frame, and its axes. Without a chain the first
/// axes are the point's coordinates. It is a workspace: set a pose, then ask. Nothing allocates.
/// </summary>
internal sealed class ToolKinematics
{
    // The damping of the inverse, as a fraction of the arm's size.
    private const double Damping = 0.01;

    private readonly ToolJacobian? _jacobian;
    private readonly int _axes, _coordinates;

    public ToolKinematics(Robot robot)
    {
        _jacobian = robot.Chain is null ? null : new(robot.ChainInTubeFrame(), robot.ToolFrame, turns: robot.Axes >= 6);
        _axes = robot.Axes;
        _coordinates = robot.IsBase ? 2 : Math.Min(3, robot.Axes);
    }

    public Frame Pose { get; private set; }

    /// <summary>How the point moves for a unit of one axis's speed.</summary>
    public Vec3 this[int axis] => _jacobian?[axis].Linear
        ?? (axis < _coordinates ? new Vec3(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0) : default);

    public void SetPose(ReadOnlySpan<double> position)
    {
        _jacobian?.SetPose(position);
        _jacobian?.Damp(_jacobian.DampingFor(0, Damping));
        Pose = _jacobian?.Pose ?? Frame.At(Vec3.From(position[.._coordinates]));
    }

    /// <summary>J q̇.</summary>
    public Vec3 Velocity(ReadOnlySpan<double> velocity)
    {
        Vec3 sum = default;
        for (int axis = 0; axis < _axes; axis++)
        {
            sum += velocity[axis] * this[axis];
        }

        return sum;
    }

    /// <summary>Adds the least motion of the axes that moves the point by this much, and does not turn the tool.</summary>
    public void AddMotion(Vec3 motion, Span<double> axes)
    {
        if (_jacobian is not null)
        {
            Twist made = _jacobian.Times(axes);
            _jacobian.Correct(axes, made with { Linear = made.Linear + motion });
            return;
        }

        for (int axis = 0; axis < _coordinates; axis++)
        {
            axes[axis] += motion[axis];
        }
    }

    /// <summary>The force at the point that best explains these efforts: (J Jᵀ + λ² I)⁻¹ J τ.</summary>
    public Vec3 ForceOf(ReadOnlySpan<double> effort)
    {
        Mat3 gram = (_jacobian?.DampingFor(0) ?? Damping) * Mat3.Identity;
        for (int axis = 0; axis < _axes; axis++)
        {
            gram += Mat3.Outer(this[axis], this[axis]);
        }

        return new Ldl3(gram).Solve(Velocity(effort));
    }
}
