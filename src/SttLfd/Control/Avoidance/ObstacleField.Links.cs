using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SttLfd.Numerics;

namespace SttLfd.Control;

// The same two questions for an arm's links. An obstacle that is far from a block throughout some legs is skipped for them.
internal sealed partial class ObstacleField
{
    /// <summary>
    /// Whether a piece may touch an obstacle on a leg that begins within a time [s]. Each is taken to stay as far from its
    /// forecast as it is measured to be, plus a margin [m].
    /// </summary>
    public bool Touches(LinkForecast forecast, ReadOnlySpan<Boxes> measured, float doubt, float within)
    {
        int legs = 1;
        while (legs < ManeuverForecast.Count && !(forecast.Begins(legs) > within + 1e-3f))
        {
            legs++;
        }

        for (int block = 0; block < measured.Length; block++)
        {
            ref readonly Boxes planned = ref forecast.Start(block);
            Points off = measured[block].Center.Plus(-1, planned.Center);
            Points error = Points.Max(off, default(Points).Plus(-1, off))
                .Plus(1, Points.Max(measured[block].Half.Plus(-1, planned.Half), default));
            Vector256<float> reach = forecast.Radii[block] + Vector256.Create(doubt);
            Legs hull = forecast.Hull(0, legs, block);
            foreach (ref readonly Shape shape in _shapes.AsSpan(0, Count))
            {
                bool isFar = Vector256.GreaterThanAll(Distance(hull, error, shape), reach);
                for (int leg = 0; leg < legs && !isFar; leg++)
                {
                    if (!Vector256.GreaterThanAll(Distance(forecast.Leg(leg, block), error, shape), reach))
                    {
                        return true;
                    }
                }
            }
        }

        return false;
    }

    /// <summary>A box that holds an obstacle and its clearance from now until a time [s].</summary>
    public MovingObstacle Swept(int index, double within)
    {
        MovingObstacle middle = _given[index].After(Age + within / 2);
        Vec3 speed = new(Math.Abs(middle.Velocity.X), Math.Abs(middle.Velocity.Y), Math.Abs(middle.Velocity.Z));
        return middle with { HalfExtents = middle.HalfExtents + within / 2 * speed, Radius = middle.Radius + clearance };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Distance(in Legs legs, in Points wider, in Shape shape) =>
        Distance(legs, legs.X.HalfWidth + wider.X, legs.Y.HalfWidth + wider.Y, legs.Z.HalfWidth + wider.Z, shape);

    /// <summary>Like the danger to the tool point. A link has no tube, and is given a second buffer in its place.</summary>
    private float Danger(LinkForecast forecast, float buffer, float horizon)
    {
        const int Together = 12;
        Vector256<float> total = default;
        for (int block = 0; block < forecast.Radii.Length && Count > 0; block++)
        {
            Vector256<float> reach = forecast.Radii[block] + Vector256.Create(2 * buffer);
            for (int first = 0; first < ManeuverForecast.Count; first += Together)
            {
                Legs hull = forecast.Hull(first, Together, block);
                float longest = forecast.Begins(first + Together) + horizon;
                foreach (ref readonly Shape shape in _shapes.AsSpan(0, Count))
                {
                    Vector256<float> least = Distance(hull, default, shape);
                    if (Vector256.GreaterThanAll(least, reach + Vector256.Create(shape.Spread * longest)))
                    {
                        continue;
                    }

                    for (int leg = first; leg < first + Together; leg++)
                    {
                        Legs legs = forecast.Leg(leg, block);
                        Vector256<float> wanted =
                            reach + shape.Spread * legs.Time + Vector256.Create(shape.Spread * horizon + forecast.Room(leg));
                        Vector256<float> depth =
                            Vector256.MaxNative((wanted - Distance(legs, default, shape)) * (1 / buffer), default);
                        total += (1 - LateDiscount / ManeuverForecast.Count * leg) * (depth + depth * depth);
                    }
                }
            }
        }

        return Vector256.Sum(total);
    }
}
