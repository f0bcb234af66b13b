namespace SttLfd.Numerics;

/// <summary>Where something is, and how it is turned.</summary>
internal readonly record struct Pose(Vec3 Position, Rotation Orientation)
{
    /// <summary>x, y, z, qx, qy, qz, qw.</summary>
    public double[] Numbers() => [Position.X, Position.Y, Position.Z, Orientation.X, Orientation.Y, Orientation.Z, Orientation.W];

    /// <summary>A point as it is seen from this pose.</summary>
    public Vec3 Local(Vec3 point) => Orientation.Inverse.ToMatrix() * (point - Position);

    /// <summary>The turn about its own z that brings it nearest to another orientation [rad], −π to π.</summary>
    public double TwistTo(Rotation other)
    {
        Rotation between = Orientation.Inverse * other;
        return Math.IEEERemainder(2 * Math.Atan2(between.Z, between.W), Math.Tau);
    }

    /// <summary>Of the poses in which a symmetric object looks the same, the one that is turned most like another.</summary>
    /// <param name="wanted">The other orientation.</param>
    /// <param name="symmetry">The number of equal poses in a full turn about its z.</param>
    public Pose NearestTo(Rotation wanted, int symmetry)
    {
        double step = Math.Tau / symmetry;
        return this with { Orientation = Orientation * Rotation.Exp(step * Math.Round(TwistTo(wanted) / step) * Vec3.UnitZ) };
    }
}
