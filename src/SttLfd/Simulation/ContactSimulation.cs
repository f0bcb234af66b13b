using SttLfd.Control;
using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Simulation;

/// <summary>The surface and the force sensor of one simulated run, and the resulting forces.</summary>
internal sealed class ContactSimulation : IDisturbance
{
    /// <summary>The standard deviation of the sensor's noise [N].</summary>
    public const double Noise = 0.3;

    // Friction has its full size from this speed on [m/s]. A surface reaches this far to the side of the taught path [m].
    private const double Slip = 0.005, Breadth = 0.03;

    // A tool that stands counts as pressing from this fraction of the taught force on.
    private const double Pressed = 0.7;

    private readonly ControllerSpec _spec;
    private readonly Surface _surface;
    private readonly ContactPlan? _plan;
    private readonly ToolKinematics _tool;
    private readonly SeededRandom _random;
    private readonly double _noise;
    private readonly Mat3 _toBase;
    private readonly (Vec3 Point, Vec3 Normal)? _wall;
    private readonly double[] _reading = new double[3];
    private readonly bool _startsOnCenter;
    private double _squares;
    private int _kept;
    private bool _begun, _ofPlant;

    public ContactSimulation(ControllerSpec spec, Robot robot, Scenario scenario)
    {
        _spec = spec;
        _surface = scenario.Surface;
        Require.Positive(_surface.Stiffness, $"The surface's stiffness ({Param.SurfaceStiffness})");
        Require.Finite(_surface.Offset, $"The surface's offset ({Param.SurfaceOffset})");
        Require.NotNegative(_surface.Friction, "The surface's friction");
        _plan = ContactGuard.PlanOf(spec);
        _tool = new ToolKinematics(robot);
        _random = new SeededRandom(scenario.Seed, 7);
        _noise = scenario.Ideal ? 0 : Noise;
        _startsOnCenter = scenario.Start.IsEmpty;
        _toBase = robot.BaseInTubeFrame().Axes.Transposed;
        if (_surface.WallAt is { } time)
        {
            TubePoint there = spec.JointTube.At(time);
            _tool.SetPose(there.Center);
            _wall = (_tool.Pose.Origin, _tool.Velocity(there.Velocity).Normalized());
        }
    }

    /// <summary>The force that the tool exerted on the surface at each step, in the tube's frame [N].</summary>
    public List<Vec3> Forces { get; } = [];

    /// <summary>Whether the plant has a surface of its own, in place of the scenario's.</summary>
    public bool IsOfPlant => _ofPlant;

    public double Peak { get; private set; }

    /// <summary>How far the pressing force was from the taught one, once a stroke had begun [N RMS]; null if none was.</summary>
    public double? RmsError => _kept == 0 ? null : Math.Sqrt(_squares / _kept);

    public StopReason Fault { get; set; }

    /// <summary>What the surface does to the tool, in the base frame. A servo is rigid, and does not feel it.</summary>
    public Vec3 Push => _spec.Robot.Command == CommandKind.Effort && !_ofPlant ? -(_toBase * Forces[^1]) : default;

    public void Act(in LoopState state, Span<double> effort, ref Vec3 push) => push += Push;

    /// <summary>Finds the force in this true state, and gives the wrench that is measured; empty without a sensor.</summary>
    /// <param name="plant">The robot.</param>
    /// <param name="tubeTime">How far the tube has run.</param>
    /// <param name="pushed">What else acts on the tool, in the base frame.</param>
    public ReadOnlySpan<double> Measure(IPlant plant, double tubeTime, Vec3 pushed)
    {
        Vec3 force = Sense(plant, tubeTime) - _toBase.Transposed * pushed;
        for (int axis = 0; axis < _reading.Length; axis++)
        {
            _reading[axis] = force[axis];
        }

        return _surface.HasSensor ? _reading : [];
    }

    /// <summary>Finds the force in this true state, and gives the sensor's reading of it.</summary>
    /// <param name="plant">The robot.</param>
    /// <param name="tubeTime">How far the tube has run; null if that is not known.</param>
    public Vec3 Sense(IPlant plant, double? tubeTime)
    {
        _tool.SetPose(plant.Position);
        Vec3 point = _tool.Pose.Origin, velocity = _tool.Velocity(plant.Velocity);
        ReadOnlySpan<double> wrench = plant.State.Wrench;

        // A plant that gives a wrench has a surface of its own.
        Vec3? ofPlant = wrench.IsEmpty ? null : Vec3.From(wrench[..3]);
        Vec3 force = _plan is null ? default : Taught(_plan, tubeTime, point, velocity, ofPlant);
        if (_wall is var (origin, normal) && tubeTime > _surface.WallAt - 0.05)
        {
            force += Pressing((point - origin).Dot(normal), normal, velocity);
        }

        _ofPlant = ofPlant is not null;
        force = ofPlant ?? force;
        Forces.Add(force);
        Peak = Math.Max(Peak, force.Length);
        return force + _noise * new Vec3(_random.Normal(), _random.Normal(), _random.Normal());
    }

    /// <summary>The surface passes through the taught point of contact that is nearest in time, or else in space.</summary>
    private Vec3 Taught(ContactPlan plan, double? tubeTime, Vec3 point, Vec3 velocity, Vec3? ofPlant)
    {
        int now = _spec.Tube.Force!.PointAt(_spec.Tube.Timing.At(tubeTime ?? 0).Phase), nearest = -1;
        double least = double.PositiveInfinity;
        for (int at = 0; at < plan.Path.Length; at++)
        {
            double apart = tubeTime is null ? (plan.Path[at] - point).Length : Math.Abs(at - now);
            if (plan[at].Force > 0 && apart < least)
            {
                nearest = at;
                least = apart;
            }
        }

        if (nearest < 0)
        {
            return default;
        }

        Vec3 normal = plan[nearest].Normal, from = point - plan.Path[nearest];
        double offset = _surface.Offset;
        if (_startsOnCenter && offset > 0 && plan[0].Contact == plan[nearest].Contact)
        {
            // A run that starts at the surface cannot start inside it, so the surface rises to its place in the first second.
            offset = Math.Min(offset, offset * Forces.Count * _spec.Robot.Period);
        }

        Vec3 force = from.Across(normal).Length > Breadth ? default : Pressing(from.Dot(normal) + offset, normal, velocity);

        force = ofPlant ?? force;

        // The time that the tool spends standing, to find the surface and to press on it, is no part of the stroke.
        bool strokes = plan[now].Waits && tubeTime is not < 0;
        bool presses = force.Dot(normal) > Pressed * plan[now].Force;
        _begun = strokes && (_begun || presses || velocity.Across(normal).Length > 4 * ContactPlan.Still);
        if (_begun && Fault == StopReason.None)
        {
            _squares += Math.Pow(force.Dot(normal) - plan[now].Force, 2);
            _kept++;
        }

        return force;
    }

    private Vec3 Pressing(double depth, Vec3 normal, Vec3 velocity) =>
        _surface.Stiffness * Math.Max(depth, 0) * (normal + _surface.Friction * (1 / Slip * velocity.Across(normal)).AtMost(1));
}
