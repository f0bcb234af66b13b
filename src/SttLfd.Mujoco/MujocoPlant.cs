using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Simulation;
using Part = SttLfd.Mujoco.MujocoLibrary.Part;

namespace SttLfd.Mujoco;

/// <summary>An effort-driven rigid robot whose dynamics, gravity compensation and friction are MuJoCo's.</summary>
internal sealed class MujocoPlant : IPlant, IDisposable
{
    private const int Wrench = 6;
    private readonly MujocoLibrary _library;
    private readonly Mechanics? _sliders;
    private readonly double[] _position, _velocity, _effort, _wrenches;
    private readonly int _substeps;
    private nint _model, _data;

    public MujocoPlant(MujocoLibrary library, Robot robot, Scenario scenario)
    {
        robot = robot.Validated();
        if (robot.Command != CommandKind.Effort || scenario.Flexibility is not null)
        {
            throw new InputException(
                $"{Param.Plant:mujoco} simulates a rigid robot that takes efforts. " +
                    $"For a servo or flexible joints, use {Param.Plant:builtin}.");
        }

        _library = library;
        _substeps = RigidPlant.Substeps(robot.Period);
        _sliders = robot.Chain is null ? new Mechanics(robot) : null;
        (_model, _data) = library.Compile(Mjcf.Write(robot, scenario, robot.Period / _substeps), robot.Name);
        _position = new double[robot.Axes];
        _velocity = new double[robot.Axes];
        _effort = new double[robot.Axes];
        _wrenches = new double[library.Size(_model, Part.BodyWrench)];
    }

    public string Simulator => "MuJoCo";

    public Measurement State => new(_position, _velocity);

    public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        ObjectDisposedException.ThrowIf(_model == 0, this);
        position.CopyTo(_position);
        velocity.CopyTo(_velocity);
        _library.Set(_model, _data, Part.Position, _position);
        _library.Set(_model, _data, Part.Velocity, _velocity);
    }

    public void Advance(in RobotCommand command)
    {
        ObjectDisposedException.ThrowIf(_model == 0, this);
        for (int axis = 0; axis < _effort.Length; axis++)
        {
            _effort[axis] = command.Values[axis] + command.Disturbance[axis];
        }

        if (_sliders is null)
        {
            _wrenches[^Wrench] = command.Push.X;
            _wrenches[^(Wrench - 1)] = command.Push.Y;
            _wrenches[^(Wrench - 2)] = command.Push.Z;
            _library.Set(_model, _data, Part.BodyWrench, _wrenches);
        }

        _sliders?.AddPush(command.Push, _effort);
        _library.Set(_model, _data, Part.JointEffort, _effort);
        for (int substep = 0; substep < _substeps; substep++)
        {
            // MuJoCo ends the process on some faults, so a run that has diverged is not sent to it, and its state stays
            // non-finite.
            if (!IsSane(_effort) || !IsSane(_velocity))
            {
                Array.Fill(_position, double.NaN);
                Array.Fill(_velocity, double.NaN);
                return;
            }

            _library.Step(_model, _data);
            _library.Get(_model, _data, Part.Velocity, _velocity);
        }

        _library.Get(_model, _data, Part.Position, _position);
    }

    public void Dispose()
    {
        _library.Free(_model, _data);
        _model = 0;
        _data = 0;
    }

    private static bool IsSane(double[] values) => Array.TrueForAll(values, value => Math.Abs(value) < 1e9);
}
