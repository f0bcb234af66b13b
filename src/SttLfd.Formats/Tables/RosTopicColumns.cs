using SttLfd.Formats.Model;

namespace SttLfd.Formats.Tables;

/// <summary>
/// Makes the output of <c>rostopic echo -p</c> and <c>ros2 topic echo --csv</c> read as the bag would: joints by name, without
/// their speeds and efforts, and stamps in nanoseconds.
/// </summary>
internal static class RosTopicColumns
{
    private const string Prefix = "field.";

    public static List<Entry> Tidy(List<Entry> columns)
    {
        if (columns is [{ Alias: TableBuilder.NoHeading }, _, Entry frame, { Content: Content.Text }, ..]
            && frame is { Content: Content.Text } or { Spare: true })
        {
            return JointState(columns);
        }

        if (columns is not [{ Name: "time" or "%time" }, _, ..]
            || !columns.Skip(1).All(column => column.Name.StartsWith("field", StringComparison.Ordinal)))
        {
            return columns;
        }

        Entry[] names = Numbered(columns, "name"), positions = Numbered(columns, "position");
        if (columns.Find(column => column.Name.EndsWith("child_frame_id", StringComparison.Ordinal)) is Entry frames
            && frames.Load().Texts?.Distinct().ToArray() is { Length: > 1 } several)
        {
            throw new InputException(
                $"its rows mix the frames {ReadErrors.List(several!)}. Read the bag itself, and choose one with "
                + $"{Param.Signal:/tf/FRAME}.");
        }

        bool joints = names.Length > 0 && names.Length == positions.Length;
        return [.. columns.Select(column =>
        {
            bool isStamp = column.Index == 0 || column.Name.EndsWith(".stamp", StringComparison.Ordinal);
            string length = Text.Words(column.Name) is [.., "position" or "translation", "x" or "y" or "z"] ? "m" : "";
            Entry tidy = column with
            {
                Path = [.. column.Path[..^1], column.Name.StartsWith(Prefix, StringComparison.Ordinal)
                    ? column.Name[Prefix.Length..] : column.Name],
                Alias = column.Index == 0 ? "%time" : column.Name,
                Unit = isStamp ? "ns" : length,
                Spare = joints,
            };
            return joints && Array.IndexOf(positions, column) is >= 0 and int joint ? Joint(tidy, joint, names, positions) : tidy;
        })];
    }

    /// <summary>ROS 2 prints no header: the stamp's two halves, the frame, the names, and up to three numbers for each.</summary>
    private static List<Entry> JointState(List<Entry> columns)
    {
        Entry[] names = [.. columns.Skip(3).TakeWhile(column => column.Content == Content.Text)];
        Entry[] numbers = [.. columns.Skip(3 + names.Length)], positions = [.. numbers.Take(names.Length)];
        bool fits = positions.Length == names.Length && numbers.Length <= 3 * names.Length
            && numbers.All(column => column is { Content: Content.Numbers, Shape.Length: 1 })
            && columns.Take(2).All(column => column.Content == Content.Numbers && column.Load().Values.All(double.IsInteger));
        return !fits ? columns : [.. columns.Select(column => Array.IndexOf(positions, column) is >= 0 and int joint
            ? Joint(column, joint, names, positions) : column with { Spare = column.Index >= 2 })];
    }

    private static Entry[] Numbered(List<Entry> columns, string field) =>
        [.. columns.Where(column => Text.Words(column.Name) is ["field", string name, _] && name == field
            && char.IsAsciiDigit(column.Name[^1]))];

    /// <summary>One joint's positions, from whichever column each row names it in.</summary>
    private static Entry Joint(Entry column, int joint, Entry[] names, Entry[] positions)
    {
        string name = names[joint].Load().Texts?.FirstOrDefault() ?? column.Name;
        Block Load()
        {
            double[] values = new double[column.Shape[0]];
            Array.Fill(values, double.NaN);
            for (int at = 0; at < names.Length; at++)
            {
                if (names[at].Load().Texts is { } texts && texts.Contains(name) && positions[at].Load().Values is var stored)
                {
                    for (int row = 0; row < values.Length; row++)
                    {
                        values[row] = texts[row] == name ? stored[row] : values[row];
                    }
                }
            }

            return new Block(values);
        }

        return column with { Path = [.. column.Path[..^1], name], Load = Load, Spare = false, Unit = Column.Si };
    }
}
