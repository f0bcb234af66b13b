using System.Numerics;
using System.Runtime.CompilerServices;

namespace SttLfd.Control;

/// <summary>
/// How axes lie in vectors. The last block of a long array is moved back until it fits, so that it shares some axes with the one
/// before; both compute the same for those. No array is read past its end, and none needs copying. A short array is padded.
/// </summary>
internal static class Lanes
{
    public static int Width => Vector<double>.Count;

    public static int Blocks(int axes) => (axes + Width - 1) / Width;

    /// <summary>The length of an array that whole vectors can be loaded from.</summary>
    public static int Padded(int axes) => Math.Max(axes, Width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Start(int block, int padded) => Math.Min(block * Width, padded - Width);

    /// <summary>One block of a parameter given per axis. Padding repeats the last axis.</summary>
    public static Vector<double> Gather(int block, int axes, Func<int, double> figure)
    {
        Span<double> lanes = stackalloc double[Width];
        for (int lane = 0; lane < Width; lane++)
        {
            lanes[lane] = figure(Math.Min(Start(block, Padded(axes)) + lane, axes - 1));
        }

        return new Vector<double>(lanes);
    }

    /// <summary>Copies values into a padded array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Pad(ReadOnlySpan<double> values, Span<double> padded)
    {
        if (values.Length >= Width)
        {
            for (int block = 0; block < Blocks(values.Length); block++)
            {
                int at = Start(block, values.Length);
                new Vector<double>(values[at..]).CopyTo(padded[at..]);
            }

            return;
        }

        values.CopyTo(padded);
        padded[values.Length..].Fill(values[^1]);
    }

    /// <summary>a b + c, fused where the processor can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Fma(Vector<double> a, Vector<double> b, Vector<double> c) => Vector.MultiplyAddEstimate(a, b, c);

    /// <summary>Clamps to ±limit. Neither may be NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Within(Vector<double> value, Vector<double> limit) =>
        Vector.MinNative(Vector.MaxNative(value, -limit), limit);
}
