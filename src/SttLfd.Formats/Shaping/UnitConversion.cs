using SttLfd.Demonstrations;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>Brings the chosen columns to metres and radians, and says so where their size makes the unit doubtful.</summary>
internal static class UnitConversion
{
    /// <summary>Past these, an angle is hardly in radians and a length hardly in metres.</summary>
    public const double LargestAngle = 2.1 * Math.PI, LargestLength = 50;

    public static (Space Space, double[][] Columns, RecordedUnit[] Units) Convert(
        List<Column> chosen, List<Column> all, ReadContext reading)
    {
        ReadOptions options = reading.Options;
        ImmutableArray<double> scales = Require.PerAxis(
            options.Scale.IsEmpty ? [1] : options.Scale, chosen.Count, Param.Scale, Require.Finite);
        ImmutableArray<double> offsets = Require.PerAxis(
            options.Offset.IsEmpty ? [0] : options.Offset, chosen.Count, Param.Offset, Require.Finite);
        if (scales.Contains(0))
        {
            throw new InputException($"{Param.Scale} must not be 0. To drop an axis, leave it out of {Param.Columns}.");
        }

        List<Column> angles = [.. options.Angles.SelectMany(word => ColumnPicker.Find(all, word, Param.Angles))];
        if (angles.Find(angle => !chosen.Contains(angle)) is Column stray)
        {
            throw new InputException(
                $"{Param.Angles} names '{stray.Name}', which is not an axis. The axes are: {ColumnPicker.List(chosen)}.");
        }

        bool[] degrees = Degrees(chosen, angles, reading);
        string[] names = Distinct(chosen);
        string[] renamed = [.. names.Where((name, axis) => name != chosen[axis].Name)];
        if (renamed.Length > 0)
        {
            reading.Warn($"some axes share a name, so the later ones were numbered: {ReadErrors.List(renamed)}.");
        }

        var axes = new Axis[chosen.Count];
        var units = new RecordedUnit[chosen.Count];
        double[][] columns = new double[chosen.Count][];
        for (int axis = 0; axis < chosen.Count; axis++)
        {
            Column column = chosen[axis];
            bool wraps = column.Wraps || angles.Contains(column);
            (string, double)? stated = column.KeepsUnit ? null : column.Measure;
            (string unit, double perUnit) = (degrees[axis] ? StatedUnits.Find("deg") : stated) ?? ("", 1);
            double scale = column.KeepsUnit && options.Scale.Length == 1 ? 1 : scales[axis];
            double offset = column.KeepsUnit && options.Offset.Length == 1 ? 0 : offsets[axis];
            if (perUnit != 1 && !degrees[axis] && Math.Abs(Math.Abs(scale * perUnit) - 1) < 0.01)
            {
                // The scale is the conversion itself, which is not to be made twice.
                perUnit = 1;
            }
            else if (Math.Abs(scale) != 1 && perUnit != 1 && !degrees[axis])
            {
                reading.Warn(
                    $"'{column.Name}' is stated in {column.Unit}; "
                    + $"it was converted from that as well as scaled by {Param.Scale}.");
            }

            if (perUnit != 1 && column.Aliases is [string heading, ..] && StatedUnits.IsDoubtful(heading, column.Unit))
            {
                reading.WarnOf(heading, "the end of the heading {0} was taken for a unit, and the values were converted. "
                    + "Confirm it with brackets, as in 'x [ft]', or give the column another name.");
            }

            if (column.Unit.Equals("grad", StringComparison.OrdinalIgnoreCase))
            {
                reading.WarnOf(names[axis], "the unit 'Grad' of {0} was read as degrees. For 400 to a turn, write 'gon'.");
            }

            double[] values = columns[axis] = scale == 1 && offset == 0 && perUnit == 1 ? column.Values
                : Array.ConvertAll(column.Values, value => (scale * value + offset) / perUnit);
            units[axis] = new RecordedUnit(names[axis], scale / perUnit, offset / perUnit)
            {
                Column = column.Name,
                Unit = degrees[axis] ? "deg" : column.Unit,
            };
            double peak = Peak(values);
            if (double.IsInfinity(peak) && Array.FindIndex(values, double.IsInfinity) is int row)
            {
                throw new InputException(
                    Text.Inv($"sample {row} of '{column.Name}' is infinite. Correct it, or leave it empty to have it bridged."));
            }

            double largest = ColumnNames.IsJointLike(column.Name) || wraps ? LargestAngle : LargestLength;
            bool open = column.Measure is null && !degrees[axis] && options.Scale.IsEmpty
                && column is { KeepsUnit: false, HasOpenUnit: false };
            if (open && HasStrangeUnit(column))
            {
                reading.WarnOf(column.Unit.Length > 0 ? $"{names[axis]} [{column.Unit}]" : names[axis],
                    "the unit of {0} is not known, so the values were taken as radians or metres. "
                    + $"Convert them with {Param.Scale}; if they are right, {Param.Scale:1}.");
            }
            else if (open && peak > largest)
            {
                reading.WarnOf(names[axis], "the values of {0} are large for radians or metres, but were read as such. "
                    + $"For degrees add {Param.Degrees}; for millimetres, ticks or percent, {Param.Scale}; if they are right, "
                    + $"{Param.Scale:1}.");
            }

            axes[axis] = new Axis(names[axis], wraps ? "rad" : unit, wraps ? AxisKind.Angle : AxisKind.Linear);
        }

        return (new Space(axes), columns, units);
    }

