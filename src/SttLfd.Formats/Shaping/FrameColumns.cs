using SttLfd.Demonstrations;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>The frames of a pose: those that its reader gave, or those in columns such as "header.frame_id".</summary>
internal static class FrameColumns
{
    /// <param name="track">All the columns.</param>
    /// <param name="axes">The chosen ones. Only a position is in a frame.</param>
    /// <param name="rows">The rows of one demonstration; null for all.</param>
    /// <param name="reading">The options. A pose that the user has shifted or renamed is no longer in the file's frames.</param>
    public static PoseFrames Of(Track track, List<Column> axes, int[]? rows, ReadContext reading)
    {
        PoseFrames stated = axes.Select(axis => axis.Frames).OfType<PoseFrames>().Distinct().ToArray() is [PoseFrames only]
            ? only : Beside(track, axes, rows);
        return !reading.Renames && reading.Options.Offset.All(offset => offset == 0) ? stated : PoseFrames.Unstated;
    }

    private static PoseFrames Beside(Track track, List<Column> axes, int[]? rows)
    {
        Column[] named = [.. track.Columns.Where(column =>
            column.Content == Content.Text && Text.Words(column.Name) is [.., "frame", "id"])];
        if (named.Length == 0 || !axes.Exists(axis => ColumnNames.IsCartesian(axis.Name)))
        {
            return PoseFrames.Unstated;
        }

        ILookup<bool, Column> byRole = named.ToLookup(column => Text.Words(column.Name).Contains("child"));
        return new PoseFrames(Frame([.. byRole[false]], rows), Frame([.. byRole[true]], rows));
    }

    private static string? Frame(Column[] candidates, int[]? rows)
    {
        if (candidates is not [Column column])
        {
            return null;
        }

        string?[] cells = column.Data.Value.Texts!;
        IEnumerable<string?> own = rows is null ? cells : rows.Where(row => row >= 0).Select(row => cells[row]);
        string[] frames = [.. own.OfType<string>().Select(frame => frame.TrimStart('/')).Where(frame => frame != "").Distinct()];

        // A plain "frame_id" may as well name a camera's pictures.
        if (frames.Length > 1 && Text.Words(column.Name) is [.., "header" or "child", _, _])
        {
            throw new InputException(
                $"its rows mix the frames {ReadErrors.List(frames)} (column '{column.Name}'), so they are not "
                + $"one motion. Save the rows of one frame alone, or separate them with {Param.Id.Is(column.Name)}.");
        }

        return frames is [string only] ? only : null;
    }
}
