using System.Runtime.CompilerServices;
using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>A body's mass, first moment and rotational inertia, all about the base's origin.</summary>
internal struct SpatialInertia
{
    public double Mass;
    public Vec3 Moment;
    private double _xx, _xy, _xz, _yy, _yz, _zz;

    public void Set(in Body body, in Frame frame)
    {
        // R I Rᵀ, of which only six entries differ, plus the parallel-axis term.
        Vec3 x = frame.Axes.X, y = frame.Axes.Y, z = frame.Axes.Z;
        Vec3 a = frame.Axes * body.Inertia.X, b = frame.Axes * body.Inertia.Y, c = frame.Axes * body.Inertia.Z;
        Vec3 center = frame.Axes * body.Center + frame.Origin, moment = body.Mass * center;
        Mass = body.Mass;
        Moment = moment;
        _xx = a.X * x.X + b.X * y.X + c.X * z.X + moment.Y * center.Y + moment.Z * center.Z;
        _yy = a.Y * x.Y + b.Y * y.Y + c.Y * z.Y + moment.X * center.X + moment.Z * center.Z;
        _zz = a.Z * x.Z + b.Z * y.Z + c.Z * z.Z + moment.X * center.X + moment.Y * center.Y;
        _xy = a.X * x.Y + b.X * y.Y + c.X * z.Y - moment.X * center.Y;
        _xz = a.X * x.Z + b.X * y.Z + c.X * z.Z - moment.X * center.Z;
        _yz = a.Y * x.Z + b.Y * y.Z + c.Y * z.Z - moment.Y * center.Z;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in SpatialInertia other)
    {
        Mass += other.Mass;
        Moment += other.Moment;
        _xx = _xx + other._xx;
        _xy = _xy + other._xy;
        _xz = _xz + other._xz;
        _yy = _yy + other._yy;
        _yz = _yz + other._yz;
        _zz = _zz + other._zz;
    }

    /// <summary>The momentum of a motion, or the wrench of an acceleration.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Apply(Vec3 turn, Vec3 shift, out Vec3 angular, out Vec3 linear)
    {
        angular = Moment.Cross(shift) + new Vec3(
            _xx * turn.X + _xy * turn.Y + _xz * turn.Z,
            _xy * turn.X + _yy * turn.Y + _yz * turn.Z,
            _xz * turn.X + _yz * turn.Y + _zz * turn.Z);
        linear = Mass * shift + turn.Cross(Moment);
    }
}
