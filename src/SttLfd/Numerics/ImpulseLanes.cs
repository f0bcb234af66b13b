using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace SttLfd.Numerics;

/// <summary>
/// One value for each of the watched nodes that an <see cref="ImpulseSum"/> bounds at once. A NaN stays NaN. Each
/// operation works on the first one, two or three thirds: a constant, so that the rest is compiled away.
/// </summary>
internal struct ImpulseLanes
{
    public const int Third = 8, Count = 3 * Third;

    private Vector256<double> _a, _b, _c, _d, _e, _f;

    [UnscopedRef]
    public Span<double> Values => MemoryMarshal.CreateSpan(ref Unsafe.As<ImpulseLanes, double>(ref this), Count);

    /// <summary>Field by field: assigning the whole is a call that takes it out of the registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(in ImpulseLanes x, int thirds)
    {
        _a = x._a;
        _b = x._b;
        if (thirds > 1)
        {
            _c = x._c;
            _d = x._d;
        }

        if (thirds > 2)
        {
            _e = x._e;
            _f = x._f;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double weight, in ImpulseLanes x, int thirds)
    {
        var k = Vector256.Create(weight);
        _a = Vector256.MultiplyAddEstimate(k, x._a, _a);
        _b = Vector256.MultiplyAddEstimate(k, x._b, _b);
        if (thirds > 1)
        {
            _c = Vector256.MultiplyAddEstimate(k, x._c, _c);
            _d = Vector256.MultiplyAddEstimate(k, x._d, _d);
        }

        if (thirds > 2)
        {
            _e = Vector256.MultiplyAddEstimate(k, x._e, _e);
            _f = Vector256.MultiplyAddEstimate(k, x._f, _f);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddAbsolute(double weight, in ImpulseLanes x, int thirds)
    {
        var k = Vector256.Create(weight);
        _a = Vector256.MultiplyAddEstimate(k, Vector256.Abs(x._a), _a);
        _b = Vector256.MultiplyAddEstimate(k, Vector256.Abs(x._b), _b);
        if (thirds > 1)
        {
            _c = Vector256.MultiplyAddEstimate(k, Vector256.Abs(x._c), _c);
            _d = Vector256.MultiplyAddEstimate(k, Vector256.Abs(x._d), _d);
        }

        if (thirds > 2)
        {
            _e = Vector256.MultiplyAddEstimate(k, Vector256.Abs(x._e), _e);
            _f = Vector256.MultiplyAddEstimate(k, Vector256.Abs(x._f), _f);
        }
    }
}
