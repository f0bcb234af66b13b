using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using PureHDF;
using PureHDF.VOL.Native;
using SttLfd.Formats.Binary;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Arrays;

/// <summary>HDF5 files, and MAT 7.3 files, which are HDF5 with MATLAB's conventions.</summary>
internal sealed class Hdf5File(NativeFile file, long size, bool matlab, ReadContext reading)
{
    private const string Format = "HDF5", Rooted = "Hdf5File.rd.xml keeps all of PureHDF.";
    private readonly List<Entry> _entries = [];
    private int _visited;

    public static Source Open(Stream stream, int start, ReadContext reading) => ReadErrors.Guard(Format, () =>
    {
        bool matlab = stream.Take(6, "the header").AsSpan().SequenceEqual("MATLAB"u8);
        CheckLength(stream, start);
        stream.Position = 0;
        LzfFilter.Register();
        NativeFile file = H5File.Open(stream);
        var walker = new Hdf5File(file, stream.Length, matlab, reading);
        walker.Add(file, [], []);
        return (matlab ? MatFile.Catalog("MAT 7.3", walker._entries, reading) : new Catalog(Format, walker._entries, reading))
            .Owning(file);
    });

    /// <summary>
    /// The library reads past the end of a cut file without an error, so the length that the superblock states is checked here.
    /// </summary>
    private static void CheckLength(Stream stream, int start)
    {
        if (start > 512)
        {
            throw new InputException(
                "its HDF5 data follows a user block of more than 512 bytes, which cannot be read. Remove that with h5unjam.");
        }

        stream.Position = start;
        byte[] block = stream.Take(48, "the HDF5 superblock");
        (int width, int addresses) = block[8] < 2 ? (block[13], 24 + 4 * block[8]) : (block[9], 12);
        double end = width is 4 or 8 && addresses + 3 * width <= block.Length
            ? new Element('u', width).Number(block.AsSpan(addresses + 2 * width)) : 0;
        if (end > stream.Length)
        {
            throw ReadErrors.Corrupt(Text.Inv($"it has {stream.Length} of the {end:0} bytes that it states"));
        }
    }

    /// <summary>Raw values come in the file's byte order.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = Rooted)]
    private static bool IsBigEndian(IH5DataType type) => type.GetType().GetFields(BindingFlags.Instance | BindingFlags.NonPublic)
        .Any(field => Hidden(Hidden(field.GetValue(type), "BitField"), "ByteOrder")?.ToString() == "BigEndian");

    private static Element? ElementOf(IH5DataType type) => type.Class switch
    {
        H5DataTypeClass.FloatingPoint => new Element('f', type.Size, IsBigEndian(type)),
        H5DataTypeClass.FixedPoint => new Element(type.FixedPoint.IsSigned ? 'i' : 'u', type.Size, IsBigEndian(type)),
        H5DataTypeClass.Enumerated => new Element(type.Size == 1 ? 'b' : 'i', type.Size),
        H5DataTypeClass.String => new Element('S', type.Size),
        _ => null,
    };

