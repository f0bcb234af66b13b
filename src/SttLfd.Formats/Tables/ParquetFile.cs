using System.Numerics;
using Parquet;
using Parquet.Schema;
using SttLfd.Formats.LeRobot;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Tables;

/// <summary>Parquet files, a column at a time, and LeRobot's data sets of them.</summary>
internal sealed class ParquetFile(ParquetReader reader, long size, ReadContext reading)
{
    private const string Format = "Parquet";
    private readonly int _rows =
        FileLimits.Check(reader.RowGroups.Sum(group => (double)group.RowCount), FileLimits.Values, "rows");

    public static Source Open(FileStream file, ReadContext reading) => ReadErrors.Guard(Format, () =>
    {
        var info = LeRobotInfo.Beside(file.Name);
        List<Entry> columns = Entries(file, info, reading);
        bool episodes = info is not null || columns.Exists(column => column.Name == "episode_index");
        return new Catalog(info is null ? Format : $"LeRobot {info.Version} data set", columns, reading)
        {
            Rate = info?.Rate,
            Usual = episodes ? LeRobotFile.State : null,
            Robot = info is null ? null : new LeRobotFile(info, columns, reading),
        };
    });

    /// <summary>The file's columns, which can be loaded for as long as it is open.</summary>
    public static List<Entry> Entries(FileStream file, LeRobotInfo? info, ReadContext reading) => ReadErrors.Guard(Format, () =>
    {
        ParquetReader reader = ParquetReader.CreateAsync(file, cancellationToken: reading.Cancellation).GetAwaiter().GetResult();
        var parquet = new ParquetFile(reader, file.Length, reading);
        return reader.Schema.GetDataFields().Select(parquet.Column).OfType<Entry>()
            .Select(column => info?.Described(column) ?? column).ToList();
    });

    private static (double, decimal?, string?) Whole<T>(T value)
        where T : INumber<T> => (double.CreateTruncating(value), decimal.CreateSaturating(value), null);

    private static (double, decimal?, string?) Seconds(long ticks) => Whole((decimal)ticks / TimeSpan.TicksPerSecond);

    /// <summary>The same column as plain integers, because a DateTime would round its nanoseconds.</summary>
    private static DataField AsInteger(DataField field) =>
        new ParquetSchema(new DataField(field.Name, typeof(long), field.IsNullable)).DataFields[0];

    private Entry? Column(DataField field, int index)
    {
        Type type = field.ClrType;
        bool inNanoseconds =
            field is { MaxRepetitionLevel: 0, Path.Length: 1, SchemaElement.LogicalType.TIMESTAMP.Unit.NANOS: not null };
        Func<(Block, int)>? read = Type.GetTypeCode(type) switch
        {
            TypeCode.Double => () => Read<double>(field, value => (value, null, null)),
            TypeCode.Single => () => Read<float>(field, value => (value, null, null)),
            TypeCode.Int64 => () => Read<long>(field, Whole),
            TypeCode.UInt64 => () => Read<ulong>(field, Whole),
            TypeCode.Decimal => () => Read<decimal>(field, Whole),
            TypeCode.Int32 => () => Read<int>(field, value => (value, null, null)),
            TypeCode.UInt32 => () => Read<uint>(field, value => (value, null, null)),
            TypeCode.Int16 => () => Read<short>(field, value => (value, null, null)),
            TypeCode.UInt16 => () => Read<ushort>(field, value => (value, null, null)),
            TypeCode.SByte => () => Read<sbyte>(field, value => (value, null, null)),
            TypeCode.Byte => () => Read<byte>(field, value => (value, null, null)),
            TypeCode.Boolean => () => Read<bool>(field, value => (value ? 1 : 0, null, null)),
            _ when inNanoseconds => () => Read<long>(AsInteger(field), value => Whole(value / 1e9m)),
            TypeCode.DateTime => () => Read<DateTime>(field, value => Seconds(value.Ticks - DateTime.UnixEpoch.Ticks)),
            _ when type == typeof(TimeSpan) => () => Read<TimeSpan>(field, value => Seconds(value.Ticks)),
            _ when type == typeof(string) || type == typeof(ReadOnlyMemory<char>) =>
                () => Read<ReadOnlyMemory<char>>(field, value => (double.NaN, null, value.ToString())),
            _ => null,
        };
        if (read is null)
        {
            return null;
        }

        // A list's own levels, "list/element", are no part of its name.
        List<string> parts = field.Path.ToList();
        string[] path = [.. parts.Where((part, at) => field.MaxRepetitionLevel == 0 || at == 0
            || part is not ("list" or "element" or "item" or "array" or "bag"))];
        double values = reader.RowGroups.Sum(group => (double)(group.GetMetadata(field)?.MetaData?.NumValues ?? 0));

        // Where the values do not fill every row alike, some lists are empty or ragged, and only reading them tells the width.
        int width;
        if (_rows == 0)
        {
            width = 1;
        }
        else
        {
            width = values % _rows == 0 ? (int)(values / _rows) : read().Item2;
        }

        Block Load() => read() is (Block block, int found) && found == width && block.Values.Length == (long)_rows * width ? block
            : throw new InputException(
            $"the lists in '{string.Join('/', path)}' are not all of one length. Choose another column with {Param.Signal}.");
        return TextArrays.Dated(new Entry(path, width == 1 ? [_rows] : [_rows, width], Load)
        {
            TableDepth = 0,
            Index = index,
            Content = type switch
            {
                _ when type == typeof(bool) => Content.Flags,
                _ when type == typeof(DateTime) || type == typeof(TimeSpan) => Content.Dates,
                _ when type == typeof(string) || type == typeof(ReadOnlyMemory<char>) => Content.Text,
                _ => Content.Numbers,
            },
        });
    }

