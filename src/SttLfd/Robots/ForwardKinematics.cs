using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>Where an arm's tool is for given joints. It holds buffers, so use it from one thread at a time.</summary>
public sealed class ForwardKinematics
{
    private const int PoseLength = 7;

    private readonly ChainKinematics _chain;
    private readonly Frame _tool;

    /// <summary>For an arm with a description. It uses <see cref="Robot.Tool"/> and <see cref="Robot.ToolRotation"/>.</summary>
    /// <exception cref="InputException">The robot has no description, or one of its parameters cannot be used.</exception>
    public ForwardKinematics(Robot robot)
    {
        ArgumentNullException.ThrowIfNull(robot);
        if (robot.Chain is null)
        {
            throw new InputException($"The robot '{robot.Name}' has no description, so it is not known how it moves its tool.");
        }

        // Kinematics needs no effort limit, which a description may leave out.
        robot = (robot with { EffortLimit = [1] }).Validated();
        _chain = new ChainKinematics(robot.ChainInTubeFrame());
        _tool = robot.ToolFrame;
    }

    /// <summary>Gives the tool's pose in the base frame, or in <see cref="Robot.TubeFrame"/> if set. Does not allocate.</summary>
    /// <param name="position">For each joint [rad or m].</param>
    /// <param name="pose">Receives x, y, z [m] and the quaternion qx, qy, qz, qw.</param>
    /// <exception cref="InputException">A span has the wrong length.</exception>
    public void ToolPose(ReadOnlySpan<double> position, Span<double> pose)
    {
        if (position.Length != _chain.Count || pose.Length != PoseLength)
        {
            throw new InputException(Text.Inv(
                $"The joints need {_chain.Count} elements and the pose {PoseLength}, not {position.Length} and {pose.Length}."));
        }

        _chain.SetPose(position);
        Frame tool = _chain.Tip * _tool;
        Rotation turn = Rotation.FromMatrix(tool.Axes);
        ReadOnlySpan<double> numbers = [tool.Origin.X, tool.Origin.Y, tool.Origin.Z, turn.X, turn.Y, turn.Z, turn.W];
        numbers.CopyTo(pose);
    }
}
