using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>Finds the measured positions in a table that also logs speeds, commands or a controller's state.</summary>
internal static class MotionColumns
{
    /// <summary>
    /// Checks the axes that were chosen by default. A controller's whole log is refused; other mixtures get a suggestion.
    /// </summary>
    public static void Review(List<Column> axes, List<Column> all, ReadContext reading)
    {
        axes = axes.FindAll(axis => !reading.Options.Claimed.Contains(axis.Name, StringComparer.OrdinalIgnoreCase));
        List<Column> positions = Positions(axes);
        if (positions.Count == 0 || positions.Count == axes.Count)
        {
            return;
        }

        string columns = ColumnPicker.Spell(all, positions);
        string advice = $"To keep the measured positions alone, add {Param.Columns.Is(columns)}.";
        if (axes.Where(axis => ColumnNames.IsStatus(axis.Name)).GroupBy(Family).FirstOrDefault(
            same => same.Count() > 1) is { } status)
        {
            throw ReadErrors.Open(
                $"it logs more than a motion, such as {status.First().Name}. {advice} For every column, add {Param.Columns:*}.",
                Param.Columns.Is(columns));
        }

        reading.BetterColumns ??= columns;
        if (axes.FindAll(axis => IsRate(axis) || ColumnNames.IsStatus(axis.Name)) is [_, ..] others)
        {
            reading.Warn($"{ReadErrors.List(others.Select(axis => axis.Name))} became axes, but are named as speeds, efforts "
                + $"or a controller's readings are. {advice}");
        }
    }

    private static List<Column> Positions(List<Column> axes)
    {
        List<Column> positions = axes.FindAll(axis => !IsRate(axis) && !ColumnNames.IsStatus(axis.Name));
        List<Column> grippers = positions.FindAll(axis => ColumnNames.IsGripper(axis.Name));
        List<Column> arm = [.. positions.Where(axis => !ColumnNames.IsGripper(axis.Name))];
        arm = arm.FindAll(axis => !ColumnNames.IsCommand(axis.Name)) is [_, ..] measured ? measured : arm;

        // Joints make a pose beside them redundant, and a body's pose makes its markers redundant.
        List<IGrouping<string, Column>> families = [.. arm.GroupBy(Family)];
        List<Column> joints = [.. families.Where(same => same.Count() > 2 && IsJoints(same.Key)).SelectMany(same => same)];
        string[] bodies =
            [.. arm.Select(axis => axis.Name).Where(name => name.EndsWith(".Rotation.X", StringComparison.Ordinal))];
        if (joints.Count > 0 && families.Exists(same => same.Count() > 2 && !IsJoints(same.Key)))
        {
            arm = joints;
        }
        else if (bodies is [string body])
        {
            arm = arm.FindAll(axis => axis.Name.StartsWith(body[..^"Rotation.X".Length], StringComparison.Ordinal));
        }

        grippers = grippers.FindAll(axis => !ColumnNames.IsCommand(axis.Name)) is [_, ..] felt ? felt : grippers;
        HashSet<Column> kept = [.. arm, .. grippers];
        return arm.Count == 0 ? [] : axes.FindAll(kept.Contains);
    }

    private static bool IsRate(Column column) =>
        ColumnNames.IsRate(column.Name) || column.Unit.Contains("/s", StringComparison.Ordinal)
        || column.Unit is "N" or "Nm" || Text.Words(column.Name) is [.., "fx" or "fy" or "fz"];

    /// <summary>A name without its number or coordinate: "actual q" for "actual_q_3", "tcp" for "tcp_x".</summary>
    private static string Family(Column column) => string.Join(' ', Text.Words(column.Name).Where(word =>
        !char.IsAsciiDigit(word[0]) && word is not ([>= 'w' and <= 'z'] or ['q' or 'r' or 'p', >= 'w' and <= 'z'])));

    private static bool IsJoints(string family) =>
        family.Split(' ').Any(word => word is "q" or "qpos" or "j" or "joint" or "joints" or "theta");
}
