using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SttLfd.Numerics;

namespace SttLfd.Demonstrations;

/// <summary>
/// Finds the zeros that stand for no reading: before the first one, as padding, for lost tracking, or from a second publisher.
/// A motion may well start, end or pass at zero. What tells these apart is that the values leap to them and back.
/// A placeholder such as −1 or −9999 on three axes at once counts as such a zero.
/// </summary>
internal static class Dropouts
{
    /// <summary>A leap is this many times the changes beside it, and this fraction of the axis's range.</summary>
    private const double LeapRatio = 5, LeapFraction = 0.05;

    /// <summary>A leap is compared with up to this many changes. An axis with fewer than the least is a switch.</summary>
    private const int MostChanges = 8, LeastChanges = 4;

    /// <summary>
    /// After this many dropouts, the zeros that lie too near the motion to be a leap are taken for dropouts too.
    /// </summary>
    private const int Habit = 3;

    /// <summary>An axis has a motion of its own if its range is this many of its usual changes.</summary>
    private const double LeastTravel = 20;

    public static Demonstration Remove(Demonstration recording, List<string> said)
    {
        if (Placeholder(recording) is double blank)
        {
            recording = Removed(recording, blank, said);
        }

        double[]? ranges = null;
        for (int axis = 0; axis < recording.Space.Count; axis++)
        {
            // Both +0 and −0, by their bits, which is a vector search.
            if (MemoryMarshal.Cast<double, long>(recording.Values(axis)).ContainsAny(0, long.MinValue)
                && MayLeap(recording, axis, LeapFraction / 2 * (ranges ??= recording.UsualRanges())[axis]))
            {
                return Removed(recording, 0, said);
            }
        }

        return recording;
    }

    /// <summary>
    /// A placeholder: a value other than zero that the first three axes have at once, though they differ before or after.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double? Placeholder(Demonstration recording)
    {
        if (recording.Space.Count < 3)
        {
            return null;
        }

        ReadOnlySpan<double> x = recording.Values(0), y = recording.Values(1), z = recording.Values(2);
        for (int row = 0; row < x.Length; row++)
        {
            if (x[row] == y[row] && x[row] == z[row] && x[row] != 0 && double.IsFinite(x[row]))
            {
                int before = Math.Max(row - 1, 0), after = Math.Min(row + 1, x.Length - 1);
                if (x[before] != y[before] || x[after] != y[after])
                {
                    return x[row];
                }
            }
        }

        return null;
    }

    /// <summary>A quick look: whether an axis steps far from or to zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool MayLeap(Demonstration recording, int axis, double least)
    {
        ReadOnlySpan<double> values = recording.Values(axis);
        for (int row = 1; row < values.Length; row++)
        {
            if (values[row] == 0 != (values[row - 1] == 0) && !(Math.Abs(values[row] - values[row - 1]) <= least))
            {
                return true;
            }
        }

        return false;
    }

    private static Demonstration Removed(Demonstration recording, double blank, List<string> said)
    {
        List<Dropout> dropouts = Find(recording, blank);
        if (dropouts.Count == 0)
        {
            return recording;
        }

        double[][] columns = recording.CopyColumns();
        bool[] empty = new bool[recording.Samples];
        foreach ((RowSpan rows, int[] axes, bool whole) in dropouts)
        {
            Array.Fill(empty, true, rows.Start, whole ? rows.Length : 0);
            Array.ForEach(axes, axis => Array.Fill(columns[axis], double.NaN, rows.Start, rows.Length));
        }

        Demonstration rest = recording.WithSamples(recording.Times.ToArray(), columns).WithoutRows(empty);
        RequireShort(recording, rest, dropouts, blank == 0 ? "zero" : Text.Brief(blank));
        said.Add(Describe(recording, dropouts, blank));
        return rest;
    }

