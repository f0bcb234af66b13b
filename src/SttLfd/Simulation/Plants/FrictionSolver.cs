using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SttLfd.Numerics;

namespace SttLfd.Simulation;

/// <summary>
/// Finds the change of velocity in a step with Coulomb friction: A Δv = b − f, where |f| is at its bound against the new motion
/// on a joint that slips, and within it on a joint that sticks. It starts from the last step's guess of which is which, and
/// changes the first wrong joint until none is wrong, which ends for a positive definite A.
/// </summary>
internal sealed class FrictionSolver
{
    private readonly int _axes, _blocks;
    private readonly int[] _direction;

    // A as Lᵀ D L: the rows of D L, and D⁻¹, which is zero for a joint that sticks.
    private readonly Vector<double>[] _factor, _taken;
    private readonly double[] _inverse, _reduced, _change, _holding;
    private Vector<double>[] _lower;
    private double[] _diagonal;
    private bool _isFactored;

    public FrictionSolver(int axes)
    {
        _axes = axes;
        _blocks = (axes + Width - 1) / Width;
        _direction = new int[axes];
        _lower = new Vector<double>[axes * _blocks];
        _factor = new Vector<double>[axes * _blocks];
        _taken = new Vector<double>[_blocks];
        _diagonal = new double[axes];
        _inverse = new double[axes];
        _reduced = new double[axes];
        _change = new double[axes];
        _holding = new double[axes];
    }

    private static int Width => Vector<double>.Count;

    /// <summary>The velocity after a step from rest, for A row by row. Do not mix it with <see cref="Take"/>.</summary>
    public bool Solve(ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> bound, Span<double> velocity)
    {
        for (int row = 0; row < _axes; row++)
        {
            a.Slice(row * _axes, row + 1).CopyTo(Flat(_lower)[(row * _blocks * Width)..]);
        }

        _isFactored = false;
        velocity.Clear();
        return Step(b, bound, velocity);
    }

    /// <summary>Takes A as a lower triangle in rows of whole vectors, plus a diagonal. Call it when either changes.</summary>
    public void Take(Vector<double>[] lower, double[] diagonal)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(lower.Length, _factor.Length);
        _lower = lower;
        _diagonal = diagonal;
        _isFactored = false;
    }

    /// <summary>Moves the velocity on. False when A is not positive definite.</summary>
    public bool Step(ReadOnlySpan<double> b, ReadOnlySpan<double> bound, Span<double> velocity)
    {
        // Rounding can make a joint on the very edge of slipping flip for ever; either answer is then right.
        for (int round = 0; round < 32 * _axes; round++)
        {
            if (!_isFactored && !Factor(bound))
            {
                return false;
            }

            Substitute(b, bound, velocity);
            if (!CorrectFirstWrongJoint(bound, velocity))
            {
                break;
            }
        }

        for (int axis = 0; axis < _axes; axis++)
        {
            velocity[axis] += _change[axis];
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<double> Flat(Vector<double>[] vectors) => MemoryMarshal.Cast<Vector<double>, double>(vectors.AsSpan());

    /// <summary>The vectors that hold the columns before one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint BlocksBefore(int column) => (nint)((uint)(column + Width - 1) / (uint)Width);

    /// <summary>Eliminates the joints that slip, from the last to the first.</summary>
    private bool Factor(ReadOnlySpan<double> bound)
    {
        _lower.AsSpan().CopyTo(_factor);
        nint blocks = _blocks;
        ref Vector<double> factor = ref MemoryMarshal.GetArrayDataReference(_factor);
        for (int last = _axes - 1; last >= 0; last--)
        {
            if (_direction[last] == 0 && bound[last] > 0)
            {
                _inverse[last] = 0;
                continue;
            }

            ref Vector<double> pivotRow = ref Unsafe.Add(ref factor, last * blocks);
            ref double entries = ref Unsafe.As<Vector<double>, double>(ref pivotRow);
            double pivot = Unsafe.Add(ref entries, last) + _diagonal[last];
            if (!(pivot > 0))
            {
                return false;
            }

            var inverse = new Vector<double>(_inverse[last] = 1 / pivot);
            for (nint block = BlocksBefore(last) - 1; block >= 0; block--)
            {
                Vector<double> multiples = inverse * Unsafe.Add(ref pivotRow, block);
                ref Vector<double> target = ref Unsafe.Add(ref pivotRow, block);
                for (nint row = last - 1; row >= block * Width; row--)
                {
                    target = ref Unsafe.Subtract(ref target, blocks);
                    target = Vector.MultiplyAddEstimate(-new Vector<double>(Unsafe.Add(ref entries, row)), multiples, target);
                }
            }
        }

        return _isFactored = true;
    }

    /// <summary>Finds each joint's change, and for one that sticks the impulse that holds it.</summary>
    private void Substitute(ReadOnlySpan<double> b, ReadOnlySpan<double> bound, ReadOnlySpan<double> velocity)
    {
        nint blocks = _blocks;
        Span<double> change = _change, reduced = _reduced, inverse = _inverse, taken = Flat(_taken);
        ref Vector<double> factor = ref MemoryMarshal.GetArrayDataReference(_factor);
        ref Vector<double> sums = ref MemoryMarshal.GetArrayDataReference(_taken);
        taken.Clear();

        // Each joint waits for its neighbour. So that one term stays in a register, and the others go through memory.
        double before = 0;
        for (int last = change.Length - 1; last >= 0; last--)
        {
            double left = reduced[last] = b[last] - _direction[last] * bound[last] - before;
            double own = inverse[last] == 0 ? -velocity[last] : left * inverse[last];
            if (last == 0)
            {
                break;
            }

            ref Vector<double> row = ref Unsafe.Add(ref factor, last * blocks);
            before = double.MultiplyAddEstimate(own, Vec3Lanes.Lane(ref row, last - 1), taken[last - 1]);
            for (nint block = BlocksBefore(last - 1) - 1; block >= 0; block--)
            {
                ref Vector<double> sum = ref Unsafe.Add(ref sums, block);
                sum = Vector.MultiplyAddEstimate(new(own), Unsafe.Add(ref row, block), sum);
            }
        }

        double newest = 0;
        for (int axis = 0; axis < change.Length; axis++)
        {
            ref double row = ref Unsafe.As<Vector<double>, double>(ref Unsafe.Add(ref factor, axis * blocks));
            double left = reduced[axis];
            if (axis > 0)
            {
                ReadOnlySpan<double> known = change[..(axis - 1)];
                for (int inner = 0; inner < known.Length; inner++)
                {
                    left -= Unsafe.Add(ref row, inner) * known[inner];
                }

                left -= Unsafe.Add(ref row, axis - 1) * newest;
            }

            if (inverse[axis] == 0)
            {
                newest = -velocity[axis];
                _holding[axis] = left + (Unsafe.Add(ref row, axis) + _diagonal[axis]) * velocity[axis];
            }
            else
            {
                newest = left * inverse[axis];
            }

            change[axis] = newest;
        }
    }

    private bool CorrectFirstWrongJoint(ReadOnlySpan<double> bound, ReadOnlySpan<double> velocity)
    {
        for (int axis = 0; axis < _axes; axis++)
        {
            if (_direction[axis] * (velocity[axis] + _change[axis]) < 0)
            {
                _direction[axis] = 0;
                _isFactored = false;
                return true;
            }

            if (_direction[axis] == 0 && bound[axis] > 0 && Math.Abs(_holding[axis]) > bound[axis])
            {
                _direction[axis] = Math.Sign(_holding[axis]);
                _isFactored = false;
                return true;
            }
        }

        return false;
    }
}
