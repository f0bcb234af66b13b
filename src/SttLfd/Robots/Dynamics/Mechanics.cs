using System.Numerics;
using System.Runtime.InteropServices;
using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>
/// What a robot's commands work against, with or without a chain, and with a payload that its gravity compensation does not know:
/// <c>Mass q̈ + Coriolis + Weight + Damping q̇ + Friction sign(q̇) = command</c>.
/// It is a workspace for one thread: call <see cref="Evaluate"/>, then read. Nothing allocates.
/// </summary>
internal sealed class Mechanics
{
    private readonly Robot _robot;
    private readonly ChainDynamics? _dynamics;
    private readonly int _payloadLink;
    private readonly Vec3 _payloadPoint;

    // The link that carries the payload, without it; and the part of that whose weight the robot does not carry by itself.
    private readonly Body _carrier, _carrierWeighed;
    private double _payload = double.NaN;
    private int _callsToSkip;

    /// <param name="robot">The robot.</param>
    /// <param name="payload">A point mass [kg].</param>
    /// <param name="payloadLink">The link at whose centre of mass it sits; null for the tool point.</param>
    public Mechanics(Robot robot, double payload = 0, int? payloadLink = null)
        : this(robot, new Load(payload), payloadLink)
    {
    }

    /// <param name="robot">The robot.</param>
    /// <param name="load">What it carries at first.</param>
    /// <param name="payloadLink">The link at whose centre of mass the payload sits; null for where the load says.</param>
    public Mechanics(Robot robot, Load load, int? payloadLink = null)
    {
        _robot = robot = robot.Validated();
        Axes = robot.Axes;
        Mass = new double[Axes * Axes];
        LinkMass = new Vector<double>[Axes * Blocks];
        Rotors = [.. robot.Chain?.Joints.Select(joint => joint.Armature) ?? new double[Axes]];
        Coriolis = new double[Axes];
        Weight = new double[Axes];
        Damping = [.. robot.Chain?.Joints.Select(joint => joint.Damping) ?? Enumerable.Repeat(robot.Drag, Axes)];
        Friction = [.. robot.Chain?.Joints.Select(joint => joint.Friction) ?? new double[Axes]];
        if (robot.Chain is { } chain)
        {
            _dynamics = new ChainDynamics(chain);
            _payloadLink = payloadLink ?? Axes - 1;
            _payloadPoint = _dynamics.Kinematics.Unturn(_payloadLink)
                * (payloadLink is null ? chain.Tip * (robot.ToolFrame * load.Offset) : chain.Joints[_payloadLink].Link.Center);
            foreach ((int link, Body described) in _dynamics.Kinematics.Bodies().Index())
            {
                double factor = link < load.LinkFactors.Length ? load.LinkFactors[link] : 1;
                Body body = new(factor * described.Mass, described.Center, factor * described.Inertia);
                Body weighed = robot.GravityCompensation ? Body.Point((factor - 1) * described.Mass, described.Center) : body;
                _dynamics.Describe(link, body, weighed.Mass, weighed.Mass * weighed.Center);
                if (link == _payloadLink)
                {
                    _carrier = body;
                    _carrierWeighed = weighed;
                }
            }
        }

        Carry(Require.NotNegative(load.Mass, $"The payload ({Param.Payload})"));
    }

    public int Axes { get; }

    /// <summary>For a quick, coarse simulation: only one in this many evaluations does anything.</summary>
    public int Stride { get; init; } = 1;

    /// <summary>M, row by row, with rotors and payload.</summary>
    public double[] Mass { get; }

    /// <summary>M without the rotors: its lower triangle, in rows of whole vectors.</summary>
    public Vector<double>[] LinkMass { get; }

    /// <summary>It changes whenever <see cref="LinkMass"/> does.</summary>
    public int Revision { get; private set; }

    public double[] Rotors { get; }

    public double[] Coriolis { get; }

    /// <summary>
    /// The effort that holds what the robot does not carry by itself: the payload, and the arm too without compensation.
    /// </summary>
    public double[] Weight { get; }

    public double[] Damping { get; }

    public double[] Friction { get; }

    /// <summary>At the pose last evaluated; null without a chain.</summary>
    public ChainKinematics? Kinematics => _dynamics?.Kinematics;

    private int Blocks => (Axes + Vector<double>.Count - 1) / Vector<double>.Count;

    private Span<double> LinkMassEntries => MemoryMarshal.Cast<Vector<double>, double>(LinkMass.AsSpan());

    /// <summary>Changes the payload's mass [kg].</summary>
    public void Carry(double payload)
    {
        if (payload == _payload)
        {
            return;
        }

        _payload = payload;
        _dynamics?.Describe(
            _payloadLink, _carrier + Body.Point(payload, _payloadPoint), _carrierWeighed.Mass + payload,
            _carrierWeighed.Mass * _carrierWeighed.Center + payload * _payloadPoint);
        for (int axis = 0; axis < Axes && _dynamics is null; axis++)
        {
            double inertia = _robot.Inertia[axis] + payload * _robot.InertiaPerKilogram;
            Mass[axis * Axes + axis] = inertia;
            LinkMassEntries[axis * Blocks * Vector<double>.Count + axis] = inertia;
            Revision++;
        }
    }