    /// <summary>The largest size among the values that are numbers.</summary>
    private static double Peak(double[] values) => Numerics.VectorOps.MostAbsolute(values) is >= 0 and double peak ? peak
        : Numerics.VectorOps.MostAbsolute(Array.FindAll(values, value => !double.IsNaN(value)));

    /// <summary>Whether a position or an angle seems to state a unit, but not one that we can convert.</summary>
    private static bool HasStrangeUnit(Column column) =>
        (column.Unit.Length > 0 ? (column.Name, column.Unit) : StatedUnits.Bracketed(column.Name)) is (string name,
            [_, _, ..] unit)
        && unit.ToLowerInvariant() is not ("actual" or "measured" or "target" or "desired" or "left" or "right" or "foot")
        && unit.All(char.IsLetter) && (ColumnNames.IsCartesian(name) || ColumnNames.IsJointLike(name))
        && !ColumnNames.IsRate(name);

    /// <summary>
    /// Which axes <c>--degrees</c> concerns: not those that state a unit, nor a position or quaternion beside angles.
    /// </summary>
    private static bool[] Degrees(List<Column> chosen, List<Column> angles, ReadContext reading)
    {
        if (!reading.Options.Degrees)
        {
            return new bool[chosen.Count];
        }

        bool Open(Column column) => !column.KeepsUnit && (column.Measure is null || column.Unit == Column.Si);
        bool Turns(Column column) =>
            angles.Contains(column) || !(ColumnNames.IsCartesian(column.Name) || ColumnNames.IsQuaternion(column.Name));
        bool mixed = chosen.Any(Turns) || chosen.Any(column => ColumnNames.IsQuaternion(column.Name));
        bool[] degrees = [.. chosen.Select(column => Open(column) && (!mixed || Turns(column)))];
        string[] spared = [.. chosen.Where((column, axis) => !degrees[axis] && column.Measure?.PerUnit is null or 1)
            .Where(column => !column.KeepsUnit).Select(column => column.Name)];
        if (spared.Length > 0)
        {
            reading.Warn(
                $"{Param.Degrees} was not applied to {ReadErrors.List(spared)}, which by name or unit are something else.");
        }

        return degrees;
    }

    /// <summary>The columns' names, with a number after any that came before.</summary>
    public static string[] Distinct(List<Column> columns)
    {
        var seen = new HashSet<string>();
        return [.. columns.Select(column =>
        {
            string stem = column.Name.Length > 0 ? column.Name : "axis", name = stem;
            for (int number = 2; !seen.Add(name); number++)
            {
                name = Text.Inv($"{stem}_{number}");
            }

            return name;
        })];
    }
}
