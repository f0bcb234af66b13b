using SttLfd.Control;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Adaptation;

/// <summary>
/// One limit at one point of a path, for a clock that runs at rate r and gains rate at u:
/// <c>−Below ≤ PerGain u + PerSquare r² + PerRate r ≤ Above</c>. Both bounds are positive, so standing still is always allowed.
/// </summary>
internal readonly record struct LimitRow(double PerGain, double PerSquare, double PerRate, double Below, double Above);

/// <summary>What a planned motion may use of speed, acceleration, jerk and effort. A workspace for one thread.</summary>
internal sealed partial class MotionLimits
{
    // At the very end of a joint's travel no speed is allowed. Creeping there at this keeps the clock finite [rad/s or m/s].
    private const double Creep = 1e-4;

    private readonly double[] _speed, _acceleration, _jerk = [], _effortLimit = [], _effort = [];
    private readonly SpeedTapers _tapers = SpeedTapers.None;
    private readonly Func<Mechanics[]> _newLoads = () => [];
    private readonly double _effortFraction, _widthFraction, _payload, _speedFraction = 1;
    private readonly bool _bearsWeight;
    private Mechanics[] _loads = [];

    /// <summary>Limits on the centre's motion alone.</summary>
    public MotionLimits(double[] speed, double[] acceleration)
    {
        _speed = speed;
        _acceleration = acceleration;
    }

    /// <param name="robot">A validated robot.</param>
    /// <param name="payload">
    /// The most that it carries [kg]. Effort is linear in it, so none and all of it are the worst cases.
    /// </param>
    /// <param name="disturbance">The bound on each axis [effort].</param>
    /// <param name="acceleration">A further limit on each axis; it may be infinite.</param>
    /// <param name="tapers">How the speed limits fall toward the ends of the joints' ranges.</param>
    /// <param name="reserve">
    /// The fraction that feedback keeps of the effort which weight, friction and disturbance leave. Of speed it keeps a third as
    /// much.
    /// </param>
    public MotionLimits(
        Robot robot, double payload, IReadOnlyList<double> disturbance, IReadOnlyList<double> acceleration, SpeedTapers tapers,
        double reserve)
        : this([.. robot.SpeedLimit.Select(limit => limit * (1 - reserve / 3))], [.. acceleration])
    {
        _newLoads = () => payload > 0 ? [new Mechanics(robot), new Mechanics(robot, payload)] : [new Mechanics(robot)];
        _loads = _newLoads();
        _payload = payload;

        // A servo holds weight and friction by itself. The effort limit still bounds how hard it is asked to accelerate.
        _bearsWeight = robot.Command == CommandKind.Effort;
        _effort = [.. robot.EffortLimit.Select((limit, axis) =>
            limit - (_bearsWeight ? disturbance[axis] + _loads[0].Friction[axis] : 0))];
        _effortLimit = [.. robot.EffortLimit];
        _effortFraction = 1 - reserve;
        _widthFraction = 1;
        EffortRate = robot.EffortRateLimit / 2;
        _tapers = tapers;
        _speedFraction = 1 - reserve / 3;
        _jerk = [.. robot.JerkLimit.Select(limit => limit * AccelerationLimits.Share * (_bearsWeight ? 1 : 1 - reserve))];
    }

    /// <summary>How fast a planned effort may change.</summary>
    public double EffortRate { get; } = double.PositiveInfinity;

    /// <summary>The time that the largest effort takes to build up [s].</summary>
    public double EffortRiseTime => _effortFraction * _effort.DefaultIfEmpty().Max() / EffortRate;

    public int Axes => _speed.Length;

    /// <summary>The number of rows: one for each axis's acceleration, then one for its effort under each load.</summary>
    public int Rows => Axes * (1 + _loads.Length);

    /// <summary>The largest fraction of an axis's speed that is used. A robot must keep up with the tube's walls too.</summary>
    public double SpeedUse(TubePoint point)
    {
        double most = 0;
        for (int axis = 0; axis < Axes; axis++)
        {
            double speed = Math.Abs(point.Velocity[axis]);
            double nearEnd = Math.Max(_speedFraction * _tapers.Speed(axis, point.Center[axis], point.Velocity[axis]), Creep);
            most = Math.Max(most, (speed + _widthFraction * Math.Abs(point.HalfWidthRate[axis])) / _speed[axis]);
            most = Math.Max(most, speed / nearEnd);
        }

        return most;
    }

