using SttLfd.Numerics;
using SttLfd.Robots;

namespace SttLfd.Feasibility;

/// <summary>
/// The <see cref="PlantBounds"/> of an arm. Each term is taken to the first order in the middle of the cell, and its remainder
/// is bounded by levers. <c>docs/proof.md</c> derives each line.
/// </summary>
internal sealed class ArmBounds(Robot robot, ArmModel model) : PlantBounds
{
    private readonly int _n = model.Joints;
    private readonly ImmutableArray<Joint> _joints = robot.Chain!.Joints;
    private NominalBounds[] _nominal = [];
    private InertiaSpread? _spread;
    private double[] _mass = [], _columns = [], _jacobian = [];

    // Summed over the unknowns at their largest: |Γ| and the size of G's slopes.
    private double[] _unknownCoriolis = [], _unknownWeightSlopes = [];

    public override int Parameters { get; } = model.Unknowns.Count();

    public ArmModel Model => model;

    public override void Place(NominalBounds[] nominal, double[]? earlierMass)
    {
        base.Place(nominal, earlierMass);
        if (robot.Command == CommandKind.Effort && Basis is not null)
        {
            _spread = new InertiaSpread(model, Basis, nominal, robot.Period);
            PlaceUnknowns();
        }
    }

    /// <summary>The levers over all the poses that a run can take.</summary>
    public ArmLevers LeversFor(Deviation[] departure) =>
        model.Over(Each(joint => _nominal[joint].Position.Radius + departure[joint].Position));

    public override PlantCell Over(Deviation[] departure, double[] modes, double[] loadAcceleration)
    {
        // The true state is compared with the nominal one at the last step.
        double period = robot.Period;
        double[] apart = Each(joint => departure[joint].Position + period * _nominal[joint].Velocity.Most);
        double[] faster = Each(joint => departure[joint].Velocity + period * _nominal[joint].Acceleration.Most);
        ArmLevers levers = LeversFor(departure);
        double[] force = new double[loadAcceleration.Length];
        for (int at = 0; at < _jacobian.Length; at++)
        {
            force[at / _n] += Math.Abs(_jacobian[at]) * _nominal[at % _n].Acceleration.Radius;
        }

        for (int axis = 0; axis < force.Length; axis++)
        {
            force[axis] = model.Payload.Radius * (force[axis] + loadAcceleration[axis]);
        }

        double[] effort = KnownRest(levers, apart, faster);
        if (Parameters > 0)
        {
            AddUnknownRest(effort, levers, faster);
        }

        if (model.Loads.Radius > 0)
        {
            AddOffCenter(effort, levers, faster);
        }

        double[] spread = _spread!.Over(levers, departure, apart, modes);
        return new(_mass, Basis!, Drag(faster), _columns, _jacobian, force, effort, spread);
    }

    public override double[] LeastOwnInertia(Deviation[] departure)
    {
        ArmLevers levers = LeversFor(departure);
        return Each(joint => model.LeastOwnInertia(joint, levers) + _joints[joint].Armature);
    }

    protected override double[] MassAt(NominalBounds[] nominal)
    {
        _nominal = nominal;
        model.Place(Each(joint => nominal[joint].Position.Middle), withSlopes: robot.Command == CommandKind.Effort);
        _mass = [.. model.Known.Mass];
        for (int joint = 0; joint < _n; joint++)
        {
            _mass[joint * (_n + 1)] += _joints[joint].Armature;
        }

        return _mass;
    }

    private double[] Each(Func<int, double> figure)
    {
        double[] figures = new double[_n];
        for (int joint = 0; joint < _n; joint++)
        {
            figures[joint] = figure(joint);
        }

        return figures;
    }

    private void PlaceUnknowns()
    {
        int n = _n, column = 0;
        double[] velocity = Each(joint => _nominal[joint].Velocity.Middle);
        double[] acceleration = Each(joint => _nominal[joint].Acceleration.Middle);
        _columns = new double[Parameters * n];
        _unknownCoriolis = new double[Parameters > 0 ? n * n * n : 0];
        _unknownWeightSlopes = new double[Parameters > 0 ? n * n : 0];
        foreach ((InertiaTable table, double radius) in model.Unknowns)
        {
            for (int row = 0; row < n; row++)
            {
                _columns[column++] = radius * table.Effort(row, velocity, acceleration);
            }

            for (int at = 0; at < _unknownCoriolis.Length; at++)
            {
                _unknownCoriolis[at] += radius * Math.Abs(table.Coriolis[at]);
            }

            for (int at = 0; at < _unknownWeightSlopes.Length; at++)
            {
                _unknownWeightSlopes[at] += radius * Math.Abs(table.GravitySlope(at / n, at % n));
            }
        }

        _jacobian = new double[model.Payload.Radius > 0 ? 3 * n : 0];
        for (int at = 0; at < _jacobian.Length; at++)
        {
            _jacobian[at] = model.LoadMotion[at % n].Linear[at / n];
        }
    }

