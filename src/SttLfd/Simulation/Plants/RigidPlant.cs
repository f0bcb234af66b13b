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
    private readonly double[] _position, _velocity, _matrix, _impulse, _frictionImpulse;
    private readonly int _substeps;
    private readonly double _step;

    public RigidPlant(Mechanics mechanics, double period, bool coulombFriction = true, int mostSubsteps = int.MaxValue)
    {
        int axes = mechanics.Axes;
        _mechanics = mechanics;
        _solver = new FrictionSolver(axes);
        _position = new double[axes];
        _velocity = new double[axes];
        _impulse = new double[axes];
        _matrix = new double[axes * axes];
        _substeps = Math.Min(Substeps(period), mostSubsteps);
        _step = period / _substeps;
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
        int axes = mechanics.Axes;
        for (int substep = 0; substep < _substeps; substep++)
        {
            mechanics.Evaluate(_position, _velocity);
            command.Disturbance.CopyTo(_impulse);
            if (command.Push != default)
            {
                mechanics.AddPush(command.Push, _impulse);
            }

            // (M + h D) v′ = M v + h (efforts) − friction's impulse.
            mechanics.Mass.AsSpan().CopyTo(_matrix);
            for (int row = 0; row < axes; row++)
            {
                ReadOnlySpan<double> inertia = mechanics.Mass.AsSpan(row * axes, axes);
                double sum = _step * (_impulse[row] + command.Values[row] - mechanics.Coriolis[row] - mechanics.Weight[row]);
                for (int column = 0; column < inertia.Length; column++)
                {
                    sum += inertia[column] * _velocity[column];
                }

                _impulse[row] = sum;
                _matrix[row * axes + row] += _step * mechanics.Damping[row];
            }

            if (!_solver.Solve(_matrix, _impulse, _frictionImpulse, _velocity))
            {
                // A run that has blown up stays not finite, which the loop reports; anything else is the description's fault.
                Array.Fill(_velocity, Array.TrueForAll(_matrix, double.IsFinite) ? throw mechanics.NoInertia() : double.NaN);
            }

            for (int axis = 0; axis < axes; axis++)
            {
                _position[axis] += _step * _velocity[axis];
            }
        }
    }
}
