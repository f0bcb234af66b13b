using SttLfd.Control;
using SttLfd.Robots;

namespace SttLfd.Simulation;

/// <summary>
/// Stands between the loop and a plant that a user wrote. It adds outside efforts to the command, refuses what such a plant
/// would never feel, and checks each state that it gives.
/// </summary>
internal sealed class UserPlant : IPlant, IDisposable
{
    private readonly IPlant _plant;
    private readonly Robot _robot;
    private readonly double[] _acting;
    private Mechanics? _mechanics;
    private int _steps;

    public UserPlant(IPlant plant, Robot robot, Scenario scenario)
    {
        Refuse(scenario.Payload != 0, Param.Payload);
        Refuse(scenario.Push != 0, Param.Push);
        Refuse(scenario.Flexibility is not null, Param.Flexible);
        Refuse(robot.Command != CommandKind.Effort && scenario.Disturbance.Any(bound => bound != 0), Param.Disturbance);
        _plant = plant;
        _robot = robot.Validated();
        _acting = new double[robot.Axes];
    }

    public string Simulator => _plant.Simulator;

    public Measurement State => _plant.State;

    public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        _plant.Reset(position, velocity);
        _steps = 0;
        RequireValidState();
    }

    public void Advance(in RobotCommand command)
    {
        for (int axis = 0; axis < _acting.Length; axis++)
        {
            _acting[axis] = command.Values[axis] + command.Disturbance[axis];
        }

        if (command.Push != default)
        {
            // The built-in surface presses back on the tool.
            _mechanics ??= new Mechanics(_robot);
            _mechanics.ToolAt(State.Position);
            _mechanics.AddPush(command.Push, _acting);
        }

        _plant.Advance(new RobotCommand(_acting) { Channels = command.Channels });
        RequireValidState();
        _steps++;
    }

    public void Dispose() => (_plant as IDisposable)?.Dispose();

    private static void Refuse(bool given, string option)
    {
        if (given)
        {
            throw new InputException($"{option} cannot act on a plant of your own. Leave it out, and model it in the plant.");
        }
    }

    private void RequireValidState()
    {
        Measurement state = State;
        if (state.Position.Length != _acting.Length || state.Velocity.Length != _acting.Length
            || state.Wrench.Length is not (0 or 3 or 6))
        {
            throw new InputException(
                $"Your plant must give a position and a velocity for each of the {Text.Count(_acting.Length, "axis", "axes")}, " +
                "and a wrench of 3 or 6 values or none.");
        }

        if (!Controller.IsFinite(state.Position) || !Controller.IsFinite(state.Velocity) || !Controller.IsFinite(state.Wrench))
        {
            throw new InputException($"Your plant gave a state that is not finite, at {Text.Brief(_steps * _robot.Period)} s.");
        }
    }
}
