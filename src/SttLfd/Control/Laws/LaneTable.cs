using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SttLfd.Numerics;
using SttLfd.Tubes;
using static SttLfd.Control.Lanes;

namespace SttLfd.Control;

/// <summary>
/// A tube's polynomials laid out in vectors, with a memory of the last piece used, which is nearly always the next one needed.
/// </summary>
internal sealed class LaneTable
{
    /// <summary>Vectors for one block of one piece: six powers of the centre, then six of the half-width.</summary>
    public const int Stride = 12;

    // A check makes many controllers for one tube.
    private static readonly ConditionalWeakTable<Tube, Vector<double>[]> Laid = [];

    private readonly Vector<double>[] _powers;
    private readonly double[] _knots;
    private readonly PhaseMap _timing;
    private readonly double _duration, _evenRate;
    private readonly int _blocks;
    private double _pieceStart = double.NaN, _pieceEnd;
    private int _piece, _timingPiece;

    public LaneTable(Tube tube)
    {
        _knots = tube.Center.Knots.ToArray();
        _timing = tube.Timing;
        _duration = tube.Duration;
        _blocks = Blocks(tube.Axes);
        _evenRate = _timing.Phase.Slopes is [double first, double last] && first == last && _timing.Phase.Curvatures is [0, 0]
            && Math.Abs(first * _duration - 1) < 1e-15 ? first : 0;
        _powers = Laid.GetValue(tube, LayOut);
    }

    /// <summary>The first block of the piece for a time, the phase past that piece's start, and the phase's rate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Vector<double> Locate(double time, out double offset, out double rate)
    {
        (double phase, rate) = _evenRate != 0 && time >= 0 && time <= _duration ? (time * _evenRate, _evenRate) : Clock(time);
        if (!(phase >= _pieceStart && phase <= _pieceEnd))
        {
            Seek(phase);
        }

        offset = phase - _pieceStart;
        return ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(_powers), _piece * _blocks * Stride);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Evaluate(
        ref Vector<double> powers, Vector<double> offset, Vector<double> rate, out ReferenceLanes reference)
    {
        Quintic(ref powers, offset, rate, out reference.Center, out reference.Velocity);
        Quintic(ref Unsafe.Add(ref powers, 6), offset, rate, out reference.HalfWidth, out reference.HalfWidthRate);
    }

    /// <summary>
    /// Estrin's scheme, a + x² (b + x² c) with three lines a, b and c, whose chain of operations is half as long as Horner's.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Quintic(
        ref Vector<double> powers, Vector<double> x, Vector<double> rate, out Vector<double> value, out Vector<double> slope)
    {
        Vector<double> square = x * x, c1 = Unsafe.Add(ref powers, 1), c3 = Unsafe.Add(ref powers, 3),
            c5 = Unsafe.Add(ref powers, 5);
        Vector<double> c = Fma(c5, x, Unsafe.Add(ref powers, 4)), inner = Fma(c, square, Fma(c3, x, Unsafe.Add(ref powers, 2)));
        value = Fma(inner, square, Fma(c1, x, powers));
        slope = rate * Fma(x + x, Fma(c, square, inner), Fma(Fma(c5, square, c3), square, c1));
    }

    private static Vector<double>[] LayOut(Tube tube)
    {
        int blocks = Blocks(tube.Axes);
        var powers = new Vector<double>[tube.Center.Segments * blocks * Stride];
        Span<double> lanes = MemoryMarshal.Cast<Vector<double>, double>(powers.AsSpan());
        for (int row = 0; row < tube.Center.Segments * blocks; row++)
        {
            for (int lane = 0; lane < Width; lane++)
            {
                int axis = Math.Min(Start(row % blocks, Padded(tube.Axes)) + lane, tube.Axes - 1);
                ReadOnlySpan<double> center = tube.Center.Powers(row / blocks, axis);
                ReadOnlySpan<double> sigma = tube.Sigma.Powers(row / blocks, axis);
                for (int power = 0; power < 6; power++)
                {
                    lanes[(row * Stride + power) * Width + lane] = center[power];
                    lanes[(row * Stride + 6 + power) * Width + lane] = power < sigma.Length
                        ? tube.Lambda[axis] * sigma[power] : 0;
                }
            }
        }

        return powers;
    }

    private static int PieceOf(ReadOnlySpan<double> knots, double x, int last)
    {
        if (x >= knots[last] && x <= knots[last + 1])
        {
            return last;
        }

        if (last + 2 < knots.Length && x >= knots[last + 1] && x <= knots[last + 2])
        {
            return last + 1;
        }

        int low = 0;
        for (int high = knots.Length - 1; high - low > 1;)
        {
            int middle = (low + high) / 2;
            (low, high) = x >= knots[middle] ? (middle, high) : (low, middle);
        }

        return low;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private (double Phase, double Rate) Clock(double time)
    {
        if (time < 0 || time > _duration)
        {
            return (time < 0 ? 0 : 1, 0);
        }

        Spline clock = _timing.Phase;
        _timingPiece = PieceOf(clock.Knots, time, _timingPiece);
        (double phase, double rate, _) = Polynomial.Evaluate(clock.Powers(_timingPiece, 0), time - clock.Knots[_timingPiece]);
        return (Math.Clamp(phase, 0, 1), rate);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Seek(double phase)
    {
        _piece = PieceOf(_knots, phase, _piece);
        _pieceStart = _knots[_piece];
        _pieceEnd = _knots[_piece + 1];
    }
}
