using System.Text.Json;
using SttLfd.Formats.Model;
using SttLfd.Geometry;
using SttLfd.Numerics;

namespace SttLfd.Formats.Robots;

/// <summary>
/// Reads a scene from JSON. A key that is not known is refused, since it may be a turn or a size that was meant.
/// </summary>
internal static class SceneJson
{
    private static readonly string[] Placed = ["name", "allow", "center", "rpy", "quaternion"];

    private static readonly (string List, string Item, string[] Keys)[] Kinds =
    [
        ("boxes", "box", [.. Placed, "half_extents"]),
        ("spheres", "sphere", [.. Placed, "radius"]),
        ("cylinders", "cylinder", [.. Placed, "radius", "length"]),
        ("planes", "plane", ["name", "allow", "point", "normal"]),
        ("meshes", "mesh", [.. Placed, "file", "scale"]),
    ];

    public static (List<(string Name, Collider Collider)> Things, List<AllowedContact> Allowed) Read(string text, string? unnamed)
    {
        using JsonDocument document = Parse(text);
        var scene = new Fields(document.RootElement, "the scene", [.. Kinds.Select(kind => kind.List), "allow", "name"]);
        List<(string, Collider)> things = [];
        List<AllowedContact> allowed = [.. scene.List("allow").Select(pair =>
            pair.ValueKind == JsonValueKind.Array && pair.GetArrayLength() == 2
                ? new AllowedContact(scene.Word(pair[0], "allow"), scene.Word(pair[1], "allow"))
                : throw scene.Fault("allow", """a list of pairs of names, such as [["fingers", "cube"]]"""))];
        Dictionary<string, HashSet<string>> mayTouch = [];
        foreach ((string list, string kind, string[] keys) in Kinds)
        {
            foreach ((int index, JsonElement element) in scene.List(list).Index())
            {
                Scene.RequireCount(things.Count + 1, "shapes");
                string numbered = Text.Inv($"{kind} {index + 1}");
                var item = new Fields(element, numbered, keys);
                string name = item.Has("name") ? item.Word("name") : unnamed ?? numbered;
                things.Add((name, ColliderOf(kind, item)));
                string[] links = [.. item.List("allow").Select(link => item.Word(link, "allow"))];
                if (!mayTouch.TryAdd(name, [.. links]) && !mayTouch[name].SetEquals(links))
                {
                    throw new InputException($"{numbered} is called '{name}', as an earlier item is, but has another 'allow'. "
                        + "A contact is allowed by name, so give each its own.");
                }

                allowed.AddRange(links.Select(link => new AllowedContact(link, name)));
            }
        }

        return (things, allowed);
    }

