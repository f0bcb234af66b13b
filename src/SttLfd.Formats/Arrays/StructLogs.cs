using SttLfd.Formats.Model;

namespace SttLfd.Formats.Arrays;

/// <summary>
/// Makes a table of a struct array that has one element for each sample, as in <c>log(i).t</c> and <c>log(i).q</c>.
/// </summary>
internal static class StructLogs
{
    /// <summary>A field with more values than this is a series in itself.</summary>
    private const int Widest = 64;

    public static List<Entry> Fold(List<Entry> entries) => [.. entries
        .GroupBy(entry => entry.Path is [.., _, [>= '0' and <= '9', ..], _] ? entry.Prefix(entry.Path.Length - 2) : null)
        .SelectMany(same => same.Key is not null && IsLog(same) ? same.GroupBy(entry => entry.Name).Select(Column) : same)];

    private static bool IsLog(IEnumerable<Entry> fields) =>
        fields.Any(field => ColumnNames.ClockRank(field.Name) is 0 or 1 && field is { Lengths: [], Content: Content.Numbers })
        && fields.All(field => field.Lengths is [] or [<= Widest])
        && fields.GroupBy(field => field.Name)
        .Select(same => (same.Count(), Shapes: same.DistinctBy(field => field.Lengths.Sum()).Count()))
            .Distinct().ToArray() is [( > 1, 1)];

    private static Entry Column(IEnumerable<Entry> field, int index)
    {
        Entry[] rows = [.. field];
        Block Load()
        {
            Block[] cells = [.. rows.Select(row => row.Load())];
            return new Block(
                [.. cells.SelectMany(cell => cell.Values)],
                cells.All(cell => cell.Exact is not null) ? [.. cells.SelectMany(cell => cell.Exact!)] : null,
                cells.All(cell => cell.Texts is not null) ? [.. cells.SelectMany(cell => cell.Texts!)] : null);
        }

        Entry first = rows[0];
        return new Entry([.. first.Path[..^2], first.Name], [rows.Length, .. first.Lengths], Load)
        {
            Content = first.Content,
            TableDepth = first.Path.Length - 2,
            Index = index,
        };
    }
}
