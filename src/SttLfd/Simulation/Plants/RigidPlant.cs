using System.Numerics;
using SttLfd.Control;
using SttLfd.Robots;

namespace SttLfd.Simulation;

/// <summary>
/// An effort-driven rigid robot. It steps by at most 1 ms with semi-implicit Euler: velocity first, with viscous and Coulomb
/// friction taken at the new velocity, then position. Joints have no end stops, so that a run past a limit shows.
/// </summary>
internal sealed class RigidPlant : IPlant
{
    private readonly Mechanics _mechanics;
    private readonly FrictionSolver _solver;
    private readonly double[] _position, _velocity, _diagonal, _impulse, _frictionImpulse;
    private readonly int _substeps;
    private readonly double _step;
    private int? _revision;

    public RigidPlant(Mechanics mechanics, double period, bool coulombFriction = true, int mostSubsteps = int.MaxValue)
    {
        int axes = mechanics.Axes;
        _mechanics = mechanics;
        _solver = new FrictionSolver(axes);
        _position = new double[axes];
        _velocity = new double[axes];
        _impulse = new double[axes];
        _substeps = Math.Min(Substeps(period), mostSubsteps);
        _step = period / _substeps;
        _diagonal = [.. mechanics.Rotors.Zip(mechanics.Damping, (rotor, damping) => rotor + _step * damping)];
        _frictionImpulse = [.. mechanics.Friction.Select(friction => coulombFriction ? friction * _step : 0)];
    }

    public string Simulator => Plants.BuiltIn;

    public Measurement State => new(_position, _velocity);

    /// <summary>The steps in a control period, which outside simulators take too.</summary>
    public static int Substeps(double period) => (int)Math.Ceiling(period / 1e-3 - 1e-9);

    public void Reset(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        position.CopyTo(_position);
        velocity.CopyTo(_velocity);
    }

    public void Advance(in RobotCommand command)
    {
        Mechanics mechanics = _mechanics;
        Span<double> position = _position, velocity = _velocity, impulse = _impulse;
        for (int substep = 0; substep < _substeps; substep++)
        {
            mechanics.EvaluateLinks(position, velocity);
            if (_revision != mechanics.Revision)
            {
                _revision = mechanics.Revision;
                _solver.Take(mechanics.LinkMass, _diagonal);
            }

            // (M + h D) Δv = h (efforts − D v) − friction's impulse.
            for (int axis = 0; axis < impulse.Length; axis++)
            {
                double outside = command.Disturbance.IsEmpty ? 0 : command.Disturbance[axis];
                impulse[axis] = _step * (outside + command.Values[axis] - mechanics.Damping[axis] * velocity[axis]
                    - mechanics.Coriolis[axis] - mechanics.Weight[axis]);
            }

            if (command.Push != default)
            {
                mechanics.AddPush(_step * command.Push, impulse);
            }

            if (!_solver.Step(impulse, _frictionImpulse, velocity))
            {
                // A run that has blown up stays not finite, which the loop reports; anything else is the description's fault.
                bool isFinite = Array.TrueForAll(mechanics.LinkMass, entries => double.IsFinite(Vector.Sum(entries)));
                velocity.Fill(isFinite ? throw mechanics.NoInertia() : double.NaN);
            }

            for (int axis = 0; axis < position.Length; axis++)
            {
                position[axis] += _step * velocity[axis];
            }
        }
    }
}
