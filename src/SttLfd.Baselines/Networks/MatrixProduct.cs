using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SttLfd.Baselines.Networks;

/// <summary>
/// The matrix product that networks spend their time in. Each entry is summed in order, so the vector width does not show.
/// </summary>
internal static class MatrixProduct
{
    /// <summary>Rows of B and C are a whole number of these long.</summary>
    public const int Columns = 32;

    private interface ILanes<T>
    {
        static abstract T All(float value);

        static abstract T MultiplyAdd(T a, T b, T sum);
    }

    /// <summary>
    /// C += A B, where A's entry (i, k) is at <c>i * step.Row + k * step.Inner</c>, so that it may be a transpose.
    /// </summary>
    public static void Add(float[] a, (int Row, int Inner) step, ReadOnlySpan<float> b, Span<float> c, int width)
    {
        int rows = c.Length / width, inner = b.Length / width;
        if (width % Columns != 0 || (rows - 1) * step.Row + (inner - 1) * step.Inner >= a.Length)
        {
            throw new ArgumentException("The matrices do not fit together.");
        }

        if (Vector512.IsHardwareAccelerated)
        {
            Add<Vector512<float>, Wide>(a, step.Row, step.Inner, b, c, rows, inner, width);
        }
        else
        {
            Add<Vector256<float>, Narrow>(a, step.Row, step.Inner, b, c, rows, inner, width);
        }
    }

    /// <summary>Four rows by two vectors at a time: eight sums in flight keep both multipliers busy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add<T, TLanes>(
        float[] a, nint rowStep, nint innerStep, ReadOnlySpan<float> b, Span<float> c, int rows, int inner, int width)
        where T : struct
        where TLanes : struct, ILanes<T>
    {
        nint across = width * sizeof(float) / Unsafe.SizeOf<T>();
        ref T firstB = ref Unsafe.As<float, T>(ref MemoryMarshal.GetReference(b));
        ref T firstC = ref Unsafe.As<float, T>(ref MemoryMarshal.GetReference(c));
        for (nint column = 0; column < across; column += 2)
        {
            for (int row = 0; row < rows; row += 4)
            {
                // Past the last row, the tile repeats it, and stores the same sums again.
                nint second = Math.Min(1, rows - 1 - row), third = Math.Min(2, rows - 1 - row),
                    fourth = Math.Min(3, rows - 1 - row);
                ref T c0 = ref Unsafe.Add(ref firstC, row * across + column);
                ref T c1 = ref Unsafe.Add(ref c0, second * across);
                ref T c2 = ref Unsafe.Add(ref c0, third * across);
                ref T c3 = ref Unsafe.Add(ref c0, fourth * across);
                T s00 = c0, s01 = Unsafe.Add(ref c0, 1), s10 = c1, s11 = Unsafe.Add(ref c1, 1);
                T s20 = c2, s21 = Unsafe.Add(ref c2, 1), s30 = c3, s31 = Unsafe.Add(ref c3, 1);
                second = second * rowStep;
                third = third * rowStep;
                fourth = fourth * rowStep;
                ref float firstA = ref MemoryMarshal.GetArrayDataReference(a);
                for (nint at = row * rowStep, below = column, end = inner * across; below < end; at += innerStep, below += across)
                {
                    ref float entry = ref Unsafe.Add(ref firstA, at);
                    T left = Unsafe.Add(ref firstB, below), right = Unsafe.Add(ref firstB, below + 1), x = TLanes.All(entry);
                    s00 = TLanes.MultiplyAdd(x, left, s00);
                    s01 = TLanes.MultiplyAdd(x, right, s01);
                    x = TLanes.All(Unsafe.Add(ref entry, second));
                    s10 = TLanes.MultiplyAdd(x, left, s10);
                    s11 = TLanes.MultiplyAdd(x, right, s11);
                    x = TLanes.All(Unsafe.Add(ref entry, third));
                    s20 = TLanes.MultiplyAdd(x, left, s20);
                    s21 = TLanes.MultiplyAdd(x, right, s21);
                    x = TLanes.All(Unsafe.Add(ref entry, fourth));
                    s30 = TLanes.MultiplyAdd(x, left, s30);
                    s31 = TLanes.MultiplyAdd(x, right, s31);
                }

                c0 = s00;
                Unsafe.Add(ref c0, 1) = s01;
                c1 = s10;
                Unsafe.Add(ref c1, 1) = s11;
                c2 = s20;
                Unsafe.Add(ref c2, 1) = s21;
                c3 = s30;
                Unsafe.Add(ref c3, 1) = s31;
            }
        }
    }

    private readonly struct Wide : ILanes<Vector512<float>>
    {
        public static Vector512<float> All(float value) => Vector512.Create(value);

        public static Vector512<float> MultiplyAdd(Vector512<float> a, Vector512<float> b, Vector512<float> sum) =>
            Vector512.MultiplyAddEstimate(a, b, sum);
    }

    private readonly struct Narrow : ILanes<Vector256<float>>
    {
        public static Vector256<float> All(float value) => Vector256.Create(value);

        public static Vector256<float> MultiplyAdd(Vector256<float> a, Vector256<float> b, Vector256<float> sum) =>
            Vector256.MultiplyAddEstimate(a, b, sum);
    }
}
