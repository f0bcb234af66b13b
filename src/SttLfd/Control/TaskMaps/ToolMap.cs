using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// Turns a tube of the tool into a reference for the joints, at the measured pose and by kinematics alone, so that the law still
/// limits effort and learns the load joint by joint. With q* the planned path, e the tool's error and J⁺ the damped inverse,
/// the centre is q + d + J⁺(e − J d) for d = α (q* − q), and its velocity q̇* + J⁺(ċ − J q̇*). So the tool's error decides
/// wherever the arm can move the tool, and the plan decides, α times as stiffly, in the null space and in a direction that a
/// singular pose has lost.
/// </summary>
internal sealed class ToolMap : TaskMap
{
    // α. The law's second stage damps the null space at full strength whatever this is.
    private const double PostureFraction = 0.25;

    // Far from the plan the Jacobian misleads, so between these distances the plan takes over altogether [rad or m].
    private const double Near = 0.3, Far = 0.6;

    private readonly Tube _tube;
    private readonly ImmutableArray<double> _speedLimit;
    private readonly ToolSpace _space;
    private readonly ToolJacobian _jacobian, _planned;
    private readonly ChainKinematics _kinematics;
    private readonly Frame _toolFrame;
    private readonly double[] _change, _speed, _rates, _lowest, _highest, _jointVelocity;
    private Rotation _turn;
    private bool _leadingIn, _hasVelocity;

    public ToolMap(Tube tube, Robot robot)
        : base(JointPlan.SpaceOf(robot), tube.Axes)
    {
        _tube = tube;
        _lowest = [.. robot.Chain!.Joints.Select(joint => JointPlan.Within(joint, double.NegativeInfinity))];
        _highest = [.. robot.Chain.Joints.Select(joint => JointPlan.Within(joint, double.PositiveInfinity))];
        _space = new ToolSpace(tube);
        Chain chain = robot.ChainInTubeFrame();
        _jacobian = new(chain, robot.ToolFrame, _space.Turns);
        _planned = new(chain, robot.ToolFrame, _space.Turns);
        _kinematics = new ChainKinematics(chain);
        _toolFrame = _kinematics.InLastJoint(robot.ToolFrame);
        _change = new double[robot.Axes];
        _speed = new double[robot.Axes];
        _jointVelocity = new double[robot.Axes];
        _speedLimit = robot.SpeedLimit;
        _rates = new double[_tube.Axes];
        Tool = _tube.At(0);
    }

    /// <summary>The joints' half-width at the tube's start, to which a lead-in narrows.</summary>
    public double[] StartWidth { get; init; } = [];

    /// <summary>Whether the law lets go beyond the tube's walls.</summary>
    public bool Zeroing { get; init; }

    public override TubePoint Tool { get; }

    /// <summary>Few runs ask for it, so it is worked out only then.</summary>
    public override double[] Velocity
    {
        get
        {
            if (!_hasVelocity)
            {
                _space.RatesOf(_jacobian.Times(_jointVelocity), Position, base.Velocity);
                _hasVelocity = true;
            }

            return base.Velocity;
        }
    }

    /// <summary>The tool's distance from the centre in half-widths, on the axis where it is largest.</summary>
    public double Error { get; private set; }

    public override void Locate(ReadOnlySpan<double> position, ReadOnlySpan<double> near, Span<double> inTube)
    {
        _kinematics.SetPose(position);
        _space.Locate(_kinematics.JointFrames[^1] * _toolFrame, near, inTube);
    }

    public override Vec3 PointAt(ReadOnlySpan<double> inTube) => Vec3.From(inTube);

    public override bool Moves(int joint, int axis) => true;

    public override void Measure(double tubeTime, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        _leadingIn = tubeTime < 0;
        _jacobian.SetPose(position);
        _tube.Evaluate(tubeTime, Tool);
        Rotation turn = _turn = _space.TurnOf(_jacobian.Pose);
        _space.Locate(_jacobian.Pose.Origin, turn, Tool.Center, Position);
        Lanes.Pad(velocity, _jointVelocity);
        _hasVelocity = false;
    }

