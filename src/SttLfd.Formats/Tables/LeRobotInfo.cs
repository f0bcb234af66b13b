using System.Text.Json;

namespace SttLfd.Formats.Tables;

/// <summary>What a LeRobot data set's <c>meta/info.json</c> says of its Parquet files.</summary>
internal sealed record LeRobotInfo(string Version, double? Rate, Dictionary<string, string[]> AxisNames)
{
    /// <summary>
    /// The description of the data set that a file lies in, as <c>data/chunk-000/file.parquet</c>; null if there is none.
    /// </summary>
    public static LeRobotInfo? Beside(string file)
    {
        DirectoryInfo? folder = new FileInfo(file).Directory;
        string? path = new[] { folder?.Parent?.Parent, folder?.Parent, folder }.OfType<DirectoryInfo>()
            .Select(root => Path.Combine(root.FullName, "meta", "info.json")).FirstOrDefault(File.Exists);
        if (path is null)
        {
            return null;
        }

        try
        {
            using FileStream stream = Disk.Open(path);
            return JsonFile.Parse(stream) is not [{ ValueKind: JsonValueKind.Object } info] ? null : new LeRobotInfo(
                info.TryGetProperty("codebase_version", out JsonElement version) ? version.ToString() : "",
                info.TryGetProperty("fps", out JsonElement fps) && CellParser.TryNumber(fps.ToString(), out double rate)
                    && rate is > 1e-9 and < 1e9 ? rate : null,
                info.TryGetProperty("features", out JsonElement features) && features.ValueKind == JsonValueKind.Object
                    ? features.EnumerateObject().DistinctBy(feature => feature.Name)
                        .ToDictionary(feature => feature.Name, feature =>
                        feature.Value.ValueKind == JsonValueKind.Object
                            && feature.Value.TryGetProperty("names", out JsonElement names) ? Words(names) : [])
                    : []);
        }
        catch (InputException error)
        {
            throw new InputException($"{path}: {error.Message}", error);
        }
    }

    /// <summary>Names come as a list, as <c>{"motors": [...]}</c>, or as <c>{"name": index}</c>.</summary>
    private static string[] Words(JsonElement names) => names.ValueKind switch
    {
        JsonValueKind.String => [names.GetString()!],
        JsonValueKind.Array => [.. names.EnumerateArray().SelectMany(Words)],
        JsonValueKind.Object when names.EnumerateObject().All(pair => pair.Value.ValueKind == JsonValueKind.Number) =>
            [.. names.EnumerateObject().OrderBy(pair => pair.Value.GetDouble()).Select(pair => pair.Name)],
        JsonValueKind.Object => [.. names.EnumerateObject().SelectMany(pair => Words(pair.Value))],
        _ => [],
    };
}
