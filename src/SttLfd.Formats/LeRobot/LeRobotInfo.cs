using System.Text.Json;
using SttLfd.Formats.Model;
using SttLfd.Formats.Tables;

namespace SttLfd.Formats.LeRobot;

/// <summary>What a LeRobot data set's <c>meta/info.json</c> says of its Parquet files.</summary>
/// <param name="Root">The data set's folder.</param>
/// <param name="Version">That of its layout.</param>
/// <param name="RobotType">Empty if it is not stated.</param>
/// <param name="Rate">Frames in a second [Hz].</param>
/// <param name="AxisNames">The names of each feature's values.</param>
/// <param name="AxisUnits">Their units, or one for all. LeRobot writes none, but some converters do.</param>
internal sealed record LeRobotInfo(
    string Root, string Version, string RobotType, double? Rate, Dictionary<string, string[]> AxisNames,
    Dictionary<string, string[]> AxisUnits)
{
    /// <summary>Whether it is an arm whose servos have 4,096 ticks, and whose calibration inverts none of them.</summary>
    public bool HasServoTicks => HasDynamixels || Text.Words(RobotType).Intersect(["so", "lekiwi"]).Any();

    /// <summary>LeRobot inverts a Dynamixel within the servo, and a Feetech in its own arithmetic.</summary>
    public bool HasDynamixels => Text.Words(RobotType).Intersect(["koch", "omx"]).Any();

    public bool MayBePercent => HasServoTicks || Text.Words(RobotType) is [] or ["hope", ..];

    /// <summary>
    /// The description of the data set that a file lies in, as <c>data/chunk-000/file.parquet</c>; null if there is none.
    /// </summary>
    public static LeRobotInfo? Beside(string file)
    {
        static string InfoOf(DirectoryInfo root) => Path.Combine(root.FullName, "meta", "info.json");
        DirectoryInfo? folder = new FileInfo(file).Directory;
        DirectoryInfo? root = new[] { folder?.Parent?.Parent, folder?.Parent, folder }.OfType<DirectoryInfo>()
            .FirstOrDefault(each => File.Exists(InfoOf(each)));
        if (root is null)
        {
            return null;
        }

        try
        {
            using FileStream stream = Disk.Open(InfoOf(root));
            return JsonFile.Parse(stream) is [{ ValueKind: JsonValueKind.Object } info] ? From(root.FullName, info) : null;
        }
        catch (InputException error)
        {
            throw new InputException($"{InfoOf(root)}: {error.Message}", error);
        }
    }

    /// <summary>A feature's column with what is said of it here.</summary>
    public Entry Described(Entry column) => column with
    {
        Axes = AxisNames.GetValueOrDefault(column.Name),
        Unit = AxisUnits.GetValueOrDefault(column.Name) is [string one] ? one : column.Unit,
        AxisUnits = AxisUnits.GetValueOrDefault(column.Name) is [_, _, ..] each ? each : null,
    };

    private static LeRobotInfo From(string root, JsonElement info)
    {
        string Stated(string key) => info.TryGetProperty(key, out JsonElement value) ? value.ToString() : "";
        JsonProperty[] features = info.TryGetProperty("features", out JsonElement all) && all.ValueKind == JsonValueKind.Object
            ? [.. all.EnumerateObject().Where(one => one.Value.ValueKind == JsonValueKind.Object).DistinctBy(one => one.Name)]
            : [];
        Dictionary<string, string[]> Lists(params string[] keys) => features.ToDictionary(
            feature => feature.Name,
            feature => feature.Value.EnumerateObject().Where(pair => keys.Contains(pair.Name))
                .Select(pair => Words(pair.Value)).FirstOrDefault([]));
        double? rate = CellParser.TryNumber(Stated("fps"), out double fps) && fps is > 1e-9 and < 1e9 ? fps : null;
        return new LeRobotInfo(
            root, Stated("codebase_version"), Stated("robot_type"), rate, Lists("names"), Lists("unit", "units"));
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
