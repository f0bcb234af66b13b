using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace SttLfd.Storage;

/// <summary>Finds the keys for which a stored file was refused.</summary>
internal static class OddKeys
{
    /// <summary>The keys that are unknown, repeated or missing, in the order of the file.</summary>
    public static IEnumerable<string> In(JsonElement value, JsonTypeInfo type)
    {
        if (value.ValueKind == JsonValueKind.Array && type.ElementType is { IsValueType: false } element)
        {
            return value.EnumerateArray().SelectMany(item => In(item, type.Options.GetTypeInfo(element)));
        }

        return value.ValueKind == JsonValueKind.Object && type.Kind == JsonTypeInfoKind.Object ? InObject(value, type) : [];
    }

    private static IEnumerable<string> InObject(JsonElement value, JsonTypeInfo type)
    {
        HashSet<string> seen = [];
        foreach (JsonProperty given in value.EnumerateObject())
        {
            JsonPropertyInfo? known = type.Properties.FirstOrDefault(property => property.Name == given.Name);
            IEnumerable<string> odd = known is null || !seen.Add(given.Name) ? [given.Name]
                : In(given.Value, type.Options.GetTypeInfo(known.PropertyType));
            foreach (string key in odd)
            {
                yield return key;
            }
        }

        foreach (JsonPropertyInfo missing in type.Properties.Where(one => one.IsRequired && !seen.Contains(one.Name)))
        {
            yield return missing.Name;
        }
    }
}
