using SttLfd.Numerics;
using SttLfd.Robots;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// Keeps a taught force by moving the tube's centre. Along the normal n of a taught contact the centre's speed is
/// g (f − F·n) + s·ċ, where the slope s learns how the surface is tilted. In the other directions it gives way to force that was
/// not taught, and with no such force the offset decays. It comes before the law, so it serves every kind of command.
/// </summary>
internal sealed class Admittance(ControllerSpec spec)
{
    /// <summary>The furthest that the centre moves from the taught one [m].</summary>
    public const double Reach = 0.02;

    /// <summary>The stiffest surface for which the gain of a robot with a servo is chosen [N/m].</summary>
    public const double Stiffest = 1e5;

    /// <summary>The speed at which a peg may meet its chamfer or the bottom of its hole [m/s].</summary>
    public const double InsertionSpeed = 0.009;

    // g, as a fraction of the speed that the law's own damping gives for a newton: to keep a force, and to give way.
    private const double KeepFraction = 0.2, YieldFraction = 0.75;

    // A servo is stiff, so g k must stay under this fraction of 1/lag.
    private const double ServoFraction = 0.8;

    // The speed of the search on a torque-driven robot, and the most at which any gives way [m/s].
    private const double SearchSpeed = 0.02, MostSpeed = 0.08;

    // The force with which a servo may meet the stiffest surface [N].
    private const double ServoImpact = 15;

    // This much more than was taught is a touch [N]. The search begins this near to the taught surface [m].
    private const double Touch = 1.5, Near = 0.002;

    // A stroke waits for this fraction of its force.
    private const double FirmFraction = 0.85;

    // The maximum force against the normal of a contact [N].
    private const double MostPull = 8;

    // Force that is not given way to [N]: across the motion, and along it, where friction varies.
    private const double AcrossBand = 0.8, AlongBand = 1.5;

    // The rates at which the offset decays and the slope learns [1/s]; the maximum slope; the speed from which it learns [m/s].
    private const double Decay = 2, SlopeRate = 3, MostSlope = 0.1, SlopeSpeed = 0.03;

    private readonly double _period = spec.Robot.Period;
    private readonly double[] _damping =
        [.. spec.Gains.Effort.Select((effort, axis) => Psi.Slope(spec.Gains.Psi) * effort / spec.Gains.FunnelEnd[axis])];

    private readonly double? _servoLag = ServoLagOf(spec);

    private Vec3 _slope;
    private int _contact;
    private bool _found, _firm;

    /// <summary>How far the centre has moved [m].</summary>
    public Vec3 Offset { get; private set; }

    /// <summary>Whether the clock is to stand until the surface is found and pressed.</summary>
    public bool Waits { get; private set; }

    /// <summary>Why the force cannot be kept.</summary>
    public StopReason Fault { get; private set; }

    /// <summary>The direction into the surface that is pressed or searched for; null if there is none.</summary>
    public Vec3? Normal { get; private set; }

    private double Search => _servoLag is { } lag ? ServoImpact / (Stiffest * lag) : SearchSpeed;

    /// <summary>From a force until a servo's motion answers it [s]; null for a robot that takes efforts.</summary>
    public static double? ServoLagOf(ControllerSpec spec) =>
        spec.Robot.Command == CommandKind.Effort ? null : ServoStage.Lag(spec.Robot) + CommandShaper.Lag(spec.Robot, spec.Gains);

    public void Reset()
    {
        Offset = _slope = default;
        Normal = null;
        _contact = 0;
        _found = _firm = Waits = false;
        Fault = StopReason.None;
    }

