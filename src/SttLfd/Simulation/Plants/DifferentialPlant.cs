using SttLfd.Control;
using SttLfd.Robots;

namespace SttLfd.Simulation;

/// <summary>
/// A differential drive, which cannot move sideways, whose forward speed and turn rate each follow as a first-order lag.
/// Its position is that of the look-ahead point, and commands reach it through the same steering as on a real base.
/// </summary>
internal sealed class DifferentialPlant(Robot robot, Mechanics mechanics, double heading) : IPlant
{
    private const int Substeps = 10;
    private readonly BaseSteering _steering = new(robot);
    private readonly double[] _position = new double[2], _velocity = new double[2], _outside = new double[2];
    private PlanarTwist _twist;

    /// <summary>The middle of the axle.</summary>
    public PlanarPose Pose { get; private set; }

    public string Simulator => Plants.BuiltIn;

    public Measurement State => new(_position, _velocity);

    public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        Pose = new(position[0] - robot.LookAhead * Math.Cos(heading), position[1] - robot.LookAhead * Math.Sin(heading), heading);
        _twist = _steering.ToTwist(Pose, velocity);
        _steering.ToState(Pose, _twist, _position, _velocity);
    }

    public void Advance(in RobotCommand command)
    {
        command.Disturbance.CopyTo(_outside);
        mechanics.AddPush(command.Push, _outside);
        for (int axis = 0; axis < 2; axis++)
        {
            _outside[axis] = command.Values[axis] + robot.ServoLag * _outside[axis] / mechanics.Mass[3 * axis];
        }

        PlanarTwist wanted = _steering.ToTwist(Pose, _outside);
        double step = robot.Period / Substeps, closed = 1 - Math.Exp(-step / robot.ServoLag);
        for (int substep = 0; substep < Substeps; substep++)
        {
            _twist = new(double.Lerp(_twist.Forward, wanted.Forward, closed), 0, double.Lerp(_twist.Turn, wanted.Turn, closed));
            (double sin, double cos) = Math.SinCos(Pose.Heading + step * _twist.Turn / 2);
            Pose = new(
                Pose.X + step * _twist.Forward * cos, Pose.Y + step * _twist.Forward * sin, Pose.Heading + step * _twist.Turn);
        }

        _steering.ToState(Pose, _twist, _position, _velocity);
    }
}
