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
        if (spec is not null && OnCenter(spec, cancellation) is { } fault)
        {
            throw new InputException(fault);
        }
    }

    /// <summary>Of a centre that hits the scene, and of a tube that was steered round a scene which is not given.</summary>
    public static IEnumerable<string> Warnings(ControllerSpec spec, CancellationToken cancellation)
    {
        if (spec.Scene is not null)
        {
            return OnCenter(spec, cancellation) is { } fault ? [fault] : [];
        }

        return !spec.Tube.Origin.AvoidsScene ? [] :
        [
            $"This tube was steered clear of a scene, which the controller does not have. Give that {Param.Scene} again, " +
                "or neither a check nor a lead-in will know of it.",
        ];
    }

    /// <summary>Where the hand of an FR3 would hit, if nobody said whether it has one. A run does not show that.</summary>
    public static IEnumerable<string> OfHand(ControllerSpec spec, CancellationToken cancellation) =>
        spec.Scene is not null && RobotShapes.MayHaveHand(spec.Robot)
            && CheckOfCenter(spec, cancellation) is { Tried.Hit: null, DoubtOfHand: { } doubt } ? [doubt.ToString()] : [];

    /// <summary>The place of a least clearance or of a hit; null for none.</summary>
    public static JsonObject? ToJson(Clearance? place) => place is null ? null : new()
    {
        ["link"] = place.Link,
        ["obstacle"] = place.Other,
        ["self"] = place.IsSelf,
        ["time"] = place.Time,
        ["position"] = Json.Array(place.Position),
    };

    private static ClearanceCheck CheckOfCenter(ControllerSpec spec, CancellationToken cancellation) =>
        new(spec, Reference.Of(spec.JointTube), cancellation);

    private static string? OnCenter(ControllerSpec spec, CancellationToken cancellation)
    {
        ClearanceCheck check = CheckOfCenter(spec, cancellation);
        return check.Tried.Hit is { } hit
            ? $"Along the tube's centre, {hit.AsHit}. {Verb.Check} says more." : check.DoubtOfHand?.ToString();
    }
}
