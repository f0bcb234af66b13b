using System.Numerics;
using System.Runtime.CompilerServices;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// The lead-in and the tube at one time, as a motion of the robot's <see cref="Control.CollisionPoint"/>, and what is left for
/// yielding.
/// </summary>
internal struct PathSample
{
    /// <summary>From the lookahead's origin [m], and its change until the next sample.</summary>
    public Vector4 Place, Stride;

    /// <summary>At full pace [m/s].</summary>
    public Vector4 Velocity;

    public Vector4 HalfWidth;

    /// <summary>What the robot can do, and what the motion takes of that at full pace [m/s²].</summary>
    public Vector4 Acceleration, Taken;

    /// <summary>The acceleration that it takes to change the clock's rate by 1 in a second [m/s²].</summary>
    public Vector4 Momentum;

    /// <summary>The maximum speed aside [m/s].</summary>
    public Vector4 SideSpeed;

    /// <summary>How fast the clock's rate may fall and rise [1/s].</summary>
    public float Fall, Rise;
}

/// <summary>
/// A table of <see cref="PathSample"/>s at even times of the tube's clock, so that looking ahead needs no spline and no
/// kinematics.
/// </summary>
internal sealed class PathLookahead
{
    // Of the speed limit; the rest is the law's, to correct errors with.
    private const double SpeedFraction = 0.85;

    // Of the braking deceleration; the rest is for moving aside meanwhile.
    private const double ClockFraction = 0.6;

    private readonly ControllerSpec _spec;
    private readonly PathSample[] _samples;
    private readonly float _start, _perSecond, _last;

    /// <param name="spec">The controller.</param>
    /// <param name="plan">What the run follows.</param>
    public PathLookahead(ControllerSpec spec, Reference plan)
    {
        Tube tube = spec.JointTube;
        Robot robot = spec.Robot;
        var place = new CollisionPoint(spec.Tube, robot);
        _spec = spec;
        Origin = place.At(tube.At(0).Center);
        Links = LinkLookahead.For(spec, plan, Origin);
        double start = plan.Start, length = tube.Duration - start;
        int count = (int)Math.Clamp(length / 0.05, 1024, 65536);
        _samples = new PathSample[count + 2];
        _start = (float)start;
        _perSecond = (float)(count / length);
        _last = count + 1;
        var point = new TubePoint(tube.Axes);
        ToolJacobian? arm = robot.Chain is null ? null : ToolOffsetMap.JacobianFor(robot);
        for (int index = 0; index < _samples.Length; index++)
        {
            // The last sample lies beyond the end, where the tube rests.
            double time = index == count ? tube.Duration : start + length * index / count;
            plan.Evaluate(time, point);
            if (time < 0)
            {
                // The lead-in's extra width only allows for a robot that lags. The test for stopping uses the measured position.
                tube.At(0).HalfWidth.CopyTo(point.HalfWidth, 0);
            }

            ref PathSample sample = ref _samples[index];
            sample = arm is null ? OfAxes(point, place.Axes) : OfArm(point, arm, time);
            sample.Place = CollisionPoint.Narrow(place.At(point.Center) - Origin);
            (double fall, double rise) = TimeScaler.Limits(spec.Gains, point);
            sample.Fall = (float)Math.Min(ClockFraction * fall, 20);
            sample.Rise = (float)rise;
            _samples[Math.Max(index - 1, 0)].Stride = sample.Place - _samples[Math.Max(index - 1, 0)].Place;
        }

        float extent = _samples.Max(sample => sample.Place.Length() + sample.HalfWidth.Length());
        if (arm is not null)
        {
            Reach = 0.15f;
        }
        else
        {
            Reach = robot.IsBase && double.IsFinite(robot.SpeedLimit[0]) ? (float)(5 * robot.SpeedLimit[0]) : extent / 2;
        }

        TopSpeed = arm is not null ? new(float.MaxValue) : PerAxis(place.Axes, SpeedOf);
        foreach (ref PathSample sample in _samples.AsSpan())
        {
            sample.SideSpeed = Vector4.Min(sample.SideSpeed, Vector4.SquareRoot(Reach * sample.Acceleration));
        }

        double Slowest(Func<PathSample, Vector4> figure) =>
            Enumerable.Range(0, place.Axes).Min(axis => _samples.Average(at => figure(at)[axis]));
        double speed = Math.Min(Slowest(at => at.SideSpeed), Slowest(_ => TopSpeed)),
            acceleration = Slowest(at => at.Acceleration);
        Horizon = (float)(1.5 / _samples.Min(sample => sample.Fall) + Reach / speed + 2 * speed / acceleration);
    }