    /// <summary>Moves the offset on by a period, and gives its velocity.</summary>
    /// <param name="here">What is to be done.</param>
    /// <param name="taught">The force that was taught here.</param>
    /// <param name="presses">False in a lead-in or a stop, where a surface need not be found.</param>
    /// <param name="maySearch">False while the run is held up: a force is kept, but no surface is sought.</param>
    /// <param name="heading">The taught centre's velocity, ċ.</param>
    /// <param name="sensor">The force.</param>
    /// <param name="tool">At the measured pose.</param>
    public Vec3 Advance(
        in ContactPoint here, Vec3 taught, bool presses, bool maySearch, Vec3 heading, ForceSensor sensor, ToolKinematics tool)
    {
        if (here.Contact != _contact)
        {
            Fault = presses && _contact != 0 && !_found ? StopReason.SurfaceNotFound : Fault;
            _contact = here.Contact;
            _found = _firm = false;
            _slope = default;
        }

        Vec3 velocity = GiveWay(here, taught, heading, sensor.Smooth, tool);
        if (here.Contact != 0)
        {
            double speed = Press(here, presses && maySearch, taught, heading, sensor, tool);
            velocity += (speed - heading.Dot(here.Normal)) * here.Normal;
        }

        Normal = here.Contact == 0 ? null : here.Normal;
        _firm |= here.Waits && _found && sensor.Smooth.Dot(here.Normal) >= FirmFraction * here.Force;
        Waits = here.Waits && !_firm;
        Offset += _period * velocity;
        if (Offset.Length > Reach)
        {
            StopReason missing = _found ? StopReason.SurfaceLost : StopReason.SurfaceNotFound;
            Fault = Offset.Dot(here.Normal) > Reach / 2 ? missing : StopReason.TooMuchForce;
        }

        return velocity;
    }

    private static Vec3 Beyond(Vec3 force, double band) => force - force.AtMost(band);

    /// <summary>The centre's whole speed into the surface.</summary>
    private double Press(in ContactPoint here, bool maySearch, Vec3 taught, Vec3 heading, ForceSensor sensor, ToolKinematics tool)
    {
        Vec3 normal = here.Normal;
        double free = here.Force > 0 ? 0 : Math.Max(taught.Dot(normal), 0);
        if (sensor.Quick.Dot(normal) < -MostPull)
        {
            // A surface cannot pull, so the sensor may have the other sign, and the search would push blindly.
            Fault = StopReason.TooMuchForce;
        }

        _found |= sensor.Quick.Dot(normal) > free + Touch;
        if (!_found)
        {
            bool searches = maySearch && (here.Gap < Near || Offset.Dot(normal) < 0);
            double most = here.IsStroke ? Search : Math.Min(Search, InsertionSpeed);
            return searches ? most : Math.Min(heading.Dot(normal), most);
        }

        // A surface that comes early is touched lightly until its force is due.
        double wanted = Math.Max(here.Force, free + ContactPlan.LeastForce);
        double speed = Gain(normal, KeepFraction, tool) * (wanted - sensor.Smooth.Dot(normal));
        Vec3 stroke = heading.Across(normal);
        double rate = SlopeRate * (_servoLag is null ? 1 : 0.5) / (stroke.Dot(stroke) + SlopeSpeed * SlopeSpeed);
        _slope = (_slope + _period * rate * speed * stroke).AtMost(MostSlope);
        return Math.Clamp(speed + _slope.Dot(stroke), -MostSpeed, SearchSpeed);
    }

    /// <summary>The offset's velocity in the directions in which no force is kept.</summary>
    private Vec3 GiveWay(in ContactPoint here, Vec3 taught, Vec3 heading, Vec3 force, ToolKinematics tool)
    {
        Vec3 stroke = heading.Across(here.Normal);
        Vec3 along = stroke.Length > ContactPlan.Still ? stroke.Normalized() : default;
        bool pressed = here.Contact != 0 && _found;
        if (pressed && along == default && here.IsStroke)
        {
            // At rest beside a stroke, friction may point anywhere. A peg that is pressed on its chamfer must still give way.
            return default;
        }

        Vec3 excess = ContactGuard.Excess(force, taught).Across(here.Normal);
        Vec3 yielded = Beyond(excess.Across(along), AcrossBand + taught.Length / 10);
        if (!pressed)
        {
            yielded += Beyond(excess.Dot(along) * along, AlongBand + taught.Length / 2);
        }

        return yielded == default
            ? (-Decay * Offset.Across(here.Normal)).AtMost(Search)
            : (-Gain(yielded.Normalized(), YieldFraction, tool) * yielded).AtMost(MostSpeed);
    }

    /// <summary>g along a unit direction [m/s/N].</summary>
    private double Gain(Vec3 direction, double fraction, ToolKinematics tool)
    {
        if (_servoLag is { } lag)
        {
            return ServoFraction / (lag * Stiffest);
        }

        double mobility = 0;
        for (int axis = 0; axis < _damping.Length; axis++)
        {
            double lever = tool[axis].Dot(direction);
            mobility += lever * lever / _damping[axis];
        }

        return fraction * mobility * (spec.Robot.Chain is null ? spec.Robot.InertiaPerKilogram : 1);
    }
}
