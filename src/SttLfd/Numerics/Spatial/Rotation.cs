namespace SttLfd.Numerics;

/// <summary>A rotation, as a unit quaternion.</summary>
internal readonly record struct Rotation(double W, double X, double Y, double Z)
{
    public static Rotation Identity => new(1, 0, 0, 0);

    internal Rotation Inverse => new(W, -X, -Y, -Z);

    public double Norm => Math.Sqrt(Dot(this));

    public static Rotation operator *(Rotation a, Rotation b) => new(
        a.W * b.W - a.X * b.X - a.Y * b.Y - a.Z * b.Z,
        a.W * b.X + a.X * b.W + a.Y * b.Z - a.Z * b.Y,
        a.W * b.Y - a.X * b.Z + a.Y * b.W + a.Z * b.X,
        a.W * b.Z + a.X * b.Y - a.Y * b.X + a.Z * b.W);

    public static Rotation operator -(Rotation a) => new(-a.W, -a.X, -a.Y, -a.Z);

    public double Dot(Rotation b) => W * b.W + X * b.X + Y * b.Y + Z * b.Z;

    public Rotation Normalized()
    {
        double norm = Norm;
        return new(W / norm, X / norm, Y / norm, Z / norm);
    }

    /// <summary>The rotation about a vector by its length.</summary>
    public static Rotation Exp(Vec3 vector)
    {
        double angle = vector.Length;
        double k = angle < 1e-8 ? 0.5 : Math.Sin(angle / 2) / angle;
        return new(Math.Cos(angle / 2), k * vector.X, k * vector.Y, k * vector.Z);
    }

    /// <summary>The inverse of <see cref="Exp"/>, the short way round: at most π long, whatever the quaternion's sign.</summary>
    public Vec3 Log()
    {
        var axis = new Vec3(X, Y, Z);
        double sine = axis.Length;
        double k = sine < 1e-12 ? 2 : 2 * Math.Atan2(sine, Math.Abs(W)) / sine;
        return (W < 0 ? -k : k) * axis;
    }

    /// <summary>Of the rotation vectors for the two ways round, the one that is nearer to a guess.</summary>
    public Vec3 LogNear(Vec3 guess)
    {
        Vec3 shortWay = Log(), longWay = shortWay.Length > 1 ? (1 - Math.Tau / shortWay.Length) * shortWay : shortWay;
        return (longWay - guess).Length < (shortWay - guess).Length ? longWay : shortWay;
    }

    public Mat3 ToMatrix() => new(
        new(1 - 2 * (Y * Y + Z * Z), 2 * (X * Y + W * Z), 2 * (X * Z - W * Y)),
        new(2 * (X * Y - W * Z), 1 - 2 * (X * X + Z * Z), 2 * (Y * Z + W * X)),
        new(2 * (X * Z + W * Y), 2 * (Y * Z - W * X), 1 - 2 * (X * X + Y * Y)));

    public static Rotation FromMatrix(in Mat3 m)
    {
        // Each candidate is the quaternion times one of its own components; the largest component loses least precision.
        double trace = m.X.X + m.Y.Y + m.Z.Z;
        Rotation scaled;
        if (trace > 0)
        {
            scaled = new(1 + trace, m.Y.Z - m.Z.Y, m.Z.X - m.X.Z, m.X.Y - m.Y.X);
        }
        else if (m.X.X >= m.Y.Y && m.X.X >= m.Z.Z)
        {
            scaled = new(m.Y.Z - m.Z.Y, 1 + 2 * m.X.X - trace, m.X.Y + m.Y.X, m.Z.X + m.X.Z);
        }
        else if (m.Y.Y >= m.Z.Z)
        {
            scaled = new(m.Z.X - m.X.Z, m.X.Y + m.Y.X, 1 + 2 * m.Y.Y - trace, m.Y.Z + m.Z.Y);
        }
        else
        {
            scaled = new(m.X.Y - m.Y.X, m.Z.X + m.X.Z, m.Y.Z + m.Z.Y, 1 + 2 * m.Z.Z - trace);
        }

        return scaled.Normalized();
    }
}
