using System.Numerics;
using System.Runtime.CompilerServices;

namespace SttLfd.Numerics;

/// <summary>
/// An immutable Hermite spline of several axes on uneven knots: quintic and C² when curvatures are given, else cubic and C¹.
/// Arrays run knot by knot, <c>[knot * Axes + axis]</c>, and belong to the spline once passed in.
/// </summary>
internal sealed class Spline
{
    private readonly double[] _knots, _values, _slopes, _powers;
    private readonly double[]? _curvatures;

    // The powers again, with the axes side by side; empty where they do not fill a vector.
    private readonly double[] _lanes;

    // The range of the knots is cut into even buckets. For each, the last segment that begins in an earlier one.
    private readonly int[] _before;
    private readonly double _bucketsPerUnit;

    public Spline(double[] knots, double[] values, double[] slopes, double[]? curvatures = null)
    {
        if (knots.Length < 2 || values.Length == 0 || values.Length % knots.Length != 0 || slopes.Length != values.Length
            || (curvatures is not null && curvatures.Length != values.Length))
        {
            throw new InputException("A curve needs two or more knots, and the same number of values and derivatives at each.");
        }

        _knots = knots;
        _values = values;
        _slopes = slopes;
        _curvatures = curvatures;
        Axes = values.Length / knots.Length;
        Order = curvatures is null ? 4 : 6;
        _powers = new double[Segments * Axes * Order];
        for (int segment = 0; segment < Segments; segment++)
        {
            double span = knots[segment + 1] - knots[segment];
            if (!(span > 0 && double.IsFinite(span)))
            {
                throw new InputException(Text.Inv($"A curve's knots must increase, but knot {segment + 1} does not."));
            }

            for (int a = segment * Axes, b = a + Axes; a < (segment + 1) * Axes; a++, b++)
            {
                Span<double> powers = _powers.AsSpan(a * Order, Order);
                if (curvatures is null)
                {
                    Polynomial.Cubic(span, (values[a], slopes[a]), (values[b], slopes[b]), powers);
                }
                else
                {
                    Polynomial.Quintic(
                        span, (values[a], slopes[a], curvatures[a]), (values[b], slopes[b], curvatures[b]), powers);
                }

                bool isFinite = true;
                foreach (double power in powers)
                {
                    isFinite &= double.IsFinite(power);
                    LargestPower = double.MaxNative(LargestPower, Math.Abs(power));
                }

                if (!isFinite)
                {
                    throw new InputException(Text.Inv($"A curve is not finite between its knots {segment} and {segment + 1}."));
                }
            }
        }

        _lanes = HasLanes ? SideBySide() : [];
        _bucketsPerUnit = Segments / (knots[^1] - knots[0]);
        _before = new int[Segments + 1];
        for (int bucket = 1, segment = 0; bucket <= Segments; bucket++)
        {
            while (segment + 1 < Segments && BucketOf(knots[segment + 1]) < bucket)
            {
                segment++;
            }

            _before[bucket] = segment;
        }
    }

    public int Axes { get; }

    /// <summary>Coefficients in each piece: 6 for a quintic, 4 for a cubic.</summary>
    public int Order { get; }

    /// <summary>The size of the largest coefficient of any piece.</summary>
    public double LargestPower { get; }

    public int Segments => _knots.Length - 1;

    /// <summary>Whether there are enough axes for <see cref="LanesAt"/>.</summary>
    public bool HasLanes => Axes >= Vector<double>.Count;

    public ReadOnlySpan<double> Knots => _knots;

    public ReadOnlySpan<double> Values => _values;

    public ReadOnlySpan<double> Slopes => _slopes;

    /// <summary>Empty for a cubic.</summary>
    public ReadOnlySpan<double> Curvatures => _curvatures;

    /// <summary>
    /// The cubic through some values that is flat at both ends. Its slopes are the harmonic means of the chords', which keeps
    /// each piece between its ends.
    /// </summary>
    public static Spline Monotone(double[] knots, double[] values)
    {
        int axes = values.Length / knots.Length;
        double[] slopes = new double[values.Length];
        for (int at = axes; at < values.Length - axes; at++)
        {
            int knot = at / axes;
            double before = (values[at] - values[at - axes]) / (knots[knot] - knots[knot - 1]);
            double after = (values[at + axes] - values[at]) / (knots[knot + 1] - knots[knot]);
            slopes[at] = before * after > 0 ? 2 / (1 / before + 1 / after) : 0;
        }

        return new Spline(knots, values, slopes);
    }

    /// <summary>One piece, in rising powers of the distance from its left knot.</summary>
    public ReadOnlySpan<double> Powers(int segment, int axis) => _powers.AsSpan((segment * Axes + axis) * Order, Order);

    /// <summary>The segment that holds <paramref name="x"/>, or the nearest one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SegmentAt(double x)
    {
        if (_knots.Length == 2)
        {
            return 0;
        }

        double[] knots = _knots;
        int bucket = BucketOf(x), low = _before[bucket];
        for (int high = _before[bucket + 1]; low < high;)
        {
            int middle = (low + high + 1) >> 1;
            if (x >= knots[middle])
            {
                low = middle;
            }
            else
            {
                high = middle - 1;
            }
        }

        return low;
    }

