using SttLfd.Demonstrations;

namespace SttLfd.Tubes;

/// <summary>
/// Watches a live stream of positions. After construction nothing allocates or throws. One monitor serves one stream on one
/// thread. For a whole recording, see <see cref="MonitorReport.Of"/>.
/// </summary>
public sealed class TubeMonitor
{
    private const int MostRows = 1 << 15;

    private readonly Tube _tube;
    private readonly TubeTable _table;
    private readonly double[] _center, _halfWidth, _position, _previous;

    /// <summary>The places that the stream may have reached by now, and how far it has left the tube.</summary>
    private double _earliest, _latest, _lost;

    /// <summary>
    /// The earliest place when the stream was last inside. A sample outside may be a glitch, and proves no progress.
    /// </summary>
    private double _proven;

    /// <summary>
    /// Whether the stream has begun; and whether, since it left the tube, it could be on more than one stretch of it.
    /// </summary>
    private bool _begun, _ambiguous;

    /// <summary>Prepares to watch a tube.</summary>
    public TubeMonitor(Tube tube)
    {
        ArgumentNullException.ThrowIfNull(tube);
        _tube = tube;
        _table = new TubeTable(tube, MostRows);
        _center = new double[tube.Axes];
        _halfWidth = new double[tube.Axes];
        _position = new double[tube.Axes];
        _previous = new double[tube.Axes];
    }

    /// <summary>
    /// Whether the stream given to <see cref="Follow"/> has passed through the tube and been within its walls at its end. Where
    /// the tube is wide there, that is well before the last centre; <see cref="MonitorReading.TubeTime"/> tells how far it is. A
    /// stream that leaves and comes back at a pose that both the end and an earlier stretch hold is taken to be on the earlier.
    /// </summary>
    public bool Finished { get; private set; }

    /// <summary>Compares a position with the tube at one time. It keeps no state.</summary>
    /// <param name="time">Time since the tube began [s].</param>
    /// <param name="position">A value for each of the tube's axes [m or rad].</param>
    public MonitorReading Check(double time, ReadOnlySpan<double> position)
    {
        var reading = new MonitorReading(double.NaN, 0, double.NaN, time);
        if (double.IsNaN(time) || !IsPosition(position))
        {
            return reading;
        }

        _tube.Evaluate(time, _center, _halfWidth);
        for (int axis = 0; axis < position.Length; axis++)
        {
            double distance = Math.Abs(Near(axis, position[axis], _center[axis]) - _center[axis]);
            if (axis == 0 || distance / _halfWidth[axis] > reading.Error)
            {
                reading = new MonitorReading(distance / _halfWidth[axis], axis, distance - _halfWidth[axis], time);
            }
        }

        return reading;
    }

    /// <summary>
    /// Compares the next position of a stream with the tube, at any pace. The stream must begin at the tube's start and pass
    /// through it in order; it may wait. After leaving the tube it is picked up where it comes back.
    /// </summary>
    /// <param name="position">A value for each of the tube's axes [m or rad].</param>
    public MonitorReading Follow(ReadOnlySpan<double> position)
    {
        if (!IsPosition(position))
        {
            return Check(_table.TimeAt(_earliest), position);
        }

        int row = (int)_latest, last = _table.Rows - 1;
        for (int axis = 0; axis < position.Length; axis++)
        {
            _position[axis] = Near(axis, position[axis], _table.Center(row)[axis]);
        }

        // The stream can have got as far along the tube as it moved, with room for a bend, and on while the tube holds it.
        double reach = _latest + 1 + 2 * _lost / _table.Spacing;
        for (double left = _begun ? 2 : 0; left > 0 && row < last; reach++, row++)
        {
            left -= _table.Spacing / TubeTable.Largest(_position, _previous, _table.HalfWidth(row));
        }

        for (reach = Math.Min(reach, last); reach < last && _table.Error(_position, reach) <= 1;)
        {
            reach = Math.Min(reach + 1, last);
        }

        double place = _table.Nearest(_position, _earliest, reach);
        if (_earliest > _proven && _table.Error(_position, place) > 1)
        {
            double back = _table.Nearest(_position, _proven, _earliest);
            place = _table.Error(_position, back) <= 1 ? back : place;
        }

        MonitorReading reading = Check(_table.TimeAt(place), _position);
        if (reading.Inside)
        {
            for (_latest = reach; _latest > place && _table.Error(_position, _latest) > 1;)
            {
                _latest = Math.Max(place, _latest - 0.5);
            }

            _earliest = _proven = _table.Earliest(_position, _proven, place);
            _lost = 0;
            _ambiguous = _ambiguous && !HeldThroughout();
            Finished |= _latest >= last && !_ambiguous;
        }
        else
        {
            _latest = place;
            _lost = reading.Error;
            _ambiguous = true;
            _earliest = Math.Max(_earliest, place - 4 * _lost / _table.Spacing);
        }

        _position.CopyTo(_previous, 0);
        _begun = true;
        return reading;
    }

    /// <summary>Makes <see cref="Follow"/> expect the tube's start again.</summary>
    public void Reset()
    {
        _earliest = 0;
        _proven = 0;
        _latest = 0;
        _lost = 0;
        _begun = false;
        _ambiguous = false;
        Finished = false;
    }

    /// <summary>Whether the tube holds the present position all the way between the first and the last place that do.</summary>
    private bool HeldThroughout()
    {
        double place = _latest;
        while (place > _earliest + 0.5 && _table.Error(_position, place) <= 1)
        {
            place -= 0.5;
        }

        return place <= _earliest + 0.5;
    }

    private double Near(int axis, double value, double center) =>
        _tube.Space[axis].Kind == AxisKind.Angle ? Angles.Nearest(value, center) : value;

    private bool IsPosition(ReadOnlySpan<double> position)
    {
        bool finite = position.Length == _center.Length;
        foreach (double value in position)
        {
            finite &= double.IsFinite(value);
        }

        return finite;
    }
}
