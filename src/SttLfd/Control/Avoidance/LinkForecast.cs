using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace SttLfd.Control;

/// <summary>
/// Where a maneuver would take the pieces of an arm, on the legs of a <see cref="ManeuverForecast"/>. Here the eight lanes of a
/// <see cref="Legs"/> are eight pieces on one leg.
/// </summary>
internal sealed class LinkForecast(LinkLookahead links)
{
    private const int Count = ManeuverForecast.Count;

    // The pieces follow an offset only to first order, so they are given this fraction of it as room.
    private const float Doubt = 0.1f;

    private readonly int _blocks = links.Blocks;

    // [end * Blocks + block], for the start and the end of each leg.
    private readonly Boxes[] _boxes = new Boxes[(Count + 1) * links.Blocks];
    private readonly float[] _times = new float[Count + 1], _room = new float[Count + 1];

    public Vector256<float>[] Radii => links.Radii;

    /// <summary>Sets the end of this many legs, which is reached after a time [s].</summary>
    public void Put(int legs, float time, in RunProgress progress)
    {
        _times[legs] = time;
        _room[legs] = Doubt * progress.Offset.Length();
        links.At(progress.Time, progress.Offset, _boxes.AsSpan(legs * _blocks, _blocks));
    }

    public ref readonly Boxes Start(int block) => ref _boxes[block];

    /// <summary>The time at which a leg begins [s].</summary>
    public float Begins(int leg) => _times[leg];

    /// <summary>How far from its forecast a piece may be on a leg [m].</summary>
    public float Room(int leg) => _room[leg + 1];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Legs Leg(int leg, int block)
    {
        ref readonly Boxes from = ref _boxes[leg * _blocks + block], to = ref _boxes[(leg + 1) * _blocks + block];
        return new Legs
        {
            X = Moving(from.Center.X, to.Center.X, Vector256.MaxNative(from.Half.X, to.Half.X)),
            Y = Moving(from.Center.Y, to.Center.Y, Vector256.MaxNative(from.Half.Y, to.Half.Y)),
            Z = Moving(from.Center.Z, to.Center.Z, Vector256.MaxNative(from.Half.Z, to.Half.Z)),
            Time = Vector256.Create((_times[leg] + _times[leg + 1]) / 2),
            HalfTime = Vector256.Create((_times[leg + 1] - _times[leg]) / 2),
        };
    }

    /// <summary>One leg that stands in a box round some legs and their room.</summary>
    public Legs Hull(int first, int count, int block)
    {
        Points low = _boxes[first * _blocks + block].Center, high = low, half = default;
        float room = 0;
        for (int end = first; end <= first + count; end++)
        {
            ref readonly Boxes at = ref _boxes[end * _blocks + block];
            low = Points.Min(low, at.Center);
            high = Points.Max(high, at.Center);
            half = Points.Max(half, at.Half);
            room = float.MaxNative(room, _room[end]);
        }

        return new Legs
        {
            X = Standing(low.X, high.X, half.X + Vector256.Create(room)),
            Y = Standing(low.Y, high.Y, half.Y + Vector256.Create(room)),
            Z = Standing(low.Z, high.Z, half.Z + Vector256.Create(room)),
            Time = Vector256.Create((_times[first] + _times[first + count]) / 2),
            HalfTime = Vector256.Create((_times[first + count] - _times[first]) / 2),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static LegAxis Moving(Vector256<float> from, Vector256<float> to, Vector256<float> half) =>
        new() { Middle = 0.5f * (from + to), HalfTravel = 0.5f * (to - from), HalfWidth = half };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static LegAxis Standing(Vector256<float> low, Vector256<float> high, Vector256<float> half) =>
        new() { Middle = 0.5f * (low + high), HalfWidth = 0.5f * (high - low) + half };
}
