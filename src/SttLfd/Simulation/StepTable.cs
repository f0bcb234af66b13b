using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace SttLfd.Simulation;

/// <summary>A row of numbers for each step of a run. It may let go of early rows.</summary>
internal sealed class StepTable
{
    private readonly int _width;
    private readonly bool _isRented;

    // A vector that is read from the last row may reach past it.
    private double[] _values;

    /// <param name="width">The numbers in a row.</param>
    /// <param name="capacity">The rows that are expected.</param>
    /// <param name="isRented">Whether it has no more rows than that at a time, and <see cref="Release"/> will be called.</param>
    public StepTable(int width, int capacity, bool isRented)
    {
        _width = width;
        _isRented = isRented;
        Capacity = capacity;
        _values = isRented ? ArrayPool<double>.Shared.Rent(Length) : GC.AllocateUninitializedArray<double>(Length);
    }

    /// <summary>The first step that it holds.</summary>
    public int First { get; private set; }

    /// <summary>The step after the last.</summary>
    public int End { get; private set; }

    public int Capacity { get; private set; }

    public bool IsFull => End - First == Capacity;

    public long Bytes => (long)sizeof(double) * _values.Length;

    private int Length => checked(Capacity * _width + Vector<double>.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int step)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(step, End);
        return _values.AsSpan((step - First) * _width, _width);
    }

    /// <summary>The columns from one on, as many as a vector holds.</summary>
    public StepLanes Lanes(int column) => new(_values.AsSpan(column), First, _width);

    /// <summary>A new last row.</summary>
    public Span<double> Add()
    {
        if (IsFull)
        {
            Capacity += Capacity / 2 + 1;
            Array.Resize(ref _values, Length);
        }

        return Row(End++);
    }

    public void KeepLast(int rows)
    {
        _values.AsSpan((End - rows - First) * _width, rows * _width).CopyTo(_values);
        First = End - rows;
    }

    /// <summary>Lets go of every row.</summary>
    public void Release()
    {
        if (_isRented)
        {
            ArrayPool<double>.Shared.Return(_values);
        }

        _values = [];
    }
}

/// <summary>One figure of several axes at each step. Lanes past the last axis mean nothing.</summary>
internal readonly ref struct StepLanes(ReadOnlySpan<double> values, int first, int width)
{
    private readonly ReadOnlySpan<double> _values = values;

    public Vector<double> this[int step]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_values[((step - first) * width)..]);
    }
}
