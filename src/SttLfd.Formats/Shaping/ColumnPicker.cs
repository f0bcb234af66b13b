using System.Globalization;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Shaping;

/// <summary>Finds the columns that an option names, and spells the option that names given ones.</summary>
internal static class ColumnPicker
{
    /// <summary>The columns of this name, index or wildcard: several for a vector, and none if there is no such column.</summary>
    public static List<Column> Matches(IReadOnlyList<Column> columns, string word)
    {
        int index = IndexIn(word);
        Func<Column, bool>[] tests =
        [
            column => index >= 0 && column.Index == index,
            column => column.Name == word && !column.Spare,
            column => column.Name == word,
            column => word.Length > 0 && column.Aliases.Any(alias => Paths.Same(alias, word)),
            column => column.Name.Equals(word.Trim(), StringComparison.OrdinalIgnoreCase),
            column => Paths.Matches(word, column.Name) && !(column.Spare && ColumnNames.IsStatus(column.Name)),
            column => Paths.Matches(word, column.Name),
            column => word.Contains('/') && column.Aliases.Any(alias => Paths.Matches(word.Trim('/'), alias)),
        ];
        return tests.Select(test => columns.Where(test).ToList()).FirstOrDefault(found => found.Count > 0) ?? [];
    }

    public static List<Column> Find(IReadOnlyList<Column> columns, string word, string option) =>
        Matches(columns, word) is [_, ..] found ? found
        : throw new InputException($"{option} names '{word}', but there is no such column. There are: {List(columns)}.");

    public static Column FindOne(IReadOnlyList<Column> columns, string word, string option) => Find(columns, word, option) switch
    {
        [Column only] => only,
        List<Column> several =>
            throw new InputException($"{option} takes one column, but '{word}' means several: {List(several)}."),
    };

    /// <summary>
    /// The columns that <c>--columns</c> names, each with the new name that it is to get or null. An axis can always be chosen by
    /// its default name, even if that is "x_2", "a,b", "a=b" or "7".
    /// </summary>
    public static List<(Column Column, string? NewName)> Asked(List<Column> columns, IReadOnlyList<string> words)
    {
        List<Column> axes = [.. columns.Where(column => !column.Spare).OrderBy(column => (uint)column.Index)];
        var byName = UnitConversion.Distinct(axes).Zip(axes).ToDictionary();
        int mostWords = byName.Keys.Select(name => name.Count(',') + 1).DefaultIfEmpty(1).Max();

        bool IsIndex(string word) => IndexIn(word) is >= 0 and int index && columns.Exists(column => column.Index == index);

        // Numbers are indices, unless one of them can only be a name.
        bool indices = words.All(word => IndexIn(word) < 0 || IsIndex(word) || !byName.ContainsKey(word));
        List<Column> Named(string word) =>
            byName.TryGetValue(word, out Column? own) && !(indices && IsIndex(word)) ? [own] : Find(columns, word, Param.Columns);
        var asked = new List<(Column, string?)>();
        for (int at = 0, taken; at < words.Count; at += taken)
        {
            string Joined(int count) => string.Join(',', words.Skip(at).Take(count));
            taken = Enumerable.Range(1, Math.Min(mostWords, words.Count - at))
                .LastOrDefault(count => byName.ContainsKey(Joined(count)), 1);
            string word = Joined(taken);
            if (byName.ContainsKey(word) || word.Split('=', 2) is not [string name, string old])
            {
                asked.AddRange(Named(word).Select(column => (column, (string?)null)));
                continue;
            }

            asked.Add(Named(old) is [Column only] ? (only, name.Trim()) : throw new InputException(
                $"{Param.Columns} gives new names, so each of its entries must be one axis, "
                + $"but '{old}' means {List(Named(old))}."));
        }

        return asked;
    }

    /// <summary>A word that names a column and no other: its name if that will do, or else its index.</summary>
    public static string Word(IReadOnlyList<Column> columns, Column column) =>
        column.Index < 0 || (column is { Unnamed: false, Name: not "" }
            && Matches(columns, column.Name) is [Column only] && only == column)
            ? column.Name : Text.Inv($"{column.Index}");

    /// <summary>A value for <c>--columns</c> that gives just these columns, with a wildcard wherever one will do.</summary>
    public static string Spell(List<Column> columns, List<Column> wanted)
    {
        const int FewestForWildcard = 3;
        List<Column> axes = [.. columns.Where(column => !column.Spare).OrderBy(column => (uint)column.Index)];
        var names = axes.Zip(UnitConversion.Distinct(axes)).DistinctBy(pair => pair.First).ToDictionary();
        var words = new List<string>();
        for (int at = 0; at < wanted.Count;)
        {
            Column column = wanted[at];
            string name = names.GetValueOrDefault(column) is string own && IndexIn(own) < 0 ? own : Word(columns, column);
            string stem = char.IsAsciiDigit(name[^1]) ? name.TrimEnd("0123456789".ToCharArray())
                : name[..(name.LastIndexOf('.') + 1)];
            List<Column> family = stem == "" || stem.AsSpan().ContainsAny(@",=*?\") ? []
                : columns.FindAll(other => other.Name.StartsWith(stem, StringComparison.Ordinal));
            bool whole = family.Count >= FewestForWildcard && wanted.Skip(at).Take(family.Count).SequenceEqual(family);
            words.Add(whole ? stem + "*" : name);
            at += whole ? family.Count : 1;
        }

        return string.Join(',', words);
    }

    public static string List(IEnumerable<Column> columns) => ReadErrors.List(columns.OrderBy(column => (uint)column.Index)
        .Select(column => column.Index >= 0 ? Text.Inv($"{column.Name} ({column.Index})").TrimStart() : column.Name));

    private static int IndexIn(string word) =>
        int.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out int index) ? index : -1;
}
