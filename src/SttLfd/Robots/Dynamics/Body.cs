using SttLfd.Numerics;

namespace SttLfd.Robots;

/// <summary>The mass of a rigid body [kg], its centre [m], and its inertia about that centre [kg·m²], in one frame.</summary>
internal readonly record struct Body(double Mass, Vec3 Center, Mat3 Inertia)
{
    /// <summary>An inertia [kg·m²] that a description may round to, or away from, zero.</summary>
    private const double Negligible = 1e-6;

    /// <summary>
    /// Whether a principal moment is below zero, by more than rounding each entry to three digits can make a thin rod's.
    /// </summary>
    public bool HasNegativeInertia
    {
        get
        {
            // Sylvester's criterion.
            Mat3 m = Inertia + (Negligible + 0.005 * Trace) * Mat3.Identity;
            return Math.Min(Inertia.X.X, Math.Min(Inertia.Y.Y, Inertia.Z.Z)) < -Negligible
                || !(m.X.X > 0 && m.X.Cross(m.Y).Z > 0 && m.X.Cross(m.Y).Dot(m.Z) > 0);
        }
    }

    public bool HasAsymmetricInertia =>
        new Vec3(Inertia.X.Y - Inertia.Y.X, Inertia.X.Z - Inertia.Z.X, Inertia.Y.Z - Inertia.Z.Y).Length > 1e-9 * (1 + Trace);

    private double Trace => Inertia.X.X + Inertia.Y.Y + Inertia.Z.Z;

    public static Body Point(double mass, Vec3 at) => new(mass, at, default);

    /// <summary>The two bodies welded together.</summary>
    public static Body operator +(in Body a, in Body b)
    {
        double mass = a.Mass + b.Mass;
        Vec3 center = mass > 0 ? 1 / mass * (a.Mass * a.Center + b.Mass * b.Center) : default;
        return new Body(mass, center, a.InertiaAbout(center) + b.InertiaAbout(center));
    }

    /// <summary>This body seen from the frame in which its own has the given placement.</summary>
    public Body Placed(in Frame frame) => new(Mass, frame * Center, frame.Axes * Inertia * frame.Axes.Transposed);

    public Mat3 InertiaAbout(Vec3 point)
    {
        Vec3 arm = Center - point;
        return Inertia + Mass * (arm.Dot(arm) * Mat3.Identity + Mat3.Outer(-arm, arm));
    }
}
