using System.Text.Json.Nodes;

namespace SttLfd.Workflows;

/// <summary>Pieces of a command's JSON result.</summary>
internal static class Json
{
    public static JsonArray Array(IEnumerable<string> texts) => new([.. texts.Select(text => (JsonNode)text)]);

    public static JsonArray Array<T>(IEnumerable<T> items, Func<T, JsonNode?> make) => new([.. items.Select(make)]);

    public static JsonArray Array(IEnumerable<double> numbers) => new([.. numbers.Select(Number)]);

    /// <summary>
    /// Null where the number is not finite, which JSON cannot say, or is the largest, which stands in for such.
    /// </summary>
    public static JsonNode? Number(double value) => Math.Abs(value) < double.MaxValue ? value : null;
}
