using SttLfd.Demonstrations;

namespace SttLfd.Formats.Model;

/// <summary>A recording whose writer is known, so that more can be said of its columns than their names do.</summary>
internal interface IRobotRecording
{
    /// <summary>The track with what is known of each column.</summary>
    Track Described(Track track);

    /// <param name="axes">The columns that were chosen.</param>
    /// <param name="units">How each was converted.</param>
    /// <param name="rows">The rows of one demonstration; null for all.</param>
    RecordingFacts FactsOf(List<Column> axes, ImmutableArray<RecordedUnit> units, int[]? rows);
}