    private static JsonDocument Parse(string text)
    {
        try
        {
            return JsonDocument.Parse(text, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
        }
        catch (JsonException error)
        {
            throw new InputException($"it is neither XML nor well-formed JSON: {error.Message} Correct the file.", error);
        }
    }

    private static Collider ColliderOf(string kind, Fields item) => kind switch
    {
        "box" => new ShapeCollider(Shape.Box(PoseOf(item), HalfExtents(item))),
        "sphere" => new ShapeCollider(Shape.Sphere(PoseOf(item).Origin, item.Size("radius"))),
        "cylinder" => new ShapeCollider(Shape.Cylinder(PoseOf(item), item.Size("radius"), item.Size("length") / 2)),
        "plane" => new ShapeCollider(Shape.Plane(item.Vector("point"), item.Vector("normal") is { Length: > 1e-9 } normal
            ? normal : throw item.Fault("normal", "a direction, which points into free space"))),
        _ => new MeshCollider(
            item.Word("file"), PoseOf(item), (item.Has("scale") ? item.Size("scale") : 1) * new Vec3(1, 1, 1), Frame.Identity),
    };

    private static Vec3 HalfExtents(Fields box) => box.Vector("half_extents") is { X: >= 0, Y: >= 0, Z: >= 0, Length: > 0 } half
        ? half : throw box.Fault("half_extents", "half of each side [m]: none negative, and not all 0");

    private static Frame PoseOf(Fields item)
    {
        Vec3 center = item.Vector("center");
        if (!item.Has("quaternion"))
        {
            Vec3 angles = item.Has("rpy") ? item.Vector("rpy") : default;
            return Math.Max(Math.Abs(angles.X), Math.Max(Math.Abs(angles.Y), Math.Abs(angles.Z))) <= Math.Tau + 0.01
                ? new(Mat3.FromRollPitchYaw(angles.X, angles.Y, angles.Z), center)
                : throw item.Fault("rpy", "roll, pitch and yaw in radians, and not in degrees");
        }

        double[] parts = item.Numbers("quaternion", 4);
        var turn = new Rotation(parts[3], parts[0], parts[1], parts[2]);
        return Math.Abs(turn.Norm - 1) < 0.02 && !item.Has("rpy") ? new(turn.Normalized().ToMatrix(), center)
            : throw item.Fault("quaternion", "x, y, z, w of unit length, with no 'rpy' beside it");
    }

    /// <summary>
    /// The keys of one object, in any letter case, with or without underscores, and with "centre" for "center".
    /// </summary>
    private sealed class Fields
    {
        private readonly Dictionary<string, JsonElement> _values = [];
        private readonly string _owner;

        public Fields(JsonElement element, string owner, string[] keys)
        {
            static string Plain(string key) =>
                string.Concat(Text.Words(key)).Replace("centre", "center", StringComparison.Ordinal);
            _owner = owner;
            if (element.ValueKind != JsonValueKind.Object)
            {
                throw new InputException($"{owner} must be an object in braces. Its keys may be: {ReadErrors.List(keys)}.");
            }

            foreach (JsonProperty property in element.EnumerateObject())
            {
                string given = ReadErrors.Guard("JSON", () => property.Name), plain = Plain(given);
                string key = Array.Find(keys, known => Plain(known) == plain) ?? throw new InputException(
                    $"{owner} has the unknown key {ReadErrors.Quote(given)}. Its keys may be: {ReadErrors.List(keys)}.");
                if (!_values.TryAdd(key, property.Value))
                {
                    throw new InputException($"{owner} has '{key}' twice. Keep one.");
                }
            }
        }

        public bool Has(string key) => _values.TryGetValue(key, out JsonElement value) && value.ValueKind != JsonValueKind.Null;

        public InputException Fault(string key, string wanted) =>
            new(Has(key) ? $"'{key}' of {_owner} must be {wanted}." : $"{_owner} needs '{key}': {wanted}.");

        /// <summary>A single item stands for a list of one.</summary>
        public JsonElement[] List(string key)
        {
            if (!Has(key))
            {
                return [];
            }

            return _values[key].ValueKind == JsonValueKind.Array ? [.. _values[key].EnumerateArray()] : [_values[key]];
        }

        public string Word(string key) => Word(_values.GetValueOrDefault(key), key);

        public string Word(JsonElement value, string key) =>
            value.ValueKind == JsonValueKind.String && ReadErrors.Guard("JSON", value.GetString)?.Trim() is [_, ..] word
                ? word : throw Fault(key, "text in quotes");

        public double[] Numbers(string key, int count)
        {
            static double Number(JsonElement value) =>
                value.ValueKind == JsonValueKind.Number && value.TryGetDouble(out double number) ? number : double.NaN;
            double[] numbers = [.. List(key).Select(Number)];
            return numbers.Length == count && numbers.All(number => Math.Abs(number) <= Shape.MostLength / 2) ? numbers
                : throw Fault(key, Text.Inv($"{Text.Count(count, "number")} within ±{Shape.MostLength / 2}"));
        }

        public Vec3 Vector(string key) => Vec3.From(Numbers(key, 3));

        public double Size(string key) => Numbers(key, 1)[0] is > 0 and var size ? size : throw Fault(key, "greater than 0");
    }
}
