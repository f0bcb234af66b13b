using System.Numerics;
using System.Runtime.CompilerServices;
using SttLfd.Numerics;
using static SttLfd.Numerics.Vec3Lanes;

namespace SttLfd.Robots;

/// <summary>A twist, a wrench or a momentum in each lane, about the base's origin.</summary>
internal struct SpatialLanes
{
    public Vec3Lanes Angular, Linear;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Vector<double> Dot(in SpatialLanes other) => Angular.Dot(other.Angular) + Linear.Dot(other.Linear);
}

/// <summary>A body's mass, first moment and rotational inertia in each lane, about the base's origin.</summary>
internal struct InertiaLanes
{
    public Vector<double> Mass;
    public Vec3Lanes Moment;
    public Vector<double> XX, XY, XZ, YY, YZ, ZZ;

    /// <summary>The momentum of a motion, or the wrench of an acceleration.</summary>
    public readonly void Apply(in SpatialLanes motion, out SpatialLanes result)
    {
        Vec3Lanes turn = motion.Angular, shift = motion.Linear;
        result.Angular = Moment.Cross(shift).Plus(turn.X, new(XX, XY, XZ)).Plus(turn.Y, new(XY, YY, YZ))
            .Plus(turn.Z, new(XZ, YZ, ZZ));
        result.Linear = (Mass * shift).PlusCross(turn, Moment);
    }
}

/// <summary>What a joint bears: the wrench of the motion, and the mass and level moment that gravity acts on.</summary>
internal struct BurdenLanes
{
    public SpatialLanes Wrench;
    public Vector<double> Mass, MomentX, MomentY;
}

/// <summary>
/// The stages of Newton and Euler's method for a link in each lane. Each quantity is about the base's origin, so that those of
/// several links simply add. Between the stages the caller adds them up along the chain.
/// </summary>
internal struct LinkLanes
{
    /// <summary>The joint frame, whose Z is the joint's axis.</summary>
    public Vec3Lanes X, Y, Z, Origin;

    /// <summary>The motion for a unit of the joint's speed.</summary>
    public SpatialLanes Axis;

    public SpatialLanes Velocity, Acceleration;
    public InertiaLanes Inertia;
    public BurdenLanes Burden;

    // The body in the joint frame, and the part of it that gravity acts on.
    private Vec3Lanes _center, _inertiaX, _inertiaY, _inertiaZ, _weighedMoment;
    private Vector<double> _mass, _weighedMass, _slides;

    public void Describe(int lane, bool slides, in Body body, double weighedMass, Vec3 weighedMoment)
    {
        Lane(ref _slides, lane) = slides ? 1 : 0;
        Lane(ref _mass, lane) = body.Mass;
        Lane(ref _weighedMass, lane) = weighedMass;
        _center.Set(lane, body.Center);
        _inertiaX.Set(lane, body.Inertia.X);
        _inertiaY.Set(lane, body.Inertia.Y);
        _inertiaZ.Set(lane, body.Inertia.Z);
        _weighedMoment.Set(lane, weighedMoment);
    }

    /// <summary>Sets <see cref="Axis"/>, and the joint's own part of <see cref="Velocity"/>.</summary>
    public void Move(Vector<double> speed)
    {
        Vec3Lanes turn = (Vector<double>.One - _slides) * Z, shift = (_slides * Z).PlusCross(Origin, turn);
        Axis.Angular = turn;
        Axis.Linear = shift;
        Velocity.Angular = speed * turn;
        Velocity.Linear = speed * shift;
    }

    /// <summary>Sets the joint's own part of <see cref="Acceleration"/>, once the link's velocity is whole.</summary>
    public void Accelerate(Vector<double> speed, Vector<double> acceleration)
    {
        Vec3Lanes turn = speed * Axis.Angular, shift = speed * Axis.Linear;
        Acceleration.Angular = (acceleration * Axis.Angular).PlusCross(Velocity.Angular, turn);
        Acceleration.Linear = (acceleration * Axis.Linear).PlusCross(Velocity.Angular, shift).PlusCross(Velocity.Linear, turn);
    }

    /// <summary>Sets the link's own <see cref="Inertia"/>: R I Rᵀ plus the parallel-axis term.</summary>
    public void Place()
    {
        Vec3Lanes center = Origin.Plus(_center.X, X).Plus(_center.Y, Y).Plus(_center.Z, Z), moment = _mass * center;
        Vec3Lanes squares = new(moment.X * center.X, moment.Y * center.Y, moment.Z * center.Z);
        Vec3Lanes diagonal = new(squares.Y + squares.Z, squares.X + squares.Z, squares.X + squares.Y);
        Vec3Lanes across = new(-moment.X * center.Y, -moment.X * center.Z, -moment.Y * center.Z);
        Inertia.Mass = _mass;
        Inertia.Moment = moment;
        AddColumn(_inertiaX, X, ref diagonal, ref across);
        AddColumn(_inertiaY, Y, ref diagonal, ref across);
        AddColumn(_inertiaZ, Z, ref diagonal, ref across);
        Inertia.XX = diagonal.X;
        Inertia.YY = diagonal.Y;
        Inertia.ZZ = diagonal.Z;
        Inertia.XY = across.X;
        Inertia.XZ = across.Y;
        Inertia.YZ = across.Z;
    }

    /// <summary>Sets the link's own <see cref="Burden"/>, once its velocity and acceleration are whole.</summary>
    public void Load()
    {
        Inertia.Apply(Velocity, out SpatialLanes momentum);
        Inertia.Apply(Acceleration, out SpatialLanes wrench);
        Burden.Wrench.Angular =
            wrench.Angular.PlusCross(Velocity.Angular, momentum.Angular).PlusCross(Velocity.Linear, momentum.Linear);
        Burden.Wrench.Linear = wrench.Linear.PlusCross(Velocity.Angular, momentum.Linear);
        Burden.Mass = _weighedMass;
        Burden.MomentX = _weighedMass * Origin.X + _weighedMoment.Dot(new(X.X, Y.X, Z.X));
        Burden.MomentY = _weighedMass * Origin.Y + _weighedMoment.Dot(new(X.Y, Y.Y, Z.Y));
    }

    /// <summary>The joint's effort for the motion, once the burden is that of all links beyond it.</summary>
    public readonly Vector<double> Effort() => Axis.Dot(Burden.Wrench);

    /// <summary>The same for gravity.</summary>
    public readonly Vector<double> Weight() =>
        ChainDynamics.G * (Axis.Angular.X * Burden.MomentY - Axis.Angular.Y * Burden.MomentX + Axis.Linear.Z * Burden.Mass);

    /// <summary>Adds one column of R I times one row of Rᵀ, of which only six entries differ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly void AddColumn(in Vec3Lanes column, in Vec3Lanes axis, ref Vec3Lanes diagonal, ref Vec3Lanes across)
    {
        Vec3Lanes turned = (column.X * X).Plus(column.Y, Y).Plus(column.Z, Z);
        diagonal.X = Vector.MultiplyAddEstimate(turned.X, axis.X, diagonal.X);
        diagonal.Y = Vector.MultiplyAddEstimate(turned.Y, axis.Y, diagonal.Y);
        diagonal.Z = Vector.MultiplyAddEstimate(turned.Z, axis.Z, diagonal.Z);
        across.X = Vector.MultiplyAddEstimate(turned.X, axis.Y, across.X);
        across.Y = Vector.MultiplyAddEstimate(turned.X, axis.Z, across.Y);
        across.Z = Vector.MultiplyAddEstimate(turned.Y, axis.Z, across.Z);
    }
}
