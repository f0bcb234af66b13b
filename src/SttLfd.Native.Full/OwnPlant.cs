using SttLfd.Control;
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
    private readonly double[] _position, _velocity;
    private int _steps;
    private bool _hasTurn;

    public OwnPlant(nint advance, nint user, Lock turn, Robot robot)
    {
        _advance = (delegate* unmanaged<void*, double, double, int, double*, double*, double*, int>)advance;
        _user = (void*)user;
        _period = robot.Period;
        _position = new double[robot.Axes];
        _velocity = new double[robot.Axes];
        _turn = turn;
    }

    public Measurement State => new(_position, _velocity);

    public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        _turn.Enter();
        _hasTurn = true;
        position.CopyTo(_position);
        velocity.CopyTo(_velocity);
        _steps = 0;
    }

    public void Advance(in RobotCommand command)
    {
        double time = _steps++ * _period;
        fixed (double* position = _position, velocity = _velocity, acting = command.Values)
        {
            if (_advance(_user, time, _period, _position.Length, position, velocity, acting) != 0)
            {
                throw new InputException($"Your plant failed at {Text.Brief(time)} s.");
            }
        }
    }

    public void Dispose()
    {
        if (_hasTurn)
        {
            _turn.Exit();
        }
    }
}
