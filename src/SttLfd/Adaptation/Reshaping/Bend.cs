using SttLfd.Numerics;

namespace SttLfd.Adaptation;

/// <summary>
/// A demand on a bend d at one phase: <c>Direction · d ≥ Amount</c>, or equal to it if <paramref name="Exact"/>.
/// </summary>
internal sealed record BendConstraint(double Phase, double[] Direction, double Amount, bool Exact = false);

/// <summary>
/// The smoothest displacement d(s) of a centre that meets some pushes. It is a cubic B-spline, flat at both ends, that
/// minimises ∫ w (d′² + ℓ² d″² + ℓ² min(ℓ, 1/64)² d‴²) ds, where w is a stiffness and ℓ the length over which a bend is spread.
/// With H that quadratic form and φ the weights of a phase, d is a sum of multiples of Direction H⁻¹φ, one for each push
/// that binds. Those are found by the active-set method of Lawson and Hanson, on the dual.
/// </summary>
internal sealed class Bend
{
    private readonly int _spans, _count;

    /// <summary>For each control point its unknown, or −1 where it stays zero. The three at an end share one.</summary>
    private readonly int[] _unknowns;
    private readonly double[] _factor;

    /// <param name="spans">The number of pieces.</param>
    /// <param name="spread">ℓ, in phase.</param>
    /// <param name="mayMove">Whether d may differ from zero about a phase. It is asked about 0 and 1 for the ends.</param>
    /// <param name="stiffness">w by phase.</param>
    public Bend(int spans, double spread, Func<double, bool> mayMove, Func<double, double> stiffness)
    {
        _spans = spans;
        _unknowns = new int[spans + 3];
        for (int point = 0; point < _unknowns.Length; point++)
        {
            if (point is 1 or 2 || point > spans)
            {
                _unknowns[point] = _unknowns[point - 1];
                continue;
            }

            double phase = point == spans ? 1 : Math.Max(point - 1.0, 0) / spans;
            _unknowns[point] = mayMove(phase) ? _count++ : -1;
        }

        _factor = new double[_count * _count];
        double second = Math.Pow(spread * spans, 2), third = second * Math.Pow(spans * Math.Min(spread, 1.0 / 64), 2);
        for (int point = 0; point < _unknowns.Length; point++)
        {
            double weight = stiffness(Math.Clamp((double)point / spans, 0, 1));
            AddSquare(point, [-1, 1], weight);
            AddSquare(point, [1, -2, 1], weight * second);
            AddSquare(point, [-1, 3, -3, 1], weight * third);
        }

        // An end that may move is always given its place, so this changes no result. It keeps H definite when both may.
        AddSquare(0, [1], 1);
        Cholesky.Factor(_factor, _count);
    }

    /// <summary>d on each axis, or null if the pushes contradict each other.</summary>
    public Spline[]? Solve(IReadOnlyList<BendConstraint> pushes, int axes)
    {
        double tolerance = 1e-9 * pushes.Select(push => push.Exact ? Math.Abs(push.Amount) : push.Amount).Append(1e-3).Max();

        // Where nothing may move, a push has nothing to act on. It is still judged below.
        List<Binding> binding =
            [.. pushes.Where(push => push.Exact).Select(Bind).Where(bound => bound.Response.Any(part => part != 0))];
        for (int round = 0; round < 400; round++)
        {
            if (!Balance(binding))
            {
                return null;
            }

            double[][] points = [.. Enumerable.Range(0, axes).Select(axis => PointsOf(binding, axis))];
            double Shortfall(BendConstraint push)
            {
                double missing = push.Amount;
                for (int axis = 0; axis < axes; axis++)
                {
                    missing -= push.Direction[axis] * At(points[axis], push.Phase);
                }

                return push.Exact ? Math.Abs(missing) : missing;
            }

            if (pushes.MaxBy(Shortfall) is not { } worst || Shortfall(worst) <= (worst.Exact ? 10 : 1e4) * tolerance)
            {
                return [.. points.Select(row => UniformBSpline.Through(row, 1))];
            }

            if (binding.Exists(bound => ReferenceEquals(bound.Push, worst)))
            {
                return null;
            }

            binding.Add(Bind(worst));
        }

        return null;
    }