    /// <summary>Makes the next evaluation one that <see cref="Stride"/> does not skip.</summary>
    public void BeginStride() => _callsToSkip = 0;

    public void Evaluate(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        if (!EvaluateLinks(position, velocity))
        {
            return;
        }

        int axes = Axes;
        Span<double> mass = Mass;
        for (int row = 0; row < axes; row++)
        {
            ReadOnlySpan<double> entries = LinkMassEntries.Slice(row * Blocks * Vector<double>.Count, row + 1);
            for (int column = 0; column < entries.Length; column++)
            {
                mass[row * axes + column] = mass[column * axes + row] = entries[column];
            }

            mass[row * axes + row] += Rotors[row];
        }
    }

    /// <summary>Evaluates all but <see cref="Mass"/>, which is quicker. False if there was nothing to do.</summary>
    public bool EvaluateLinks(ReadOnlySpan<double> position, ReadOnlySpan<double> velocity)
    {
        if (_dynamics is null || _callsToSkip-- > 0)
        {
            return false;
        }

        _callsToSkip = Stride - 1;
        _dynamics.Evaluate(position, velocity, [], Coriolis, Weight);
        _dynamics.WriteMass(LinkMass);
        Revision++;
        return true;
    }

    /// <summary>
    /// As <see cref="InverseDynamics"/>, and quicker: of the terms it evaluates only <see cref="Weight"/>.
    /// </summary>
    public void Effort(
        ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, ReadOnlySpan<double> acceleration, Span<double> effort)
    {
        _dynamics?.Evaluate(position, velocity, acceleration, effort, Weight);
        for (int axis = 0; axis < Axes; axis++)
        {
            double inertial = _dynamics is null
                ? Mass[axis * Axes + axis] * acceleration[axis] : effort[axis] + Rotors[axis] * acceleration[axis];
            effort[axis] = Weight[axis] + Damping[axis] * velocity[axis] + inertial;
        }
    }

    /// <summary>
    /// After <see cref="Effort"/>: makes its result and <see cref="Weight"/> those with more payload [kg]. It costs little.
    /// </summary>
    public void AddPayload(double more, ReadOnlySpan<double> acceleration, Span<double> effort)
    {
        for (int axis = 0; axis < Axes; axis++)
        {
            effort[axis] -= Weight[axis];
        }

        _dynamics?.AddPointMass(_payloadLink, _payloadPoint, more, effort, Weight);
        for (int axis = 0; axis < Axes; axis++)
        {
            effort[axis] += _dynamics is null ? more * _robot.InertiaPerKilogram * acceleration[axis] : Weight[axis];
        }
    }

    /// <summary>The command that gives this motion, apart from Coulomb friction. It evaluates every term.</summary>
    public void InverseDynamics(
        ReadOnlySpan<double> position, ReadOnlySpan<double> velocity, ReadOnlySpan<double> acceleration, Span<double> effort)
    {
        Evaluate(position, velocity);
        for (int row = 0; row < Axes; row++)
        {
            double sum = Coriolis[row] + Weight[row] + Damping[row] * velocity[row];
            for (int column = 0; column < Axes; column++)
            {
                sum += Mass[row * Axes + column] * acceleration[column];
            }

            effort[row] = sum;
        }
    }

    /// <summary>Writes M⁻¹ at the pose last evaluated.</summary>
    public void InvertMass(Span<double> inverse)
    {
        Span<double> factor = Axes <= 32 ? stackalloc double[Axes * Axes] : new double[Axes * Axes];
        Mass.CopyTo(factor);
        if (!Cholesky.Factor(factor, Axes))
        {
            throw NoInertia();
        }

        Cholesky.Invert(factor, Axes, inverse);
    }

    /// <summary>Adds the efforts of a force [N] at the tool, at the pose last evaluated.</summary>
    public void AddPush(Vec3 force, Span<double> effort)
    {
        if (Kinematics is { } kinematics)
        {
            kinematics.AddForce(Axes - 1, kinematics.Tip * _robot.ToolOffset, force, effort);
            return;
        }

        for (int axis = 0; axis < ToolAxes; axis++)
        {
            effort[axis] += force[axis] * _robot.InertiaPerKilogram;
        }
    }

    /// <summary>
    /// The tool point [m]; without a chain, the first axes are its coordinates. It moves <see cref="Kinematics"/> there.
    /// </summary>
    public Vec3 ToolAt(ReadOnlySpan<double> position)
    {
        Kinematics?.SetPose(position);
        return Kinematics is { } kinematics ? kinematics.Tip * _robot.ToolOffset : Vec3.From(position[..ToolAxes]);
    }

    /// <summary>The number of directions in which the tool moves.</summary>
    public int ToolAxes
    {
        get
        {
            if (_dynamics is not null)
            {
                return 3;
            }

            return _robot.IsBase ? 2 : Math.Min(3, Axes);
        }
    }

    public InputException NoInertia() => new(
        $"The description of '{_robot.Name}' gives some joint no inertia to move: its links lack <inertial> elements. " +
        $"Add them, give a rotor inertia with {Param.Armature}, or leave the description out and give a rough {Param.Inertia}.");
}
