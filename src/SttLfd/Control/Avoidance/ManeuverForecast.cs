using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SttLfd.Control;

/// <summary>
/// A way to yield: the tube moves aside by an offset [m], and its clock waits for a time [s], which may be for ever.
/// </summary>
internal readonly record struct AvoidanceManeuver(Vector4 Offset, float Wait)
{
    /// <summary>Whether it does not yield at all. A record's == would make a comparer on first use, within a step.</summary>
    public bool IsNone => Offset == default && Wait == 0;
}

/// <summary>How far a run has come, and how far it has yielded.</summary>
internal struct RunProgress
{
    /// <summary>The tube's clock [s], and its rate.</summary>
    public float Time, Rate;

    /// <summary>The fraction of the full rate that the speed override withholds.</summary>
    public float Withheld;

    /// <summary>How far the tube is aside [m], and how fast that changes [m/s].</summary>
    public Vector4 Offset, Velocity;

    /// <summary>Moves on within the robot's limits. Forecasts take long steps and the run short ones, by this one rule.</summary>
    /// <param name="lookahead">The way.</param>
    /// <param name="at">Its sample at <see cref="Time"/>.</param>
    /// <param name="offset">The target offset.</param>
    /// <param name="wantedRate">The target rate.</param>
    /// <param name="step">The time that passes [s].</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Advance(PathLookahead lookahead, in PathSample at, Vector4 offset, float wantedRate, float step)
    {
        wantedRate *= 1 - Withheld;
        float rate = float.MinNative(float.MaxNative(wantedRate, Rate - at.Fall * step), Rate + at.Rise * step);
        Vector4 spare = (at.Acceleration - rate * rate * at.Taken) * step - Math.Abs(rate - Rate) * at.Momentum;
        spare = Vector4.MaxNative(spare, 0.2f * step * at.Acceleration);

        // No faster than it can brake from with 0.4 of its acceleration, and at last in proportion, so that it settles.
        Vector4 gap = offset - Offset, distance = Vector4.Abs(gap), along = rate * at.Velocity;
        Vector4 speed = Vector4.MinNative(
            Vector4.MinNative(Vector4.SquareRoot(0.8f * at.Acceleration * distance), at.SideSpeed),
            distance * (1 / float.MaxNative(2 * step, lookahead.Horizon / 16)));
        Vector4 top = Vector4.MaxNative(lookahead.TopSpeed, Vector4.Abs(along));
        Vector4 wanted = Vector4.ClampNative(Vector4.CopySign(speed, gap), -top - along, top - along);
        Vector4 velocity = Vector4.ClampNative(wanted, Velocity - spare, Velocity + spare);
        Offset += step / 2 * (Velocity + velocity);
        Time += step / 2 * (Rate + rate);
        Velocity = velocity;
        Rate = rate;
    }
}

/// <summary>
/// Eight legs of a forecast, along one axis: their middles, half of their travel, and the tube's half-width [m].
/// </summary>
internal struct LegAxis
{
    public Vector256<float> Middle, HalfTravel, HalfWidth;
}

/// <summary>Eight legs of a forecast, with the times of their middles and half of their lengths [s].</summary>
internal struct Legs
{
    public LegAxis X, Y, Z;
    public Vector256<float> Time, HalfTime;
}

/// <summary>Where a maneuver would take the tube, as straight segments (legs) that grow longer with time.</summary>
/// <param name="links">An arm's links; null where the robot counts as a point.</param>
internal sealed class ManeuverForecast(LinkLookahead? links = null)
{
    public const int Count = 24, Width = 8;

    public LinkForecast? Links { get; } = links is null ? null : new(links);

    public Legs[] Blocks { get; } = new Legs[Count / Width];

    /// <summary>Where the first leg begins.</summary>
    public Vector4 Start { get; private set; }

    /// <summary>The RMS distance aside [m].</summary>
    public float Deviation { get; private set; }

    /// <summary>
    /// It looks as far along the tube whatever the wait, so that waiting cannot hide an obstacle beyond the horizon.
    /// </summary>
    public void Make(PathLookahead lookahead, in RunProgress now, AvoidanceManeuver maneuver)
    {
        RunProgress progress = now;
        float wait = float.IsFinite(maneuver.Wait) ? maneuver.Wait : 0, time = 0;
        Vector4 deviation = default;
        ref readonly PathSample at = ref lookahead.At(progress.Time, out Vector4 from);
        Start = from += progress.Offset;
        Links?.Put(0, 0, progress);
        for (int leg = 0; leg < Count; leg++)
        {
            float fraction = (leg + 1) * (1f / Count),
                end = fraction * (lookahead.Horizon * (0.25f + 0.75f * fraction) + wait * fraction * fraction);
            float step = end - time, going = float.MinNative(float.MaxNative((end - maneuver.Wait) / step, 0), 1);
            Vector4 halfWidth = at.HalfWidth;
            progress.Advance(lookahead, at, maneuver.Offset, going, step);
            at = ref lookahead.At(progress.Time, out Vector4 to);
            to += progress.Offset;
            Links?.Put(leg + 1, end, progress);
            deviation += progress.Offset * progress.Offset;
            halfWidth = Vector4.MaxNative(halfWidth, at.HalfWidth);
            Vector4 halfTravel = 0.5f * (to - from), middle = from + halfTravel;
            ref Legs legs = ref Blocks[leg / Width];
            int lane = leg % Width;
            Put(ref legs.X, lane, middle.X, halfTravel.X, halfWidth.X);
            Put(ref legs.Y, lane, middle.Y, halfTravel.Y, halfWidth.Y);
            Put(ref legs.Z, lane, middle.Z, halfTravel.Z, halfWidth.Z);
            Lane(ref legs.Time, lane) = time + step / 2;
            Lane(ref legs.HalfTime, lane) = step / 2;
            from = to;
            time = end;
        }

        Deviation = MathF.Sqrt(Vector4.Sum(deviation) / Count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref float Lane(ref Vector256<float> vector, int lane) =>
        ref Unsafe.Add(ref Unsafe.As<Vector256<float>, float>(ref vector), lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Put(ref LegAxis axis, int lane, float middle, float halfTravel, float halfWidth)
    {
        Lane(ref axis.Middle, lane) = middle;
        Lane(ref axis.HalfTravel, lane) = halfTravel;
        Lane(ref axis.HalfWidth, lane) = halfWidth;
    }
}
