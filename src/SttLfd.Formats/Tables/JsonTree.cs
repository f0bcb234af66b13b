using System.Text.Json;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Tables;

/// <summary>Finds the arrays in JSON: lists of numbers, of rows, of records, or of whole demonstrations.</summary>
internal sealed class JsonTree(ReadContext reading)
{
    /// <summary>A list with more numbers than this is a series, not one sample's vector.</summary>
    private const int Widest = 64;

    private readonly List<Entry> _entries = [];
    private readonly HashSet<string> _clocks = [];

    public static List<Entry> Entries(List<JsonElement> values, ReadContext reading)
    {
        var tree = new JsonTree(reading);
        if (values is [JsonElement only])
        {
            tree.Add(only, []);
        }
        else
        {
            tree.AddList(values, [], null);
        }

        return tree._entries;
    }

    private static bool IsScalar(JsonElement value) => value.ValueKind is not (JsonValueKind.Array or JsonValueKind.Object);

    private static string Spell(JsonElement value) => value.ValueKind == JsonValueKind.String ? value.GetString()!
        : value.GetRawText();

    /// <summary>
    /// The items of a list, or of an object whose keys are 0, 1, 2 and so on, as pandas writes; null for anything else.
    /// </summary>
    private static List<JsonElement>? Items(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Array => [.. value.EnumerateArray()],
        JsonValueKind.Object when value.GetPropertyCount() > 1
            && value.EnumerateObject().All(pair => int.TryParse(pair.Name, out _)) =>
            [.. value.EnumerateObject().OrderBy(pair => pair.Name, ColumnNames.Natural).Select(pair => pair.Value)],
        _ => null,
    };

    /// <summary>Whether an object has a time of its own, and so is one sample.</summary>
    private static bool IsSample(JsonElement value) =>
        value.EnumerateObject().Any(pair => ColumnNames.ClockRank(pair.Name) is 0 or 1 && IsScalar(pair.Value));

    /// <summary>Whether an object holds a series, and so is a demonstration.</summary>
    private static bool HoldsSeries(JsonElement value, int longest) =>
        value.EnumerateObject().Any(pair => pair.Value.ValueKind switch
        {
            JsonValueKind.Object => HoldsSeries(pair.Value, longest),
            JsonValueKind.Array => pair.Value.GetArrayLength() is > 0 and int length
                && (length > longest || (ColumnNames.ClockRank(pair.Name) == 1 && length > 2)
                || (longest == Widest && !IsScalar(pair.Value[0])
                && (length > 4 || (pair.Value[0].ValueKind == JsonValueKind.Object && IsSample(pair.Value[0]))))),
            _ => false,
        });

    private static IEnumerable<JsonElement> Flat(JsonElement value) => value.ValueKind == JsonValueKind.Array
        ? value.EnumerateArray().SelectMany(Flat) : [value];

    private void Add(JsonElement value, string[] path, string[]? headings = null)
    {
        reading.Cancellation.ThrowIfCancellationRequested();
        FileLimits.Check(_entries.Count, FileLimits.Entries, "arrays");
        if (Items(value) is { } items)
        {
            AddList(items, path, headings);
        }
        else if (IsScalar(value))
        {
            AddList([value], path, null);
        }
        else if (value.GetPropertyCount() > 2 && value.EnumerateObject().All(pair => CellParser.IsData(pair.Name)))
        {
            AddStamped(value, path);
        }
        else
        {
            headings = value.TryGetProperty("columns", out JsonElement columns) && columns.ValueKind == JsonValueKind.Array
                ? [.. columns.EnumerateArray().Select(Spell)] : null;
            int first = _entries.Count;
            foreach (JsonProperty pair in value.EnumerateObject())
            {
                Add(pair.Value, [.. path, pair.Name], headings);
            }

            MakeTable(first, path);
        }
    }

    /// <summary>Adds an object whose keys are stamps, as pandas writes a time index. A column's stamps go beside it.</summary>
    private void AddStamped(JsonElement value, string[] path)
    {
        JsonProperty[] pairs = [.. value.EnumerateObject()];
        string[] place = [.. path.SkipLast(pairs[0].Value.ValueKind == JsonValueKind.Object ? 0 : 1), "time"];
        if (_clocks.Add($"{string.Join('/', place)} {pairs[0].Name} {pairs[^1].Name}"))
        {
            var stamps = new ColumnBuilder("item");
            Array.ForEach(pairs, pair => stamps.Add(pair.Name, stamps.Rows));
            _entries.Add(stamps.Build(place));
        }

        AddList([.. pairs.Select(pair => pair.Value)], path, null);
    }

    /// <summary>
    /// Makes a table of an object's lists if they are plain columns with a clock, so that indices count as in records.
    /// </summary>
    private void MakeTable(int first, string[] path)
    {
        int[] lists = [.. Enumerable.Range(first, _entries.Count - first)
            .Where(at => _entries[at] is { InTable: false, Lengths.Length: > 0 } && _entries[at].Path.Length == path.Length + 1)];
        if (lists.Select(at => _entries[at])
            .FirstOrDefault(entry => ColumnNames.ClockRank(entry.Name) is 0 or 1) is { Shape: [int rows] }
            && Array.FindAll(lists, at => _entries[at].Shape.Contains(rows)) is [_, _, ..] columns
            && columns.All(at => _entries[at].Shape.Length == 1))
        {
            foreach ((int index, int at) in columns.Index())
            {
                _entries[at] = _entries[at] with { TableDepth = path.Length, Index = index };
            }
        }
    }

