using System.Globalization;
using SttLfd.Formats.Arrays;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Ros;

/// <summary>
/// One field of a message: a number, a string (neither <paramref name="Number"/> nor <paramref name="Nested"/>) or a message.
/// </summary>
/// <param name="Name">Its name.</param>
/// <param name="Number">How a number is stored.</param>
/// <param name="Nested">The type of a message.</param>
/// <param name="Length">The length of a fixed array, <see cref="Single"/> or <see cref="Sequence"/>.</param>
internal sealed record MessageField(string Name, Element? Number, MessageType? Nested, int Length)
{
    public const int Single = -1, Sequence = -2;

    /// <summary>Whether it is a wstring.</summary>
    public bool IsWide { get; init; }
}

/// <summary>The fields of a ROS 1 or ROS 2 message, from the text of its definition.</summary>
internal sealed record MessageType(string Name, ImmutableArray<MessageField> Fields)
{
    /// <summary>A type's name without the "msg" that ROS 2 puts in the middle.</summary>
    public static string ShortName(string name) => name.Replace("/msg/", "/", StringComparison.Ordinal);

    /// <param name="name">The type, such as "sensor_msgs/msg/JointState".</param>
    /// <param name="definition">
    /// Its text, then that of each type that it uses, as bags hold it. Standard types may be left out.
    /// </param>
    /// <param name="ros1">Whether standard types are those of ROS 1.</param>
    public static MessageType Parse(string name, string definition = "", bool ros1 = false)
    {
        var texts = new Dictionary<string, List<string>>();
        List<string> lines = [];
        if (!string.IsNullOrWhiteSpace(definition) && !definition.StartsWith("MSG:", StringComparison.Ordinal))
        {
            texts[ShortName(name)] = lines;
        }

        foreach (string line in definition.Split('\n').Select(line => line.Split('#')[0].Trim()).Where(line => line.Length > 0))
        {
            if (line.StartsWith("MSG:", StringComparison.Ordinal))
            {
                texts[ShortName(line["MSG:".Length..].Trim())] = lines = [];
            }
            else if (!line.StartsWith("==", StringComparison.Ordinal))
            {
                lines.Add(line);
            }
        }

        return new Parser(texts, ros1).Type(ShortName(name), 0);
    }

    public MessageField? Field(string name) => Fields.FirstOrDefault(field => field.Name == name);

    private sealed class Parser(Dictionary<string, List<string>> texts, bool ros1)
    {
        private readonly Dictionary<string, MessageType> _known = [];

        public MessageType Type(string name, int depth)
        {
            FileLimits.CheckDepth(depth);
            if (!_known.TryGetValue(name, out MessageType? type))
            {
                IEnumerable<string> lines = texts.GetValueOrDefault(name) ?? StandardMessages.Lines(name, ros1)?.AsEnumerable()
                    ?? throw new InputException(
                        $"the bag does not define the message type {ReadErrors.Quote(name)}, and it is not a standard one. "
                        + "Record with ROS 2 Iron or later, or convert the bag to MCAP with ros2 bag convert.");
                _known[name] = type = new MessageType(
                    name, [.. lines.Select(line => Field(line, name.Split('/')[0], depth)).OfType<MessageField>()]);
            }

            return type;
        }

        /// <summary>A line's field; null for a constant, which takes no room in a message.</summary>
        private MessageField? Field(string line, string package, int depth)
        {
            if (line.Split((char[]?)null, 3, StringSplitOptions.RemoveEmptyEntries) is not [string spelled, string name,
                .. string[] rest])
            {
                throw ReadErrors.Corrupt($"the line {ReadErrors.Quote(line)} of a message definition is not a field");
            }

            if (name.Contains('=') || rest is [['=', ..]])
            {
                return null;
            }

            string[] parts = spelled.Split('[', ']');
            int length = parts switch
            {
                [_] => MessageField.Single,
                [_, "" or ['<', ..], ..] => MessageField.Sequence,
                _ when int.TryParse(parts[1], NumberStyles.None, CultureInfo.InvariantCulture, out int count) => count,
                _ => throw ReadErrors.Corrupt($"the line {ReadErrors.Quote(line)} of a message definition has no valid length"),
            };
            string type = parts[0].Split('<')[0];
            Element? number = type switch
            {
                "float64" or "float32" => new Element('f', type == "float64" ? 8 : 4),
                "int8" or "int16" or "int32" or "int64" =>
                    new Element('i', int.Parse(type[3..], CultureInfo.InvariantCulture) / 8),
                "uint8" or "uint16" or "uint32" or "uint64" =>
                    new Element('u', int.Parse(type[4..], CultureInfo.InvariantCulture) / 8),
                "byte" => new Element(ros1 ? 'i' : 'u', 1),
                "char" => new Element('u', 1),
                "bool" => new Element('b', 1),
                _ => null,
            };
            string nested = type switch
            {
                "time" or "duration" => type,
                "Header" => "std_msgs/Header",
                _ => type.Contains('/') ? ShortName(type) : $"{package}/{type}",
            };
            bool isMessage = number is null && type is not ("string" or "wstring");
            return new MessageField(name, number, isMessage ? Type(nested, depth + 1) : null, length)
            {
                IsWide = type == "wstring",
            };
        }
    }
}