    public override void Trail()
    {
        TubePoint joints = Joints;
        _planned.SetPose(joints.Center);
        _space.Locate(_planned.Pose, Position, Tool.Center);
        _space.RatesOf(_planned.Times(joints.Velocity), Tool.Center, Tool.Velocity);
        for (int joint = 0; joint < StartWidth.Length && _leadingIn; joint++)
        {
            // The slack of the lead-in's funnel, as the tool feels it.
            _space.RatesOf(_planned[joint], Tool.Center, _rates);
            for (int axis = 0; axis < _rates.Length; axis++)
            {
                Tool.HalfWidth[axis] += Math.Abs(_rates[axis]) * Math.Max(joints.HalfWidth[joint] - StartWidth[joint], 0);
            }
        }

        Judge();
    }

    public override void Resolve(ReadOnlySpan<double> position)
    {
        TubePoint joints = Joints;
        int count = position.Length;
        Span<double> centers = joints.Center.AsSpan(0, count), speeds = joints.Velocity.AsSpan(0, count);
        Span<double> change = _change.AsSpan(0, count), asked = _speed.AsSpan(0, count);
        _space.Toward(_jacobian.Pose.Origin, _turn, Tool, out Twist error, out Twist rate);
        double damping = _jacobian.DampingFor(_jacobian.Length(error)), apart = 0;
        for (int joint = 0; joint < count; joint++)
        {
            double gap = centers[joint] - position[joint];
            apart = double.MaxNative(apart, Math.Abs(gap));
            change[joint] = PostureFraction * gap;
            asked[joint] = speeds[joint];
        }

        Judge();
        if (!(apart < Far))
        {
            return;
        }

        _jacobian.Damp(damping);
        _jacobian.Correct(change, error, asked, rate);
        double trust = double.MinNative((Far - apart) / (Far - Near), 1);
        ReadOnlySpan<double> lowest = _lowest.AsSpan(0, count), highest = _highest.AsSpan(0, count);
        ReadOnlySpan<double> speedLimit = _speedLimit.AsSpan(0, count);
        for (int joint = 0; joint < count; joint++)
        {
            double low = lowest[joint], high = highest[joint], planned = speeds[joint];
            double center = Within(double.Lerp(centers[joint], position[joint] + change[joint], trust), low, high);
            centers[joint] = center;

            // Near a singular pose the inverse may ask for much more speed than the plan, which has weighed that against the
            // tool's error.
            double most = double.MaxNative(Math.Abs(planned), speedLimit[joint] / 2);
            double speed = double.Lerp(planned, Within(asked[joint], -most, most), trust);

            // Toward a limit, no faster than would reach it in a fiftieth of a second.
            speeds[joint] = Within(speed, 50 * (low - center), 50 * (high - center));
        }

        // The joints' walls lie inside the tool's, and the robot must let go only beyond the tool's.
        for (int joint = 0; Zeroing && joint < count; joint++)
        {
            joints.HalfWidth[joint] =
                Math.Max(joints.HalfWidth[joint], Math.Abs(centers[joint] - position[joint]) / Math.Max(Error, 1));
        }
    }

    public override void Judge()
    {
        ReadOnlySpan<double> position = Position;
        ReadOnlySpan<double> center = Tool.Center.AsSpan(0, position.Length), width = Tool.HalfWidth.AsSpan(0, position.Length);
        double most = 0, sum = 0;
        for (int axis = 0; axis < position.Length; axis++)
        {
            double error = Math.Abs(position[axis] - center[axis]) / width[axis];
            most = double.MaxNative(most, error);
            sum += error;
        }

        Error = double.IsNaN(sum) ? double.PositiveInfinity : most;
    }

    /// <summary>A clamp for values that are known to be numbers.</summary>
    private static double Within(double value, double low, double high) => double.MinNative(double.MaxNative(value, low), high);
}
