using SttLfd.Demonstrations;
using SttLfd.Numerics;

namespace SttLfd.Tubes;

/// <summary>
/// Finds the pace at which a recorded run fits a tube best. Dynamic time warping between the tube's rows and as many points along
/// the run, with a cost that is nearly free inside the tube, gives a corridor; every sample then finds its place in it, in order.
/// </summary>
internal sealed class PaceMatch
{
    private const int MostRows = 3000, Margin = 3;

    private readonly Demonstration _run;
    private readonly TubeTable _table;

    /// <summary>
    /// Each point's place among the run's samples, its position, and the first and last row that it is matched to.
    /// </summary>
    private readonly double[] _places;
    private readonly double[][] _points;
    private readonly int[] _first, _last;

    /// <param name="tube">The tube.</param>
    /// <param name="run">A clean run in the tube's axes.</param>
    /// <param name="cancellation">Stops the work.</param>
    public PaceMatch(Tube tube, Demonstration run, CancellationToken cancellation)
    {
        _run = run;
        _table = new TubeTable(tube, MostRows);
        _places = UniformSeries.EvenPlaces(Progress(), Math.Min(2 * _table.Rows, MostRows));
        double[][] columns = [.. Enumerable.Range(0, tube.Axes).Select(axis => UniformSeries.At(run.Values(axis), _places))];
        _points = [.. _places.Select((_, point) => columns.Select(values => values[point]).ToArray())];
        _first = new int[_points.Length];
        _last = new int[_points.Length];
        Warp(cancellation);
    }

    private enum Move : byte
    {
        Both,
        Run,
        Tube,
    }

    /// <summary>The tube's time for each sample of the run [s].</summary>
    public double[] TubeTimes()
    {
        double[] times = new double[_run.Samples], position = new double[_run.Space.Count];
        double earliest = 0;
        for (int sample = 0, point = 0; sample < times.Length; sample++)
        {
            while (point < _places.Length - 2 && _places[point + 1] < sample)
            {
                point++;
            }

            for (int axis = 0; axis < position.Length; axis++)
            {
                position[axis] = _run.Values(axis)[sample];
            }

            earliest = Math.Max(earliest, _first[point] - 4 * Margin);
            double place = _table.Nearest(position, earliest, Math.Clamp(_last[point + 1] + Margin, earliest, _table.Rows - 1));
            earliest = _table.Error(position, place) <= 1 ? _table.Earliest(position, earliest, place) : earliest;
            times[sample] = _table.TimeAt(place);
        }

        return times;
    }

    /// <summary>
    /// The parts of the tube that the run never came to, as the sample that came nearest and the tube's time. The run is known
    /// only at its points, and a chord between sparse samples cuts corners, so both get a tolerance.
    /// </summary>
    public IEnumerable<(double Place, double TubeTime)> Missed()
    {
        for (int row = 0, point = 0; row < _table.Rows; row++)
        {
            while (_last[point] < row)
            {
                point++;
            }

            bool visited = false;
            int near = Math.Max(point - Margin, 0);
            for (; !visited && near < _points.Length && _first[Math.Max(near - Margin, 0)] <= row; near++)
            {
                visited = Visits(near, row);
            }

            if (!visited)
            {
                yield return (Math.Round(_places[point]), _table.TimeAt(row));
            }
        }
    }

    private bool Visits(int point, int row)
    {
        int sample = Math.Min((int)_places[point], _run.Samples - 2);
        double fraction = _places[point] - sample;
        for (int axis = 0; axis < _run.Space.Count; axis++)
        {
            // A curve also bends a sample further on; a jump does not, and gets no tolerance.
            double bend = Math.Min(
                Math.Max(Bend(axis, sample), Bend(axis, sample + 1)),
                2 * Math.Max(Bend(axis, sample - 1), Bend(axis, sample + 2)));
            double value = _points[point][axis], sag = bend * fraction * (1 - fraction);
            double step =
                Math.Abs(_points[Math.Min(point + 1, _points.Length - 1)][axis] - _points[Math.Max(point - 1, 0)][axis]) / 2;
            if (Math.Abs(value - _table.Center(row)[axis]) > _table.HalfWidth(row)[axis] + sag + step)
            {
                return false;
            }
        }

        return true;
    }

    private double Bend(int axis, int sample)
    {
        ReadOnlySpan<double> values = _run.Values(axis);
        return sample > 0 && sample < values.Length - 1
            ? Math.Abs(values[sample - 1] - 2 * values[sample] + values[sample + 1])
            : 0;
    }

    /// <summary>
    /// The run's length at each sample, in typical half-widths. Moves of less than one count little, as they may be noise.
    /// </summary>
    private double[] Progress()
    {
        int axes = _run.Space.Count;
        double[] typical = [.. Enumerable.Range(0, axes).Select(
            axis => 1 / Enumerable.Range(0, _table.Rows).Average(row => 1 / _table.HalfWidth(row)[axis]))];
        double[] progress = new double[_run.Samples], anchor = new double[axes], position = new double[axes];
        double anchored = 0;
        for (int sample = 0; sample < progress.Length; sample++)
        {
            for (int axis = 0; axis < axes; axis++)
            {
                position[axis] = _run.Values(axis)[sample];
            }

            // An outlier must not draw all the points to itself.
            double moved = sample == 0
                ? 0
                : Math.Min(TubeTable.Largest(position, anchor, typical), _table.Rows * _table.Spacing / 4);
            progress[sample] = sample == 0 ? 0 : Math.Max(progress[sample - 1] + 1.0 / progress.Length, anchored + moved);
            if (sample == 0 || moved > 1)
            {
                position.CopyTo(anchor, 0);
                anchored = progress[sample];
            }
        }

        return progress;
    }

    private void Warp(CancellationToken cancellation)
    {
        int rows = _table.Rows;
        var moves = new Move[_points.Length * rows];
        double[] before = new double[rows], now = new double[rows];
        Array.Fill(before, double.PositiveInfinity);
        for (int point = 0; point < _points.Length; point++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int row = 0; row < rows; row++)
            {
                double atEdge = point > 0 ? double.PositiveInfinity : 0;
                double least = row > 0 ? before[row - 1] : atEdge;
                Move move = Move.Both;
                if (before[row] < least)
                {
                    least = before[row];
                    move = Move.Run;
                }

                if (row > 0 && now[row - 1] < least)
                {
                    least = now[row - 1];
                    move = Move.Tube;
                }

                double error = Math.Min(TubeTable.Largest(_points[point], _table.Center(row), _table.HalfWidth(row)), 1e6);
                now[row] = least + 0.001 * error + Math.Max(0, error - 0.95);
                moves[point * rows + row] = move;
            }

            (before, now) = (now, before);
        }

        for (int point = _points.Length - 1, row = rows - 1; point >= 0;)
        {
            _first[point] = row;
            _last[point] = Math.Max(_last[point], row);
            Move move = moves[point * rows + row];
            point = move == Move.Tube ? point : point - 1;
            row = move == Move.Run ? row : row - 1;
        }
    }
}
