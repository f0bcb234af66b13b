using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;

namespace SttLfd.Storage;

/// <summary>What every stored file starts with. It is read first, so that a file is never half understood.</summary>
internal record StoredHeader
{
    [JsonPropertyName("kind"), JsonPropertyOrder(-4)]
    public string? Kind { get; init; }

    [JsonPropertyName("version"), JsonPropertyOrder(-3)]
    public int Version { get; init; }

    /// <summary>What a reader must understand to run this file.</summary>
    [JsonPropertyName("features"), JsonPropertyOrder(-2)]
    public string[]? Features { get; init; }

    [JsonPropertyName("written_by"), JsonPropertyOrder(-1)]
    public string? WrittenBy { get; init; }
}

/// <summary>Reads and checks the envelope that tube and controller files share.</summary>
internal static class StoredFile
{
    public const int Version = 1;

    /// <summary>The most that a file may hold [bytes]. The tube of an arm takes about a thousandth of it.</summary>
    public const int MostBytes = 1 << 29;

    /// <summary>The maximum number of keys that a refusal lists.</summary>
    private const int MostKeys = 10;

    public static string Product { get; } = "stt " + typeof(StoredFile).Assembly.GetName().Version!.ToString(3);

    public static ReadOnlyMemory<byte> ReadAll(Stream stream)
    {
        // A pipe or a device does not know its length, and may never end.
        using var copy = new MemoryStream(RequireSize(stream.CanSeek ? Math.Max(0, stream.Length - stream.Position) : 0));
        byte[] block = new byte[1 << 16];
        for (int read; (read = stream.Read(block)) > 0;)
        {
            RequireSize(copy.Length + read);
            copy.Write(block, 0, read);
        }

        ReadOnlyMemory<byte> bytes = copy.GetBuffer().AsMemory(0, (int)copy.Length);
        return bytes.Span.StartsWith("\uFEFF"u8) ? bytes[3..] : bytes;
    }

    public static void Write<T>(Stream stream, T document, string kind, IEnumerable<string> features, JsonTypeInfo<T> type)
        where T : StoredHeader
    {
        using var writer = new Utf8JsonWriter(stream);
        JsonSerializer.Serialize(
            writer, document with { Kind = kind, Version = Version, Features = [.. features], WrittenBy = Product }, type);
        if (writer.BytesCommitted > MostBytes)
        {
            throw new InputException(
                Text.Inv($"The file would be over the limit of {MostBytes >> 20} MiB. Keep fewer axes, or split the motion."));
        }
    }

    public static StoredHeader Header(ReadOnlySpan<byte> json) => Parse(json, HeaderJson.Default.StoredHeader);

    public static T Read<T>(ReadOnlySpan<byte> json, string kind, IReadOnlyCollection<string> knownFeatures, JsonTypeInfo<T> type)
    {
        StoredHeader header = Header(json);
        if (header.Kind != kind)
        {
            Verb maker = kind == TubeFile.Kind ? Verb.Learn : Verb.Tune;
            string found = header.Kind is null ? "not an stt file" : $"a file of kind '{header.Kind}'";
            throw new InputException($"This is {found}, but a file of kind '{kind}' is needed. {maker} makes one.");
        }

        if (header.Version != Version)
        {
            throw new InputException(header.Version > Version
                ? Text.Inv($"The file has format version {header.Version}, but {Product} reads up to version {Version}. ")
                    + "Use a newer stt."
                : Text.Inv($"The file has format version {header.Version}, which no stt has written."));
        }

        if (header.Features is null || header.WrittenBy is null)
        {
            throw new InputException(
                $"The file is damaged: '{(header.Features is null ? "features" : "written_by")}' is missing.");
        }

        if (Whole(header.Features, "features").Except(knownFeatures).ToArray() is [_, ..] unknown)
        {
            throw new InputException(
                $"The file needs the feature '{unknown[0]}', which {Product} does not have. Use a newer stt.");
        }

        return Parse(json, type);
    }

    /// <summary>
    /// Refuses a file that does not list exactly the features that it uses: a part of it was lost, or added by hand.
    /// </summary>
    public static void RequireFeatures(StoredHeader header, IEnumerable<string> used)
    {
        HashSet<string> odd = [.. used];
        odd.SymmetricExceptWith(header.Features!);
        if (odd.Min(StringComparer.Ordinal) is { } feature)
        {
            throw new InputException(header.Features.Contains(feature)
                ? $"The file is damaged: 'features' lists '{feature}', but the file holds none. Write it again."
                : $"The file is damaged: it holds '{feature}', but 'features' does not list that. Write it again.");
        }
    }

    /// <summary>Refuses a null inside a list, which the serializer lets through.</summary>
    public static T[] Whole<T>(T[] items, string key)
        where T : class => Array.IndexOf(items, null) < 0 ? items : throw new InputException($"'{key}' holds a null.");

    private static int RequireSize(long bytes) => bytes <= MostBytes ? (int)bytes : throw new InputException(
        Text.Inv($"The file is over the limit of {MostBytes >> 20} MiB for a tube or a controller. Check that it is one."));

    private static T Parse<T>(ReadOnlySpan<byte> json, JsonTypeInfo<T> type)
    {
        try
        {
            return JsonSerializer.Deserialize(json, type) ?? throw new InputException("The file holds nothing.");
        }
        catch (JsonException error)
        {
            throw new InputException(Fault(json, type, error), error);
        }
    }

    /// <summary>The serializer's own words name our types, so only the place is taken from them.</summary>
    private static string Fault(ReadOnlySpan<byte> json, JsonTypeInfo type, JsonException error)
    {
        if (EndsEarly(json))
        {
            return Text.Inv($"The file is truncated: it stops after {json.Length} bytes. Copy or write it again.");
        }

        try
        {
            using var document = JsonDocument.Parse(json.ToArray());

            // The header is read by itself, so the keys beside it are not unknown.
            string[] keys = type.Type == typeof(StoredHeader) ? [] : [.. OddKeys.In(document.RootElement, type).Take(MostKeys)];
            return $"The file is damaged at {error.Path}: a key there is unknown, repeated or missing, "
                + "or its value is of the wrong kind" + (keys.Length > 0 ? $" ({string.Join(", ", keys)})." : ".");
        }
        catch (Exception broken) when (broken is JsonException or InvalidOperationException)
        {
            long? line = (broken as JsonException ?? error).LineNumber + 1;
            return Text.Inv($"The file is not an stt file, or is damaged: its JSON breaks off in line {line}.");
        }
    }

    /// <summary>Whether the text is good JSON as far as it goes, but stops before its end.</summary>
    private static bool EndsEarly(ReadOnlySpan<byte> json)
    {
        var reader = new Utf8JsonReader(json, isFinalBlock: false, default);
        try
        {
            return !(reader.Read() && reader.TrySkip());
        }
        catch (JsonException)
        {
            return false;
        }
    }
}
