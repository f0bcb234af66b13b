using SttLfd.Demonstrations;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>
/// A table from <c>stt-franka record</c>. Its motion is the joints alone: the Hand's width is a channel, and the wrench is read
/// only when it is asked for.
/// </summary>
internal sealed class FrankaRecording(ReadContext reading) : IRobotRecording
{
    private const string Width = "hand_width";

    private static readonly string[] Wrench = ["ext_fx", "ext_fy", "ext_fz", "ext_tx", "ext_ty", "ext_tz"];

    public static FrankaRecording? Of(Track track, ReadContext reading) =>
        track.Columns.Exists(column => column.Name == "fr3_joint7") && track.Columns.Exists(column => column.Name == Wrench[0])
            ? new FrankaRecording(reading)
            : null;

    public Track Described(Track track) => track with
    {
        Columns = track.Columns.ConvertAll(column => IsSpare(column.Name) ? column with { Spare = true } : column),
    };

    public RecordingFacts FactsOf(List<Column> axes, ImmutableArray<RecordedUnit> units, int[]? rows) =>
        new([.. units.Where(unit => unit.Converts)])
        {
            Grippers = [.. units.Where(unit => unit.Column == Width).Select(unit => new RecordedGripper(unit.Name, null))],
        };

    private bool IsSpare(string name) => Wrench.Contains(name) && !reading.Options.Claimed.Contains(name);
}
