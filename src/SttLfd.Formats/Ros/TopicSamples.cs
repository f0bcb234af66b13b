using SttLfd.Demonstrations;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Ros;

/// <summary>
/// The samples taken from a topic so far. They are kept in small blocks, so that growing never needs twice the memory.
/// </summary>
internal sealed class TopicSamples(string name)
{
    private const int BlockLength = 1 << 10;
    private const double Giga = 1e9;
    private readonly OrderedDictionary<string, (string Unit, List<double[]> Blocks)> _columns = [];
    private readonly List<double[]> _recorded = [], _stamped = [];
    private long _lastRecord = long.MinValue, _values;
    private bool _unsorted, _stampedYet;

    public string Name => name;

    public int Count { get; private set; }

    /// <summary>When the first sample was recorded [ns].</summary>
    public long RecordOrigin { get; private set; }

    /// <summary>Where the stamps count from [ns].</summary>
    public long StampOrigin { get; private set; }

    /// <summary>The frames that the messages name, if they are poses or points.</summary>
    public PoseFrames? Frames { get; set; }

    /// <summary>Starts a sample.</summary>
    /// <param name="recorded">When the recorder got it [ns].</param>
    /// <param name="stamp">Its own stamp, if it has one [ns].</param>
    public void Begin(long recorded, long? stamp)
    {
        RecordOrigin = Count == 0 ? recorded : RecordOrigin;

        // In a simulation the first stamp may truly be zero; beside stamps of hours or years, a zero was never set.
        if (stamp is not (null or 0) && !_stampedYet)
        {
            _stampedYet = true;
            if (Count == 0 || stamp > 1000 * Giga)
            {
                StampOrigin = stamp.Value;
                _stamped.ForEach(block => Array.Fill(block, double.NaN));
            }
        }

        _unsorted |= recorded < _lastRecord;
        _lastRecord = recorded;
        Count++;
        Put(_recorded, (recorded - RecordOrigin) / Giga);
        Put(_stamped, stamp is null || (stamp == 0 && _stampedYet) ? double.NaN : (stamp.Value - StampOrigin) / Giga);
    }

    public void Set(string column, double value, string unit = "")
    {
        if (!_columns.TryGetValue(column, out (string, List<double[]> Blocks) found))
        {
            _columns[column] = found = (unit, []);
            FileLimits.Check(_columns.Count, FileLimits.Axes, "axes in one topic");
        }

        Put(found.Blocks, value);
    }

    /// <summary>
    /// The samples in the order of their recording: first the two clocks, in seconds from their origins, then the axes.
    /// </summary>
    public Track ToTrack()
    {
        int[]? order = null;
        if (_unsorted)
        {
            double[] recorded = Gather(_recorded, null, keep: true);
            order = [.. Enumerable.Range(0, Count).OrderBy(row => recorded[row])];
        }

        Column Make(string title, List<double[]> blocks, string unit) =>
            new(title, new Lazy<Block>(() => new Block(Gather(blocks, order)))) { Unit = unit };
        bool positions = _columns.Keys.Any(title => !ColumnNames.IsRate(title));
        return new Track(name,
        [
            Make("header.stamp", _stamped, "s") with { Spare = true, Aliases = ["header", "stamp"] },
            Make("time", _recorded, "s") with { Spare = true, Aliases = ["record", "log_time", "%time"] },
            .. _columns.Select((column, index) => Make(column.Key, column.Value.Blocks, column.Value.Unit) with
            {
                Index = index,
                Frames = Frames,
                Unnamed = column.Value.Unit.Length > 0,
                Spare = column.Value.Unit.Length == 0
                    && ((positions && ColumnNames.IsRate(column.Key)) || Text.Words(column.Key) is [.., "seq"]),
            }),
        ])
        {
            Sparse = _columns.Count > 0 && _values < (long)Count * _columns.Count + 2L * Count,
        };
    }

    private void Put(List<double[]> blocks, double value)
    {
        (int block, int at) = Math.DivRem(Count - 1, BlockLength);
        while (blocks.Count <= block)
        {
            FileLimits.Check((double)Count * _columns.Count, FileLimits.Values, "values in one topic");
            blocks.Add([]);
        }

        if (at >= blocks[block].Length)
        {
            // The first block grows by steps, for a bag may hold many short trajectories.
            double[] grown = new double[block == 0 ? Math.Min(BlockLength, 4 * at + 4) : BlockLength];
            Array.Fill(grown, double.NaN);
            blocks[block].CopyTo(grown, 0);
            blocks[block] = grown;
        }

        blocks[block][at] = value;
        _values++;
    }

    private double[] Gather(List<double[]> blocks, int[]? order, bool keep = false)
    {
        double[] values = new double[Count];
        for (int row = 0; row < Count; row++)
        {
            (int block, int at) = Math.DivRem(order?[row] ?? row, BlockLength);
            values[row] = block < blocks.Count && at < blocks[block].Length ? blocks[block][at] : double.NaN;
        }

        if (!keep)
        {
            blocks.Clear();
        }

        return values;
    }
}
