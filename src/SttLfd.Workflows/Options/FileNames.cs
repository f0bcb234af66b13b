namespace SttLfd.Workflows;

/// <summary>Names for the files that a suggested command would write.</summary>
internal static class FileNames
{
    /// <summary>x.controller.json, for a tube in x.tube.json or x.json.</summary>
    public static string ControllerOf(string tube) => Without(Without(tube, ".json"), ".tube") + ".controller.json";

    private static string Without(string path, string ending) =>
        path.EndsWith(ending, StringComparison.OrdinalIgnoreCase) ? path[..^ending.Length] : path;
}
