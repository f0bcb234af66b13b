using System.Globalization;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>The columns that tell the demonstrations of one track apart.</summary>
internal static class Ids
{
    public static Column[] Of(Track track, Column? time, ReadContext reading)
    {
        if (reading.Options.Id is string words)
        {
            return words == "none" ? [] : Array.ConvertAll(
                track.Columns.Exists(column => column.Name == words) ? [words] : words.Split(','),
                word => ColumnPicker.FindOne(track.Columns, word, Param.Id));
        }

        // A plain "id" may as well number the rows, or name a robot.
        Column[] ids = [.. track.Columns.Where(column => !column.Unnamed
            && (ColumnNames.IsTakeId(column.Name) || column.Name.Equals("id", StringComparison.OrdinalIgnoreCase))
            && HoldsLabels(column)
            && Keys(column).Distinct().Count() is > 1 and int count && 2 * count <= column.Values.Length)];
        if (ids.Length == 0)
        {
            return AtRestarts(track, time, reading) is Column id ? [id] : [];
        }

        if (ids.All(other => Split([other]).Count == Split([ids[0]]).Count))
        {
            return [Trusted(ids[0], track, time)];
        }

        throw ReadErrors.Open(
            $"several columns could tell its demonstrations apart. Choose with {Param.Id}: {ColumnPicker.List(ids)}, or none.",
            Param.Id.Is(ids[0].Name));
    }

    public static string Name(Column[] ids) => string.Join(',', ids.Select(id => id.Name));

    /// <summary>Each demonstration's label and rows, in natural order.</summary>
    public static List<(string, int[]?)> Split(Column[] ids) =>
        [.. ids.Select(Labels).Aggregate((left, right) => left.Zip(right, (one, other) => $"{one},{other}"))
            .Index().GroupBy(cell => cell.Item, cell => cell.Index)
            .OrderBy(rows => rows.Key, ColumnNames.Natural).Select(rows => (rows.Key, (int[]?)[.. rows]))];

    /// <summary>
    /// Whether a column is of words or whole numbers. A column that cannot be read is not, and so causes no error here.
    /// </summary>
    public static bool HoldsLabels(Column column)
    {
        try
        {
            return column.Content == Content.Text || column.Values.All(value => double.IsInteger(value) || double.IsNaN(value));
        }
        catch (InputException) when (!ColumnNames.IsTakeId(column.Name))
        {
            return false;
        }
    }

    /// <summary>A spreadsheet often names a demonstration on its first row alone.</summary>
    public static IEnumerable<string> Labels(Column id)
    {
        string last = "";
        foreach (string key in Keys(id))
        {
            yield return last = key.Length > 0 ? key : last;
        }
    }

    /// <summary>
    /// A label that comes back may be a flag, or the same trial of another person. Its rows are one demonstration only if its
    /// own stamps run on without a hole, or the labels take turns, as in a table that is sorted by time or by step.
    /// </summary>
    private static Column Trusted(Column id, Track track, Column? time)
    {
        static bool Together(Column[] ids) => Split(ids).TrueForAll(part => part.Item2 is [int first, .., int last] rows
            && last - first == rows.Length - 1);
        List<int[]> parts = Split([id]).ConvertAll(part => part.Item2!);
        double[] stamps = time?.Values ?? [];
        bool Runs(int[] rows) => rows.Zip(rows.Skip(1)).All(pair => pair.Second == pair.First + 1
            || (stamps[pair.Second] > stamps[pair.First] && Enumerable.Range(pair.First + 1, pair.Second - pair.First - 1)
                .Count(row => stamps[row] > stamps[pair.First] && stamps[row] < stamps[pair.Second]) < 2 * parts.Count));
        bool TakeTurns() => parts.Sum(rows => rows.Zip(rows.Skip(1)).Count(pair => pair.Second > pair.First + 1)) * 2
            > id.Values.Length && (time is null || parts.TrueForAll(rows => rows.Zip(rows.Skip(1))
                .All(pair => stamps[pair.Second] >= stamps[pair.First])));
        if (parts.TrueForAll(rows => rows[^1] - rows[0] == rows.Length - 1 || (time is not null && Runs(rows))) || TakeTurns())
        {
            return id;
        }

        string? pair = track.Columns.Find(other => !ReferenceEquals(other, time) && HoldsLabels(other) && Together([other, id]))
            is Column partner ? Name([partner, id]) : null;
        throw ReadErrors.Open(
            $"the rows with one value of '{id.Name}' do not lie together, so they may not be one demonstration. "
            + (pair is null ? "" : $"Tell them apart with {Param.Id.Is(pair)}. ")
            + $"To join them all the same, add {Param.Id.Is(id.Name)}; to keep the file whole, "
            + $"{Param.Id:none}.", Param.Id.Is(pair ?? "none"));
    }

    /// <summary>A column of any name that takes a new value just where the time runs backwards, and nowhere else.</summary>
    private static Column? AtRestarts(Track track, Column? time, ReadContext reading)
    {
        double[] stamps = time?.Values ?? [];
        int[] restarts = [.. Enumerable.Range(1, Math.Max(stamps.Length - 1, 0)).Where(row => stamps[row] < stamps[row - 1])];
        bool Fits(Column column)
        {
            string[] labels = [.. Labels(column)];
            return Enumerable.Range(1, labels.Length - 1).Where(row => labels[row] != labels[row - 1]).SequenceEqual(restarts)
                && labels.Distinct().Count() == restarts.Length + 1;
        }

        bool LeavesAxis(Column column) =>
            track.Columns.Exists(other => !other.Spare && !ReferenceEquals(other, column) && !ReferenceEquals(other, time));
        Column? id = restarts.Length > 0 && 3 * (restarts.Length + 1) <= stamps.Length
            ? track.Columns.Find(column => LeavesAxis(column) && HoldsLabels(column) && Fits(column)) : null;
        if (id is not null)
        {
            reading.Warn($"the time starts again wherever '{id.Name}' changes, so that was taken to tell demonstrations apart. "
                + $"Confirm it with {Param.Id}, or keep the file whole with {Param.Id:none}.");
        }

        return id;
    }

    private static IEnumerable<string> Keys(Column id)
    {
        if (id.Data.Value is { Texts: { } texts })
        {
            return texts.Select(text => text ?? "");
        }

        if (id.Data.Value is { Exact: { } exact })
        {
            return exact.Select(value => value.ToString(CultureInfo.InvariantCulture));
        }

        return id.Values.Select(value => double.IsNaN(value) ? "" : Text.Exact(value));
    }
}
