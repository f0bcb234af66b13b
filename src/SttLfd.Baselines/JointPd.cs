using SttLfd.Control;
using SttLfd.Tubes;

namespace SttLfd.Baselines;

/// <summary>
/// A spring and a damper between each axis and the tube's centre, with no model and no regard for the tube's width.
/// </summary>
internal sealed class JointPd(Tube tube, double[] stiffness, double[] damping) : IPolicy
{
    private readonly TubePoint _point = new(tube.Axes);

    public StepStatus Step(in Measurement measurement, in RobotCommand command)
    {
        tube.Evaluate(measurement.Time, _point);
        for (int axis = 0; axis < command.Values.Length; axis++)
        {
            command.Values[axis] =
                stiffness[axis] * (_point.Center[axis] - measurement.Position[axis])
                    + damping[axis] * (_point.Velocity[axis] - measurement.Velocity[axis]);
        }

        return StepStatus.Ok;
    }
}