    private static List<Dropout> Find(Demonstration recording, double blank)
    {
        double[][] axes = recording.CopyColumns()[..recording.Space.Count];
        bool[] travels = new bool[axes.Length];
        var zeros = new Dictionary<RowSpan, List<(int Axis, bool Leaps)>>();
        for (int axis = 0; axis < axes.Length; axis++)
        {
            double[] values = axes[axis];
            var readings = new Readings(values, blank);
            travels[axis] = readings.Travel;
            foreach (RowSpan rows in readings.Any ? RowSpan.Where(values.Length, row => values[row] == blank) : [])
            {
                (CollectionsMarshal.GetValueRefOrAddDefault(zeros, rows, out _) ??= []).Add((axis, readings.LeapAround(rows)));
            }
        }

        var found = new List<Dropout>();
        var doubtful = new List<Dropout>();
        HashSet<RowSpan> posed = AtOnePose(axes, zeros.Where(pair => pair.Value.Count > 1).Select(pair => pair.Key));
        foreach ((RowSpan rows, List<(int Axis, bool Leaps)> group) in zeros.OrderBy(pair => pair.Key.Start))
        {
            int leaps = group.Count(member => member.Leaps);
            bool whole = posed.Contains(rows) || Array.TrueForAll(axes, values => IsBlank(values, rows, blank));

            // One axis that leaps to zero while others go on is a spike if brief, and a switch if long or if it has no motion.
            bool lost = group.Exists(member => member.Leaps && travels[member.Axis]) && rows.Length > Gaps.AlwaysShort
                && !Gaps.IsLong(Lasts(recording, rows), recording.Times[^1] - recording.Times[0]);
            var dropout = new Dropout(rows, [.. group.Select(member => member.Axis)], whole);
            if (lost || leaps >= (whole ? 1 : 2))
            {
                found.Add(dropout);
            }
            else if (whole && rows.Start > 0 && rows.End < recording.Samples && rows.Length <= Gaps.AlwaysShort)
            {
                doubtful.Add(dropout);
            }
        }

        return found.Count(dropout => dropout.Whole) >= Habit
            ? [.. found.Concat(doubtful).OrderBy(one => one.Rows.Start)] : found;
    }

    /// <summary>
    /// The single rows that are all at one pose, again and again, as those of a second publisher with a few joints at zero are.
    /// </summary>
    private static HashSet<RowSpan> AtOnePose(double[][] axes, IEnumerable<RowSpan> runs) =>
    [
        .. runs.Where(rows => rows.Length == 1)
            .GroupBy(rows => string.Join(' ', axes.Select(values => BitConverter.DoubleToInt64Bits(values[rows.Start]))))
            .Where(same => same.Count() >= Habit).SelectMany(same => same),
    ];

    /// <summary>The time from the sample before some rows to the one after them [s].</summary>
    private static double Lasts(Demonstration recording, RowSpan rows) =>
        recording.Times[Math.Min(rows.End, recording.Samples - 1)] - recording.Times[Math.Max(rows.Start - 1, 0)];

    /// <summary>
    /// Whether an axis says nothing in some rows: it is zero or missing, or has one value, as the 1 of an unset quaternion.
    /// </summary>
    private static bool IsBlank(double[] values, RowSpan rows, double blank)
    {
        double first = values[rows.Start];
        bool constant = !values.AsSpan(rows.Start, rows.Length).ContainsAnyExcept(first);
        return constant && (rows.Length > 1 || first == blank || first is 0 or 1 or double.NaN);
    }

    private static void RequireShort(Demonstration recording, Demonstration rest, List<Dropout> dropouts, string value)
    {
        double step = Stamps.UsualStep(rest.Times), duration = rest.Times[^1] - rest.Times[0];
        foreach ((RowSpan rows, int[] axes, bool whole) in dropouts)
        {
            bool atEnd = rows.Start == 0 || rows.End == recording.Samples;
            double gap = Lasts(recording, rows);
            if (!(whole && atEnd) && rows.Length > Gaps.AlwaysShort
                && gap > Gaps.AlwaysShort * step && Gaps.IsLong(gap, duration))
            {
                throw new InputException(
                    $"{recording.Name}: {recording.Quoted(axes)} leap to {value} from {rows.In(recording)}, "
                    + "as when tracking is lost. "
                    + $"A gap of {Text.Brief(gap)} s is too long to bridge. "
                    + $"Leave out the recording ({Param.Exclude}){(whole ? "" : $" or the axes ({Param.Columns})")}.");
            }
        }
    }

