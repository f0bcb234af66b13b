using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>Chooses the columns that become axes: those that were asked for, or else all that measure something.</summary>
internal static class AxisChoice
{
    public static List<Column> Of(Track track, TimeColumn clock, Column[] ids, ReadContext reading)
    {
        Column? time = clock.Column;
        if (!reading.Options.Columns.IsEmpty)
        {
            return Asked(track, time, ids, reading);
        }

        List<Column> others = [.. track.Columns.Where(column => !ReferenceEquals(column, time) && Array.IndexOf(ids, column) < 0)
            .OrderBy(column => (uint)column.Index)];
        List<Column> axes = others.FindAll(column => column.Content is Content.Numbers or Content.Flags
            && (IsPlain(column) || IsNamesake(column, track, time, ids, reading)) && !StampUnits.IsEpoch(column));
        foreach (Column counter in Counters.Among(axes, clock))
        {
            reading.WarnOf(counter.Name, "the values of {0} only count the samples or keep the time, and were left out. "
                + $"If they are a motion, name the axes with {Param.Columns}.");
            axes.Remove(counter);
        }

        others.FindAll(column => column is { Spare: true, Index: >= 0 }).ForEach(column => WarnOfState(column, reading));
        foreach (Column empty in axes.FindAll(column => column.Values.Length > 0 && column.Values.All(double.IsNaN)))
        {
            reading.Warn($"'{empty.Name}' has no values, and was left out.");
            axes.Remove(empty);
        }

        MotionColumns.Review(axes, track.Columns, reading);

        // Axes that a robot cannot match by name are matched by order.
        string[] names = [.. axes.Select(column => column.Name)];
        if (names.All(name => ColumnNames.IsJointLike(name))
            && names.DistinctBy(name => string.Concat(name.Where(c => !char.IsAsciiDigit(c)))).Count() == 1
            && !names.SequenceEqual(names.Order(ColumnNames.Natural)))
        {
            reading.Warn($"the joints are not in the order of their numbers: {ReadErrors.List(names)}. "
                + $"To reorder them, name them with {Param.Columns}.");
        }

        return axes.Count > 0 ? axes : throw new InputException(
            $"no column is left to be an axis. Choose with {Param.Columns} from: {ColumnPicker.List(track.Columns)}.");
    }

    /// <summary>Says that a state which changes, and so may be a tool's, is not among the axes.</summary>
    private static void WarnOfState(Column column, ReadContext reading)
    {
        bool flag = column.Content == Content.Flags && !ColumnNames.IsStatus(column.Name) && !Text.Words(column.Name).Any(word =>
            word is "ok" or "valid" or "done" or "success" or "terminal" or "terminated" or "truncated" or "first" or "last"
                or "tracked" or "visible");
        if ((flag || (column.Content == Content.Text && ColumnNames.IsGripper(column.Name))) && Ids.HoldsLabels(column)
            && Ids.Labels(column).Where(label => label != "").Distinct().Skip(1).Any())
        {
            reading.WarnOf(column.Name, flag
                ? $"the values of {{0}} are true and false, and were left out. To read them as 1 and 0, use {Param.Columns}."
                : "the values of {0} are words, and were left out. To read them, write them as 1 and 0 or as true and false.");
        }
    }

    private static List<Column> Asked(Track track, Column? time, Column[] ids, ReadContext reading)
    {
        List<Column> chosen = [.. ColumnPicker.Asked(track.Columns, reading.TypedColumns).Select(asked => asked.Column)];
        if (reading.TypedColumns is ["*"])
        {
            chosen.RemoveAll(column => column.Content == Content.Text || ReferenceEquals(column, time) || ids.Contains(column));
        }

        foreach (Column column in chosen)
        {
            string? fault = null;
            if (column.Content == Content.Text)
            {
                fault = "holds text";
            }
            else if (ReferenceEquals(column, time))
            {
                fault = "is the time";
            }
            else if (chosen.Count(other => ReferenceEquals(other, column)) > 1)
            {
                fault = "is named twice";
            }

            if (fault is not null)
            {
                throw new InputException(
                    $"{Param.Columns} names '{column.Name}', which {fault}. The columns are: "
                    + $"{ColumnPicker.List(track.Columns)}.");
            }
        }

        return chosen.Count > 0 ? chosen : throw new InputException("it has no column of numbers beside its stamps.");
    }

    private static bool IsPlain(Column column) =>
        !column.Spare && (column.Unnamed || !(ColumnNames.ClockRank(column.Name) is 0 or 1 || ColumnNames.IsPeriod(column.Name)
            || StatedUnits.Find(column.Unit) is ("s", _)));

    /// <summary>
    /// Whether a column among the axes only has the name of a clock, a counter or an id, as a finger's "index" has.
    /// </summary>
    private static bool IsNamesake(Column column, Track track, Column? time, Column[] ids, ReadContext reading)
    {
        if (column is not { Index: >= 0, Content: Content.Numbers, Name: [_, ..] name })
        {
            return false;
        }

        if (ColumnNames.IsClock(name))
        {
            bool joint = column.Measure is not null || TimeColumn.MayBeJoint(column);
            if (column.Measure is null
                && (joint ? ColumnIncrements.Rises(column) : name == "t" && !ColumnIncrements.Rises(column)))
            {
                reading.Warn(joint
                    ? $"'T' rises as stamps do, but was read as an axis. Name it with {Param.Time}, "
                        + $"or the axes with {Param.Columns}."
                    : "'t' does not rise as stamps do, but was left out as such. If it is an axis, "
                        + $"name it with {Param.Columns}.");
            }

            return joint;
        }

        if (!ColumnNames.IsCounter(name) && !ColumnNames.IsTakeId(name))
        {
            return false;
        }

        bool finger = name.Equals("index", StringComparison.OrdinalIgnoreCase);
        if (column.Measure is not null || column.Values.Any(value => double.IsFinite(value) && !double.IsInteger(value))
            || (finger && track.Columns.Exists(other => other.Name.ToLowerInvariant() is "thumb" or "middle")))
        {
            return true;
        }

        // Labels may come in any order.
        if (!ColumnNames.IsTakeId(name) && Text.Words(name) is not ([.., "id"] or ["unnamed", ..])
            && !Counters.NeverFalls(column.Values, time, ids))
        {
            reading.WarnOf(name, "the values of {0} do not count up, but were left out as a counter's are. "
                + $"If they are a motion, name the axes with {Param.Columns}.");
        }

        return false;
    }
}
