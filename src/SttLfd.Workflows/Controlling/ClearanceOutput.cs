using System.Text.Json.Nodes;
using SttLfd.Robots;

namespace SttLfd.Workflows;

internal static class ClearanceOutput
{
    /// <summary>The place of a least clearance or of a hit; null for none.</summary>
    public static JsonObject? ToJson(Clearance? place) => place is null ? null : new()
    {
        ["link"] = place.Link,
        ["obstacle"] = place.Other,
        ["self"] = place.IsSelf,
        ["time"] = place.Time,
        ["position"] = Json.Array(place.Position),
    };
}
