using SttLfd.Baselines.Algebra;
using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Baselines;

/// <summary>
/// Lets a policy that gives efforts drive a robot that takes velocities or positions: it asks the servo for the acceleration
/// that the effort would give the nominal model.
/// </summary>
internal sealed class ServoAdapter(IPolicy inner, Robot robot) : IPolicy
{
    private readonly Mechanics _model = new(robot);
    private readonly double[] _effort = new double[robot.Axes], _bias = new double[robot.Axes], _rest = new double[robot.Axes];
    private readonly Matrix _inverseMass = new(robot.Axes, robot.Axes);
    private double[]? _velocity;

    public static IPolicy Around(IPolicy inner, Robot robot) =>
        robot.Command == CommandKind.Effort ? inner : new ServoAdapter(inner, robot);

    public StepStatus Step(in Measurement measurement, in RobotCommand command)
    {
        StepStatus status = inner.Step(measurement, new RobotCommand(_effort) { Channels = command.Channels });
        _model.InverseDynamics(measurement.Position, measurement.Velocity, _rest, _bias);
        _model.InvertMass(_inverseMass.Values);
        for (int axis = 0; axis < _effort.Length; axis++)
        {
            _effort[axis] = Math.Clamp(_effort[axis], -robot.EffortLimit[axis], robot.EffortLimit[axis]) - _bias[axis];
        }

        // In one period the servo closes a fraction of its gap: Period / reach.
        double reach = robot.Period / (1 - Math.Exp(-robot.Period / robot.ServoLag));
        _velocity ??= measurement.Velocity.ToArray();
        for (int axis = 0; axis < _effort.Length; axis++)
        {
            double acceleration = VectorOps.Dot(_effort, _inverseMass.Row(axis)), limit = robot.SpeedLimit[axis];
            _velocity[axis] = Math.Clamp(_velocity[axis] + robot.Period * acceleration, -limit, limit);
            command.Values[axis] = robot.Command == CommandKind.Velocity
                ? measurement.Velocity[axis] + reach * acceleration
                : measurement.Position[axis] + reach * _velocity[axis];
        }

        return status;
    }
}
