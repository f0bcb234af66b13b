using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;
using System.Text;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Control;

/// <summary>
/// A sphere or an axis-aligned box as it is now, with its velocity [m and m/s]. It lies in the plane of a base, in the base frame
/// of an arm, or in the axes of a robot that has no model. Making one never allocates or throws; the controller refuses a bad
/// one.
/// </summary>
[StructLayout(LayoutKind.Sequential)]
public readonly record struct MovingObstacle
{
    // Far beyond any scene, and small enough to square in single precision.
    private const double Largest = 1e9;

    // The fields are those of stt_obstacle in sttlfd.h, in its order.
    internal Vec3 Center { get; init; }

    internal Vec3 Velocity { get; init; }

    internal Vec3 HalfExtents { get; init; }

    internal double Radius { get; init; }

    internal bool IsValid =>
        Center.Dot(Center) + Velocity.Dot(Velocity) + HalfExtents.Dot(HalfExtents) + Radius * Radius < Largest * Largest
        && HalfExtents is { X: >= 0, Y: >= 0, Z: >= 0 } && Radius >= 0;

    /// <summary>
    /// A sphere, which for a base is a disc. Each list holds up to three coordinates, and those left out are 0.
    /// </summary>
    public static MovingObstacle Sphere(ReadOnlySpan<double> center, double radius, ReadOnlySpan<double> velocity = default) =>
        Box(center, default, velocity, radius);

    /// <summary>
    /// A box, grown and rounded by <paramref name="radius"/>. Each list holds up to three coordinates, and those left out are 0.
    /// </summary>
    public static MovingObstacle Box(
        ReadOnlySpan<double> center, ReadOnlySpan<double> halfExtents, ReadOnlySpan<double> velocity = default,
        double radius = 0) => new()
        {
            Center = Vec3.From(center),
            Velocity = Vec3.From(velocity),
            HalfExtents = Vec3.From(halfExtents),
            Radius = center.IsEmpty || Math.Max(center.Length, Math.Max(halfExtents.Length, velocity.Length)) > 3
                ? double.NaN : radius,
        };

    /// <summary>Where it is after this many seconds at its velocity.</summary>
    internal MovingObstacle After(double time) => this with { Center = Center + time * Velocity };

    /// <summary>The signed distance from a point, in the first few coordinates.</summary>
    internal double Distance(Vec3 point, int axes)
    {
        ReadOnlySpan<double> from = [point.X, point.Y, point.Z], center = [Center.X, Center.Y, Center.Z];
        return Obstacle.Distance(from, default, center[..axes], [HalfExtents.X, HalfExtents.Y, HalfExtents.Z], Radius);
    }

    [SuppressMessage("Style", "IDE0051", Justification = Records.CalledByToString)]
    private bool PrintMembers(StringBuilder builder)
    {
        static string Of(Vec3 vector) => Records.Print((double[])[vector.X, vector.Y, vector.Z]);
        builder.Append(Text.Inv(
            $"Center = {Of(Center)}, Velocity = {Of(Velocity)}, HalfExtents = {Of(HalfExtents)}, Radius = {Radius}"));
        return true;
    }
}
