using SttLfd.Numerics;

namespace SttLfd.Baselines.Algebra;

/// <summary>
/// Minimises ½xᵀHx + gᵀx subject to Cx ≥ b, exactly, by Goldfarb and Idnani's dual active-set method: from the free optimum
/// it takes in one violated row after another, and lets go of any whose multiplier would turn negative.
/// It works in y = Lᵀx, where H = L Lᵀ, in which the problem is to find the nearest point of a polyhedron.
/// </summary>
internal sealed class QuadraticProgram
{
    private const double Tolerance = 1e-9;
    private readonly Whitener _hessian;
    private readonly Matrix _rows;
    private readonly double[] _bounds, _point;
    private readonly List<int> _active = [];

    // Each active row's normal in y, and their QR factors: an orthonormal basis and each normal's coordinates in it.
    private readonly List<double[]> _normals = [], _basis = [], _coordinates = [];

    /// <param name="hessian">H, which is taken over.</param>
    /// <param name="gradient">g.</param>
    /// <param name="rows">C.</param>
    /// <param name="bounds">b; −∞ where a row does not apply.</param>
    public QuadraticProgram(Matrix hessian, double[] gradient, Matrix rows, double[] bounds)
    {
        _hessian = new Whitener(hessian);
        _rows = rows;
        _bounds = bounds;
        _point = [.. gradient.Select(value => -value)];
        _hessian.Whiten(_point);
        Multipliers = new double[bounds.Length];
    }

    /// <summary>One for each row, after <see cref="Solve"/>.</summary>
    public double[] Multipliers { get; }

    public IReadOnlyList<int> Active => _active;

    /// <summary>The optimum, or null when no point meets all rows.</summary>
    /// <param name="likely">Rows to try first, such as those active in the last problem of a sequence.</param>
    public double[]? Solve(IEnumerable<int>? likely = null)
    {
        if (likely is not null && !likely.All(TakeIn))
        {
            return null;
        }

        for (int round = 0; round < 20 * (_bounds.Length + 1); round++)
        {
            double[] x = [.. _point];
            _hessian.Finish(x);
            int worst = -1;
            double most = Tolerance;
            for (int row = 0; row < _bounds.Length; row++)
            {
                double shortfall = Multipliers[row] > 0 ? 0 : _bounds[row] - VectorOps.Dot(x, _rows.Row(row));
                if (shortfall > most)
                {
                    worst = row;
                    most = shortfall;
                }
            }

            if (worst < 0 || !TakeIn(worst))
            {
                return worst < 0 ? x : null;
            }
        }

        return null;
    }

    /// <summary>Moves until a row holds. False when it cannot hold together with the active ones.</summary>
    private bool TakeIn(int row)
    {
        double[] normal = _rows.Row(row).ToArray();
        _hessian.Whiten(normal);
        if (!(_bounds[row] - VectorOps.Dot(normal, _point) > Tolerance / 2))
        {
            return true;
        }

        while (true)
        {
            (double[] free, double[] fractions) = Split(normal);
            for (int index = _active.Count - 1; index >= 0; index--)
            {
                fractions[index] /= _coordinates[index][index];
                VectorOps.AddScaled(_coordinates[index].AsSpan(0, index), -fractions[index], fractions.AsSpan(0, index));
            }

            double room = VectorOps.Dot(free, free);
            double step = room > 1e-18 * VectorOps.Dot(normal, normal)
                ? (_bounds[row] - VectorOps.Dot(normal, _point)) / room
                : double.PositiveInfinity;
            int blocking = -1;
            for (int index = 0; index < _active.Count; index++)
            {
                double untilZero = Multipliers[_active[index]] / fractions[index];
                if (fractions[index] > 1e-14 && untilZero < step)
                {
                    blocking = index;
                    step = untilZero;
                }
            }

            if (!double.IsFinite(step))
            {
                return false;
            }

            VectorOps.AddScaled(free, step, _point);
            Multipliers[row] += step;
            for (int index = 0; index < _active.Count; index++)
            {
                Multipliers[_active[index]] -= step * fractions[index];
            }

            if (blocking < 0)
            {
                _active.Add(row);
                _normals.Add(normal);
                Refactor(_active.Count - 1);
                return true;
            }

            Multipliers[_active[blocking]] = 0;
            _active.RemoveAt(blocking);
            _normals.RemoveAt(blocking);
            Refactor(blocking);
        }
    }

    /// <summary>
    /// The part of a vector that is orthogonal to the basis, and the coordinates of the rest, with one place to spare.
    /// </summary>
    private (double[] Free, double[] Coordinates) Split(double[] vector)
    {
        double[] free = [.. vector], coordinates = new double[_basis.Count + 1];
        for (int index = 0; index < _basis.Count; index++)
        {
            coordinates[index] = VectorOps.Dot(free, _basis[index]);
            VectorOps.AddScaled(_basis[index], -coordinates[index], free);
        }

        return (free, coordinates);
    }

    private void Refactor(int from)
    {
        _basis.RemoveRange(from, _basis.Count - from);
        _coordinates.RemoveRange(from, _coordinates.Count - from);
        foreach (double[] normal in _normals.Skip(from))
        {
            (double[] free, double[] coordinates) = Split(normal);
            double[] unit = new double[free.Length];
            coordinates[^1] = Math.Sqrt(VectorOps.Dot(free, free));
            VectorOps.AddScaled(free, 1 / coordinates[^1], unit);
            _basis.Add(unit);
            _coordinates.Add(coordinates);
        }
    }
}
