namespace SttLfd.Numerics;

/// <summary>
/// The natural cubic spline that bends least while it stays as near to some points as their errors suggest (Reinsch's method).
/// With second derivatives γ at the inner knots, it solves (R + λ QᵀΣQ) γ = Qᵀy, and its values are y − λ Σ Q γ.
/// Q takes second divided differences, R is the spline's tridiagonal matrix, and Σ holds the errors' variances.
/// </summary>
internal sealed class SmoothingSpline
{
    /// <summary>No point is missed by more than this many of its standard deviations.</summary>
    private const double Farthest = 3;

    /// <summary>The search for λ: its powers of ten about the natural scale, and how often that range is halved.</summary>
    private const double LeastPower = -6, MostPower = 6, Halvings = 9;

    private readonly double[] _times, _points, _errors, _values, _curvatures;

    /// <summary>The matrix's factors L D Lᵀ: the diagonal of D, and the two diagonals of L below its own.</summary>
    private readonly double[] _pivots, _first, _second;

    /// <param name="times">Three or more rising times.</param>
    /// <param name="points">The value at each.</param>
    /// <param name="errors">The standard deviation of each value, above 0.</param>
    public SmoothingSpline(double[] times, double[] points, double[] errors)
    {
        int count = times.Length;
        _times = times;
        _points = points;
        _errors = errors;
        _values = new double[count];
        _curvatures = new double[count];
        _pivots = new double[count];
        _first = new double[count];
        _second = new double[count];
        double scale = Math.Pow((times[^1] - times[0]) / count, 3) / errors.Average(error => error * error);
        double low = LeastPower, high = MostPower;
        for (int halving = 0; halving < Halvings; halving++)
        {
            double middle = (low + high) / 2;
            if (Fit(scale * Math.Pow(10, middle)))
            {
                low = middle;
            }
            else
            {
                high = middle;
            }
        }

        Fit(scale * Math.Pow(10, low));
    }

    /// <summary>The values at some rising times. Beyond the knots, those at the ends.</summary>
    public double[] At(ReadOnlySpan<double> times)
    {
        double[] result = UniformSeries.Places(_times, times);
        foreach (ref double place in result.AsSpan())
        {
            int left = Math.Min((int)place, _times.Length - 2);
            double b = place - left, a = 1 - b, step = _times[left + 1] - _times[left];
            place = a * _values[left] + b * _values[left + 1]
                + ((a * a * a - a) * _curvatures[left] + (b * b * b - b) * _curvatures[left + 1]) * step * step / 6;
        }

        return result;
    }

    /// <summary>Fits with one λ, and tells whether the spline is near enough to the points.</summary>
    private bool Fit(double lambda)
    {
        Solve(lambda);
        double sum = 0, worst = 0;
        for (int knot = 0; knot < _times.Length; knot++)
        {
            double bend = (knot + 1 < _times.Length ? (_curvatures[knot + 1] - _curvatures[knot]) * Rate(knot) : 0)
                - (knot > 0 ? (_curvatures[knot] - _curvatures[knot - 1]) * Rate(knot - 1) : 0);
            double miss = lambda * _errors[knot] * bend;
            _values[knot] = _points[knot] - miss * _errors[knot];
            sum += miss * miss;
            worst = Math.Max(worst, Math.Abs(miss));
        }

        return sum <= _times.Length && worst <= Farthest;
    }

    private void Solve(double lambda)
    {
        int last = _times.Length - 2;
        double Variance(int knot) => lambda * _errors[knot] * _errors[knot];
        for (int knot = 1; knot <= last; knot++)
        {
            double before = Rate(knot - 1), after = Rate(knot), both = before + after, next = knot < last ? Rate(knot + 1) : 0;
            double diagonal = (1 / before + 1 / after) / 3
                + Variance(knot - 1) * before * before + Variance(knot) * both * both + Variance(knot + 1) * after * after;
            double beside = 1 / (6 * after) - after * (Variance(knot) * both + Variance(knot + 1) * (after + next));
            double beyond = Variance(knot + 1) * after * next;

            // The entries for knot 0 are zeros, and serve for knot −1 too.
            int one = knot - 1, two = Math.Max(knot - 2, 0);
            _pivots[knot] = diagonal - _first[one] * _first[one] * _pivots[one] - _second[two] * _second[two] * _pivots[two];
            _first[knot] = (beside - _first[one] * _second[one] * _pivots[one]) / _pivots[knot];
            _second[knot] = beyond / _pivots[knot];
            _curvatures[knot] = (_points[knot + 1] - _points[knot]) * after - (_points[knot] - _points[knot - 1]) * before
                - _first[one] * _curvatures[one] - _second[two] * _curvatures[two];
        }

        for (int knot = last; knot >= 1; knot--)
        {
            _curvatures[knot] = _curvatures[knot] / _pivots[knot]
                - _first[knot] * _curvatures[knot + 1] - _second[knot] * _curvatures[Math.Min(knot + 2, last + 1)];
        }
    }

    private double Rate(int interval) => 1 / (_times[interval + 1] - _times[interval]);
}
