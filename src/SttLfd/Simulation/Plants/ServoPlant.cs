using SttLfd.Control;
using SttLfd.Robots;

namespace SttLfd.Simulation;

/// <summary>
/// A robot that takes velocities or positions. Each axis follows as a first-order lag T: v̇ = (u − v)/T + d/m for a velocity,
/// and ẋ = (u − x)/T + T d/m for a position, where d is the outside effort and m the axis's own inertia, M_jj.
/// The servo is taken to hold any weight, and does not exceed the speed limit.
/// </summary>
internal sealed class ServoPlant(Robot robot, Mechanics mechanics) : IPlant
{
    private readonly double[] _position = new double[robot.Axes], _velocity = new double[robot.Axes],
        _outside = new double[robot.Axes];

    public string Simulator => Plants.BuiltIn;

    public Measurement State => new(_position, _velocity);

    public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        position.CopyTo(_position);
        velocity.CopyTo(_velocity);
    }

    public void Advance(in RobotCommand command)
    {
        mechanics.Evaluate(_position, _velocity);
        command.Disturbance.CopyTo(_outside);
        mechanics.AddPush(command.Push, _outside);
        double lag = robot.ServoLag, period = robot.Period, closed = robot.ServoFraction;
        for (int axis = 0; axis < _position.Length; axis++)
        {
            double inertia = mechanics.Mass[axis * _position.Length + axis], limit = robot.SpeedLimit[axis];
            if (_outside[axis] != 0 && !(inertia > 0))
            {
                throw mechanics.NoInertia();
            }

            double drift = _outside[axis] == 0 ? 0 : lag * _outside[axis] / inertia;
            if (robot.Command == CommandKind.Velocity)
            {
                double gap = Math.Clamp(command.Values[axis], -limit, limit) + drift - _velocity[axis];
                _position[axis] += period * (_velocity[axis] + gap) - lag * closed * gap;
                _velocity[axis] += closed * gap;
            }
            else
            {
                _velocity[axis] =
                    Math.Clamp(closed * (command.Values[axis] + lag * drift - _position[axis]) / period, -limit, limit);
                _position[axis] += period * _velocity[axis];
            }
        }
    }
}
