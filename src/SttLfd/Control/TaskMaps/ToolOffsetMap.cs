using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// Moves a reference for the joints so that the tool is carried aside by an offset, by one Newton step a cycle. It keeps within
/// the joints' limits, so near them the tool gets less far than asked.
/// </summary>
internal sealed class ToolOffsetMap(Robot robot)
{
    // How fast the null space returns to the reference's own posture [1/s].
    private const double Return = 2;

    // The fraction of the speed limit near the end of a range that the shifted reference may take.
    private const double TaperFraction = 0.8;

    private readonly ToolJacobian _plain = JacobianFor(robot), _shifted = JacobianFor(robot);
    private readonly ImmutableArray<Joint> _joints = robot.Chain!.Joints;
    private readonly SpeedTapers _tapers = robot.Tapers;
    private readonly double[] _shift = new double[robot.Axes], _position = new double[robot.Axes],
        _change = new double[robot.Axes], _plainSpeed = new double[robot.Axes], _shiftRate = new double[robot.Axes];
    private bool _active;

    // Whether a limit held a joint back in this cycle, so that the others do not move as the Jacobian alone says.
    private bool _limited;

    /// <summary>The tool keeps its orientation where the tube holds one, and where it holds joints enough to keep one.</summary>
    public static ToolJacobian JacobianFor(Robot robot) => new(
        robot.ChainInTubeFrame(), robot.ToolFrame,
        robot.Task == TaskKind.Pose || (robot.Task == TaskKind.Joints && robot.Axes >= 6));

    public void ShiftCenter(TubePoint joints, Vec3 offset, double elapsed)
    {
        if (!_active && offset == default)
        {
            return;
        }

        for (int joint = 0; joint < _shift.Length; joint++)
        {
            _position[joint] = joints.Center[joint] + _shift[joint];
            _change[joint] = -Math.Min(Return * elapsed, 1) * _shift[joint];
        }

        _plain.SetPose(joints.Center);
        _shifted.SetPose(_position);
        Twist error = _shifted.Toward(_plain.Pose with { Origin = _plain.Pose.Origin + offset });
        _shifted.Damp(_shifted.DampingFor(_shifted.Length(error)));
        _shifted.Correct(_change, error);
        _active = offset != default;
        _limited = false;
        for (int joint = 0; joint < _shift.Length; joint++)
        {
            double plain = joints.Center[joint], way = double.CopySign(1, _change[joint]);
            double nearEnd = TaperFraction * _tapers.Speed(joint, _position[joint], way);
            double spare = nearEnd - Math.Max(way * joints.Velocity[joint], 0);
            double most = Math.Clamp(spare, 0, Math.Min(robot.SpeedLimit[joint], 1e6)) * elapsed;
            double wanted = _position[joint] + Math.Clamp(_change[joint], -most, most),
                within = JointPlan.Within(_joints[joint], wanted);

            // A reference that is itself nearer to a limit than the margin is left there.
            joints.Center[joint] = Math.Clamp(wanted, Math.Min(within, plain), Math.Max(within, plain));
            _limited |= elapsed > 0 && (Math.Abs(_change[joint]) > most || joints.Center[joint] != wanted);
            _shiftRate[joint] = elapsed > 0 ? (joints.Center[joint] - plain - _shift[joint]) / elapsed : 0;
            _shift[joint] = joints.Center[joint] - plain;
            _position[joint] = wanted - joints.Center[joint];
            _active |= Math.Abs(_shift[joint]) > 1e-7;
        }
    }

    /// <summary>After <see cref="ShiftCenter"/>, for a reference at the clock's pace.</summary>
    public void ShiftVelocity(TubePoint joints, Vec3 offsetRate)
    {
        if (!_active)
        {
            return;
        }

        Twist wanted = _plain.Times(joints.Velocity);
        for (int joint = 0; joint < _shift.Length; joint++)
        {
            _plainSpeed[joint] = Math.Abs(joints.Velocity[joint]);
            joints.Velocity[joint] += _limited ? _shiftRate[joint] : -Return * _shift[joint];
        }

        if (!_limited)
        {
            _shifted.Correct(joints.Velocity, wanted with { Linear = wanted.Linear + offsetRate });
        }

        for (int joint = 0; joint < _shift.Length; joint++)
        {
            bool heldAtLimit = _position[joint] * joints.Velocity[joint] > 0;
            double nearEnd = TaperFraction * _tapers.Speed(joint, joints.Center[joint], joints.Velocity[joint]);
            double most = Math.Max(nearEnd, _plainSpeed[joint]);
            joints.Velocity[joint] = heldAtLimit ? 0 : Math.Clamp(joints.Velocity[joint], -most, most);
        }
    }
}
