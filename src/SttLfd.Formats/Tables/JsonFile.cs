using System.Text;
using System.Text.Json;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Tables;

/// <summary>JSON, as one value or as one a line. Comments, trailing commas and Python's NaN are accepted.</summary>
internal static class JsonFile
{
    public static bool Recognises(byte[] head)
    {
        // A table may start with a bracket too, as in "[s],[m]".
        using var reader = new StringReader(Encoding.Latin1.GetString(head).Replace("\0", "", StringComparison.Ordinal)
            .TrimStart('ï', '»', '¿', 'ÿ', 'þ'));
        string start = string.Concat(TextLines.Read(reader).Select(line => line.Trim())
            .Where(line => !line.StartsWith("//", StringComparison.Ordinal)).Take(8));
        return start is ['{', ..] or ['/', '*', ..] || (start is ['[', ..]
            && start[1..].TrimStart() is [] or ['{' or '[' or ']' or '"' or '-' or '/' or (>= '0' and <= '9'), ..]);
    }

    public static Source Open(Stream file, ReadContext reading)
    {
        List<JsonElement> values = Parse(file);
        if (values is [{ ValueKind: JsonValueKind.Object } only] && only.TryGetProperty("kind", out JsonElement kind)
            && kind.ToString() is var name
            && (name.EndsWith("tube", StringComparison.Ordinal) || name.EndsWith("controller", StringComparison.Ordinal)))
        {
            throw new InputException(
                $"it is a saved {name}, not a recording. See {Verb.Sample} and {Verb.Check} for what it holds.");
        }

        try
        {
            return new Catalog(values.Count > 1 ? "JSON lines" : "JSON", JsonTree.Entries(values, reading), reading);
        }
        catch (InvalidOperationException error)
        {
            throw ReadErrors.Corrupt("a string in it is not valid Unicode", error);
        }
    }

    public static List<JsonElement> Parse(Stream file)
    {
        FileLimits.Check(file.Length, FileLimits.Block / 2, "bytes of JSON");
        using StreamReader text = TextLines.Open(file);
        var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(WithoutNaN(text.ReadToEnd().TrimEnd('\x1A', '\0'))),
            new JsonReaderOptions
            {
                AllowMultipleValues = true,
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                MaxDepth = FileLimits.Nesting,
            });
        var values = new List<JsonElement>();
        try
        {
            while (reader.Read())
            {
                values.Add(JsonElement.ParseValue(ref reader));
            }
        }
        catch (JsonException error)
        {
            throw ReadErrors.Corrupt(
                Text.Inv($"line {error.LineNumber + 1} is not valid JSON: {error.Message.Split(" LineNumber")[0]}"), error);
        }

        return values;
    }

    /// <summary>Puts quotes round the bare NaN and Infinity that Python writes.</summary>
    private static string WithoutNaN(string json)
    {
        if (!json.Contains("NaN", StringComparison.Ordinal) && !json.Contains("Infinity", StringComparison.Ordinal))
        {
            return json;
        }

        var repaired = new StringBuilder(json.Length);
        bool quoted = false;
        for (int at = 0; at < json.Length; at++)
        {
            ReadOnlySpan<char> rest = json.AsSpan(at);
            int bare = rest switch
            {
                _ when quoted => 0,
                _ when rest.StartsWith("NaN") => 3,
                _ when rest.StartsWith("Infinity") => 8,
                _ when rest.StartsWith("-Infinity") => 9,
                _ => 0,
            };
            int length = Math.Max(bare, quoted && rest is ['\\', _, ..] ? 2 : 1);
            quoted ^= rest[0] == '"';
            repaired.Append('"', bare > 0 ? 1 : 0).Append(rest[..length]).Append('"', bare > 0 ? 1 : 0);
            at += length - 1;
        }

        return repaired.ToString();
    }
}