    /// <summary>
    /// The effort that is left on the worst axis when the robot stands at a pose; below zero it cannot stand there.
    /// </summary>
    public (int Axis, double Spare, double Limit) Standing(double[] position)
    {
        (int Axis, double Spare, double Limit) least = (0, double.PositiveInfinity, 1);
        double[] still = new double[Axes], effort = new double[Axes];
        for (int load = 0; load < _loads.Length; load++)
        {
            double[] weights = EffortUnder(load, position, still, still, effort);
            for (int axis = 0; axis < Axes; axis++)
            {
                double spare = _effort[axis] - (_bearsWeight ? Math.Abs(weights[axis]) : 0);
                least = spare / _effortLimit[axis] < least.Spare / least.Limit ? (axis, spare, _effortLimit[axis]) : least;
            }
        }

        return least;
    }

    /// <summary>Writes the rows at one point, with rates measured against the clock that gave the point.</summary>
    public void Fill(TubePoint point, Span<LimitRow> rows)
    {
        int row = 0;
        for (int axis = 0; axis < Axes; axis++)
        {
            rows[row++] =
                new LimitRow(point.Velocity[axis], point.Acceleration[axis], 0, _acceleration[axis], _acceleration[axis]);
        }

        foreach (Mechanics load in _loads)
        {
            load.Evaluate(point.Center, point.Velocity);
            for (int axis = 0; axis < Axes; axis++)
            {
                double perGain = 0, perSquare = load.Coriolis[axis], weight = _bearsWeight ? load.Weight[axis] : 0;
                for (int other = 0; other < Axes; other++)
                {
                    perGain += load.Mass[axis * Axes + other] * point.Velocity[other];
                    perSquare += load.Mass[axis * Axes + other] * point.Acceleration[other];
                }

                rows[row++] = new LimitRow(
                    perGain, perSquare, load.Damping[axis] * point.Velocity[axis],
                    _effortFraction * Math.Max(_effort[axis] + weight, 1e-12),
                    _effortFraction * Math.Max(_effort[axis] - weight, 1e-12));
            }
        }
    }

    /// <summary>By how much a tube's whole clock must be stretched to keep the limits; 1 if it keeps them.</summary>
    public double Stretch(Tube tube) => Math.Max(StretchForUses(tube), StretchForJerk(tube));

    /// <summary>The same for all limits but those on jerk.</summary>
    public double StretchForUses(Tube tube) => Math.Max(1, Uses(tube).Max(use => Math.Max(use.Speed, Math.Sqrt(use.Force))));

    /// <summary>The same for the limits on jerk, which falls with the cube of the rate.</summary>
    public double StretchForJerk(Tube tube) => Math.Cbrt(_jerk
        .Select((limit, axis) => double.IsFinite(limit) ? CenterBounds.Peak(tube, axis, 3, limit).Most / limit : 0)
        .Append(1).Max());

    /// <summary>Writes the effort, and gives the part of it that is weight. The payload's builds on the one before.</summary>
    private double[] EffortUnder(int load, double[] position, double[] velocity, double[] acceleration, double[] effort)
    {
        Mechanics bare = _loads[0];
        if (load == 0)
        {
            bare.Effort(position, velocity, acceleration, effort);
        }
        else
        {
            bare.AddPayload(_payload, acceleration, effort);
        }

        return bare.Weight;
    }

    /// <summary>The largest fraction that is used of a row of <see cref="Fill"/>, and the largest change of an effort.</summary>
    /// <param name="point">The motion.</param>
    /// <param name="effort">Scratch.</param>
    /// <param name="taken">What the motion took under each load at the point before. It is moved on to this one.</param>
    private (double Most, double Change) ForceUse(TubePoint point, double[] effort, double[] taken)
    {
        double most = 0, change = 0;
        for (int axis = 0; axis < Axes; axis++)
        {
            most = Math.Max(most, Math.Abs(point.Acceleration[axis]) / _acceleration[axis]);
        }

        for (int load = 0, row = 0; load < _loads.Length; load++)
        {
            double[] weights = EffortUnder(load, point.Center, point.Velocity, point.Acceleration, effort);
            for (int axis = 0; axis < Axes; axis++, row++)
            {
                double now = effort[axis] - weights[axis], weight = _bearsWeight ? weights[axis] : 0;
                double left = _effort[axis] - double.CopySign(1, now) * weight;
                most = Math.Max(most, Math.Abs(now) / (_effortFraction * double.MaxNative(left, 1e-12)));
                change = double.MaxNative(change, Math.Abs(now - taken[row]));
                taken[row] = now;
            }
        }

        return (most, change);
    }
}
