using System.Text.Json.Nodes;
using SttLfd.Control;
using SttLfd.Feasibility;
using SttLfd.Robots;

namespace SttLfd.Workflows;

internal static class ClearanceOutput
{
    /// <summary>
    /// Refuses a controller whose reference path itself hits something, since a trajectory is played with no check.
    /// </summary>
    public static void RefuseHit(ControllerSpec? spec, CancellationToken cancellation)
    {
        if (spec is not null && new ClearanceCheck(spec, Reference.Of(spec.JointTube), cancellation).Tried.Hit is { } hit)
        {
            throw new InputException($"Along the tube's centre, {hit.AsHit}. {Verb.Check} says more.");
        }
    }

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
