using System.Runtime.CompilerServices;
using SttLfd.Numerics;

namespace SttLfd.Tubes;

/// <summary>
/// A tube's clock: the C² map from time, 0 to the duration, to phase, 0 to 1. It may rest, but never runs back.
/// </summary>
internal sealed class PhaseMap
{
    /// <param name="phase">A quintic spline of one axis, whose knots are times [s].</param>
    public PhaseMap(Spline phase)
    {
        if (phase.Axes != 1 || phase.Order != 6 || phase.Knots[0] != 0 || phase.Values[0] != 0 || phase.Values[^1] != 1)
        {
            throw new InputException("A tube's timing must be one C² curve from phase 0 at time 0 to phase 1 at its end.");
        }

        Phase = phase;
        Duration = phase.Knots[^1];
        if (phase.FirstSegmentNotAbove(0, 1, -1e-9 / Duration) is >= 0 and int segment)
        {
            throw new InputException($"A tube's timing runs backwards after {Text.Brief(phase.Knots[segment])} s.");
        }
    }

    public Spline Phase { get; }

    public double Duration { get; }

    /// <summary>The clock that runs evenly.</summary>
    public static PhaseMap Even(double duration)
    {
        double rate = 1 / Require.Positive(duration, "A tube's duration");
        return new PhaseMap(new Spline([0, duration], [0, 1], [rate, rate], [0, 0]));
    }

    /// <summary>The phase s with ṡ and s̈. Outside 0 to the duration it rests at that end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Phase, double Rate, double Acceleration) At(double time)
    {
        int unknown = -1;
        return At(time, ref unknown);
    }

    /// <summary>The same for one time after another, each of which is likely to be in the segment of the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Phase, double Rate, double Acceleration) At(double time, ref int likely)
    {
        if (time < 0 || time > Duration)
        {
            return (time < 0 ? 0 : 1, 0, 0);
        }

        (double phase, double rate, double acceleration) = Phase.InSegment(Phase.SegmentAt(time, ref likely), time);
        return (Math.Clamp(phase, 0, 1), rate, acceleration);
    }

    /// <summary>The earliest time at which the clock reaches a phase.</summary>
    public double TimeOf(double phase)
    {
        if (!(phase > 0))
        {
            return 0;
        }

        // The first segment that ends at the phase or beyond, and then the time within it.
        int segment = 0;
        for (int last = Phase.Segments - 1; segment < last;)
        {
            int middle = (segment + last) / 2;
            (segment, last) = Phase.Values[middle + 1] < phase ? (middle + 1, last) : (segment, middle);
        }

        ReadOnlySpan<double> powers = Phase.Powers(segment, 0);
        double start = Phase.Knots[segment], early = start, late = Phase.Knots[segment + 1];
        for (int halving = 0; halving < 60 && Math.BitIncrement(early) < late; halving++)
        {
            double middle = (early + late) / 2;
            (early, late) = Polynomial.Evaluate(powers, middle - start).Value < phase ? (middle, late) : (early, middle);
        }

        return late;
    }

    /// <summary>The same clock, taking <paramref name="factor"/> times as long.</summary>
    public PhaseMap Stretched(double factor) => new(new Spline(
        [.. Phase.Knots.ToArray().Select(time => time * factor)],
        Phase.Values.ToArray(),
        [.. Phase.Slopes.ToArray().Select(rate => rate / factor)],
        [.. Phase.Curvatures.ToArray().Select(acceleration => acceleration / (factor * factor))]));
}