    /// <summary>
    /// A property that the library does not expose. Tests with real files notice if an update moves it.
    /// </summary>
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = Rooted)]
    private static object? Hidden(object? owner, string name) =>
        owner?.GetType().GetProperty(name, BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)?.GetValue(owner);

    private static bool IsText(IH5DataType type) => type.Class == H5DataTypeClass.String
        || (type.Class == H5DataTypeClass.VariableLength && type.VariableLength.BaseType.Size == 1);

    private static int[] ShapeOf(IH5Dataspace space) => space.Type == H5DataspaceType.Null ? [0]
        : [.. space.Dimensions.Select(length => (int)Math.Min(length, int.MaxValue))];

    private static double[] Numbers(IH5Attribute attribute) => ElementOf(attribute.Type) switch
    {
        null or { BigEndian: true } => [double.NaN],
        { Kind: 'f', Size: 8 } => attribute.Read<double[]>(),
        { Kind: 'f', Size: 4 } => Array.ConvertAll(attribute.Read<float[]>(), value => (double)value),
        { Kind: not 'f', Size: 8 } => Array.ConvertAll(attribute.Read<long[]>(), value => (double)value),
        { Kind: not 'f', Size: 4 } => Array.ConvertAll(attribute.Read<int[]>(), value => (double)value),
        _ => [double.NaN],
    };

    private static string[]? Words(IH5Object item, params string[] names) => item.Attributes()
        .FirstOrDefault(attribute => names.Contains(attribute.Name) && IsText(attribute.Type)
        && attribute.Space.Type != H5DataspaceType.Null)?.Read<string[]>();

    private static string[] UnitsOf(IH5Object item) => UnitAttributes.Parse(Words(item, UnitAttributes.UnitNames));

    private static bool IsRate(IH5Attribute attribute) => ColumnNames.IsRateSetting(attribute.Name)
        && ShapeOf(attribute.Space) is [] or [1] && ElementOf(attribute.Type) is { Content: Content.Numbers, IsKnown: true };

    private static bool IsParting(IH5Attribute attribute) => Episodes.IsParting(attribute.Name)
        && ShapeOf(attribute.Space) is [> 0] && ElementOf(attribute.Type) is { Content: Content.Numbers, IsKnown: true };

    private void Add(IH5Object item, string[] path, string[] units)
    {
        reading.Cancellation.ThrowIfCancellationRequested();
        FileLimits.CheckDepth(path.Length);
        FileLimits.Check(++_visited, FileLimits.Entries, "groups and arrays");
        if (item is IH5Dataset dataset)
        {
            AddDataset(dataset, path, units);
        }
        else if (item is IH5Group group && !(matlab && group.AttributeExists("MATLAB_sparse")))
        {
            AddAttributes(group, path);
            units = UnitsOf(group) is [_, ..] stated ? stated : units;
            foreach (IH5Object child in group.Children().Where(child => !(matlab && child.Name.StartsWith('#')))
                .OrderBy(child => child.Name, ColumnNames.Natural))
            {
                // A field of a struct array is a list of references without a class: "demos/pos/3" is demos(3).pos.
                if (matlab && child is IH5Dataset { Type.Class: H5DataTypeClass.Reference } field
                    && !child.AttributeExists("MATLAB_class"))
                {
                    AddReferences(field, index => [.. path, index, child.Name]);
                }
                else
                {
                    Add(child, [.. path, child.Name], units);
                }
            }
        }
    }

    /// <summary>A group's attributes may state the rate, name the axes or mark where episodes end.</summary>
    private void AddAttributes(IH5Group group, string[] path)
    {
        foreach (IH5Attribute attribute in matlab ? [] : group.Attributes())
        {
            int[] shape = ShapeOf(attribute.Space);
            if (IsText(attribute.Type) && shape is [> 1])
            {
                _entries.Add(new Entry([.. path, attribute.Name], shape, () =>
                    ReadErrors.Guard(Format, () => Block.Of(attribute.Read<string[]>())))
                {
                    Content = Content.Text,
                });
            }
            else if (IsRate(attribute) || IsParting(attribute))
            {
                AddNumbers(attribute, path);
            }
        }

        if (!matlab && Words(group, EnvironmentRate.Attribute) is [string text] && EnvironmentRate.Of(text) is double rate)
        {
            _entries.Add(new Entry([.. path, "rate"], [], () => new Block([rate])));
        }
    }

    private void AddNumbers(IH5Attribute attribute, string[] path) =>
        _entries.Add(new Entry([.. path, attribute.Name], IsRate(attribute) ? [] : ShapeOf(attribute.Space), () =>
            ReadErrors.Guard(Format, () => new Block(Numbers(attribute)))));

    private void AddReferences(IH5Dataset dataset, Func<string, string[]> path)
    {
        FileLimits.Check(FileLimits.Count(ShapeOf(dataset.Space)), FileLimits.Entries, "cells");
        foreach ((int index, NativeObjectReference1 reference) in dataset.Read<NativeObjectReference1[]>().Index())
        {
            Add(file.Get(reference), path(Text.Inv($"{index}")), []);
        }
    }

    private void AddDataset(IH5Dataset dataset, string[] path, string[] inherited)
    {
        int[] shape = ShapeOf(dataset.Space);
        IH5DataType type = dataset.Type;
        string matlabClass = (matlab ? Words(dataset, "MATLAB_class")?.FirstOrDefault() : null) ?? "";
        if (matlab && (dataset.AttributeExists("MATLAB_empty") || dataset.AttributeExists("MATLAB_object_decode")))
        {
            return;
        }

        byte[] Bytes()
        {
            // Such a file could pass off any other on this machine as its samples.
            if (dataset.Layout.Class == H5DataLayoutClass.VirtualStorage
                || Hidden(dataset, "InternalExternalFileList") is not null)
            {
                throw new InputException(
                    $"{string.Join('/', path)} keeps its values in another file, which is not followed. "
                    + "Copy them in with h5repack.");
            }

            int count = FileLimits.Check((double)FileLimits.Count(shape) * type.Size, FileLimits.Block, "bytes in one array");
            FileLimits.CheckSwell(size, count);
            return count == 0 ? [] : ReadErrors.Guard(Format, () => dataset.Read<byte[]>());
        }

        int first = _entries.Count;
        string[] units = UnitsOf(dataset);
        double? rate =
            dataset.Attributes().Where(IsRate).Select(attribute => StatedUnits.Rate(attribute.Name, Numbers(attribute)[0]))
            .FirstOrDefault();
        if (type.Class == H5DataTypeClass.Reference && matlab)
        {
            AddReferences(dataset, index => [.. path, index]);
            MatFile.GatherWords(_entries, first, path, FileLimits.Count(shape));
        }
        else if (matlabClass == "char")
        {
            _entries.Add(new Entry(path, [1], () =>
                Block.Of([System.Text.Encoding.Unicode.GetString(Bytes())]))
            { Content = Content.Text });
        }
        else if (type.Class == H5DataTypeClass.Compound && shape.Length == 1)
        {
            AddFields(type, path, path.Length, shape[0], new Lazy<byte[]>(Bytes), 0, type.Size);
            for (int at = first; at < _entries.Count; at++)
            {
                Entry field = _entries[at] with { Rate = rate };
                _entries[at] = units.Length == _entries.Count - first
                    ? UnitAttributes.Apply(field, [units[at - first]], [], reading)
                    : UnitAttributes.Apply(field, [], units.Length > 0 ? units : inherited, reading);
            }
        }
        else if (IsText(type))
        {
            Block Load() => FileLimits.Check(FileLimits.Count(shape), FileLimits.Entries * 10, "strings") == 0 ? Block.Of([])
                : Block.Of(ReadErrors.Guard(Format, () => dataset.Read<string[]>()));
            _entries.Add(Tables.TextArrays.Dated(new Entry(path, shape, Load) { Content = Content.Text }));
        }
        else if (ElementOf(type.Class == H5DataTypeClass.Array ? type.Array.BaseType : type) is { IsKnown: true } element)
        {
            // MATLAB's first dimension is HDF5's last.
            int[] own;
            if (matlab)
            {
                own = [.. shape.Reverse()];
            }
            else
            {
                own = type.Size > element.Size ? [.. shape, type.Size / element.Size] : shape;
            }

            Block Load() => element.Decode(Bytes(), FileLimits.Count(own));
            var entry = new Entry(path, own, matlab ? () => Element.FromColumnMajor(Load(), own) : Load)
            {
                Content = matlabClass == "logical" ? Content.Flags : element.Content,
                Axes = Words(dataset, UnitAttributes.AxisNames),
                Rate = rate,
            };
            _entries.Add(UnitAttributes.Apply(entry, units, inherited, reading));
            dataset.Attributes().Where(IsParting).ToList().ForEach(attribute => AddNumbers(attribute, path));
        }
    }

    private void AddFields(IH5DataType compound, string[] path, int depth, int rows, Lazy<byte[]> bytes, int offset, int step)
    {
        FileLimits.CheckDepth(path.Length);
        foreach ((int index, CompoundMember member) in compound.Compound.Members.Index())
        {
            bool vector = member.Type.Class == H5DataTypeClass.Array;
            if (member.Type.Class == H5DataTypeClass.Compound)
            {
                AddFields(member.Type, [.. path, member.Name], depth, rows, bytes, offset + member.Offset, step);
            }
            else if (ElementOf(vector ? member.Type.Array.BaseType : member.Type) is { IsKnown: true } element
                && member.Type.Size / element.Size is > 0 and int run)
            {
                Block Load() =>
                    ReadErrors.Guard(Format, () => element.Decode(bytes.Value.AsSpan(rows > 0 ? offset + member.Offset : 0),
                    FileLimits.Count([rows, run]), step, run));
                _entries.Add(new Entry([.. path, member.Name], [rows, run], Load)
                {
                    Content = element.Content,
                    TableDepth = depth,
                    Index = index
                });
            }
        }
    }
}
