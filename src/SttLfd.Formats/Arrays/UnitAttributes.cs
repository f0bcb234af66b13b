using SttLfd.Formats.Model;

namespace SttLfd.Formats.Arrays;

/// <summary>Gives arrays the units that are stated on them, or on what holds them.</summary>
internal static class UnitAttributes
{
    /// <summary>The attributes that state units, and those that name an array's axes.</summary>
    public static readonly string[] UnitNames = ["unit", "units"],
        AxisNames = ["names", "joint_names", "columns", "column_names", "labels"];

    /// <summary>The one unit that an attribute states, or one for each axis; empty if it states none.</summary>
    public static string[] Parse(string[]? stated)
    {
        string[] all = [.. (stated ?? []).SelectMany(text => text.Split(',', StringSplitOptions.TrimEntries))];
        return all.Distinct().Count() == 1 ? all[..1] : all;
    }

    /// <summary>An array with its own units, or else with those of the nearest group that has any.</summary>
    public static Entry Apply(Entry entry, string[] own, string[] inherited, ReadContext reading)
    {
        string[] units = own.Length > 0 || inherited.Length == 0 || !Suit(inherited, entry) ? own : inherited;
        Block Load()
        {
            if (own.Length == 0 && units.Any(unit => StatedUnits.Find(unit) is (_, not 1)))
            {
                reading.WarnOf(entry.Name, $"the attribute units = {ReadErrors.List(units)} of the file, a group or a table "
                    + "was applied to {0}. If that is wrong, give each array its own.");
            }

            return entry.Load();
        }

        return entry with { Load = Load, Unit = units is [string unit] ? unit : "", AxisUnits = units.Length > 1 ? units : null };
    }

    /// <summary>Whether the units of a file or group can be meant for an array in it, which may be stamps or anything.</summary>
    private static bool Suit(string[] units, Entry entry) => units is [string unit]
        ? StatedUnits.Find(unit) is (string kind, _) && StatedUnits.Split(entry.Name).Unit.Length == 0
            && (ColumnNames.IsClock(entry.Name)
            ? kind == "s"
            : kind != "s" && !ColumnNames.IsCounter(entry.Name) && !ColumnNames.IsTakeId(entry.Name)
                && !ColumnNames.IsRate(entry.Name)
                && !Text.Words(entry.Name).Any(word => word is "quat" or "quaternion") && !ColumnNames.IsQuaternion(entry.Name)
                && !(kind == "m" ? ColumnNames.IsJointLike(entry.Name) : ColumnNames.IsCartesian(entry.Name)))
        : entry.Lengths.Length > 1 && entry.Lengths.Contains(units.Length);
}
