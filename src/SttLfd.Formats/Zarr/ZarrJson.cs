using System.Text.Json;
using SttLfd.Formats.Model;

namespace SttLfd.Formats.Zarr;

/// <summary>A piece of the JSON that describes a store. What is absent, or of another kind, reads as empty.</summary>
internal readonly struct ZarrJson(JsonElement json)
{
    public bool Exists => json.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    /// <summary>A string, or else the JSON as it is written.</summary>
    public string Text => ReadErrors.Guard("JSON", json.ToString);

    public bool IsText => json.ValueKind == JsonValueKind.String;

    /// <summary>A number, or a flag as 1 or 0; NaN for anything else.</summary>
    public double Number => json.ValueKind switch
    {
        JsonValueKind.Number => json.GetDouble(),
        JsonValueKind.True => 1,
        JsonValueKind.False => 0,
        _ => double.NaN,
    };

    /// <summary>The items of a list, or else the one value.</summary>
    public ZarrJson[] Items
    {
        get
        {
            if (json.ValueKind == JsonValueKind.Array)
            {
                return [.. json.EnumerateArray().Select(item => new ZarrJson(item))];
            }

            return Exists ? [this] : [];
        }
    }

    /// <summary>A string or a list of them; null for anything else.</summary>
    public string[]? Words => Items is [_, ..] items && Array.TrueForAll(items, item => item.IsText)
        ? Array.ConvertAll(items, item => item.Text) : null;

    /// <summary>A list of whole numbers that are not negative.</summary>
    public int[] Lengths => Array.ConvertAll(Items, item => item.Number >= 0 && double.IsInteger(item.Number)
        ? (int)Math.Min(item.Number, int.MaxValue) : throw ReadErrors.Corrupt($"{ReadErrors.Quote(item.Text)} is not a length"));

    public (string Name, ZarrJson Value)[] Members
    {
        get
        {
            JsonElement own = json;
            return own.ValueKind != JsonValueKind.Object ? [] : ReadErrors.Guard("JSON", () =>
                own.EnumerateObject().Select(member => (member.Name, new ZarrJson(member.Value))).ToArray());
        }
    }

    public ZarrJson this[string name] => Array.Find(Members, member => member.Name == name).Value;

    /// <summary>A file of a store, which need not exist.</summary>
    public static ZarrJson Of(ZarrStore store, string key)
    {
        if (store.Read(key) is not byte[] bytes)
        {
            return default;
        }

        try
        {
            using var stream = new MemoryStream(bytes);
            return Tables.JsonFile.Parse(stream) is [{ ValueKind: JsonValueKind.Object } json] ? new ZarrJson(json)
                : throw ReadErrors.Corrupt("it does not hold one JSON object");
        }
        catch (InputException error)
        {
            throw new InputException($"{key}: {error.Message}", error);
        }
    }
}