    /// <summary>Sets the forces so that every binding push is met exactly, letting go of those that would have to pull.</summary>
    private bool Balance(List<Binding> binding)
    {
        while (true)
        {
            int count = binding.Count;
            double[] gram = new double[count * count];
            for (int index = 0; index < gram.Length; index++)
            {
                BendConstraint push = binding[index / count].Push;
                Binding other = binding[index % count];
                gram[index] = push.Direction.Zip(other.Push.Direction, (a, b) => a * b).Sum() * At(other.Response, push.Phase);
            }

            // The ridge lets pushes that nearly repeat each other through; the refinement takes its error out again.
            double[] factor = [.. gram.Select((value, index) => index % (count + 1) == 0 ? value * (1 + 1e-11) : value)];
            if (!Cholesky.Factor(factor, count))
            {
                return false;
            }

            double[] forces = new double[count];
            for (int pass = 0; pass < 4; pass++)
            {
                double[] missing = [.. binding.Select((bound, row) =>
                    bound.Push.Amount - forces.Select((force, column) => force * gram[row * count + column]).Sum())];
                Cholesky.Solve(factor, missing);
                forces = [.. forces.Zip(missing, (force, more) => force + more)];
            }

            double step = 1;
            int released = -1;
            for (int index = 0; index < count; index++)
            {
                double fraction = binding[index].Force / (binding[index].Force - forces[index]);
                (step, released) = !binding[index].Push.Exact && forces[index] < 0 && fraction < step
                    ? (fraction, index) : (step, released);
            }

            for (int index = 0; index < count; index++)
            {
                binding[index].Force += step * (forces[index] - binding[index].Force);
            }

            if (released < 0)
            {
                return true;
            }

            binding.RemoveAt(released);
        }
    }

    private Binding Bind(BendConstraint push)
    {
        Span<double> weights = stackalloc double[4];
        int first = UniformBSpline.Weights(push.Phase, _spans, weights);
        double[] response = new double[_count];
        for (int k = 0; k < 4; k++)
        {
            if (_unknowns[first + k] is >= 0 and int unknown)
            {
                response[unknown] += weights[k];
            }
        }

        Cholesky.Solve(_factor, response);
        return new Binding(push, [.. _unknowns.Select(unknown => unknown < 0 ? 0 : response[unknown])]);
    }

    private double[] PointsOf(List<Binding> binding, int axis)
    {
        double[] points = new double[_unknowns.Length];
        foreach (Binding bound in binding)
        {
            for (int point = 0; point < points.Length; point++)
            {
                points[point] += bound.Force * bound.Push.Direction[axis] * bound.Response[point];
            }
        }

        return points;
    }

    private double At(double[] points, double phase)
    {
        Span<double> weights = stackalloc double[4];
        int first = UniformBSpline.Weights(phase, _spans, weights);
        return weights[0] * points[first] + weights[1] * points[first + 1] + weights[2] * points[first + 2]
            + weights[3] * points[first + 3];
    }

    /// <summary>Adds the square of a difference of control points to H.</summary>
    private void AddSquare(int first, ReadOnlySpan<double> stencil, double weight)
    {
        for (int i = 0; i < stencil.Length && first + stencil.Length <= _unknowns.Length; i++)
        {
            for (int j = 0; j < stencil.Length; j++)
            {
                int row = _unknowns[first + i];
                int column = _unknowns[first + j];
                if (row >= 0 && column >= 0)
                {
                    _factor[row * _count + column] += weight * stencil[i] * stencil[j];
                }
            }
        }
    }

    /// <summary>A push that binds, with the control points H⁻¹φ that a unit of its force gives.</summary>
    private sealed record Binding(BendConstraint Push, double[] Response)
    {
        public double Force { get; set; }
    }
}