    /// <summary>The tube's start, from which places are measured.</summary>
    public Vec3 Origin { get; }

    /// <summary>The same for an arm's links; null where the robot counts as a point.</summary>
    public LinkLookahead? Links { get; }

    /// <summary>A typical distance for this robot to move aside [m].</summary>
    public float Reach { get; }

    /// <summary>Time enough to stop, and then to move aside by <see cref="Reach"/> [s].</summary>
    public float Horizon { get; }

    /// <summary>The maximum speed along the tube and aside together [m/s].</summary>
    public Vector4 TopSpeed { get; }

    /// <summary>The sample at or before a time of the tube's clock, and the place at that very time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly PathSample At(float time, out Vector4 place)
    {
        float position = float.MinNative(float.MaxNative((time - _start) * _perSecond, 0), _last);
        int index = float.ConvertToIntegerNative<int>(position);
        ref readonly PathSample sample = ref _samples[index];
        place = sample.Place + (position - index) * sample.Stride;
        return ref sample;
    }

    private static Vector4 PerAxis(int axes, Func<int, double> figure) =>
        CollisionPoint.Narrow(Vec3.From([.. Enumerable.Range(0, axes).Select(axis => Math.Clamp(figure(axis), -1e15, 1e15))]));

    private static Vector4 Everywhere(double figure) => PerAxis(3, _ => figure);

    /// <summary>The published law cannot ask for more than its return speed.</summary>
    private double SpeedOf(int axis) => SpeedFraction * Math.Min(
        Math.Min(_spec.Robot.SpeedLimit[axis], _spec.Gains.SpeedCap[axis] / Gains.CapFraction),
        _spec.Gains.Law == ControlLaw.Published ? _spec.Gains.ReturnSpeed[axis] : double.PositiveInfinity);

    private PathSample OfAxes(TubePoint point, int axes) => new()
    {
        Velocity = PerAxis(axes, axis => point.Velocity[axis]),
        HalfWidth = PerAxis(axes, axis => point.HalfWidth[axis]),
        Acceleration = PerAxis(axes, axis => _spec.Gains.BrakeAcceleration[axis]),
        Taken = PerAxis(axes, axis => Math.Abs(point.Acceleration[axis])),
        Momentum = PerAxis(axes, axis => Math.Abs(point.Velocity[axis])),
        SideSpeed = PerAxis(axes, axis => 2 * SpeedOf(axis)),
    };

    /// <summary>The joint that a move aside loads most sets the tool's limits, for a move along all three axes at once.</summary>
    private PathSample OfArm(TubePoint point, ToolJacobian arm, double time)
    {
        int[] joints = [.. Enumerable.Range(0, point.Center.Length)];
        double[] load = new double[joints.Length], change = new double[joints.Length];
        arm.SetPose(point.Center);
        arm.Damp(arm.DampingFor(0));
        foreach (Vec3 direction in (ReadOnlySpan<Vec3>)[Vec3.UnitX, Vec3.UnitY, Vec3.UnitZ])
        {
            Array.Clear(change);
            arm.Correct(change, new Twist(direction, default));
            Array.ForEach(joints, joint => load[joint] += Math.Abs(change[joint]) + 1e-6);
        }

        ImmutableArray<double> brake = _spec.Gains.BrakeAcceleration;
        double acceleration = joints.Min(joint => brake[joint] / load[joint]);
        double[]? own = _spec.FollowsTool ? _spec.Tube.At(time).HalfWidth : null;
        return new PathSample
        {
            Velocity = CollisionPoint.Narrow(arm.Times(point.Velocity).Linear),
            HalfWidth = PerAxis(3, axis => own?[axis]
                ?? Math.Sqrt(joints.Sum(joint => Math.Pow(arm[joint].Linear[axis] * point.HalfWidth[joint], 2)))),
            Acceleration = Everywhere(acceleration),
            Taken = Everywhere(acceleration * joints.Max(joint => Math.Abs(point.Acceleration[joint]) / brake[joint])),
            Momentum = Everywhere(acceleration * joints.Max(joint => Math.Abs(point.Velocity[joint]) / brake[joint])),
            SideSpeed = Everywhere(
                joints.Min(joint =>
                    Math.Max(SpeedOf(joint) - Math.Abs(point.Velocity[joint]), 0.05 * SpeedOf(joint)) / load[joint])),
        };
    }
}