    private void AddList(List<JsonElement> items, string[] path, string[]? headings)
    {
        List<JsonElement> present = items.FindAll(item => item.ValueKind != JsonValueKind.Null);
        int widestSample = items.Count > Widest ? int.MaxValue : 4 * Widest;
        if (present.Count > 0 && present.TrueForAll(item => item.ValueKind == JsonValueKind.Object)
            && !HoldsSeries(present[0], IsSample(present[0]) ? widestSample : Widest))
        {
            AddTable(present, path, null);
        }
        else if (present.Count > 0
            && present.TrueForAll(item => item.ValueKind == JsonValueKind.Array && item.EnumerateArray().All(IsScalar)))
        {
            string[] first = [.. present[0].EnumerateArray().Select(Spell)];
            bool headed = present.Count > 1 && first.Length > 0
                && !first.Any(cell => CellParser.IsData(cell) || CellParser.IsMissing(cell) || cell == "NaN")
                && present[1].EnumerateArray().Any(cell => CellParser.IsData(Spell(cell)));
            if (headed || headings?.Length == first.Length)
            {
                AddTable(headed ? present[1..] : present, path, headed ? first : headings);
            }
            else
            {
                AddColumn(items, path);
            }
        }
        else if (present.TrueForAll(IsScalar))
        {
            AddColumn(items, path);
        }
        else
        {
            foreach ((int index, JsonElement item) in items.Index())
            {
                Add(item, [.. path, Text.Inv($"{index}")], headings);
            }
        }
    }

    private void AddColumn(List<JsonElement> items, string[] path)
    {
        var column = new ColumnBuilder("item");
        items.ForEach(item => Put(column, item, column.Rows));
        Entry entry = column.Build(path);
        _entries.Add(entry with { Spare = column.IsEmpty });
    }

    private static void Put(ColumnBuilder column, JsonElement value, int row)
    {
        if (value.ValueKind == JsonValueKind.Array)
        {
            column.AddItems([.. Flat(value).Select(Spell)], row);
        }
        else
        {
            column.Add(Spell(value), row);
        }
    }

    /// <summary>Makes a column of each field of the records, or of each place in rows that have headings.</summary>
    private void AddTable(List<JsonElement> records, string[] path, string[]? headings)
    {
        var root = new Field([]);
        var fields = new List<Field>();
        void Visit(Field field, JsonElement value, int row)
        {
            if (value.ValueKind == JsonValueKind.Object)
            {
                foreach (JsonProperty pair in value.EnumerateObject())
                {
                    Visit(field.Child(pair.Name), pair.Value, row);
                }
            }
            else if (value.ValueKind == JsonValueKind.Array
                && (field == root || Flat(value).Any(item => item.ValueKind == JsonValueKind.Object)))
            {
                if (field == root && value.GetArrayLength() != headings!.Length)
                {
                    throw new InputException(
                        Text.Inv($"row {row} is ragged: it has {value.GetArrayLength()} values for {headings.Length} columns. ")
                        + "Complete or remove it.");
                }

                foreach ((int index, JsonElement item) in value.EnumerateArray().Index())
                {
                    Visit(field.Child(field == root ? headings![index] : Text.Inv($"{index}")), item, row);
                }
            }
            else
            {
                if (field.Column is null)
                {
                    fields.Add(field);
                    FileLimits.Check(
                        FileLimits.Check(fields.Count, FileLimits.Axes, "fields in its records") * (double)records.Count,
                        FileLimits.Values, "cells");
                }

                Put(field.At(row), value, row);
            }
        }

        foreach ((int row, JsonElement record) in records.Index())
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            Visit(root, record, row);
        }

        _entries.AddRange(fields.Select((field, index) =>
            field.At(records.Count)
                .Build([.. path, .. field.Path]) with
            { TableDepth = path.Length, Index = index, Spare = field.Column!.IsEmpty }));
    }

    private sealed class Field(string[] path)
    {
        private readonly Dictionary<string, Field> _children = [];

        public string[] Path => path;

        public ColumnBuilder? Column { get; private set; }

        public Field Child(string name) => _children.TryGetValue(name, out Field? child) ? child
            : _children[name] = new Field([.. path, name]);

        /// <summary>The column, ready for this row: the records between that lacked the field get a gap.</summary>
        public ColumnBuilder At(int row)
        {
            for (Column ??= new ColumnBuilder("record"); Column.Rows < row;)
            {
                Column.Skip();
            }

            return Column.Rows == row ? Column
                : throw new InputException(
                Text.Inv($"record {row} has the field '{string.Join('/', path)}' twice. Remove one of them."));
        }
    }
}
