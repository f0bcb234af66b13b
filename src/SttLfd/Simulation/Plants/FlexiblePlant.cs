using SttLfd.Control;
using SttLfd.Robots;

namespace SttLfd.Simulation;

/// <summary>How an arm differs from a rigid one.</summary>
/// <param name="Stiffness">Of the spring between each motor and its link [N·m/rad].</param>
/// <param name="Damping">Across that spring [N·m·s/rad].</param>
/// <param name="CommandFilter">The corner of the first-order filter on the command [Hz].</param>
internal sealed record Flexibility(double Stiffness = 14_000, double Damping = 20, double CommandFilter = 100);

/// <summary>
/// An arm with a spring and a damper in each joint, and a filter on its command. The motors have the rotor inertia and the
/// friction, and are given the gravity compensation; the links have the rest. There is no inner torque loop.
/// </summary>
internal sealed class FlexiblePlant : IPlant
{
    private const double LongestStep = 1e-4;
    private readonly Robot _robot;
    private readonly Mechanics _mechanics;
    private readonly Flexibility _give;
    private readonly FrictionSolver _solver;
    private readonly int _axes, _substeps;
    private readonly double _step;

    // The links come first in the state, then the motors. The springs are measured from their deflection under the arm's own
    // weight.
    private readonly double[] _position, _velocity, _matrix, _impulse, _frictionImpulse, _filtered, _outside;

    public FlexiblePlant(Robot robot, Mechanics mechanics, Flexibility flexibility, bool coulombFriction)
    {
        if (robot.Chain!.Joints.Any(joint => joint.Armature <= 0))
        {
            throw new InputException($"Flexible joints need each motor's inertia. Give it with {Param.Armature}.");
        }

        _robot = robot;
        _mechanics = mechanics;
        _give = flexibility;
        _axes = robot.Axes;
        _substeps = (int)Math.Ceiling(robot.Period / LongestStep - 1e-9);
        _step = robot.Period / _substeps;
        _solver = new FrictionSolver(2 * _axes);
        _position = new double[2 * _axes];
        _velocity = new double[2 * _axes];
        _impulse = new double[2 * _axes];
        _matrix = new double[4 * _axes * _axes];
        _filtered = new double[_axes];
        _outside = new double[_axes];
        _frictionImpulse =
            [.. new double[_axes], .. mechanics.Friction.Select(friction => coulombFriction ? friction * _step : 0)];
    }

    public string Simulator => Plants.BuiltIn;

    public Measurement State => new(_position.AsSpan(0, _axes), _velocity.AsSpan(0, _axes));

    public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        for (int index = 0; index < 2 * _axes; index++)
        {
            _position[index] = position[index % _axes];
            _velocity[index] = velocity[index % _axes];
        }
    }

    public void Advance(in RobotCommand command)
    {
        // The pose changes little within a period, so the links' terms are taken once.
        _mechanics.Evaluate(_position.AsSpan(0, _axes), _velocity.AsSpan(0, _axes));
        command.Disturbance.CopyTo(_outside);
        _mechanics.AddPush(command.Push, _outside);

        // The spring's force is taken at the middle of a step, which neither adds nor removes energy, and the dampers' at its
        // end.
        int size = 2 * _axes;
        double h = _step, spring = h * h * _give.Stiffness / 4, coupling = spring + h * _give.Damping;
        double closed = 1 - Math.Exp(-Math.Tau * _give.CommandFilter * h);
        for (int substep = 0; substep < _substeps; substep++)
        {
            for (int link = 0, motor = _axes; link < _axes; link++, motor++)
            {
                double rotor = _robot.Chain!.Joints[link].Armature, momentum = -rotor * _velocity[link];
                for (int other = 0; other < _axes; other++)
                {
                    momentum += (_matrix[link * size + other] = _mechanics.Mass[link * _axes + other]) * _velocity[other];
                }

                _filtered[link] += closed * (command.Values[link] - _filtered[link]);
                double pull =
                    h * _give.Stiffness * (_position[motor] - _position[link]) + spring * (_velocity[motor] - _velocity[link]);
                _impulse[link] = momentum + pull + h * (_outside[link] - _mechanics.Coriolis[link] - _mechanics.Weight[link]);
                _impulse[motor] = rotor * _velocity[motor] - pull + h * _filtered[link];
                _matrix[link * size + link] += coupling - rotor;
                _matrix[motor * size + motor] = rotor + coupling + h * _mechanics.Damping[link];
                _matrix[link * size + motor] = _matrix[motor * size + link] = -coupling;
            }

            MoveHalfAStep();
            if (!_solver.Solve(_matrix, _impulse, _frictionImpulse, _velocity))
            {
                Array.Fill(_velocity, double.NaN);
            }

            MoveHalfAStep();
        }
    }

    private void MoveHalfAStep()
    {
        for (int index = 0; index < _position.Length; index++)
        {
            _position[index] += _step / 2 * _velocity[index];
        }
    }
}
