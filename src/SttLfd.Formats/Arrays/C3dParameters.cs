using System.Text;
using System.Text.Unicode;
using SttLfd.Formats.Binary;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Arrays;

/// <summary>The parameters of a C3D file, by names such as "POINT:RATE", and the way that its processor writes numbers.</summary>
internal sealed class C3dParameters
{
    /// <summary>The processors, as the fourth byte of the parameters names them.</summary>
    public const int Intel = 84, Dec = 85, Mips = 86;

    private const int Letters = -1;
    private readonly Dictionary<int, string> _groups = [];
    private readonly List<Parameter> _parameters = [];
    private readonly Element _integer, _real;
    private readonly bool _dec;

    public C3dParameters(byte[] section)
    {
        bool bigEndian = section[3] == Mips;
        _integer = new Element('i', 2, bigEndian);
        _real = new Element('f', 4, bigEndian);
        _dec = section[3] == Dec;
        for (int at = 4; at + 2 < section.Length && section[at] != 0;)
        {
            var cursor = new ByteCursor(section.AsSpan(at), bigEndian);
            int length = Math.Abs((int)(sbyte)cursor.Take(1)[0]);
            int group = (sbyte)cursor.Take(1)[0];
            string name = Encoding.Latin1.GetString(cursor.Take(length)).ToUpperInvariant();
            int from = at + cursor.Position, step = cursor.UInt16();
            if (group < 0)
            {
                _groups[-group] = name;
            }
            else
            {
                _parameters.Add(new Parameter(group, name, section.AsMemory(at + cursor.Position)));
            }

            at = step == 0 ? section.Length : from + step;
        }
    }

    /// <summary>A 16-bit integer or a float. DEC's floats have their halves swapped, and an exponent greater by 2.</summary>
    public double Number(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length == 2)
        {
            return _integer.Number(bytes);
        }

        return _dec ? _real.Number([bytes[2], bytes[3], bytes[0], bytes[1]]) / 4 : _real.Number(bytes);
    }

    /// <summary>The numbers of a parameter; none if it is absent.</summary>
    public double[] Numbers(string name) => [.. Parts(name).Where(part => part.Type is 2 or 4)
        .SelectMany(part => part.Data.Chunk(part.Type)).Select(one => Number(one))];

    /// <summary>The strings of a parameter; none if it is absent.</summary>
    public string[] Words(string name) => [.. Parts(name).Where(part => part is { Type: Letters, Width: > 0 })
        .SelectMany(part => part.Data.Chunk(part.Width))
        .Select(word => (Utf8.IsValid(word) ? Encoding.UTF8 : Encoding.Latin1).GetString(word).Trim('\0', ' '))];

    /// <summary>A list of more than 255 goes on in parameters such as LABELS2 and LABELS3.</summary>
    private IEnumerable<(int Type, int Width, byte[] Data)> Parts(string name)
    {
        Parameter? Find(string whole) =>
            _parameters.Find(each => $"{_groups.GetValueOrDefault(each.Group)}:{each.Name}" == whole);
        for (int part = 1; part <= FileLimits.Nesting && Find(part == 1 ? name : Text.Inv($"{name}{part}")) is { } found; part++)
        {
            yield return found.Read();
        }
    }

    private sealed record Parameter(int Group, string Name, ReadOnlyMemory<byte> Rest)
    {
        public (int Type, int Width, byte[] Data) Read()
        {
            var cursor = new ByteCursor(Rest.Span);
            int type = (sbyte)cursor.Take(1)[0];
            int[] shape = [.. cursor.Take(cursor.Take(1)[0]).ToArray().Select(length => (int)length)];
            return type is Letters or 1 or 2 or 4
                ? (type, shape.FirstOrDefault(1), cursor.Take((long)FileLimits.Count(shape) * Math.Abs(type)).ToArray())
                : throw ReadErrors.Corrupt($"its parameter {ReadErrors.Quote(Name)} is of no known type");
        }
    }
}
