using System.Text.Json.Nodes;

namespace SttLfd.Tests.Ros2;

/// <summary>Reads our bags with the Python package <c>rosbags</c>.</summary>
internal static class Rosbags
{
    /// <summary>Each message, with its "topic" and its fields under "message".</summary>
    public static JsonArray Read(string path) =>
        Stt.Spawn(Outside.Python(), Path.Combine(Outside.Checkout, "tests", "oracles", "read_bag.py"), path)
            .Expect().Json.AsArray();
}
