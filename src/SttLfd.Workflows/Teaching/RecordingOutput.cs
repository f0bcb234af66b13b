using System.Text.Json.Nodes;
using SttLfd.Demonstrations;
using SttLfd.Tubes;

namespace SttLfd.Workflows;

/// <summary>Prints what a tube keeps of its recordings' units, and of the LeRobot arm that made them.</summary>
internal static class RecordingOutput
{
    public static JsonArray ToJson(Tube tube) => Json.Array(
        tube.Origin.Recording?.Units ?? [],
        unit => new JsonObject { ["name"] = unit.Name, ["scale"] = unit.Scale, ["offset"] = unit.Offset });

    public static IEnumerable<string> Lines(Tube tube)
    {
        if (tube.Origin.Recording is not { Arm: { } arm } recording)
        {
            yield break;
        }

        string unit = recording.Units.FirstOrDefault(one => tube.Space.IndexOf(one.Name) >= 0)?.Unit switch
        {
            "deg" => "degrees",
            RecordedUnit.Percent => "percent of their calibrated ranges",
            _ => "the unit that you gave",
        };
        string lag = arm.Lag is { } seconds ? $", which it trails by {Text.Brief(seconds)} s" : "";
        yield return $"The arm's joints were recorded in {unit}. It is tuned for positions at {Text.Brief(arm.Rate)} Hz{lag}.";
    }
}
