using SttLfd.Numerics;

namespace SttLfd.Tubes;

/// <summary>
/// A tube's path without its clock: rows about half a half-width apart along it. A <i>place</i> is a row's index with a fraction.
/// The error of a position is its largest distance from the centre over the axes, in half-widths.
/// </summary>
internal sealed class TubeTable
{
    private const int FewestRows = 256, Finer = 8;

    private readonly int _axes;
    private readonly double[] _times, _centers, _halfWidths;

    public TubeTable(Tube tube, int mostRows)
    {
        _axes = tube.Axes;
        double[] times = UniformSeries.Even(0, tube.Duration, Finer * Math.Max(FewestRows, tube.Center.Segments));
        double[] length = new double[times.Length];
        double[] center = new double[_axes], halfWidth = new double[_axes], before = new double[_axes];
        tube.Evaluate(0, before, halfWidth);
        for (int at = 1; at < times.Length; at++)
        {
            tube.Evaluate(times[at], center, halfWidth);

            // The small constant gives rows to a pause, during which the width may change.
            length[at] = length[at - 1] + Largest(center, before, halfWidth) + 0.25 * FewestRows / times.Length;
            (before, center) = (center, before);
        }

        Rows = (int)Math.Clamp(2 * length[^1], FewestRows, mostRows);
        Spacing = length[^1] / (Rows - 1);
        _times = UniformSeries.At(times, UniformSeries.EvenPlaces(length, Rows));
        _centers = new double[Rows * _axes];
        _halfWidths = new double[Rows * _axes];
        for (int row = 0; row < Rows; row++)
        {
            tube.Evaluate(_times[row], _centers.AsSpan(row * _axes, _axes), _halfWidths.AsSpan(row * _axes, _axes));
        }
    }

    public int Rows { get; }

    /// <summary>The most that the centre moves from one row to the next, in half-widths.</summary>
    public double Spacing { get; }

    /// <summary>The largest of |a − b| / halfWidth.</summary>
    public static double Largest(ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> halfWidth)
    {
        double largest = 0;
        for (int axis = 0; axis < a.Length; axis++)
        {
            largest = double.MaxNative(largest, Math.Abs(a[axis] - b[axis]) / halfWidth[axis]);
        }

        return largest;
    }

    public ReadOnlySpan<double> Center(int row) => _centers.AsSpan(row * _axes, _axes);

    public ReadOnlySpan<double> HalfWidth(int row) => _halfWidths.AsSpan(row * _axes, _axes);

    /// <summary>The tube's time at a place [s].</summary>
    public double TimeAt(double place)
    {
        double time = 0;
        UniformSeries.At(_times, new ReadOnlySpan<double>(in place), new Span<double>(ref time));
        return time;
    }

    public double Error(ReadOnlySpan<double> position, double place)
    {
        int row = Math.Min((int)place, Rows - 2);
        double fraction = place - row, largest = 0;
        for (int axis = 0, at = row * _axes; axis < _axes; axis++, at++)
        {
            double center = _centers[at] + fraction * (_centers[at + _axes] - _centers[at]);
            double halfWidth = _halfWidths[at] + fraction * (_halfWidths[at + _axes] - _halfWidths[at]);
            largest = double.MaxNative(largest, Math.Abs(position[axis] - center) / halfWidth);
        }

        return largest;
    }

    /// <summary>The place between two others at which a position has the least error.</summary>
    public double Nearest(ReadOnlySpan<double> position, double from, double to)
    {
        double best = from, least = Error(position, from);
        for (double place = Math.Floor(from) + 1; place < to + 1; place++)
        {
            Try(position, Math.Min(place, to), ref best, ref least);
        }

        for (double step = 0.5; step > 0.005; step /= 2)
        {
            double middle = best;
            Try(position, Math.Max(middle - step, from), ref best, ref least);
            Try(position, Math.Min(middle + step, to), ref best, ref least);
        }

        return best;
    }

    /// <summary>
    /// Just before the first place from <paramref name="from"/> on, up to <paramref name="to"/>, that holds a position.
    /// </summary>
    public double Earliest(ReadOnlySpan<double> position, double from, double to)
    {
        const double Step = 0.125;
        while (from + Step < to && Error(position, from) > 1 && Error(position, from + Step) > 1)
        {
            from += Step;
        }

        return from;
    }

    private void Try(ReadOnlySpan<double> position, double place, ref double best, ref double least)
    {
        double error = Error(position, place);
        if (error < least)
        {
            best = place;
            least = error;
        }
    }
}
