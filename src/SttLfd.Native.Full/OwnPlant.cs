using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Simulation;

namespace SttLfd.Native.Full;

/// <summary>The caller's <c>stt_plant</c>, for one run. It may keep a state of its own, so runs take turns.</summary>
internal sealed unsafe class OwnPlant : IPlant, IDisposable
{
    private readonly delegate* unmanaged<void*, double, double, int, double*, double*, double*, int> _advance;
    private readonly void* _user;
    private readonly Lock _turn;
    private readonly double _period;
    private readonly double[] _position, _velocity, _command;
    private int _steps;

    public OwnPlant(nint advance, nint user, Lock turn, Robot robot, Scenario scenario)
    {
        Refuse(scenario.Payload != 0, Param.Payload);
        Refuse(scenario.Push != 0, Param.Push);
        Refuse(scenario.Flexibility is not null, Param.Flexible);
        Refuse(robot.Command != CommandKind.Effort && scenario.Disturbance.Any(bound => bound != 0), Param.Disturbance);
        _advance = (delegate* unmanaged<void*, double, double, int, double*, double*, double*, int>)advance;
        _user = (void*)user;
        _period = robot.Period;
        _position = new double[robot.Axes];
        _velocity = new double[robot.Axes];
        _command = new double[robot.Axes];
        _turn = turn;
        _turn.Enter();
    }

    public ReadOnlySpan<double> Position => _position;

    public ReadOnlySpan<double> Velocity => _velocity;

    public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        position.CopyTo(_position);
        velocity.CopyTo(_velocity);
        _steps = 0;
    }

    public void Advance(ReadOnlySpan<double> command, ReadOnlySpan<double> disturbance, Vec3 push)
    {
        for (int axis = 0; axis < _command.Length; axis++)
        {
            _command[axis] = command[axis] + disturbance[axis];
        }

        double time = _steps++ * _period;
        fixed (double* position = _position, velocity = _velocity, acting = _command)
        {
            if (_advance(_user, time, _period, _command.Length, position, velocity, acting) != 0)
            {
                throw new InputException($"Your plant failed at {Text.Brief(time)} s.");
            }
        }

        if (!Array.TrueForAll(_position, double.IsFinite) || !Array.TrueForAll(_velocity, double.IsFinite))
        {
            throw new InputException($"Your plant gave a state that is not finite, at {Text.Brief(time)} s.");
        }
    }

    public void Dispose() => _turn.Exit();

    private static void Refuse(bool given, string option)
    {
        if (given)
        {
            throw new InputException($"{option} cannot act on a plant of your own. Leave it out, and model it in the plant.");
        }
    }
}