    /// <summary>The same, and quicker where it is the likely one, which may be any number and becomes the result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SegmentAt(double x, ref int likely)
    {
        double[] knots = _knots;
        int segment = likely;
        return (uint)segment < (uint)(knots.Length - 1) && x >= knots[segment] && x < knots[segment + 1]
            ? segment : likely = SegmentAt(x);
    }

    /// <summary>One axis at <paramref name="x"/>, which is clamped to the knots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Value, double Slope, double Curvature) At(double x, int axis = 0)
    {
        x = Math.Clamp(x, _knots[0], _knots[^1]);
        return InSegment(SegmentAt(x), x, axis);
    }

    /// <summary>One axis at <paramref name="x"/>, whose segment is known.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Value, double Slope, double Curvature) InSegment(int segment, double x, int axis = 0) =>
        Polynomial.Evaluate(Powers(segment, axis), x - _knots[segment]);

    /// <summary>All axes at <paramref name="x"/>, which is clamped to the knots. An empty span is skipped.</summary>
    public void Evaluate(double x, Span<double> value, Span<double> slope = default, Span<double> curvature = default)
    {
        x = Math.Clamp(x, _knots[0], _knots[^1]);
        int segment = SegmentAt(x);
        for (int axis = 0; axis < Axes; axis++)
        {
            var at = Polynomial.Evaluate(Powers(segment, axis), x - _knots[segment]);
            if (!value.IsEmpty)
            {
                value[axis] = at.Value;
            }

            if (!slope.IsEmpty)
            {
                slope[axis] = at.Slope;
            }

            if (!curvature.IsEmpty)
            {
                curvature[axis] = at.Curvature;
            }
        }
    }

    /// <summary>
    /// As many axes as a vector holds, at an offset from a segment's left knot. Each is just what <see cref="At"/> gives.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void LanesAt(
        int segment, int firstAxis, Vector<double> offset, out Vector<double> value, out Vector<double> slope,
        out Vector<double> curvature)
    {
        int axes = Axes, last = (Order - 1) * axes;
        ref readonly double powers = ref _lanes.AsSpan(segment * Order * axes + firstAxis, last + Vector<double>.Count)[0];
        nuint at = (nuint)last, stride = (nuint)axes;

        // Horner's rule with two derivatives. Its first two rounds are written out, since half their terms are zero.
        Vector<double> half = Vector.LoadUnsafe(in powers, at), lead = half * offset;
        Vector<double> sum = lead + Vector.LoadUnsafe(in powers, at -= stride), first = lead + sum;
        sum = sum * offset + Vector.LoadUnsafe(in powers, at -= stride);
        do
        {
            half = half * offset + first;
            first = first * offset + sum;
            sum = sum * offset + Vector.LoadUnsafe(in powers, at -= stride);
        }
        while (at > 0);

        value = sum;
        slope = first;
        curvature = half + half;
    }

    /// <summary>Bounds that hold for the given derivative at every point of an interval, which is clamped to the knots.</summary>
    public (double Low, double High) Bounds(int axis, int derivative, double from, double to)
    {
        from = Math.Clamp(from, _knots[0], _knots[^1]);
        to = Math.Clamp(to, _knots[0], _knots[^1]);
        (double Low, double High) all = (double.PositiveInfinity, double.NegativeInfinity);
        for (int segment = SegmentAt(from), last = SegmentAt(to); segment <= last; segment++)
        {
            double left = _knots[segment];
            (double low, double high) = Polynomial.Bounds(
                Powers(segment, axis), derivative, Math.Max(from, left) - left, Math.Min(to, _knots[segment + 1]) - left);
            all = (Math.Min(all.Low, low), Math.Max(all.High, high));
        }

        return all;
    }

    /// <summary>The first segment where the given derivative is not provably above <paramref name="floor"/>, or −1.</summary>
    public int FirstSegmentNotAbove(int axis, int derivative, double floor)
    {
        for (int segment = 0; segment < Segments; segment++)
        {
            if (!Polynomial.StaysAbove(Powers(segment, axis), derivative, 0, _knots[segment + 1] - _knots[segment], floor))
            {
                return segment;
            }
        }

        return -1;
    }

    /// <summary>This curve sampled on other knots. It is the same curve when they include the present ones.</summary>
    public Spline OnKnots(double[] knots)
    {
        double[] values = new double[knots.Length * Axes], slopes = new double[values.Length];
        double[]? curvatures = _curvatures is null ? null : new double[values.Length];
        for (int knot = 0; knot < knots.Length; knot++)
        {
            int at = knot * Axes;
            Evaluate(knots[knot], values.AsSpan(at, Axes), slopes.AsSpan(at, Axes), curvatures is null ? default
                : curvatures.AsSpan(at, Axes));
        }

        return new Spline(knots, values, slopes, curvatures);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int BucketOf(double x) =>
        Math.Min(Math.Max((int)((x - _knots[0]) * _bucketsPerUnit), 0), _knots.Length - 2);

    private double[] SideBySide()
    {
        double[] lanes = new double[_powers.Length];
        for (int segment = 0, from = 0; segment < Segments; segment++)
        {
            for (int axis = 0; axis < Axes; axis++)
            {
                for (int power = 0; power < Order; power++)
                {
                    lanes[(segment * Order + power) * Axes + axis] = _powers[from++];
                }
            }
        }

        return lanes;
    }
}