    private static string Describe(Demonstration recording, List<Dropout> dropouts, double blank)
    {
        (string zeros, string padding) = blank == 0 ? ("zeros", "zero padding") : (Text.Brief(blank), "padding");
        var parts = new List<string>();
        Dropout? head = dropouts.Find(one => one.Whole && one.Rows.Start == 0);
        Dropout? tail = dropouts.Find(one => one.Whole && one.Rows.End == recording.Samples);
        if (head is not null)
        {
            parts.Add($"left out {Text.Count(head.Rows.Length, "sample")} of {zeros} before the first reading");
        }

        if (dropouts.FindAll(one => one != head && one != tail) is [Dropout first, ..] inner)
        {
            bool shared = first.Rows.Start > 0 && first.Rows.End < recording.Samples
                && (recording.Times[first.Rows.Start] == recording.Times[first.Rows.Start - 1]
                    || recording.Times[first.Rows.End] == recording.Times[first.Rows.End - 1]);
            parts.Add($"bridged {Text.Count(inner.Sum(one => one.Rows.Length), "sample")} of {zeros}"
                + (first.Whole ? "" : $" in {recording.Quoted(first.Axes)}")
                + (shared ? " from a second publisher" : ", as from lost tracking or a second publisher")
                + $", first at {first.Rows.In(recording)}");
        }

        if (tail is not null)
        {
            parts.Add($"left out {Text.Count(tail.Rows.Length, "sample")} of {padding} at the end");
        }

        return $"{recording.Name}: {string.Join("; ", parts)}.";
    }

    /// <param name="Rows">The samples.</param>
    /// <param name="Axes">The axes that are zero in just those.</param>
    /// <param name="Whole">Whether no other axis has a reading there either.</param>
    private sealed record Dropout(RowSpan Rows, int[] Axes, bool Whole);

    /// <summary>What one axis does where it is not zero.</summary>
    private sealed class Readings
    {
        private readonly double[] _values;
        private readonly List<int> _rows = [];
        private readonly List<double> _changes = [];
        private readonly double _blank, _range;

        public Readings(double[] values, double blank)
        {
            _values = values;
            _blank = blank;
            double last = double.NaN, low = double.PositiveInfinity, high = double.NegativeInfinity;
            for (int row = 0; row < values.Length; row++)
            {
                double value = values[row];
                if (value != blank && double.IsFinite(value) && value != last)
                {
                    if (!double.IsNaN(last))
                    {
                        _rows.Add(row);
                        _changes.Add(Math.Abs(value - last));
                    }

                    last = value;
                    low = Math.Min(low, value);
                    high = Math.Max(high, value);
                }
            }

            _range = high - low;
        }

        /// <summary>Whether it has any reading.</summary>
        public bool Any => _range >= 0;

        /// <summary>Whether the readings make a motion of their own, in many small changes.</summary>
        public bool Travel => _changes.Count > _values.Length / 4 && _range > LeastTravel * UniformSeries.Median([.. _changes]);

        /// <summary>Whether the axis leaps at each end of these zeros that has a neighbour.</summary>
        public bool LeapAround(RowSpan zeros)
        {
            int next = ~_rows.BinarySearch(zeros.Start);
            return _changes.Count >= LeastChanges && IsLeap(zeros.Start - 1, next - MostChanges) && IsLeap(zeros.End, next);
        }

        private bool IsLeap(int row, int firstChange)
        {
            if (row < 0 || row == _values.Length)
            {
                return true;
            }

            // The second largest, since one change may be across the zeros, or a flip of sign.
            int count = Math.Min(MostChanges, _changes.Count);
            Span<double> near = [.. _changes.GetRange(Math.Clamp(firstChange, 0, _changes.Count - count), count)];
            return !(Math.Abs(_values[row] - _blank) <= Math.Max(LeapRatio * UniformSeries.Ranked(near, count - 2),
                LeapFraction * _range));
        }
    }
}
