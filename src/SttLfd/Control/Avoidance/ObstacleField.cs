using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SttLfd.Numerics;

namespace SttLfd.Control;

/// <summary>
/// The obstacles last given, each taken to keep its velocity, and how near a forecast comes to them. A leg is tested as the box
/// about its whole motion relative to the obstacle, so that nothing slips through between two samples. Nothing allocates.
/// </summary>
internal sealed partial class ObstacleField(int capacity, int axes, double clearance)
{
    // An obstacle may turn, so the room that it is given grows by this fraction of the way that it will have gone, and is at
    // first that of a whole horizon.
    private const float Doubt = 0.05f;

    // Danger on the last leg counts less than on the first, by this fraction.
    private const float LateDiscount = 0.7f;

    private readonly MovingObstacle[] _given = new MovingObstacle[capacity];
    private readonly Shape[] _shapes = new Shape[capacity];
    private double _lastTime = double.NaN;

    public int Count { get; private set; }

    /// <summary>The time since obstacles were last given [s].</summary>
    public double Age { get; private set; }

    /// <summary>
    /// Takes obstacles as they are at the next step. False, with nothing changed, if they are too many or one is bad.
    /// </summary>
    public bool Set(ReadOnlySpan<MovingObstacle> obstacles)
    {
        foreach (ref readonly MovingObstacle obstacle in obstacles)
        {
            if (!obstacle.IsValid)
            {
                return false;
            }
        }

        if (!obstacles.TryCopyTo(_given))
        {
            return false;
        }

        Count = obstacles.Length;
        Age = 0;
        _lastTime = double.NaN;
        return true;
    }

    /// <summary>Moves the obstacles on to a wall time, and measures them from an origin.</summary>
    public void Advance(double time, Vec3 origin)
    {
        Age += time > _lastTime ? Math.Min(time - _lastTime, 1e6) : 0;
        _lastTime = time;

        // Along an axis that the place does not have, every obstacle is everywhere.
        Vector4 used = new(1, axes > 1 ? 1 : 0, axes > 2 ? 1 : 0, 0), endless = 1e12f * (Vector4.One - used);
        for (int index = 0; index < Count; index++)
        {
            ref readonly MovingObstacle given = ref _given[index];
            Vector4 center = used * CollisionPoint.Narrow(given.Center + Age * given.Velocity - origin),
            velocity = used * CollisionPoint.Narrow(given.Velocity);
            Vector4 halfExtents = used * CollisionPoint.Narrow(given.HalfExtents);
            float radius = (float)(given.Radius + clearance),
                rounding = 5e-7f * (Vector4.Sum(Vector4.Abs(center) + halfExtents) + radius);
            _shapes[index] = new Shape(center, velocity, halfExtents + endless, radius + rounding, Doubt * velocity.Length());
        }
    }

    /// <summary>
    /// 0 if the tube keeps a buffer [m] from every obstacle throughout; else it grows with how deep, how long and how soon.
    /// </summary>
    public float Danger(ManeuverForecast forecast, float buffer, float horizon)
    {
        Vector256<float> total = default,
            weight = Vector256<float>.One - LateDiscount / ManeuverForecast.Count * Vector256<float>.Indices;
        foreach (ref readonly Legs legs in forecast.Blocks.AsSpan())
        {
            Vector256<float> sum = default, doubted = legs.Time + Vector256.Create(horizon);
            foreach (ref readonly Shape shape in _shapes.AsSpan(0, Count))
            {
                Vector256<float> distance = Distance(legs, legs.X.HalfWidth, legs.Y.HalfWidth, legs.Z.HalfWidth, shape);
                Vector256<float> depth =
                    Vector256.MaxNative(Vector256<float>.One + (shape.Spread * doubted - distance) * (1 / buffer), default);
                sum += depth + depth * depth;
            }

            total += weight * sum;
            weight -= Vector256.Create(LateDiscount * ManeuverForecast.Width / ManeuverForecast.Count);
        }

        return Vector256.Sum(total) + (forecast.Links is { } links ? Danger(links, buffer, horizon) : 0);
    }

    /// <summary>
    /// Whether a box of these half-widths about the centre may touch an obstacle on a leg that begins within a time [s].
    /// </summary>
    public bool Touches(ManeuverForecast forecast, Vector4 halfWidth, float within)
    {
        Vector256<float> x = Vector256.Create(halfWidth.X), y = Vector256.Create(halfWidth.Y), z = Vector256.Create(halfWidth.Z),
        touch = default;
        foreach (ref readonly Legs legs in forecast.Blocks.AsSpan())
        {
            Vector256<float> soon = ~Vector256.GreaterThan(legs.Time - legs.HalfTime, Vector256.Create(within + 1e-3f));
            for (int index = 0; index < Count && soon.ExtractMostSignificantBits() != 0; index++)
            {
                touch |= soon & ~Vector256.GreaterThan(Distance(legs, x, y, z, _shapes[index]), default);
            }
        }

        return touch.ExtractMostSignificantBits() != 0;
    }

    /// <summary>The signed distance of <see cref="Tubes.Obstacle"/>, for eight legs at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Distance(
        in Legs legs, Vector256<float> x, Vector256<float> y, Vector256<float> z, in Shape shape)
    {
        x = Gap(legs, legs.X, shape.Center.X, shape.Velocity.X) - x - Vector256.Create(shape.HalfExtents.X);
        y = Gap(legs, legs.Y, shape.Center.Y, shape.Velocity.Y) - y - Vector256.Create(shape.HalfExtents.Y);
        z = Gap(legs, legs.Z, shape.Center.Z, shape.Velocity.Z) - z - Vector256.Create(shape.HalfExtents.Z);
        Vector256<float> inside = Vector256.MinNative(Vector256.MaxNative(Vector256.MaxNative(x, y), z), default);
        x = Vector256.MaxNative(x, default);
        y = Vector256.MaxNative(y, default);
        z = Vector256.MaxNative(z, default);
        return Vector256.Sqrt(x * x + y * y + z * z) + inside - Vector256.Create(shape.Radius);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Gap(in Legs legs, in LegAxis axis, float center, float velocity) =>
        Vector256.Abs(axis.Middle - Vector256.Create(center) - velocity * legs.Time) - Vector256.Abs(
            axis.HalfTravel - velocity * legs.HalfTime);

    private readonly record struct Shape(Vector4 Center, Vector4 Velocity, Vector4 HalfExtents, float Radius, float Spread);
}
