using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

/// <summary>How far a true run may be from the nominal one on an axis, at any instant.</summary>
internal readonly record struct Deviation(double Position, double Velocity);

/// <summary>A plant over one cell of time, with M = L Lᵀ in the cell's middle. Matrices run row by row.</summary>
/// <param name="Mass">M.</param>
/// <param name="Root">Lᵀ.</param>
/// <param name="Basis">Its inverse.</param>
/// <param name="Spread">Bounds |(M(x) − M) L⁻ᵀ| for every pose and load.</param>
/// <param name="Effort">
/// From the nominal state and load to true ones, the effort that the nominal acceleration takes changes by the next two terms and
/// at most this.
/// </param>
/// <param name="Load">The change at the heaviest load of the range; it goes with the load's distance from the middle.</param>
/// <param name="Drag">Times the change of velocity: viscous friction and Coriolis efforts.</param>
internal sealed record PlantCell(
    double[] Mass, double[] Root, double[] Basis, double[] Spread, double[] Effort, double[] Load, Interval[] Drag);

/// <summary>Bounds the dynamics of a group of axes over every state near a nominal run and every load of a range.</summary>
internal sealed class PlantBounds(Assumptions assumed, int[] axes, Interval loads)
{
    private readonly Robot _robot = assumed.Spec.Robot;
    private readonly Mechanics _middle = assumed.MechanicsAt(loads.Middle);
    private readonly EnclosedDynamics? _dynamics = assumed.Spec.Robot.Chain is null ? null : new(assumed.Spec.Robot);
    private readonly CoriolisBounds? _coriolis = assumed.Spec.Robot.Chain is null ? null
        : new(assumed.Spec.Robot, assumed.Spec.Payload * loads);
    private readonly Interval _inertia = assumed.Spec.Robot.Chain is null ? assumed.Inertias(loads)[axes[0]] : default;
    private readonly Enclosure[] _position = new Enclosure[axes.Length], _velocity = new Enclosure[axes.Length],
    _effort = new Enclosure[axes.Length];

    public double[] Friction => _middle.Friction;

    /// <summary>The plant of an effort-driven robot, or null where its mass matrix is singular.</summary>
    public PlantCell? Over(NominalBounds[] nominal, Deviation[] departure)
    {
        if (_dynamics is null)
        {
            double root = Math.Sqrt(_inertia.Middle);
            Interval effort = _inertia.Radius * nominal[0].Acceleration;
            return new([_inertia.Middle], [root], [1 / root], [_inertia.Radius / root], [effort.Radius], [effort.Middle],
                [_middle.Damping[axes[0]]]);
        }

        int n = axes.Length;
        double[] apart = Place(nominal, departure, loads), column = new double[n];
        _middle.Evaluate([.. nominal.Select(stretch => stretch.Position.Middle)], column);
        double[] factor = [.. _middle.Mass];
        if (!Cholesky.Factor(factor, n))
        {
            return null;
        }

        Interval[] drag = _coriolis!.Slopes(
            [.. nominal.Select((stretch, axis) => stretch.Position.Widened(departure[axis].Position))],
            [.. nominal.Select(stretch => stretch.Velocity)],
            [.. nominal.Select((stretch, axis) => departure[axis].Velocity + _robot.Period * stretch.Acceleration.Most)]);
        var cell = new PlantCell(
            [.. _middle.Mass], new double[n * n], new double[n * n], new double[n * n], new double[n], new double[n], drag);
        for (int mode = 0; mode < n; mode++)
        {
            // M⁻¹ L = L⁻ᵀ, one column at a time.
            for (int row = 0; row < n; row++)
            {
                cell.Root[mode * n + row] = column[row] = row < mode ? 0 : factor[row * n + mode];
            }

            double accelerationRadius =
                nominal.Select((stretch, row) => Math.Abs(column[row]) * stretch.Acceleration.Radius).Sum();
            Cholesky.Solve(factor, column);
            _dynamics.Efforts([], column, _effort);
            for (int row = 0; row < n; row++)
            {
                cell.Basis[row * n + mode] = column[row];
                cell.Spread[row * n + mode] = _effort[row].Radius;
                cell.Effort[row] += _effort[row].Change(apart) * accelerationRadius;
            }
        }

        // First the pose and the load change, at the nominal velocity; then the velocity does. The load's share is kept with its
        // sign.
        apart[0] = 0;
        _dynamics.Efforts(_velocity, [.. nominal.Select(stretch => stretch.Acceleration.Middle)], _effort);
        for (int row = 0; row < n; row++)
        {
            cell.Effort[row] += _effort[row].Change(apart);
            cell.Load[row] = _effort[row].FirstSlope;
            drag[row * (n + 1)] += _middle.Damping[row];
        }

        return cell;
    }

    /// <summary>The least M_jj of an axis of the group, which is that with no load.</summary>
    public double LeastOwnInertia(int index, NominalBounds[] nominal, Deviation[] departure)
    {
        if (_dynamics is null)
        {
            return _inertia.Low;
        }

        Place(nominal, departure, 0);
        _dynamics.Efforts([], [.. axes.Select((_, other) => other == index ? 1.0 : 0)], _effort);
        return Math.Max(_effort[index].Value - _effort[index].Radius, _robot.Chain!.Joints[index].Armature);
    }

    /// <summary>
    /// Makes unknowns of the load, the pose and the nominal velocity, and gives how far each is from the nominal's at the last
    /// step.
    /// </summary>
    private double[] Place(NominalBounds[] nominal, Deviation[] departure, Interval load)
    {
        int n = axes.Length;
        double[] apart = new double[Math.Max(Enclosure.Unknowns, 1 + n)];
        for (int axis = 0; axis < n; axis++)
        {
            Interval poses = nominal[axis].Position.Widened(departure[axis].Position);
            apart[1 + axis] =
                Math.Min(2, (departure[axis].Position + _robot.Period * nominal[axis].Velocity.Most) / poses.Radius);
            _position[axis] = Enclosure.Unknown(1 + axis, poses);
            _velocity[axis] = Enclosure.Unknown(1 + n + axis, nominal[axis].Velocity);
        }

        apart[0] = 1;
        _dynamics!.Place(_position, Enclosure.Unknown(0, assumed.Spec.Payload * load));
        return apart;
    }
}
