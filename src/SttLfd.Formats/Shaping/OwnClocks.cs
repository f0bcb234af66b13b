using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>Tells which of a track's clocks a series was recorded by.</summary>
internal static class OwnClocks
{
    /// <summary>
    /// Calls "t1" and "t2" in "t1, q1, t2, q2" clocks, and "t_x" beside a series "x". If they are uneven, or numbered and side by
    /// side, they are axes.
    /// </summary>
    public static Track Spelled(Track track)
    {
        List<Column> spelled = track.Columns.FindAll(column =>
            column is { Name: ['t', >= '0' and <= '9' or '_', ..], Measure: null, Spare: false, Unnamed: false });
        List<Column> stamps = spelled.FindAll(column => Text.Words(column.Name) is [_, [>= '0' and <= '9', ..]]);
        if (stamps.Count < 2 || stamps.Zip(stamps.Skip(1)).Any(pair => pair.Second.Index == pair.First.Index + 1)
            || !stamps.TrueForAll(ColumnIncrements.Ticks))
        {
            stamps.Clear();
        }

        stamps.AddRange(
            spelled.Where(column => column.Name is [_, '_', not (>= '0' and <= '9'), ..] && ColumnIncrements.Ticks(column)
            && track.Columns.Exists(series =>
                series != column && series.Name.StartsWith(column.Name[2..], StringComparison.Ordinal))));
        return stamps.Count == 0 ? track : track with
        {
            Columns = track.Columns.ConvertAll(column =>
                stamps.Contains(column) ? column with { Name = "time" + column.Name[1..], Spare = true } : column),
        };
    }

    /// <summary>Where a clock's heading comes again and again, each one is for the columns up to the next.</summary>
    public static Dictionary<Column, Column> ByPlace(Track track, List<Column> clocks)
    {
        // pandas calls them "Time", "Time.1" and "Time.2".
        static string Stem(Column clock) => string.Concat(Text.Words(clock.Name).Where(word => !char.IsAsciiDigit(word[0])));
        if (clocks.Where(clock => clock.Index >= 0).GroupBy(Stem).MaxBy(same => same.Count())?.ToHashSet()
            is not { Count: > 1 } alike)
        {
            return [];
        }

        List<Column> columns = track.Columns.FindAll(column => column.Index >= 0 && (!column.Spare || alike.Contains(column)));
        columns = [.. columns.Where(column => alike.Contains(column) || !ColumnNames.IsCounter(column.Name))
            .OrderBy(column => column.Index)];
        if (!alike.Contains(columns[0]))
        {
            columns.Reverse();
        }

        var owners = new Dictionary<Column, Column>();
        Column? current = null;
        foreach (Column column in columns)
        {
            current = alike.Contains(column) ? column : current;
            if (current is not null && current != column)
            {
                owners[column] = current;
            }
        }

        return owners.Values.Distinct().Count() == alike.Count ? owners : [];
    }

    /// <summary>The clock that is named after a series, as "gripper_time" is after "gripper" and "gripper_width".</summary>
    public static Func<Column, Column?> ByName(List<Column> clocks)
    {
        (Column Clock, string[] Stem)[] named = [.. clocks
            .Select(
                clock => (clock, Array.FindAll(Text.Words(clock.Name), word => !ColumnNames.IsClock(word) && word != "header")))
            .Where(pair => pair.Item2.Any(word => !char.IsAsciiDigit(word[0])))];
        return column => Text.Words(column.Name) is var words
            ? Array.Find(named, pair => words.AsSpan().IndexOf(pair.Stem) >= 0).Clock : null;
    }
}
