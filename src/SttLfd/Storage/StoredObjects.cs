using System.Text.Json.Serialization;
using SttLfd.Numerics;
using SttLfd.Tubes;

namespace SttLfd.Storage;

/// <summary>The objects that a tube follows, as they are stored.</summary>
internal sealed record StoredObjects(
    [property: JsonPropertyName("objects")] StoredObject[] Objects,
    [property: JsonPropertyName("visits")] StoredVisit[] Visits,
    [property: JsonPropertyName("tool")] double[]? Tool = null)
{
    public static StoredObjects From(TubeObjects objects) => new(
        [.. objects.Objects.Select(StoredObject.From)],
        [.. objects.Visits.Select(StoredVisit.Of)],
        objects.Tool.IsEmpty ? null : [.. objects.Tool]);

    public TubeObjects ToObjects() => new(
        [.. StoredFile.Whole(Objects, "objects").Select(one => one.ToObject())],
        [.. StoredFile.Whole(Visits, "visits").Select(visit => visit.ToVisit())])
    {
        Tool = [.. Tool ?? []],
    };
}

internal sealed record StoredVisit(
    [property: JsonPropertyName("owner")] int Owner,
    [property: JsonPropertyName("from")] double From,
    [property: JsonPropertyName("to")] double To,
    [property: JsonPropertyName("done")] double Done,
    [property: JsonPropertyName("hold")] int Hold = 0,
    [property: JsonPropertyName("spin")] double Spin = 0)
{
    public static StoredVisit Of(Visit visit) => new(visit.Owner, visit.From, visit.To, visit.Done, visit.Hold, visit.Spin);

    public Visit ToVisit() => new(Owner, From, To, Done) { Hold = Hold, Spin = Spin };
}

internal sealed record StoredObject(
    [property: JsonPropertyName("name")] string Name,
    [property: JsonPropertyName("pose")] double[] Pose,
    [property: JsonPropertyName("symmetry")] int Symmetry,
    [property: JsonPropertyName("turn")] double[] Turn)
{
    public static StoredObject From(TubeObject one) =>
        new(one.Name, one.Pose.Numbers(), one.Symmetry, [one.Turn.X, one.Turn.Y, one.Turn.Z]);

    public TubeObject ToObject() => Pose is [_, _, _, double x, double y, double z, double w] && Turn.Length == 3
        ? new TubeObject(Name, new Pose(Vec3.From(Pose), new Rotation(w, x, y, z)), Symmetry, Vec3.From(Turn))
        : throw new InputException($"The object '{Name}' needs a 'pose' of seven numbers and a 'turn' of three.");
}
