using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Control;

/// <summary>
/// Estimates the force at the tool of a torque-driven arm from its own effort. What the description does not explain,
/// r = τ − M q̈ − C − friction − weight, is low-passed and taken for Jᵀ F. Friction at rest, and any error of the description,
/// read as force.
/// </summary>
internal sealed class ForceObserver(ControllerSpec spec)
{
    // The time constant of the estimate [s]. Less passes on the noise of the differenced velocity.
    private const double Lag = 0.01;

    // Friction is taken to have its full size from this speed on [rad/s or m/s], and from the velocity's noise.
    private const double Slip = 0.002;

    private readonly Robot _robot = spec.Robot;
    private readonly Mechanics _mechanics = new(spec.Robot);
    private readonly Vec3 _up = spec.Robot.BaseInTubeFrame().Axes.Z;
    private readonly double[] _acting = new double[spec.Robot.Axes], _unexplained = new double[spec.Robot.Axes];
    private readonly double[] _velocity = new double[spec.Robot.Axes], _acceleration = new double[spec.Robot.Axes];
    private readonly double[] _smooth = new double[spec.Robot.Axes], _needed = new double[spec.Robot.Axes];
    private bool _started;

    public void Reset() => _started = false;

    /// <summary>Takes the effort just commanded, which acts within the drives' rate limit.</summary>
    public void Commanded(ReadOnlySpan<double> effort)
    {
        double most = _robot.EffortRateLimit * _robot.Period;
        for (int axis = 0; axis < _acting.Length; axis++)
        {
            _acting[axis] += Math.Clamp(effort[axis] - _acting[axis], -most, most);
        }
    }

    public Vec3 Update(ToolKinematics tool, ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        if (!_started)
        {
            velocity.CopyTo(_velocity);
            velocity.CopyTo(_smooth);
            Array.Clear(_unexplained);
            Array.Clear(_acting);
            _started = true;
        }

        double fraction = _robot.Period / (_robot.Period + Lag), slip = Slip + _robot.VelocityNoise / 2;
        for (int axis = 0; axis < _acting.Length; axis++)
        {
            _acceleration[axis] = (velocity[axis] - _velocity[axis]) * _robot.ControlRate;
            _velocity[axis] = velocity[axis];
            _smooth[axis] += fraction * (velocity[axis] - _smooth[axis]);
        }

        _mechanics.InverseDynamics(position, velocity, _acceleration, _needed);
        for (int axis = 0; axis < _acting.Length; axis++)
        {
            double friction = _mechanics.Friction[axis] * Math.Clamp(_smooth[axis] / slip, -1, 1);
            _unexplained[axis] += fraction * (_acting[axis] - _needed[axis] - friction - _unexplained[axis]);
        }

        // Lifting any load up to the declared one is no contact.
        Vec3 force = tool.ForceOf(_unexplained);
        return force - Math.Clamp(force.Dot(_up), 0, spec.Payload * ChainDynamics.G) * _up;
    }
}
