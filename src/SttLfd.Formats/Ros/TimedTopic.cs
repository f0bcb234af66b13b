using SttLfd.Formats.Model;

namespace SttLfd.Formats.Ros;

/// <summary>A topic's samples with the origins of its two clocks [ns], so that it can be laid beside another's.</summary>
/// <param name="Track">The stamps, the recorder's times, and then the axes.</param>
/// <param name="StampOrigin">Where the stamps count from.</param>
/// <param name="RecordOrigin">Where the recorder's times count from.</param>
internal sealed record TimedTopic(Track Track, long StampOrigin, long RecordOrigin)
{
    public int Count => Track.Columns[1].Values.Length;

    public bool IsTransform { get; init; }

    public static TimedTopic Of(TopicSamples series) => new(series.ToTrack(), series.StampOrigin, series.RecordOrigin);

    /// <summary>Whether no axis ever changes.</summary>
    public bool IsStill => Track.Columns.Skip(2).All(column => column.Values.All(value => value == column.Values[0]));

    /// <summary>The axes at another topic's samples.</summary>
    /// <param name="other">The topic that sets the samples.</param>
    /// <param name="name">What warnings call this one.</param>
    /// <param name="reading">Where they go.</param>
    public IEnumerable<Column> At(TimedTopic other, string name, ReadContext reading)
    {
        double[] Shifted(int clock, long by) => Array.ConvertAll(other.Track.Columns[clock].Values, time => time + by / 1e9);
        var wanted = new MessageTimes(Shifted(0, other.StampOrigin - StampOrigin), Shifted(1, other.RecordOrigin - RecordOrigin));
        var own =
            new MessageTimes(Track.Columns[0].Values, Track.Columns[1].Values) { Postdated = IsTransform || other.IsTransform };
        return Track.Columns.Skip(2).Select(column => own.Lay(column, wanted, name, reading));
    }
}
