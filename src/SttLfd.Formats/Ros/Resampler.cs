using SttLfd.Formats.Model;

namespace SttLfd.Formats.Ros;

/// <summary>One axis of a topic at other moments than its own, without making up what was not recorded.</summary>
internal sealed class Resampler
{
    /// <summary>A stream is taken to have dropped out after this many of its periods, but never within this time [s].</summary>
    private const double Periods = 5, Hiccup = 0.1;

    private readonly double[] _times, _values;
    private readonly ReadContext _reading;

    /// <summary>The longest silence that is bridged [s], and the full turn of an angle that may wrap, or 0.</summary>
    private readonly double _reach, _turn;

    private readonly bool _steady, _repeats, _twoValued, _pose, _quaternion, _signed;

    public Resampler(Column column, double[] times, ReadContext reading)
    {
        int[] rows =
            [.. Enumerable.Range(0, times.Length).Where(row => !double.IsNaN(column.Values[row])).OrderBy(row => times[row])];
        _times = Array.ConvertAll(rows, row => times[row]);
        _values = Array.ConvertAll(rows, row => column.Values[row]);
        _reading = reading;
        _quaternion = ColumnNames.IsQuaternion(column.Name);

        // A topic with few messages, or with slow and uneven ones, is latched or is sent when it changes.
        double[] steps = [.. _times.Skip(1).Select((time, before) => time - _times[before]).Where(step => step > 0).Order()];
        _steady = steps.Length >= 8 && steps[steps.Length * 3 / 4] < Math.Max(Hiccup, 1.5 * steps[steps.Length / 4]);
        _reach = Math.Max(Hiccup, _steady ? Periods * steps[steps.Length / 2] : 0);
        _repeats = _values.Skip(1).Where((value, before) => value == _values[before]).Any();
        _pose = column.Frames is not null;
        _twoValued = !_values.Distinct().Skip(2).Any();

        // Values that span more than a turn do not wrap, whatever they are called.
        double turn = reading.Options.Degrees ? 360 : Math.Tau;
        bool angle = column.Unit == Column.Si || ColumnNames.IsJointLike(column.Name)
            || (column.Measure is null && !reading.Options.Angles.IsEmpty);
        _turn = angle && rows.Length > 0 && _values.Max() - _values.Min() <= 1.001 * turn ? turn : 0;
        _signed = Array.Exists(_values, value => value < 0);
    }

    /// <summary>
    /// The values in a straight line between neighbours, though a switch holds its last value. Where a stream is silent they are
    /// NaN; any other topic holds its last value.
    /// </summary>
    public double[] At(double[] wanted, string name)
    {
        double[] values = new double[wanted.Length];
        bool[] covered = new bool[wanted.Length];
        double silence = 0;
        for (int row = 0; row < wanted.Length; row++)
        {
            (values[row], covered[row]) = At(wanted[row]);
            silence += row > 0 && !covered[row] ? Math.Max(wanted[row] - wanted[row - 1], 0) : 0;
        }

        // A gripper that is sent on change is steady too, but only while it moves, and never repeats a value.
        bool streams = _steady && (_repeats || silence <= 0.75 * (wanted.LastOrDefault() - wanted.FirstOrDefault()));
        for (int row = 0; row < wanted.Length && streams; row++)
        {
            values[row] = covered[row] ? values[row] : double.NaN;
        }

        if (silence > 0)
        {
            _reading.Warn($"{name} has no messages for {Text.Brief(silence)} s of the {Text.Brief(wanted[^1] - wanted[0])} s. "
                + (streams ? "Its values are missing there."
                    : "Its last value was held there, which is right only if it is sent whenever it changes."));
        }

        return values;
    }

    /// <summary>Whether the value steps from one rest to another at this message, as a gripper's does.</summary>
    private bool IsSwitch(int after) => _twoValued
        || (_values[Math.Max(after - 2, 0)] == _values[after - 1]
            && _values[Math.Min(after + 1, _values.Length - 1)] == _values[after]);

    private (double Value, bool Covered) At(double time)
    {
        int found = Array.BinarySearch(_times, time), after = ~found;
        if (found >= 0 || after == 0 || after == _times.Length)
        {
            int nearest = found >= 0 ? found : Math.Min(after, _times.Length - 1);
            return nearest < 0 ? (double.NaN, false) : (_values[nearest], Math.Abs(time - _times[nearest]) <= _reach);
        }

        double from = _values[after - 1];
        double to = _values[after];
        double span = _times[after] - _times[after - 1];
        double fraction = (time - _times[after - 1]) / span;
        if (span > _reach || (!_pose && IsSwitch(after)))
        {
            return (from, span <= _reach);
        }

        // A quaternion may change sign between samples, so it takes the nearer one.
        if (_quaternion || _turn == 0 || Math.Abs(to - from) <= _turn / 2)
        {
            double nearer = fraction < 0.5 ? from : to;
            return (_quaternion ? nearer : double.Lerp(from, to, fraction), true);
        }

        double middle = _signed ? 0 : _turn / 2;
        return (middle + Math.IEEERemainder(from + fraction * Math.IEEERemainder(to - from, _turn) - middle, _turn), true);
    }
}
