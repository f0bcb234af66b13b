using SttLfd.Formats.Model;

namespace SttLfd.Formats.Tables;

internal static class TextArrays
{
    /// <summary>An array of strings that is named as a clock, read as dates; any other as it is.</summary>
    public static Entry Dated(Entry entry)
    {
        if (entry is not { Content: Content.Text, Lengths.Length: 1 } || !ColumnNames.IsClock(entry.Name))
        {
            return entry;
        }

        var column = new ColumnBuilder("item");
        foreach (string? text in entry.Load().Texts ?? [])
        {
            column.Add(text, column.Rows);
        }

        Entry read = column.Build(entry.Path);
        return read.Shape.Length == 1 ? entry with { Content = read.Content, Load = read.Load } : entry;
    }
}
