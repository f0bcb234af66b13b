using SttLfd.Demonstrations;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>
/// Turns the columns that a reader found into demonstrations. Every format passes through here, so all obey the same rules.
/// </summary>
internal static class DemonstrationBuilder
{
    public static List<Demonstration> Shape(Source source, ReadContext reading)
    {
        var demonstrations = new List<Demonstration>();
        foreach (Track found in source.Read())
        {
            IRobotRecording? robot = source.Robot ?? FrankaRecording.Of(found, reading);
            if (reading.Options.Calibration is not null && (robot is not LeRobot.LeRobotFile || !reading.Options.Scale.IsEmpty))
            {
                throw new InputException(
                    $"{Param.Calibration} goes with a LeRobot data set, and takes the place of {Param.Scale}.");
            }

            Track track = SeriesClocks.Join(robot?.Described(found) ?? found, reading);
            track = reading.Options.Columns.IsEmpty ? track : Heading.AddIfAsked(track, reading.Options);
            track = Ros.TopicPublishers.Unite(track, reading);
            TimeColumn clock = TimeColumn.Of(track, reading);
            Column[] ids = Ids.Of(track, clock.Column, reading);
            List<Column> axes = AxisChoice.Of(track, clock, ids, reading);
            LongTables.Refuse(track, clock.Column, ids, axes);
            (Space space, double[][] columns, RecordedUnit[] converted) = UnitConversion.Convert(axes, track.Columns, reading);
            space = reading.Renames ? Renamed(space, ColumnPicker.Asked(track.Columns, reading.TypedColumns)) : space;
            ImmutableArray<RecordedUnit> units = [.. converted.Zip(space.Names, (unit, axis) =>
                new RecordedUnit(axis, unit.Scale, unit.Offset) { Column = unit.Column, Unit = unit.Unit })];
            RecordingFacts? plain = units.Any(unit => unit.Converts) ? new([.. units.Where(unit => unit.Converts)]) : null;
            string name = track.Name.Length > 0 ? $"{reading.File}:{track.Name}" : reading.File;
            if (columns[0].Length == 0)
            {
                reading.Warn("it has no samples, and was left out.", name);
                continue;
            }

            List<(string Key, int[]? Rows)> parts = ids.Length > 0 ? Ids.Split(ids) : [("", null)];
            foreach ((string key, int[]? own) in parts)
            {
                int[]? rows = clock.Column is null && track.Blanks.Length > 0
                    ? WithBlanks(own, columns[0].Length, track.Blanks, reading) : own;
                double[] times = clock.Times(rows, rows?.Length ?? columns[0].Length);
                WarnOfRestarts(times, clock, reading);
                demonstrations.Add(Demonstration.FromColumns(
                    parts.Count > 1 ? $"{name}:{Ids.Name(ids)}={key}" : name, space, times, rows is null ? columns
                        : [.. columns.Select(values => Array.ConvertAll(rows, row => row < 0 ? double.NaN : values[row]))])
                    .WithFrames(FrameColumns.Of(track, axes, rows, reading))
                    .WithFacts(robot?.FactsOf(axes, units, rows) ?? plain));
            }
        }

        return demonstrations.Count > 0 ? demonstrations
            : throw new InputException("it holds no samples. Record it again, or leave it out.");
    }

    private static Space Renamed(Space space, List<(Column Column, string? NewName)> asked) =>
        new(space.Axes.Select((axis, at) => axis with { Name = asked[at].NewName ?? axis.Name }));

    /// <summary>
    /// The rows with −1 for each empty one between two of them. Without stamps, dropping those would shorten the time.
    /// </summary>
    private static int[] WithBlanks(int[]? rows, int count, int[] blanks, ReadContext reading)
    {
        ILookup<int, int> before = blanks.ToLookup(row => row, _ => -1);
        int[] own = rows ?? [.. Enumerable.Range(0, count)];
        int[] all = [.. own.SelectMany((row, at) => at > 0 && own[at - 1] == row - 1 ? before[row].Append(row) : [row])];
        if (all.Length > own.Length)
        {
            reading.Warn("it has empty rows among the data and no stamps, so they were read as samples that are missing. "
                + "If they are not, remove them.");
        }

        return all;
    }

    /// <summary>A stamp that falls back most of the way to the start is another recording, not jitter.</summary>
    private static void WarnOfRestarts(double[] times, TimeColumn clock, ReadContext reading)
    {
        if (clock.Column is null)
        {
            return;
        }

        if (Enumerable.Range(0, times.Length).Count(row => row > 0 && times[row] < times[row - 1]) is > 2 and int back
            && 4 * back > times.Length)
        {
            reading.Warn(
                $"the stamps in '{clock.Column?.Name}' often run backwards. If they are not the time, "
                + $"name it with {Param.Time}.");
            return;
        }

        for (int row = 3; row < times.Length - 1; row++)
        {
            if (times[row - 2] > 0 && times[row] < 0.1 * times[row - 2] && times[row + 1] < times[row - 1]
                && times[row + 1] > times[row])
            {
                reading.Warn(
                    Text.Inv($"the time starts again at sample {row}. ")
                    + $"If it holds several demonstrations, name the column that tells them apart with {Param.Id}.");
                return;
            }
        }
    }
}