    /// <summary>Γ[v + δ, v + δ] − Γ[v, v] = Γ[2v + δ, δ].</summary>
    private Interval[] Drag(double[] faster)
    {
        int n = _n;
        double[] middle = Each(joint => 2 * _nominal[joint].Velocity.Middle);
        double[] radius = Each(joint => 2 * _nominal[joint].Velocity.Radius + faster[joint]);
        var drag = new Interval[n * n];
        for (int at = 0; at < drag.Length; at++)
        {
            double slope = at % (n + 1) == 0 ? _joints[at / n].Damping : 0, spread = 0;
            for (int joint = 0; joint < n; joint++)
            {
                slope += model.Known.Coriolis[at * n + joint] * middle[joint];
                spread += Math.Abs(model.Known.Coriolis[at * n + joint]) * radius[joint];
            }

            drag[at] = new(slope - spread, slope + spread);
        }

        return drag;
    }

    /// <summary>What another pose does to the known Coriolis efforts and weight, and what the drag misses there.</summary>
    private double[] KnownRest(ArmLevers levers, double[] allApart, double[] faster)
    {
        int n = _n;
        Levers known = levers.Known;
        double[] box = levers.Shape, apart = [0, .. allApart[1..]], effort = new double[n];
        double[] speed = Each(joint => _nominal[joint].Velocity.Most + faster[joint]);
        double[] twice = Each(joint => 2 * _nominal[joint].Velocity.Most + faster[joint]);
        double moving = known.Along(speed, speed), movingApart = known.Along(apart, speed, speed);
        double movingBox = known.Along(box, speed, speed), movingBoth = known.Along(box, apart, speed, speed);
        double drag = known.Along(twice, faster), dragBox = known.Along(box, twice, faster);
        double dragBoth = known.Along(box, box, twice, faster);
        for (int row = 0; row < n; row++)
        {
            for (int joint = 0; joint < n; joint++)
            {
                ReadOnlySpan<double> slopes = model.CoriolisSlopes.AsSpan((row * n + joint) * n * n);
                effort[row] += allApart[joint] * Math.Abs(model.WeightSlope(row, joint));
                if (joint > 0)
                {
                    effort[row] += apart[joint] * InertiaTable.Form(slopes, speed, speed)
                        + box[joint] * InertiaTable.Form(slopes, twice, faster);
                }
            }

            double[] unit = model.Units[row];
            double lever = known.Lengths[row], leverBox = known.Along(unit, box);
            effort[row] += known.Along(unit, box, apart) * moving + leverBox * movingApart + known.Along(unit, apart) * movingBox
                + lever * movingBoth;
            effort[row] += known.Along(unit, box, box) * drag + 2 * leverBox * dragBox + lever * dragBoth;
            effort[row] += levers.Weight.Along(unit, levers.Box, allApart);
        }

        return effort;
    }

    /// <summary>What the unknowns' columns miss at other velocities and poses than those in the middle.</summary>
    private void AddUnknownRest(double[] effort, ArmLevers levers, double[] faster)
    {
        int n = _n;
        Levers unknown = levers.Unknown;
        double[] box = levers.Box, off = Each(joint => _nominal[joint].Velocity.Radius + faster[joint]);
        double[] twice = Each(joint => 2 * Math.Abs(_nominal[joint].Velocity.Middle) + off[joint]);
        double[] speed = Each(joint => _nominal[joint].Velocity.Most + faster[joint]);
        double moving = unknown.Along(speed, speed), movingBox = unknown.Along(levers.Shape, speed, speed);
        for (int row = 0; row < n; row++)
        {
            double[] unit = model.Units[row];
            effort[row] += InertiaTable.Form(_unknownCoriolis.AsSpan(row * n * n), twice, off)
                + unknown.Along(unit, levers.Shape) * moving + unknown.Lengths[row] * movingBox
                + InertiaTable.Form(_unknownWeightSlopes, unit, box) + levers.UnknownWeight.Along(unit, box, box) / 2;
        }
    }

    /// <summary>The weight and the Coriolis efforts of a payload anywhere in its ball, less those at the ball's centre.</summary>
    private void AddOffCenter(double[] effort, ArmLevers levers, double[] faster)
    {
        Levers load = levers.Load;
        double radius = model.Loads.Radius;
        double[] speed = Each(joint => _nominal[joint].Velocity.Most + faster[joint]);
        double whirl = radius * Math.Pow(load.Turn(speed), 2), acceleration = load.Along(speed, speed) + whirl;
        for (int row = 0; row < _n; row++)
        {
            double level = model.LoadMotion[row].Angular.Cross(Vec3.UnitZ).Length + load.Turn(levers.Box.AsSpan(0, row));
            double turning = load.Turns[row] ? radius * (acceleration + ChainDynamics.G * Math.Min(level, 1)) : 0;
            effort[row] += model.Payload.High * (load.Lengths[row] * whirl + turning);
        }
    }
}