    /// <summary>A column's values and its width; no values if its lists are ragged.</summary>
    private (Block, int) Read<T>(DataField field, Func<T, (double Number, decimal? Exact, string? Text)> convert)
        where T : struct => ReadErrors.Guard(Format, () =>
    {
        var stored = new List<T>();
        var cells = new List<int>();
        var starts = new List<int>();
        for (int at = 0; at < reader.RowGroupCount; at++)
        {
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(at);
            Parquet.Meta.ColumnMetaData? meta = group.GetMetadata(field)?.MetaData;
            int count = FileLimits.Check(cells.Count + (double)(meta?.NumValues ?? 0), FileLimits.Values,
                "values in one column") - cells.Count;
            FileLimits.CheckSwell(size, Math.Max(8.0 * count, meta?.TotalUncompressedSize ?? 0));
            var values = new T[count];
            int[]? defined = field.MaxDefinitionLevel > 0 ? new int[count] : null, repeated = field.MaxRepetitionLevel > 0
                ? new int[count] : null;
            try
            {
                group.ReadRawAsync<T>(field, values, defined?.AsMemory(), repeated?.AsMemory(), reading.Cancellation).AsTask()
                    .GetAwaiter().GetResult();
            }
            catch (NotImplementedException error) when (repeated is not null)
            {
                throw new InputException(
                    $"the lists in '{field.Path.FirstPart}' are in version 2 data pages, which cannot be read. "
                    + "Save it again with version 1 pages: pq.write_table(pq.read_table(old), new).", error);
            }

            for (int cell = 0, next = 0; cell < count; cell++)
            {
                if (repeated is null || repeated[cell] == 0)
                {
                    starts.Add(cells.Count);
                }

                bool present = defined is null || defined[cell] == field.MaxDefinitionLevel;
                cells.Add(present ? stored.Count : -1);
                if (present)
                {
                    stored.Add(values[next++]);
                }
            }
        }

        starts.Add(cells.Count);
        int Length(int row) => starts[row + 1] - starts[row];
        int rows = starts.Count - 1, width = Enumerable.Range(0, rows).Select(Length).DefaultIfEmpty(1).Max();
        if (Enumerable.Range(0, rows).Any(row => Length(row) != width && (Length(row) > 1 || cells[starts[row]] >= 0)))
        {
            return (new Block([]), width);
        }

        int total = FileLimits.Count([rows, width]);
        (_, decimal? exact, string? text) = convert(default);
        var block =
            new Block(new double[total], exact is null ? null : new decimal[total], text is null ? null : new string?[total]);
        for (int at = 0; at < total; at++)
        {
            int cell = Length(at / width) == width ? cells[starts[at / width] + at % width] : -1;
            (block.Values[at], exact, text) = cell < 0 ? (double.NaN, null, null) : convert(stored[cell]);
            block.Exact?[at] = exact ?? 0;
            block.Texts?[at] = text;
        }

        return (block, width);
    });
}
